"""XPS §18.6. The lines are 20 wide, so a cap reaches 10 past an end."""

import pytest

from tests.support.drawing import assert_pixels, render
from tests.support.xps import package
from tests.support.xps_input import BLACK, GRAY, WHITE, as_pdf, assert_drawn, operators

# At the tip, at 45 degrees inside the circle, and at the corner.
CAPS = {
    "Flat": (WHITE, WHITE, WHITE),
    "Triangle": (BLACK, WHITE, WHITE),
    "Round": (BLACK, BLACK, WHITE),
    "Square": (BLACK, BLACK, BLACK),
}


def line(data, more="", color="#000000"):
    return f'<Path Stroke="{color}" StrokeThickness="20" Data="{data}" {more}/>'


def cap(x, direction, kind, ink=BLACK):
    """`x` is the first pixel past the end."""
    points = (x + 6 * direction, 50), (x + 5 * direction, 55), (x + 8 * direction, 58)
    return {point: ink if color == BLACK else color for point, color in zip(points, CAPS[kind], strict=True)}


@pytest.mark.parametrize(("color", "ink"), [("#000000", BLACK), ("#80000000", GRAY)])
@pytest.mark.parametrize(("start", "end"), [("Flat", "Round"), ("Square", "Triangle"), ("Round", "Round")])
def test_each_end_has_its_own_cap(start, end, color, ink):
    markup = line("M30,50H70", f'StrokeStartLineCap="{start}" StrokeEndLineCap="{end}"', color)
    assert_drawn(markup, cap(29, -1, start, ink) | cap(70, 1, end, ink) | {(31, 50): ink, (68, 50): ink})


@pytest.mark.parametrize("kind", CAPS)
def test_dashes_have_a_cap_of_their_own(kind):
    markup = line("M20,50H95", f'StrokeDashArray="1 2" StrokeDashCap="{kind}"')
    assert_drawn(markup, cap(19, -1, "Flat") | cap(40, 1, kind) | cap(79, -1, kind) | {(60, 50): WHITE})


def test_dash_offset_is_in_stroke_widths():
    markup = line("M0,50H100", 'StrokeDashArray="1 1" StrokeDashOffset="0.5"')
    assert_drawn(markup, {(5, 50): BLACK, (15, 50): WHITE, (35, 50): BLACK})


def test_dashes_without_gaps_are_solid():
    assert_drawn(line("M0,50H100", 'StrokeDashArray="0 0"'), {(5, 50): BLACK, (55, 50): BLACK})


def test_dots_keep_their_spacing():
    markup = (
        '<Path Stroke="#000000" StrokeThickness="0.5" Data="M0.5,5H9.9" RenderTransform="10,0,0,10,0,0" '
        'StrokeDashArray="0 2" StrokeDashCap="Round" StrokeStartLineCap="Round" StrokeEndLineCap="Round"/>'
    )
    assert_pixels(render(package(markup), dpi=96), {(95, 50): BLACK, (90, 50): WHITE})


def test_a_miter_is_clipped_at_its_limit():
    """A bevel would end at x = 52, and the whole miter at 101."""
    assert_drawn(line("M0,40L50,50L0,60", 'StrokeMiterLimit="3"'), {(77, 50): BLACK, (82, 50): WHITE})


def test_a_line_that_doubles_back_has_a_full_miter():
    assert_drawn(line("M0,50H50H0", 'StrokeMiterLimit="3"'), {(77, 57): BLACK, (82, 50): WHITE})


@pytest.mark.parametrize(
    ("data", "more", "expected"),
    [
        ("M50,50L50,50", "", {(50, 50): WHITE}),
        ("M50,50L50,50Z", "", {(56, 50): BLACK, (43, 50): BLACK, (58, 58): WHITE}),
        ("M50,50L50,50", 'StrokeEndLineCap="Square"', {(58, 58): BLACK, (44, 50): WHITE}),
    ],
)
def test_figures_of_no_length(data, more, expected):
    assert_drawn(line(data, more), expected)


def test_a_plain_stroke_stays_a_stroke():
    drawn = operators(as_pdf(package(line("M10,10H90V90", 'StrokeDashArray="2 1"'))))
    assert "S" in drawn
    assert "f" not in drawn


def test_a_thin_line_is_pale():
    markup = '<Path Stroke="#000000" StrokeThickness="0.25" Data="M0,50.5H90V90"/>'
    assert_drawn(markup, {(40, 50): "#bfbfbf"})


def test_line_work_keeps_its_thin_strokes():
    markup = '<Path Stroke="#000000" StrokeThickness="0.25" Data="M0,50H90V90"/>' * 400
    assert operators(as_pdf(package(markup))).count("S") == 400


@pytest.mark.parametrize(("color", "ink"), [("#000000", BLACK), ("#80000000", GRAY)])
@pytest.mark.parametrize("data", ["M48,48H52V52H48Z", "M48,50A2,2 0 1 1 52,50A2,2 0 1 1 48,50"])
def test_a_stroke_wider_than_its_figure_has_no_hole(data, color, ink):
    markup = line(data, 'StrokeEndLineCap="Triangle"', color)
    assert_drawn(markup, {(x, y): ink for x in range(45, 55) for y in range(45, 55)})


@pytest.mark.parametrize(("offset", "x"), [(0, 80), (1, 20)])
def test_a_dash_that_only_touches_an_end_has_its_caps(offset, x):
    caps = 'StrokeDashCap="Round" StrokeStartLineCap="Round" StrokeEndLineCap="Round"'
    markup = line("M20,50H80", f'StrokeDashArray="1 2" StrokeDashOffset="{offset}" {caps}')
    assert_drawn(markup, {(x - 6, 50): BLACK, (x + 6, 50): BLACK})


def test_a_dash_turns_the_corner_that_closes_its_figure():
    markup = line("M20,20H80V80H20Z", 'StrokeDashArray="2 1" StrokeDashOffset="1"')
    assert_drawn(markup, {(12, 12): BLACK, (50, 20): WHITE})


def test_flat_dashes_of_no_length_are_not_drawn():
    assert "S" not in operators(as_pdf(package(line("M0,50H100", 'StrokeDashArray="0 1"'))))


@pytest.mark.parametrize(
    ("more", "drawn"), [("", False), ('StrokeDashArray="1 0" StrokeDashOffset="-2"', True)]
)
def test_no_thickness_is_a_hairline_only_by_convention(more, drawn):
    markup = f'<Path Stroke="#000000" StrokeThickness="0" Data="M0,50.5H100" {more}/>'
    assert_drawn(markup, {(50, 50): BLACK if drawn else WHITE})


def test_dashes_start_anew_after_an_unstroked_segment():
    segments = "".join(
        f'<PolyLineSegment Points="{x},50" IsStroked="{stroked}"/>'
        for x, stroked in ((15, 1), (30, 0), (100, 1))
    )
    markup = (
        '<Path Stroke="#000000" StrokeThickness="10" StrokeDashArray="2 2"><Path.Data><PathGeometry>'
        f'<PathFigure StartPoint="0,50">{segments}</PathFigure></PathGeometry></Path.Data></Path>'
    )
    assert_drawn(
        markup, {(12, 50): BLACK, (18, 50): WHITE, (32, 50): BLACK, (48, 50): BLACK, (55, 50): WHITE}
    )


def test_a_segment_of_no_length_limits_the_miter_to_one():
    assert_drawn(line("M0,40L50,50L50,50L0,60"), {(57, 50): BLACK, (63, 50): WHITE})
