"""The straight lines and the shaded rectangles of a page, which may be those of tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.geometry import Matrix, Point, Rect
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_RULINGS_PER_PAGE
from fixedpage.model import Paint
from fixedpage.textlayout.artwork import Artwork, Picture, Shape
from fixedpage.textlayout.scopes import Address

MAX_THICKNESS_POINTS = 3.2
"""A thinner rectangle is a line."""
_MAX_LEAN_POINTS = 0.5
_MIN_FILLED_SHARE = 0.9
"""Of its bounds, a figure fills so much if it is a rectangle, perhaps with round corners."""
_COORDINATES = {"M": 2, "L": 2, "C": 6, "Z": 0}


class Ruling(NamedTuple):
    """A line along one axis."""

    at: float
    """Its y if it is horizontal, and its x if it is vertical."""
    start: float
    end: float


class Shade(NamedTuple):
    box: Rect
    paint: Paint


class Mark(NamedTuple):
    """A small shape or picture, which may be a bullet."""

    middle: float
    box: Rect
    address: Address


@dataclass(slots=True)
class Linework:
    horizontal: list[Ruling] = field(default_factory=list)
    vertical: list[Ruling] = field(default_factory=list)
    shades: list[Shade] = field(default_factory=list)
    others: list[Rect] = field(default_factory=list)
    """The bounds of curved and slanted figures, as charts and diagrams have them."""

    def __len__(self) -> int:
        return len(self.horizontal) + len(self.vertical) + len(self.shades) + len(self.others)

    def add_line(self, box: Rect) -> None:
        if box.width >= box.height:
            self.horizontal.append(Ruling((box.y0 + box.y1) / 2, box.x0, box.x1))
        if box.height >= box.width:
            self.vertical.append(Ruling((box.x0 + box.x1) / 2, box.y0, box.y1))

    def turned(self, matrix: Matrix) -> Linework:
        """After some quarter turns."""
        turned = Linework()
        for y, left, right in self.horizontal:
            turned.add_line(Rect(left, y, right, y).transformed(matrix))
        for x, top, bottom in self.vertical:
            turned.add_line(Rect(x, top, x, bottom).transformed(matrix))
        turned.shades = [Shade(box.transformed(matrix), paint) for box, paint in self.shades]
        turned.others = [box.transformed(matrix) for box in self.others]
        return turned


def linework_of(artwork: Artwork) -> Linework:
    """In page space."""
    linework = Linework()
    if not _add_shapes(linework, artwork.shapes):
        return linework
    boxes = [picture.box for picture in artwork.pictures[:MAX_RULINGS_PER_PAGE]]
    for at, box in enumerate(boxes):
        neighbours = boxes[max(at - 1, 0) : at] + boxes[at + 1 : at + 2]
        if _is_thin(box) and not any(_are_strips(box, other) for other in neighbours):
            linework.add_line(box)
    return linework


@kernel
def _add_shapes(linework: Linework, shapes: Sequence[Shape]) -> bool:
    """Whether there was room for them all."""
    for shape in shapes:
        for corners, sides in figures_of(shape):
            if len(linework) >= MAX_RULINGS_PER_PAGE:
                return False
            _add_figure(linework, shape, corners, sides)
    return True


def figures_of(shape: Shape) -> Iterator[tuple[list[Point], str]]:
    """The corners of each figure in page space, and the verb that leads to each after the first."""
    a, b, c, d, e, f = shape.scope.matrix
    coords, at = shape.path.geometry.coords, 0
    for verbs in shape.path.geometry.verbs.split("M")[1:]:
        corners: list[Point] = []
        for verb in "M" + verbs:
            at += _COORDINATES[verb]
            x, y = coords[at - 2], coords[at - 1]
            corners.append(corners[0] if verb == "Z" else (a * x + c * y + e, b * x + d * y + f))
        yield corners, verbs


def _add_figure(linework: Linework, shape: Shape, corners: list[Point], sides: str) -> None:
    path, clip = shape.path, shape.scope.clip
    whole = Rect.around(corners)
    box = whole.intersection(clip.padded(_MAX_LEAN_POINTS))
    is_filled = path.fill is not None and not _is_clear(path.fill)
    is_stroked = path.stroke is not None and not _is_clear(path.stroke.paint)
    if not box or not (is_filled or is_stroked):
        return
    if _is_thin(box) and "C" not in sides:
        linework.add_line(box)
        return
    is_rectangle = _area(corners) >= _MIN_FILLED_SHARE * whole.width * whole.height
    if path.fill and is_filled and is_rectangle and not _is_thin(box):
        linework.shades.append(Shade(box, path.fill))
    is_straight = is_rectangle or is_stroked
    for verb, ends in zip(sides, pairwise(corners), strict=True) if is_stroked else ():
        side = Rect.around(ends)
        if verb == "C" or min(side.width, side.height) > _MAX_LEAN_POINTS:
            is_straight = is_rectangle
        elif ends[0] != ends[1] and (shown := side.intersection(box)):
            linework.add_line(shown)
    if not is_straight:
        linework.others.append(box)


def _are_strips(one: Rect, other: Rect) -> bool:
    """Whether two images lie against each other along their length, as the bands of a larger one do."""
    shared = one.padded(_MAX_LEAN_POINTS).intersection(other)
    return shared is not None and not _is_small(shared)


def _is_small(box: Rect) -> bool:
    return max(box.width, box.height) < 2 * MAX_THICKNESS_POINTS


def _is_thin(box: Rect) -> bool:
    return min(box.width, box.height) < MAX_THICKNESS_POINTS


def _is_clear(paint: Paint) -> bool:
    return isinstance(paint, Color) and not paint.alpha


def _area(corners: list[Point]) -> float:
    return abs(sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise([*corners, corners[0]]))) / 2


@kernel
def marks_among(drawn: Sequence[Shape | Picture], side: float, aspect: float) -> list[Mark]:
    """Those whose longer side is under `side`, and under `aspect` times the shorter one."""
    found = []
    for each in drawn:
        box = each.box
        if box and max(box.width, box.height) < min(side, aspect * min(box.width, box.height)):
            found.append(Mark((box.y0 + box.y1) / 2, box, each.address))
    return found


def is_free_form(shape: Shape) -> bool:
    """Whether a shape has curved or slanted sides, other than the round corners of a box."""
    linework = Linework()
    for corners, sides in figures_of(shape):
        _add_figure(linework, shape, corners, sides)
        if linework.others:
            return True
    return False
