"""Spellings that the specification, the reference or the developer guide allow, and that we never write."""

import io

import pytest

from fixedpage.color import DEVICE_CMYK, IccBased, srgb_profile
from fixedpage.errors import Log
from fixedpage.formats.mars.check import check
from fixedpage.model.traversal import placed_nodes
from tests.support import mars
from tests.support.drawing import assert_pixels, render
from tests.support.mars import AXIAL, FUNCTION

GREEN = '<pdf:InterpolatedFunction id="green" Domain="0 1" C0="0 1 0" C1="0 1 0" Exponent="1"/>'
STITCHED = (
    '<pdf:StitchingFunction id="both" Domain="0 1" Bounds="0.1" Encode="0 1 0 1">'
    "<pdf:StitchingFunctions>{}</pdf:StitchingFunctions></pdf:StitchingFunction>"
)
LINKED = '<pdf:InterpolatedFunction xlink:href="{}"/>'
FILES = {
    "f.ps": "{ pop 0 1 0 }",
    "r.xml": mars.xml("Resources", GREEN.replace("pdf:", "")),
    "a.icc": srgb_profile().data,
    "cell.svg": mars.svg('<rect width="9" height="9"/>'),
}


def filled(definitions, fill, log=None, **more):
    content = f'<defs>{definitions}</defs><rect width="100" height="100" fill="{fill}"/>'
    return mars.opened(mars.package(content, more=FILES | more), log)


def fill_of(document):
    (leaf,) = placed_nodes(document.page(0).children)
    return leaf.node.fill


@pytest.mark.parametrize(
    "function",
    [
        STITCHED.format(FUNCTION + GREEN),
        '<pdf:PostscriptFunction Domain="0 1" Range="0 1 0 1 0 1" xlink:href="/f.ps"/>',
        LINKED.format("/r.xml#green"),
    ],
)
def test_functions(function):
    assert_pixels(render(filled(AXIAL.replace(FUNCTION, function), "url(#sh)")), {(50, 50): "#00ff00"})


def test_a_function_that_holds_itself():
    shader = AXIAL.replace(FUNCTION, STITCHED.format(LINKED.format("#both") * 2))
    filled(shader, "url(#sh)", log := Log()).page(0)
    assert log.entries[0].damage


def test_a_shader_without_a_prefix_and_with_the_short_name_of_its_matrix():
    shader = AXIAL.replace("pdf:", "").replace('id="sh"', 'ID="sh" mtx="0.5 0 0 1 0 0"')
    assert_pixels(render(filled(shader, "url(#sh)")), {(49, 50): "#0300fc", (60, 50): "#ffffff"})


@pytest.mark.parametrize(
    "attributes", ['id="other"', 'pdf:WhitePoint="0.95 1 1.09"', 'pdf:WhitePoint="0 0 0" pdf:Gamma="2 2 2"']
)
def test_a_profile_counts_unless_the_attributes_describe_the_space(attributes):
    document = filled(f'<color-profile name="c" xlink:href="/a.icc" {attributes}/>', "red icc-color(c,0,0,1)")
    assert type(fill_of(document).space) is IccBased


PATTERN = '<pdf:TilePattern Name="p" PaintType="{}" BBox="0 0 {size} {size}" src="{}"/>'


def test_an_uncoloured_pattern_without_an_srgb_value():
    tile = fill_of(filled(PATTERN.format(2, "/cell.svg", size=9), "device-color(p,0.5,0,0,0.25)"))
    (leaf,) = placed_nodes(tile.children)
    assert (leaf.node.fill.space, leaf.node.fill.components) == (DEVICE_CMYK, (0.5, 0, 0, 0.25))


def test_a_pattern_inside_a_pattern_lies_in_the_space_of_its_cell():
    inner = '<pdf:ShadePattern Name="in" Shader="sh" Matrix="0 0.4 1 0 0 0"/>'
    cell = mars.svg(f'<defs>{AXIAL}{inner}</defs><rect width="40" height="40" fill="device-color(in)"/>')
    document = filled(PATTERN.format(1, "/outer.svg", size=40), "device-color(p)", **{"outer.svg": cell})
    (leaf,) = placed_nodes(fill_of(document).children)
    assert leaf.node.fill.transform.then(leaf.matrix) == pytest.approx((0, 0.4, 1, 0, 0, 0))


@pytest.mark.parametrize(
    "holder",
    [
        '<Props xml:id="x"><Custom><Floor type="integer" Value="3"/></Custom></Props>',
        '<Class Name="x"><Attribute Owner="UserProperties"><UserProperties>'
        '<UserProperty Name="Floor" type="integer" Value="3"/></UserProperties></Attribute></Class>',
    ],
)
def test_properties_that_an_attribute_names(holder):
    content = '<g pdf:Mark="Room" pdf:Props="/p.xml#x"><circle r="1"/></g>'
    data = mars.package(content, more={"p.xml": mars.xml("Properties", holder)})
    assert mars.opened(data).page(0).children[0].semantics.marked == ("Room", {"Floor": 3})


def annotation(markup):
    more = {"page/0/pg.can": mars.xml("Annotations", markup), "file/data": "go()"}
    data = mars.package(info='<Annotations src="pg.can"/>', more=more)
    assert [finding for finding in check(io.BytesIO(data)) if finding.rule != "13"] == []
    return mars.plain(mars.opened(data).page(0).extras["Annots"][0])


@pytest.mark.parametrize(("event", "key"), [("OnMouseUp", "U"), ("OnKeystroke", "K")])
@pytest.mark.parametrize(
    "script",
    [
        "<Script>go()</Script>",
        "<JavaScript>go()</JavaScript>",
        "<JavaScript><Script>go()</Script></JavaScript>",
    ],
)
def test_scripts_among_grouped_events(event, key, script):
    action = annotation(f'<Widget Rect="0 0 9 9"><Actions><{event}>{script}</{event}></Actions></Widget>')
    assert (action["AA"][key]["S"], action["AA"][key]["JS"]) == ("/JavaScript", "go()")


def test_the_data_of_a_clip_that_is_itself_a_file_specification():
    clip = '<Clip Subtype="MCD"><Data Name="tour.avi"><File src="/file/data"/></Data></Clip>'
    action = f"<Rendition><MediaRendition><Media>{clip}</Media></MediaRendition></Rendition>"
    file = annotation(f'<Screen Rect="0 0 9 9"><OnActivation>{action}</OnActivation></Screen>')["A"]["R"][
        "C"
    ]["D"]
    assert (file["F"], file["EF"]["F"]["stream"]) == ("tour.avi", b"go()")


def test_the_background_of_a_3d_view():
    view = '<View><Background BackgroundColor="#FF0000" BackgroundColorsEntireAnnotation="true"/></View>'
    background = annotation(f'<A3D Rect="0 0 9 9"><Initial>{view}</Initial></A3D>')["3DV"]["BG"]
    assert (background["C"], background["EA"]) == ([1, 0, 0], True)


def test_one_related_file():
    file = '<File Name="a"><RelatedFiles><FileData src="/file/data"/></RelatedFiles></File>'
    assert (
        annotation(f'<Movie Rect="0 0 9 9">{file}</Movie>')["Movie"]["F"]["RF"]["F"][1]["stream"] == b"go()"
    )


def test_a_list_of_inks():
    opi = '<OPI><OPI20><Inks><Name Value="monochrome"/><String Value="Teal"/></Inks></OPI20></OPI>'
    poster = f'<Poster><Image src="/file/data">{opi}</Image></Poster>'
    image = annotation(f'<Movie Rect="0 0 9 9">{poster}</Movie>')["Movie"]["Poster"]
    assert image["OPI"]["2.0"]["Inks"] == ["/monochrome", "Teal"]


def test_the_rich_text_of_a_field():
    field = '<TextField Name="a"><DefaultRichTextValue>&lt;p/></DefaultRichTextValue></TextField>'
    document = mars.opened(mars.package(backbone=f"<AcroForm><Fields>{field}</Fields></AcroForm>"))
    assert mars.plain(document.extras["AcroForm"])["Fields"][0]["RV"] == "<p/>"


def test_the_unit_in_the_information_file():
    info = mars.xml("Page", '<Contents src="pg.svg"/>', 'UserUnit="3"')
    assert mars.opened(mars.package(more={"page/0/info.xml": info})).page_size(0) == (300, 300)


@pytest.mark.parametrize(("mapped", "role"), [("Motto", "Motto"), ("Other", "H2")])
def test_a_tag_needs_the_role_map(mapped, role):
    types = f'<StructureTypes><RoleMap><Role Name="{mapped}" MapTo="H2"/></RoleMap></StructureTypes>'
    more = {"page/0/struct.xml": mars.xml("Structure", '<Elem Path="/1" Tag="Motto" Role="H2"/>')}
    assert mars.opened(mars.package(backbone=types, more=more)).structure[0].role == role
