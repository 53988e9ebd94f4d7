"""Which link is where (XPS §16.2.1)."""

import io

import pytest

from fixedpage.errors import Log
from fixedpage.formats.xps.read import read
from fixedpage.model import ReadContext
from tests.support.xps import package
from tests.support.xps_input import SQUARE

OUTER, INNER = "https://example.com/outer", "https://example.com/inner"
SMALL = f'<Path Fill="#000000" Data="M40,40H60V60H40Z" FixedPage.NavigateUri="{INNER}"/>'
LARGE = f'<Path Fill="#ffffff" Data="{SQUARE}"/>'


def linked(markup):
    return f'<Canvas FixedPage.NavigateUri="{OUTER}">{markup}</Canvas>'


def links_at(markup, x, y):
    page = read(io.BytesIO(package(markup)), ReadContext(Log(strict=True))).page(0)
    x, y = x * 0.75, y * 0.75
    return [target[0] for (x0, y0, x1, y1), target, *_ in page.links if x0 < x < x1 and y0 < y < y1]


@pytest.mark.parametrize(
    ("markup", "middle", "corner"),
    [
        (linked(SMALL), [INNER], []),
        (linked(LARGE + SMALL), [INNER], [OUTER]),
        (linked(LARGE) + SMALL, [INNER], [OUTER]),
        (SMALL + linked(LARGE), [INNER, OUTER], [OUTER]),
        (linked(f'<Canvas Clip="M40,40H60V60H40Z">{LARGE}</Canvas>'), [OUTER], []),
        (SMALL + '<Path Stroke="#000000" Data="M5,5L5,5"/>', [INNER], []),
    ],
    ids=["alone", "overriding", "on top", "beneath", "clipped", "beside a path that draws nothing"],
)
def test_only_the_topmost_link_is_live(markup, middle, corner):
    assert (links_at(markup, 50, 50), links_at(markup, 10, 10)) == (middle, corner)
