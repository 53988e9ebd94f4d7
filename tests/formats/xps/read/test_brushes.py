"""XPS §13, §14.5, §15 and §18.3."""

import pytest
from PIL import Image

from fixedpage.color import cmyk_profile
from tests.support.drawing import render
from tests.support.images import saved
from tests.support.xps_input import (
    BLACK,
    BLUE,
    GRAY,
    GREEN,
    RED,
    SQUARE,
    WHITE,
    as_pdf,
    assert_drawn,
    operators,
    with_font,
)

ABSOLUTE = 'ViewboxUnits="Absolute" ViewportUnits="Absolute"'


def filled(brush, more=""):
    return f'<Path Data="{SQUARE}" {more}><Path.Fill>{brush}</Path.Fill></Path>'


def gradient(kind, attributes, stops=((0, "#000000"), (1, "#ffffff"))):
    tag = f"{kind}GradientBrush"
    rows = "".join(f'<GradientStop Offset="{offset}" Color="{color}"/>' for offset, color in stops)
    return (
        f'<{tag} MappingMode="Absolute" {attributes}><{tag}.GradientStops>{rows}</{tag}.GradientStops>'
        f"</{tag}>"
    )


def gray(share):
    return (round(255 * share),) * 3


def visual(content, more):
    return f"<VisualBrush {ABSOLUTE} {more}><VisualBrush.Visual>{content}</VisualBrush.Visual></VisualBrush>"


def picture(dpi=96):
    """40 by 40 pixels: red and green above, blue and black below."""
    image = Image.new("RGB", (40, 40))
    for color, corner in (RED, (0, 0)), (GREEN, (20, 0)), (BLUE, (0, 20)):
        image.paste(color, (*corner, corner[0] + 20, corner[1] + 20))
    return {"/a.png": saved(image, "PNG", dpi=(dpi, dpi))}


@pytest.mark.parametrize(
    ("spread", "before", "after"), [("Pad", 0, 1), ("Repeat", 0.75, 0.25), ("Reflect", 0.25, 0.75)]
)
def test_linear_spread(spread, before, after):
    brush = gradient("Linear", f'StartPoint="30.5,0" EndPoint="70.5,0" SpreadMethod="{spread}"')
    assert_drawn(filled(brush), {(20, 50): gray(before), (50, 50): GRAY, (80, 50): gray(after)})


def test_stops_are_sorted_and_cut_to_the_unit_range():
    brush = gradient("Linear", 'StartPoint="20,0" EndPoint="80,0"', [(2, "#ffffff"), (-1, "#000000")])
    assert_drawn(filled(brush), {(5, 50): gray(1 / 3), (95, 50): gray(2 / 3)})


def test_scrgb_interpolation_is_linear_in_light():
    brush = gradient(
        "Linear", 'StartPoint="0,0" EndPoint="100,0" ColorInterpolationMode="ScRgbLinearInterpolation"'
    )
    assert_drawn(filled(brush), {(50, 50): gray(0.7354)})


def test_alpha_in_stops_and_brush_opacity_count_once_each():
    brush = gradient(
        "Linear", 'StartPoint="0,0" EndPoint="100,0" Opacity="0.5"', [(0, "#00000000"), (1, "#ff000000")]
    )
    assert_drawn(filled(brush), {(0, 50): WHITE, (50, 50): gray(0.75), (99, 50): GRAY})


def test_radial_gradient_is_an_ellipse():
    brush = gradient("Radial", 'Center="50.5,50.5" GradientOrigin="50.5,50.5" RadiusX="48" RadiusY="40"')
    assert_drawn(filled(brush), {(74, 50): GRAY, (50, 70): GRAY, (50, 95): WHITE})


@pytest.mark.parametrize(("spread", "outside"), [("Pad", BLUE), ("Repeat", BLUE), ("Reflect", RED)])
def test_an_origin_outside_the_ellipse_makes_a_cone(spread, outside):
    """At 20 from the origin, the smallest circle through a point has the offset 20 / (50 + 20)."""
    attributes = (
        f'Center="60.5,50.5" GradientOrigin="10.5,50.5" RadiusX="20" RadiusY="20" SpreadMethod="{spread}"'
    )
    brush = gradient("Radial", attributes, [(0, RED), (1, BLUE)])
    assert_drawn(filled(brush), {(30, 50): (182, 0, 73), (20, 10): outside, (3, 50): outside})


@pytest.mark.parametrize(
    ("mode", "right", "below", "across"),
    [
        ("None", WHITE, WHITE, WHITE),
        ("Tile", RED, RED, RED),
        ("FlipX", GREEN, RED, GREEN),
        ("FlipY", RED, BLUE, BLUE),
        ("FlipXY", GREEN, BLUE, BLACK),
    ],
)
@pytest.mark.parametrize("size", [40, 8], ids=["copies", "pattern"])
def test_tile_modes(mode, right, below, across, size):
    brush = (
        f'<ImageBrush ImageSource="/a.png" {ABSOLUTE} Viewbox="0,0,40,40" Viewport="0,0,{size},{size}" '
        f'TileMode="{mode}"/>'
    )
    near, far = size // 4, size + size // 4 - 1
    expected = {(near, near): RED, (far, near): right, (near, far): below, (far, far): across}
    assert_drawn(filled(brush), expected, tolerance=40, parts=picture())


def test_a_viewbox_follows_the_resolution_of_the_image():
    brush = f'<ImageBrush ImageSource="/a.png" {ABSOLUTE} Viewbox="10,0,10,10" Viewport="0,0,100,100"/>'
    assert_drawn(filled(brush), {(20, 20): GREEN, (80, 80): GREEN}, parts=picture(dpi=192))


@pytest.mark.parametrize("size", [33.3, 7.3, 1.7])
@pytest.mark.parametrize("transform", ["1,0,0,1,0.4,0.4", "0.8,0.6,-0.6,0.8,0,0"])
@pytest.mark.parametrize("kind", ["image", "visual"])
def test_tiles_have_no_seams(size, transform, kind):
    more = f'Viewbox="0,0,10,10" Viewport="0,0,{size},{size}" TileMode="Tile" Transform="{transform}"'
    brush = f'<ImageBrush ImageSource="/b.png" {ABSOLUTE} {more}/>'
    if kind == "visual":
        brush = visual('<Path Fill="#000000" Data="M0,0H10V10H0Z"/>', more)
    data = with_font(filled(brush), parts={"/b.png": saved(Image.new("RGB", (10, 10)), "PNG")})
    assert render(data, dpi=96).convert("L").getextrema()[1] <= 16


def test_a_visual_is_clipped_to_its_viewbox_and_faded_as_one():
    content = f'<Canvas><Path Fill="#ff0000" Data="{SQUARE}"/><Path Fill="#000000" Data="{SQUARE}"/></Canvas>'
    brush = visual(content, 'Viewbox="0,0,10,10" Viewport="20,20,40,40" Opacity="0.5"')
    assert_drawn(filled(brush), {(10, 10): WHITE, (40, 40): GRAY, (70, 70): WHITE})


def test_an_opacity_mask_uses_alpha_alone():
    brush = gradient("Linear", 'StartPoint="0,0" EndPoint="100,0"', [(0, "#00ffffff"), (1, "#ff000000")])
    markup = f'<Path Data="{SQUARE}" Fill="#000000"><Path.OpacityMask>{brush}</Path.OpacityMask></Path>'
    assert_drawn(markup, {(0, 50): WHITE, (50, 50): GRAY, (99, 50): BLACK})


def test_a_mask_hides_what_lies_outside_its_tile():
    brush = visual(f'<Path Fill="#80ff0000" Data="{SQUARE}"/>', 'Viewbox="0,0,100,100" Viewport="0,0,50,50"')
    markup = f'<Path Data="{SQUARE}" Fill="#000000"><Path.OpacityMask>{brush}</Path.OpacityMask></Path>'
    assert_drawn(markup, {(25, 25): GRAY, (75, 75): WHITE})


@pytest.mark.parametrize(
    ("color", "expected"),
    [("#80ff0000", "#ff7f7f"), ("sc#0.5,0,1", (188, 0, 255)), ("sc#0.5,0,0,0", GRAY), ("sc#2,-1,0", RED)],
)
def test_colour_syntaxes(color, expected):
    assert_drawn(f'<Path Data="{SQUARE}" Fill="{color}"/>', {(50, 50): expected})


def test_an_image_with_its_alpha_in_a_second_image_becomes_one():
    mask = Image.new("RGBA", (40, 40), (0, 0, 0, 128))
    mask.paste((0, 0, 0, 0), (20, 0, 40, 40))
    fill, masking = (
        f'<ImageBrush ImageSource="{name}" {ABSOLUTE} Viewbox="0,0,40,40" Viewport="0,0,99.99,100" '
        'TileMode="Tile"/>'
        for name in ("/a.png", "/b.png")
    )
    markup = filled(fill).replace("<Path.Fill>", f"<Path.OpacityMask>{masking}</Path.OpacityMask><Path.Fill>")
    data = with_font(markup, parts=picture() | {"/b.png": saved(mask, "PNG")})
    assert_drawn(data, {(20, 20): "#ff7f7f", (20, 80): "#7f7fff", (80, 80): WHITE})
    assert "gs" not in operators(as_pdf(data))


def test_the_last_of_two_stops_at_the_end_pads():
    brush = gradient("Linear", 'StartPoint="0,0" EndPoint="50,0"', ((0, RED), (1, RED), (1, BLUE)))
    assert_drawn(filled(brush), {(45, 50): RED, (55, 50): BLUE})


def test_a_repeating_gradient_has_no_fringe():
    """Where the edge crosses a white stretch, nothing of the black that ends the earlier periods shows."""
    stops = (0, WHITE), (0.8, WHITE), (1, BLACK)
    brush = gradient("Linear", 'StartPoint="0,0" EndPoint="20,0" SpreadMethod="Repeat"', stops)
    markup = f'<Path Data="M0,50.5H100L50,100Z"><Path.Fill>{brush}</Path.Fill></Path>'
    assert_drawn(markup, {(68, 50): WHITE, (88, 50): WHITE})


@pytest.mark.parametrize(
    "more", ['Viewport="0,0,0,0"', 'Viewport="0,0,0.1,0.1"', 'Viewport="0,0,8,8" Transform="0,0,0,0,0,0"']
)
def test_a_tiny_tile_is_its_average(more):
    brush = visual(
        '<Path Fill="#0000ff" Data="M0,0H4V8H8V4H0Z"/>', f'Viewbox="0,0,8,8" TileMode="Tile" {more}'
    )
    assert_drawn(filled(brush), {(50, 50): "#8080ff", (51, 50): "#8080ff"})
    assert "scn" not in operators(as_pdf(with_font(filled(brush))))


def test_a_gradient_with_a_singular_transform_is_its_average():
    brush = gradient("Linear", 'StartPoint="0,0" EndPoint="50,0" Transform="0,0,0,0,0,0"')
    assert_drawn(filled(brush), {(10, 50): GRAY, (90, 50): GRAY})


def test_a_cmyk_gradient_keeps_its_inks_and_its_look():
    profile = cmyk_profile().data
    stops = (0, "ContextColor /a.icc 1,0,0,0,0"), (1, "ContextColor /a.icc 1,0,0,0,1")
    data = with_font(
        filled(gradient("Linear", 'StartPoint="0,0" EndPoint="100,0"', stops)), parts={"/a.icc": profile}
    )
    pdf = as_pdf(data)
    [shading] = pdf.pages[0].Resources.Shading.values()
    inks = [[float(ink) for ink in part.C1] for part in shading.Function.Functions]
    assert shading.ColorSpace[1].read_bytes() == profile
    assert inks[-1] == [0, 0, 0, 1]
    assert all(each[:3] == [0, 0, 0] for each in inks)
    image = render(data, dpi=96)
    ends = image.getpixel((0, 50)), image.getpixel((99, 50))
    assert_drawn(data, {(50, 50): [(a + b) / 2 for a, b in zip(*ends, strict=True)]}, tolerance=14)


@pytest.mark.parametrize("size", [2.3, 3.2, 5.12])
@pytest.mark.parametrize("half", ["M0,0H4V8H8V4H0Z", "M0,0H8V4H0Z"])
def test_small_transparent_tiles_keep_their_weight(half, size):
    more = f'Viewbox="0,0,8,8" Viewport="0,0,{size},{size}" TileMode="Tile"'
    image = render(with_font(filled(visual(f'<Path Fill="#000000" Data="{half}"/>', more))), dpi=96)
    assert image.reduce(100).getpixel((0, 0))[0] == pytest.approx(128, abs=15)
