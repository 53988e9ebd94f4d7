"""Geometry in CSS (SVG 2 §7), and CSS that is not supported."""

import pytest

from tests.support.svg_input import LIME, marks, square


@pytest.mark.parametrize(
    ("body", "box"),
    [
        ('<circle r="1" style="r: 10px; cx: 50%; cy: 20px"/>', (40, 10, 60, 30)),
        (
            '<style>rect {width: 1in !important; x: 2px}</style><rect height="5" style="width: 1px"/>',
            (2, 0, 98, 5),
        ),
        ("""<path style='d: path("M1 2H7V9z")'/>""", (1, 2, 7, 9)),
        ('<g style="width: 50px"><rect width="3" height="4"/></g>', (0, 0, 3, 4)),
    ],
)
def test_css_overrides_the_attributes(body, box):
    assert marks(body)[0].geometry.tight_bounds() == pytest.approx(box)


def test_a_value_that_is_not_understood_is_reported():
    assert marks('<circle style="r: calc(1px + 2px)"/>', warns="not understood") == []


def test_rules_that_are_passed_over_are_reported():
    body = "<style>@layer a { rect {fill: red} }</style>" + square(LIME)
    assert marks(body, warns="@layer")[0].fill.hex == LIME


@pytest.mark.parametrize(("x", "warns"), [(10, ()), (5, "plus-lighter")])
def test_plus_lighter_is_reported_unless_it_adds_to_nothing(x, warns):
    copies = "".join(square(LIME, 10, f'x="{at}" style="mix-blend-mode: plus-lighter"') for at in (0, x))
    assert marks(f'<pattern id="p" width="1" height="1">{copies}</pattern>' + square("url(#p)"), warns=warns)
