"""Simulated bold as a font of its own, whose outlines are those of another moved outwards."""

import math
from itertools import chain
from typing import Any

from fixedpage.fonts.font import Font
from fixedpage.geometry import Geometry, Point, Rect

_LONGEST_MOVE = 1.5  # of a sharp corner, in margins


class EmboldenedFont(Font):
    """It has the glyph ids and advances of `regular`, and each stem is `widening` ems thicker."""

    has_own_outlines = True

    def __init__(self, regular: Font, widening: float) -> None:
        super().__init__(regular.data)
        self.key = f"{regular.key}+{widening}"
        self.is_cff = True
        self.postscript_name = f"{regular.postscript_name}-Emboldened"
        self.bbox = regular.bbox.padded(widening / 2)
        self.advances = regular.advances
        self._regular = regular
        self._widening = widening

    def __reduce__(self) -> tuple[Any, Any]:
        return EmboldenedFont, (self._regular, self._widening)

    def _draw(self, glyph: int) -> Geometry:
        return widened(self._regular.outline(glyph), self._widening / 2)


def widened(outline: Geometry, margin: float) -> Geometry:
    """A glyph's outline with every edge moved away from the ink by a margin that is small beside a stem."""
    contours: list[list[Point]] = []
    for verb, args in outline.steps():
        if verb == "M":
            contours.append([])
        contours[-1] += zip(args[0::2], args[1::2], strict=True)
    areas = [_signed_area(contour) for contour in contours]
    boxes = [Rect.around(contour) for contour in contours]
    largest_first = sorted(range(len(contours)), key=lambda number: -abs(areas[number]))
    coords: list[float] = []
    for contour, box in zip(contours, boxes, strict=True):
        # Fonts wind either way, and so may the parts of one glyph. A hole goes by the contour around it.
        outermost = next(number for number in largest_first if boxes[number].contains(box))
        coords += chain.from_iterable(_moved(contour, math.copysign(margin, areas[outermost])))
    return Geometry(outline.verbs, coords)


def _signed_area(points: list[Point]) -> float:
    edges = zip(points, points[1:] + points[:1], strict=True)
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in edges) / 2


def _moved(points: list[Point], margin: float) -> list[Point]:
    """Each point of a control polygon, moved to where its two edges meet once they have moved right."""
    arriving = _directions(points)
    leaving = [(-x, -y) for x, y in reversed(_directions(points[::-1]))]
    moved = []
    for (x, y), (in_x, in_y), (out_x, out_y) in zip(points, arriving, leaving, strict=True):
        normal_x, normal_y = in_y + out_y, -in_x - out_x
        length = math.hypot(normal_x, normal_y)
        scale = margin * min(2 / length, _LONGEST_MOVE) / length if length else 0.0
        moved.append((x + normal_x * scale, y + normal_y * scale))
    return moved


def _directions(points: list[Point]) -> list[Point]:
    """The unit vector along which the contour arrives at each point. Edges of no length are passed over."""
    directions = []
    direction, (last_x, last_y) = (0.0, 0.0), points[-1]
    for x, y in points + points:  # twice round, so that the first point has an edge behind it
        if length := math.hypot(x - last_x, y - last_y):
            direction = (x - last_x) / length, (y - last_y) / length
        directions.append(direction)
        last_x, last_y = x, y
    return directions[len(points) :]
