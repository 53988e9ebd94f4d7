"""Coordinates as large as XPS table 18-1 allows."""

import pytest

from tests.support.xps_input import BLACK, SQUARE, WHITE, assert_drawn


@pytest.mark.parametrize(
    ("data", "inside", "outside"),
    [
        ("M-1e12,20H1e12V60H-1e12Z", (50, 22), (50, 18)),
        ("M-1e9,-1e9L1e9,-1e9 1e9,1e9", (53, 50), (47, 50)),
        ("M50,50A1e6,1e6 0 0 1 2000050,50A1e6,1e6 0 0 1 50,50Z", (52, 90), (48, 10)),
        ("M-1e9,-1e9H1e9V1e9H-1e9Z M40,40H60V60H40Z", (30, 50), (50, 50)),
    ],
)
def test_vast_fills_and_clips(data, inside, outside):
    assert_drawn(f'<Path Fill="#000000" Data="{data}"/>', {inside: BLACK, outside: WHITE})
    assert_drawn(f'<Path Fill="#000000" Data="{SQUARE}" Clip="{data}"/>', {inside: BLACK, outside: WHITE})


def test_a_vast_line():
    markup = '<Path Stroke="#000000" StrokeThickness="6" Data="M-1e7,-1e7L1e7,1e7"/>'
    assert_drawn(markup, {(50, 50): BLACK, (60, 50): WHITE, (99, 0): WHITE, (0, 99): WHITE})
