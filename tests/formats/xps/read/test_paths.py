import pytest
from hypothesis import given
from hypothesis import strategies as st

from fixedpage.errors import InputError
from fixedpage.formats.xps.read.abbreviated_geometry import parse
from tests.support.drawing import render
from tests.support.xps import package
from tests.support.xps_input import BLACK, BLUE, GRAY, RED, SQUARE, WHITE, as_pdf, assert_drawn, operators

RINGS = "M10,10H90V90H10Z M30,30H70V70H30Z"


@pytest.mark.parametrize(
    ("data", "verbs", "coords"),
    [
        ("M1,2 L3,4 5,6z", "MLLZ", [1, 2, 3, 4, 5, 6]),
        ("m1,2 l2,2 h1 v1", "MLLL", [1, 2, 3, 4, 4, 4, 4, 5]),
        ("M 1 2 3 4", "ML", [1, 2, 3, 4]),
        ("M1e1,-.5L+2-3", "ML", [10, -0.5, 2, -3]),
        ("M0,0 Q3,3 6,0", "MC", [0, 0, 2, 2, 4, 2, 6, 0]),
        ("M0,0 C1,1 2,1 3,0 S5,-1 6,0", "MCC", [0, 0, 1, 1, 2, 1, 3, 0, 4, -1, 5, -1, 6, 0]),
        ("M0,0 L1,1 S2,2 3,1", "MLC", [0, 0, 1, 1, 1, 1, 2, 2, 3, 1]),
        ("M5,5 L9,9 Z l1,0", "MLZML", [5, 5, 9, 9, 5, 5, 6, 5]),
        ("M0,0 A0,5 0 0 0 4,4", "ML", [0, 0, 4, 4]),
        ("M 1,2 L -3.5,2 L -3.5,4 L 1,4 Z ", "MLLLZ", [1, 2, -3.5, 2, -3.5, 4, 1, 4]),
        ("M 1,2 L 3,2 L 3,4 L 1,4 L 1,2 Z", "MLLLLZ", [1, 2, 3, 2, 3, 4, 1, 4, 1, 2]),
        ("M 1,2 L 3,2 L 3,4 L 1,45 Z", "MLLLZ", [1, 2, 3, 2, 3, 4, 1, 45]),
    ],
)
def test_abbreviated_syntax(data, verbs, coords):
    geometry = parse(data)
    assert (geometry.verbs, list(geometry.coords)) == (verbs, pytest.approx(coords))


@pytest.mark.parametrize("data", ["1,2", "M1", "M1,2 L3", "M1,2 X3,4", "M1,2 L1e999,0", "M1,2 Z 3"])
def test_bad_path_data(data):
    with pytest.raises(InputError):
        parse(data)


@pytest.mark.parametrize("data", ["M1,2,3 L4", "M0,0 L1,1 2,2 C3,3 4,4", "1,2 M L3,4", "M1,2 L3 Z 4"])
def test_numbers_do_not_move_to_a_command_that_lacks_them(data):
    with pytest.raises(InputError):
        parse(data)


@given(st.text("MLHVCQSAZmlhvcqsazF0123456789.,-e ", max_size=40))
def test_any_path_data_is_whole_or_refused(data):
    try:
        geometry = parse(data)
    except InputError:
        return
    assert len(geometry.coords) == sum({"M": 2, "L": 2, "C": 6, "Z": 0}[verb] for verb in geometry.verbs)


@pytest.mark.parametrize(("rule", "middle"), [("", WHITE), ("F0 ", WHITE), ("F1 ", BLACK)])
def test_fill_rule(rule, middle):
    assert_drawn(f'<Path Fill="#000000" Data="{rule}{RINGS}"/>', {(20, 20): BLACK, (50, 50): middle})


@pytest.mark.parametrize(
    ("flags", "inside", "outside"),
    [
        ("0 1", (50, 42), (50, 58)),
        ("0 0", (50, 58), (50, 42)),
        ("1 1", (50, 10), (50, 58)),
        ("1 0", (50, 90), (50, 42)),
    ],
)
def test_arc_flags(flags, inside, outside):
    assert_drawn(
        f'<Path Fill="#000000" Data="M26,50 A30,30 0 {flags} 74,50Z"/>', {inside: BLACK, outside: WHITE}
    )


def test_an_arc_that_is_too_small_is_scaled_up():
    figure = (
        '<PathFigure StartPoint="10,50" IsClosed="true"><ArcSegment Point="90,50" Size="1,1" '
        'RotationAngle="0" '
        'IsLargeArc="false" SweepDirection="Clockwise"/></PathFigure>'
    )
    markup = f'<Path Fill="#000000"><Path.Data><PathGeometry>{figure}</PathGeometry></Path.Data></Path>'
    assert_drawn(markup, {(50, 13): BLACK, (50, 7): WHITE, (15, 15): WHITE})


def test_unfilled_figures_and_unstroked_segments():
    figures = (
        '<PathFigure StartPoint="10,10" IsFilled="false" IsClosed="true">'
        '<PolyLineSegment Points="40,10 40,40 10,40"/></PathFigure>'
        '<PathFigure StartPoint="60,10"><PolyLineSegment Points="90,10"/>'
        '<PolyLineSegment Points="90,40" IsStroked="false"/><PolyLineSegment Points="60,40"/></PathFigure>'
    )
    assert_drawn(
        '<Path Fill="#ff0000" Stroke="#0000ff" StrokeThickness="6">'
        f"<Path.Data><PathGeometry>{figures}</PathGeometry></Path.Data></Path>",
        {(25, 25): WHITE, (10, 25): BLUE, (75, 25): RED, (75, 10): BLUE, (92, 25): WHITE, (75, 40): BLUE},
    )


def test_a_geometry_transform_does_not_scale_the_stroke():
    assert_drawn(
        '<Path Stroke="#000000" StrokeThickness="4"><Path.Data>'
        '<PathGeometry Figures="M0,5H10" Transform="10,0,0,10,0,0"/></Path.Data></Path>',
        {(50, 50): BLACK, (50, 54): WHITE},
    )


def test_a_clip_is_inside_the_transform():
    assert_drawn(
        '<Canvas RenderTransform="1,0,0,1,50,0" Clip="M0,0H20V20H0Z"><Path Fill="#000000" '
        f'Data="{SQUARE}"/></Canvas>',
        {(10, 10): WHITE, (60, 10): BLACK, (80, 10): WHITE},
    )


def test_a_singular_transform_hides_its_element():
    assert_drawn(f'<Path Fill="#000000" Data="{SQUARE}" RenderTransform="1,1,1,1,0,0"/>', {(50, 50): WHITE})


def test_opacity_takes_fill_and_stroke_as_one():
    assert_drawn(
        '<Path Opacity="0.5" Fill="#000000" Stroke="#000000" StrokeThickness="20" Data="M20,20H80V80H20Z"/>',
        {(15, 50): GRAY, (25, 50): GRAY, (50, 50): GRAY},
    )


def test_opacity_takes_a_canvas_as_one():
    squares = f'<Path Fill="#ff0000" Data="{SQUARE}"/><Path Fill="#0000ff" Data="M0,0H50V50H0Z"/>'
    assert_drawn(f'<Canvas Opacity="0.5">{squares}</Canvas>', {(20, 20): "#8080ff", (80, 80): "#ff8080"})


CORNER = 'Clip="M0,0H50V50H0Z"'
INK = f'<Path Fill="#000000" Data="{SQUARE}"/>'
MOVE = '<Canvas.RenderTransform><MatrixTransform Matrix="1,0,0,1,-25,0"/></Canvas.RenderTransform>'


def test_a_repeated_clip_is_written_once():
    markup = f"<Canvas {CORNER}><Canvas><Canvas {CORNER}>{INK}</Canvas></Canvas></Canvas>" * 3
    assert_drawn(markup, {(25, 25): BLACK, (75, 25): WHITE})
    assert operators(as_pdf(package(markup))).count("W*") == 1


@pytest.mark.parametrize(
    "between",
    [
        '<Canvas RenderTransform="1,0,0,1,-25,0">{}</Canvas>',
        f"<Canvas>{MOVE}{{}}</Canvas>",
        f"<Canvas>{{}}{MOVE}</Canvas>",
    ],
)
def test_the_same_clip_in_another_space_is_another_clip(between):
    inner = between.format(f"<Canvas {CORNER}>{INK}</Canvas>")
    assert_drawn(f"<Canvas {CORNER}>{inner}</Canvas>", {(10, 25): BLACK, (40, 25): WHITE})


def test_canvases_with_one_clip_keep_their_order():
    red = INK.replace("#000000", RED)
    markup = f"<Canvas {CORNER}>{INK}</Canvas>{red}<Canvas {CORNER}>{INK}</Canvas>"
    assert_drawn(markup, {(25, 25): BLACK, (75, 75): RED})


@pytest.mark.parametrize("edge", [20.1, 20.48, 20.7])
def test_a_frame_and_the_rectangle_in_its_hole_leave_no_seam(edge):
    frame = f"M{edge},{edge}V80H80V{edge}Z M0,0H100V50V100H0Z"
    markup = f'<Path Fill="#000000" Data="{SQUARE}" Clip="{frame}"/>'
    hole = f'<Path Fill="#000000" Data="M{edge + 0.06},{edge + 0.06}V80H80V{edge + 0.06}Z"/>'
    assert render(package(markup), dpi=96).getpixel((50, 50)) == (255, 255, 255)
    assert render(package(markup + hole), dpi=96).convert("L").getextrema()[1] < 8
