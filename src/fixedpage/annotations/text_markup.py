"""Annotations that lie on text: highlights, underlines, links and the like (ISO 32000-1 §12.5.6.10)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fixedpage.annotations.style import Border, color_of, gray, inset, painted, points_of, through
from fixedpage.color import Color
from fixedpage.geometry import Geometry, Pen, Point, Rect, along
from fixedpage.limits import MAX_SQUIGGLES
from fixedpage.model import Dictionary, Node, Stroke
from fixedpage.model.typed_values import as_floats

_YELLOW, _RED = Color((1.0, 1.0, 0.0)), Color((1.0, 0.0, 0.0))
_THICKNESS = 1 / 16
"""Of a line, as a share of the height of its text."""


class _Quad(NamedTuple):
    """One line of text, by its corners as the text is read."""

    top_left: Point
    top_right: Point
    bottom_left: Point
    bottom_right: Point

    @property
    def height(self) -> float:
        return math.dist(self.bottom_left, self.top_left)

    def at(self, across: float, up: float) -> Point:
        bottom = along(self.bottom_left, self.bottom_right, across)
        return along(bottom, along(self.top_left, self.top_right, across), up)


def _quads(annotation: Dictionary, rect: Rect) -> Iterator[_Quad]:
    """The specification lists the corners anticlockwise, but Acrobat and most files list them as a Z."""
    points = points_of(annotation.get("QuadPoints"))
    if len(points) < 4:
        points = list(rect.corners)
    for a, b, c, d in zip(*[iter(points)] * 4, strict=False):
        is_z = (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]) >= 0
        first, second = (a, b), (c, d) if is_z else (d, c)
        is_first_on_top = (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0])
        yield _Quad(*first, *second) if is_first_on_top else _Quad(*second, *first)


def highlight(annotation: Dictionary, rect: Rect) -> list[Node]:
    """One shape, so that lines which overlap are not darker there. Its ends bulge, as in Acrobat."""
    pen = Pen()
    for quad in _quads(annotation, rect):
        width = math.dist(quad.bottom_left, quad.bottom_right)
        bulge = quad.height / 4 / width if width and "QuadPoints" in annotation else 0.0
        pen.move(*quad.bottom_left)
        pen.cubic(*quad.at(-bulge, 0.25), *quad.at(-bulge, 0.75), *quad.top_left)
        pen.line(*quad.top_right)
        pen.cubic(*quad.at(1 + bulge, 0.75), *quad.at(1 + bulge, 0.25), *quad.bottom_right)
        pen.close()
    return painted(pen.geometry(), color_of(annotation.get("C"), _YELLOW))


def underline(annotation: Dictionary, rect: Rect) -> list[Node]:
    return [node for quad in _quads(annotation, rect) for node in _ruled(annotation, quad, [1 / 7] * 2)]


def strike_out(annotation: Dictionary, rect: Rect) -> list[Node]:
    return [node for quad in _quads(annotation, rect) for node in _ruled(annotation, quad, [3 / 7] * 2)]


def squiggly(annotation: Dictionary, rect: Rect) -> list[Node]:
    nodes: list[Node] = []
    left = MAX_SQUIGGLES * 100
    for quad in _quads(annotation, rect):
        wanted = math.dist(quad.bottom_left, quad.bottom_right) * 7 / quad.height if quad.height else 0
        count = max(int(min(wanted, MAX_SQUIGGLES, left)), 1)
        left -= count
        nodes += _ruled(annotation, quad, [_THICKNESS / 2 + step % 2 / 7 for step in range(count + 1)])
    return nodes


def _ruled(annotation: Dictionary, quad: _Quad, heights: list[float]) -> list[Node]:
    """A line through evenly spaced points at these heights."""
    color = color_of(annotation.get("C"), gray(0))
    points = [quad.at(step / (len(heights) - 1), up) for step, up in enumerate(heights)]
    return painted(through(points), None, color and Stroke(color, quad.height * _THICKNESS, join="round"))


def redaction(annotation: Dictionary, rect: Rect) -> list[Node]:
    """Content that is marked for removal is outlined, and stays legible."""
    color, pen = color_of(annotation.get("C"), _RED), Pen()
    for a, b, c, d in _quads(annotation, rect):
        pen.extend(through([a, b, d, c], closed=True))
    return painted(pen.geometry(), None, color and Stroke(color))


def link_border(annotation: Dictionary, rect: Rect) -> list[Node]:
    """Viewers draw none for a link that mentions neither a border nor a colour."""
    if annotation.keys().isdisjoint(("Border", "BS", "C")):
        return []
    border = Border.of(annotation)
    stroke, box = border.stroke(color_of(annotation.get("C"), gray(0))), inset(rect, border.width / 2)
    if border.style == "U":
        return painted(through([(rect.x0, box.y0), (rect.x1, box.y0)]), None, stroke)
    rx, ry = (*(() if "BS" in annotation else as_floats(annotation.get("Border"))), 0.0, 0.0)[:2]
    return painted(Geometry.rounded_rectangle(box, rx, ry), None, stroke)
