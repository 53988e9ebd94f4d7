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
