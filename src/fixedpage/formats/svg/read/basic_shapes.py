"""The basic shapes of CSS, as values of clip-path (CSS Shapes 1 §3.1). A bad value raises `ValueError`."""

import math
from collections.abc import Callable
from typing import NamedTuple

from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.formats.svg.read.values import Length
from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect

_BOXES = {
    **dict.fromkeys(["fill-box", "content-box", "padding-box"], "fill-box"),
    **dict.fromkeys(["stroke-box", "border-box", "margin-box"], "stroke-box"),
    "view-box": "view-box",
}
_SIDES = {"closest-side": min, "farthest-side": max}


class BasicShape(NamedTuple):
    function: str
    arguments: str
    box: str
    """What it is measured by: "fill-box", "stroke-box" or "view-box"."""

    def outline(self, box: Rect, resolve: Callable[[Length], float]) -> Geometry:
        """`resolve` gives a length that is no percentage in user units."""
        geometry = _FUNCTIONS[self.function](self.arguments, _Box(box.width, box.height, resolve))
        return geometry.transformed(Matrix.translation(box.x0, box.y0))


class _Box(NamedTuple):
    width: float
    height: float
    resolve: Callable[[Length], float]

    def length(self, length: Length, whole: float) -> float:
        return length.value / 100 * whole if length.unit == "%" else self.resolve(length)

    def point(self, x: Length, y: Length) -> Point:
        return self.length(x, self.width), self.length(y, self.height)

    def radius(self, text: str, sides: list[float], whole: float) -> float:
        if text in _SIDES:
            return _SIDES[text](map(abs, sides))
        return max(self.length(values.length(text), whole), 0.0)


def basic_shape(text: str) -> BasicShape:
    words = values.components(text)
    boxes = [_BOXES[word] for word in words if word in _BOXES]
    (function,) = [word for word in words if word not in _BOXES] or ["inset(0)"]
    shape = BasicShape(*values.function(function), boxes[0] if boxes else "stroke-box")
    if shape.function not in _FUNCTIONS or not words:
        raise ValueError(text)
    shape.outline(Rect(0, 0, 1, 1), lambda length: length.value)  # to find any error now
    return shape


def _ellipse(arguments: str, box: _Box, *, is_circle: bool = False) -> Geometry:
    radii, _, place = f" {arguments}".partition(" at ")
    x, y = box.point(*values.position(place or "center"))
    across, down = [x, box.width - x], [y, box.height - y]
    if is_circle:
        diagonal = math.hypot(box.width, box.height) / math.sqrt(2)
        rx = ry = box.radius(radii.strip() or "closest-side", across + down, diagonal)
    else:
        first, second = radii.split() or ["closest-side"] * 2
        rx, ry = box.radius(first, across, box.width), box.radius(second, down, box.height)
    pen = Pen()
    pen.ellipse(x, y, rx, ry)
    return pen.geometry()


def _inset(arguments: str, box: _Box) -> Geometry:
    distances, _, rounding = arguments.partition(" round ")
    top, right, bottom, left = map(values.length, values.four_sides(distances.split()))
    (x0, y0), (x1, y1) = box.point(left, top), box.point(right, bottom)
    rect = Rect(x0, y0, max(x0, box.width - x1), max(y0, box.height - y1))
    radius = values.length(rounding or "0")
    return Geometry.rounded_rectangle(rect, *box.point(radius, radius))


def _with_fill_rule(arguments: str) -> tuple[bool, list[str]]:
    first, *rest = values.components(arguments, ",")
    if first in ("nonzero", "evenodd"):
        return first == "evenodd", rest
    return False, [first, *rest]


def _polygon(arguments: str, box: _Box) -> Geometry:
    even_odd, corners = _with_fill_rule(arguments)
    if not corners:
        raise ValueError(arguments)
    coords: list[float] = []
    for corner in corners:
        x, y = values.lengths(corner)
        coords += box.point(x, y)
    return Geometry("M" + "L" * (len(corners) - 1) + "Z", coords, even_odd)


def _path(arguments: str, box: _Box) -> Geometry:
    even_odd, (text,) = _with_fill_rule(arguments)
    data = parse_path(text.strip("\"'"))
    if not data.complete:
        raise ValueError(arguments)
    return Geometry(data.geometry.verbs, data.geometry.coords, even_odd)


_FUNCTIONS: dict[str, Callable[[str, _Box], Geometry]] = {
    "circle": lambda arguments, box: _ellipse(arguments, box, is_circle=True),
    "ellipse": _ellipse,
    "inset": _inset,
    "polygon": _polygon,
    "path": _path,
}
