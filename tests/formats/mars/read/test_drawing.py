"""The extensions of SVG, in markup that is written as the specification writes it."""

import base64
import io

import pytest
from PIL import Image as Pillow

from fixedpage.color import DEVICE_CMYK, CalGray, CalRGB, DeviceN, IccBased, Lab, Separation, srgb_profile
from fixedpage.errors import Log
from fixedpage.model.traversal import groups, placed_nodes
from tests.support import mars
from tests.support.drawing import assert_pixels, render
from tests.support.mars import AXIAL, FUNCTION


def drawn(content, **parts):
    return render(mars.opened(mars.package(content, **parts)))


def square(fill, more=""):
    return f'<rect width="100" height="100" fill="{fill}" {more}/>'


def only_leaf(content, **parts):
    (leaf,) = placed_nodes(mars.opened(mars.package(content, **parts)).page(0).children)
    return leaf


def png(mode, *pixels, palette=None):
    image = Pillow.new(mode, (len(pixels), 1))
    image.putdata(pixels)
    if palette:
        image.putpalette(palette)
    image.save(out := io.BytesIO(), "PNG")
    return out.getvalue()


PROFILE = '<color-profile name="c" xlink:href="/a.icc" {}/>'
TINT = f'AlternateSpace="DeviceRGB"><pdf:TintTransform>{FUNCTION}</pdf:TintTransform>'
SPACES = [
    ('<pdf:CalGray Name="c" pdf:WhitePoint="0.95 1 1.09" pdf:Gamma="2.2"/>', "1", CalGray, (255, 255, 255)),
    (PROFILE.format('pdf:Count="3"'), "0,1,0", IccBased, (0, 255, 0)),
    (PROFILE.format('pdf:WhitePoint="0.96 1 0.82" pdf:Gamma="1 1 1"'), "0,0,0", CalRGB, (0, 0, 0)),
    (PROFILE.format('pdf:WhitePoint="0.96 1 0.82" pdf:Range="-9 9 -9 9"'), "50,0,0", Lab, (119, 119, 119)),
    (f'<pdf:Separation Name="c" Colorant="Gold" {TINT}</pdf:Separation>', "1", Separation, (0, 0, 255)),
    (
        (
            f'<pdf:DeviceN Name="c" {TINT}<pdf:Colorants>'
            '<pdf:Colorant Name="Ink"/></pdf:Colorants></pdf:DeviceN>'
        ),
        "0",
        DeviceN,
        (255, 0, 0),
    ),
]


@pytest.mark.parametrize(("definition", "components", "kind", "rgb"), SPACES)
def test_colour_spaces(definition, components, kind, rgb):
    content = f"<defs>{definition}</defs>" + square(f"rgb(9,9,9) device-color(c,{components})")
    color = only_leaf(content, more={"a.icc": srgb_profile().data}).node.fill
    assert type(color.space) is kind
    assert [value * 255 for value in color.rgb] == pytest.approx(rgb, abs=2)


def test_a_predefined_space():
    color = only_leaf(square("rgb(12,91,255) device-color(DeviceCMYK,.89,.62,0,0)")).node.fill
    assert (color.space, color.components) == (DEVICE_CMYK, (0.89, 0.62, 0, 0))


def test_a_space_in_a_resource_file_with_its_table_in_another():
    space = '<Indexed id="c" Base="DeviceRGB" HiVal="1"><LookupTable src="t.lut"/></Indexed>'
    more = {"res/r.xml": mars.xml("Resources", space), "res/t.lut": b"\0\0\0\0\xff\0"}
    assert_pixels(drawn(square("#000 device-color(url(/res/r.xml#c),1)"), more=more), {(50, 50): "#00ff00"})


def test_a_missing_space_leaves_the_srgb_value():
    log = Log()
    (leaf,) = placed_nodes(
        mars.opened(mars.package(square("#00f device-color(gone,1)")), log).page(0).children
    )
    assert leaf.node.fill.rgb == (0, 0, 1)
    assert [entry.damage for entry in log.entries] == [True]


def test_an_axial_shader():
    assert_pixels(
        drawn(f"<defs>{AXIAL}</defs>" + square("url(#sh)")), {(1, 50): "#fb0004", (75, 50): "#3f00c0"}
    )


def test_a_sampled_function_that_names_its_file_in_a_child():
    function = (
        '<pdf:SampledFunction Domain="0 1" Range="0 1 0 1 0 1" Size="2" BitsPerSample="8" Order="linear">'
    )
    shader = AXIAL.replace(FUNCTION, function + '<pdf:File Name="/f.f0"/></pdf:SampledFunction>')
    image = drawn(f"<defs>{shader}</defs>" + square("url(#sh)"), more={"f.f0": b"\0\xff\0\0\xff\0"})
    assert_pixels(image, {(50, 50): "#00ff00"})


def test_a_shader_paints_only_its_box():
    shader = AXIAL.replace('id="sh"', 'id="sh" BBox="0 0 100 50"')
    assert_pixels(
        drawn(f"<defs>{shader}</defs>" + square("url(#sh)")), {(1, 25): "#fb0004", (1, 75): "#ffffff"}
    )


def test_a_shading_pattern_lies_in_the_default_space():
    pattern = '<pdf:ShadePattern Name="p" Shader="sh" Matrix="0 1 1 0 0 0"/>'
    shape = square("#000 device-color(p)", 'transform="scale(3)"')
    assert_pixels(drawn(f"<defs>{AXIAL}{pattern}</defs>{shape}"), {(50, 98): "#fb0004", (50, 24): "#3f00c0"})


@pytest.mark.parametrize(
    ("type", "fill", "shown"),
    [(1, "device-color(p)", "#ff0000"), (2, "#0f0 device-color(p,0,1,0)", "#00ff00")],
)
def test_tiling_patterns(type, fill, shown):
    pattern = (
        f'<pdf:TilePattern Name="p" PaintType="{type}" BBox="0 0 20 20" XStep="50" YStep="50" src="/t.svg"/>'
    )
    more = {"t.svg": mars.svg('<rect width="20" height="10" fill="#f00"/>')}
    image = drawn(f"<defs>{pattern}</defs>{square(fill)}", more=more)
    assert_pixels(image, {(10, 85): shown, (60, 35): shown, (10, 95): "#ffffff", (30, 85): "#ffffff"})


BLENDED = square("#ff0") + square("#0ff", 'pdf:BlendMode="Unknown Multiply"')


def test_the_first_known_blend_mode_counts():
    assert_pixels(drawn(BLENDED, root='enable-background="new"'), {(50, 50): "#00ff00"})


def test_blend_modes_need_the_marker():
    log = Log()
    assert_pixels(render(mars.opened(mars.package(BLENDED), log)), {(50, 50): "#00ffff"})
    assert "enable-background" in log.entries[0].message


@pytest.mark.parametrize(
    ("attributes", "inside", "outside"),
    [
        ('pdf:Subtype="Alpha"', "#000000", "#ffffff"),
        ('pdf:Subtype="Luminosity" pdf:BackdropColor="1 1 1"', "#ffffff", "#000000"),
    ],
)
def test_soft_masks(attributes, inside, outside):
    mask = f'<pdf:softMask id="m" {attributes}><g><rect width="50" height="100"/></g></pdf:softMask>'
    image = drawn(f"<defs>{mask}</defs>" + square("#000", 'mask="url(#m)"'))
    assert_pixels(image, {(25, 50): inside, (75, 50): outside})


def test_the_state_for_printing():
    halftone = (
        '<pdf:Halftone id="h" HalftoneType="1" Frequency="60" '
        'Angle="45"><SpotFunction>Round</SpotFunction></pdf:Halftone>'
    )
    more = 'pdf:Overprint="true" pdf:OverprintMode="1" pdf:HalfTone="h" pdf:BlackGeneration="Default"'
    (group,) = only_leaf(f"<defs>{halftone}</defs>" + square("#000", more)).groups
    screen = {"Type": "/Halftone", "HalftoneType": 1, "Frequency": 60, "Angle": 45, "SpotFunction": "/Round"}
    assert mars.plain(group.print_state) == {"OP": True, "OPM": 1, "HT": screen, "BG2": "/Default"}


def test_the_place_of_an_image_applies_outside_its_transform():
    image = '<image xlink:href="/i.png" x="50" y="20" width="1" height="1" transform="scale(30)"/>'
    shown = drawn(image, more={"i.png": png("RGB", (255, 0, 0))})
    assert_pixels(shown, {(52, 22): "#ff0000", (78, 48): "#ff0000", (48, 22): "#ffffff"})


def test_an_indexed_image_as_acrobat_writes_it():
    space = '<pdf:Indexed Name="c" Base="DeviceRGB" HiVal="2" LookupTableSrc="/t.lut"/>'
    image = '<image xlink:href="/i.png" width="100" height="100" pdf:Decode="0 255" color-profile="c"/>'
    more = {"i.png": png("P", 0, 1, palette=bytes(6)), "t.lut": base64.b64encode(b"\xff\0\0\0\0\xff")}
    assert_pixels(
        drawn(f"<defs>{space}</defs>{image}", more=more), {(10, 50): "#ff0000", (90, 50): "#0000ff"}
    )


def test_an_image_as_a_mask_with_a_matte():
    size = 'width="100" height="100"'
    mask = f'<mask id="m"><image xlink:href="/m.png" {size} pdf:Matte="0 0 0"/></mask>'
    more = {"i.png": png("RGB", (128, 0, 0)), "m.png": png("L", 128)}
    leaf = only_leaf(f'<defs>{mask}</defs><image xlink:href="/i.png" {size} mask="url(#m)"/>', more=more)
    assert leaf.node.bitmap.planes().matte == (0, 0, 0)
    assert leaf.node.bitmap.pillow().getpixel((0, 0)) == pytest.approx((255, 0, 0, 128), abs=1)


def test_marked_content():
    content = (
        '<g pdf:Mark="Note"><pdf:Props xml:id="a"><Level '
        'type="integer" Value="2"/></pdf:Props><circle r="1"/></g>'
        '<pdf:Point pdf:Mark="Here" pdf:Prop_ref="a"/>'
    )
    found = [group.semantics.marked for group in mars.opened(mars.package(content)).page(0).children]
    assert found == [("Note", {"Level": 2}), ("Here", {"Level": 2})]


def test_a_layer_that_is_off():
    layers = (
        '<OCProperties><Groups><Group Name="L" ID="l"/></Groups>'
        '<Default><OFF><Group ref="#l"/></OFF></Default></OCProperties>'
    )
    member = (
        '<Props xmlns="http://ns.adobe.com/pdf/2006"><Membership><Groups>'
        '<Group ref="/backbone.xml#l"/></Groups></Membership></Props>'
    )
    document = mars.opened(mars.package(f'<g pdf:Mark="OC">{member}{square("#000")}</g>', backbone=layers))
    (group,) = groups(document.page(0).children)
    assert group.semantics.hidden
    assert group.semantics.layer == document.extras["OCProperties"]["OCGs"][0]


def test_a_rotated_and_cropped_page():
    info = mars.xml(
        "Page", '<Contents src="pg.svg"/><CropBox x1="0" y1="50" x2="100" y2="100"/>', 'Rotate="90"'
    )
    image = drawn('<rect width="10" height="10"/>', more={"page/0/info.xml": info})
    assert image.size == (50, 100)
    assert_pixels(image, {(45, 5): "#000000", (5, 5): "#ffffff"})


@pytest.mark.parametrize(
    "look",
    [
        mars.svg('<rect x="200" y="0" width="10" height="10"/>'),
        mars.svg(
            '<g transform="matrix(1 0 0 -1 0 20)"><rect x="200" y="310" width="10" height="10"/></g>',
            'height="20"',
        ),
    ],
    ids=["specification", "Acrobat"],
)
def test_a_form_whose_box_is_away_from_the_origin(look):
    graphic = '<Appearance><Normal><Graphic src="look.svg" BBox="200 300 220 320"/></Normal></Appearance>'
    more = {
        "page/0/look.svg": look,
        "page/0/pg.svg.ann": mars.xml("Annotations", f'<Stamp Rect="0 0 20 20">{graphic}</Stamp>'),
    }
    assert_pixels(drawn("", more=more), {(5, 5): "#000000", (5, 15): "#ffffff", (15, 5): "#ffffff"})
