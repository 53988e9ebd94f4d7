"""Lines, ink, squares, circles and polygons (ISO 32000-1 §12.5.6.7 to §12.5.6.9, §12.5.6.13)."""

import math
from dataclasses import replace
from itertools import pairwise

from fixedpage.annotations.style import (
    Border,
    color_of,
    gray,
    inner_rect,
    inset,
    painted,
    points_of,
    through,
)
from fixedpage.annotations.variable_text import Lettering
from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect
from fixedpage.limits import MAX_CLOUD_CURLS
from fixedpage.model import Dictionary, Group, Node, Stroke, Value
from fixedpage.model.typed_values import as_flag, as_floats, as_name, as_number, one_or_many
from fixedpage.model.values import as_dictionary, as_list, as_text

_SPREAD = math.sqrt(3)
# Table 176. The line comes from the left and ends at the origin, and the unit is half an ending's size.
_ENDINGS = {
    "Square": through([(-1, -1), (1, -1), (1, 1), (-1, 1)], closed=True),
    "Diamond": through([(-1, 0), (0, -1), (1, 0), (0, 1)], closed=True),
    "OpenArrow": through([(-1.5 * _SPREAD, 1.5), (0, 0), (-1.5 * _SPREAD, -1.5)]),
    "ClosedArrow": through([(-1.5 * _SPREAD, 1.5), (0, 0), (-1.5 * _SPREAD, -1.5)], closed=True),
    "ROpenArrow": through([(1.5 * _SPREAD, 1.5), (0, 0), (1.5 * _SPREAD, -1.5)]),
    "RClosedArrow": through([(1.5 * _SPREAD, 1.5), (0, 0), (1.5 * _SPREAD, -1.5)], closed=True),
    "Butt": through([(0, -1), (0, 1)]),
    "Slash": through([(-0.75, -0.75 * _SPREAD), (0.75, 0.75 * _SPREAD)]),
}
_CAPTION_SIZE = 9.0


def _paints(annotation: Dictionary) -> tuple[Color | None, Stroke | None]:
    stroke = Border.of(annotation).stroke(color_of(annotation.get("C"), gray(0)))
    return color_of(annotation.get("IC")), stroke


def ellipse(rect: Rect) -> Geometry:
    pen = Pen()
    pen.ellipse((rect.x0 + rect.x1) / 2, (rect.y0 + rect.y1) / 2, rect.width / 2, rect.height / 2)
    return pen.geometry()


def square(annotation: Dictionary, rect: Rect) -> list[Node]:
    return painted(box_outline(annotation, rect), *_paints(annotation))


def box_outline(annotation: Dictionary, rect: Rect) -> Geometry:
    box = _box(annotation, rect)
    return _clouded(annotation, list(box.corners)) or Geometry.rectangle(box)


def circle(annotation: Dictionary, rect: Rect) -> list[Node]:
    box = _box(annotation, rect)
    frame = Matrix.between(Rect(-1, -1, 1, 1), box)
    rim = [frame.apply(math.cos(step * math.tau / 72), math.sin(step * math.tau / 72)) for step in range(72)]
    return painted(_clouded(annotation, rim) or ellipse(box), *_paints(annotation))


def _box(annotation: Dictionary, rect: Rect) -> Rect:
    room = 0.0 if "RD" in annotation else _curl_radius(annotation)
    return inset(inner_rect(annotation, rect), Border.of(annotation).width / 2 + room)


def polygon(annotation: Dictionary, _: Rect) -> list[Node]:
    points = points_of(annotation.get("Vertices"))
    shape = _curves(annotation) or _clouded(annotation, points) or through(points)
    if shape.verbs and not shape.verbs.endswith("Z"):
        shape = Geometry(shape.verbs + "Z", shape.coords)
    return painted(shape, *_paints(annotation))


def polyline(annotation: Dictionary, _: Rect) -> list[Node]:
    shape = _curves(annotation) or through(points_of(annotation.get("Vertices")))
    return with_endings(shape, annotation.get("LE"), *_paints(annotation))


def ink(annotation: Dictionary, _: Rect) -> list[Node]:
    pen, stroke = Pen(), _paints(annotation)[1]
    for points in map(points_of, as_list(annotation.get("InkList"))):
        pen.extend(through(points * 2 if len(points) == 1 else points))
    rounded = stroke and replace(stroke, start_cap="round", end_cap="round", dash_cap="round", join="round")
    return painted(_curves(annotation) or pen.geometry(), None, rounded)


def _curves(annotation: Dictionary) -> Geometry | None:
    """The Path of PDF 2.0: a point, and then the operands of lines and curves."""
    pen = Pen()
    for operands in map(as_floats, as_list(annotation.get("Path"))):
        if len(operands) == 2:
            (pen.line if pen.verbs else pen.move)(*operands)
        elif len(operands) == 6 and pen.verbs:
            pen.cubic(*operands)
    return pen.geometry() if pen.verbs else None


def line(annotation: Dictionary, _: Rect) -> list[Node]:
    """It is drawn along the x axis, with its leader lines and caption, and then turned into place."""
    ends = points_of(annotation.get("L"))
    if len(ends) < 2:
        return []
    (x0, y0), (x1, y1) = ends[:2]
    length, (fill, stroke) = math.dist(*ends[:2]), _paints(annotation)
    leader, extension, gap = (as_number(annotation.get(key)) for key in ("LL", "LLE", "LLO"))
    side = math.copysign(1.0, leader)
    y = leader + side * gap if leader else 0.0
    pen = Pen()
    for x in (0.0, length) if leader else ():
        pen.extend(through([(x, side * gap), (x, y + side * extension)]))
    caption, hole = _caption(annotation, length, y)
    pieces = [(0.0, hole[0]), (hole[1], length)] if hole else [(0.0, length)]
    for start, end in pieces:
        pen.extend(through([(start, y), (end, y)]))
    endings = _endings([(0.0, y), (length, y)], annotation.get("LE"), fill, stroke)
    nodes = [*painted(pen.geometry(), None, stroke), *endings, *caption]
    turned = Matrix.rotation(math.degrees(math.atan2(y1 - y0, x1 - x0)))
    return [Group(nodes, turned.then(Matrix.translation(x0, y0)))] if nodes else []


def _caption(annotation: Dictionary, length: float, y: float) -> tuple[list[Node], Point | None]:
    """The caption of a line, and the stretch of the line that it replaces."""
    text = " ".join(as_text(annotation.get("Contents")).split())
    if not text or not as_flag(annotation.get("Cap")):
        return [], None
    lettering = Lettering(size=_CAPTION_SIZE, color=color_of(annotation.get("C")) or gray(0))
    along, up = (*as_floats(annotation.get("CO")), 0.0, 0.0)[:2]
    width = lettering.width(text)
    x = (length - width) / 2 + along
    is_inline = as_name(annotation.get("CP")) != "Top" and x > 2 and x + width < length - 2
    nodes = lettering.line(text, x, y + up + _CAPTION_SIZE * (-0.3 if is_inline else 0.4))
    return nodes, (x - 2, x + width + 2) if is_inline and not up else None


def with_endings(shape: Geometry, names: Value, fill: Color | None, stroke: Stroke | None) -> list[Node]:
    points = list(zip(shape.coords[::2], shape.coords[1::2], strict=True))
    return [*painted(shape, None, stroke), *_endings(points, names, fill, stroke)]


def _endings(points: list[Point], names: Value, fill: Color | None, stroke: Stroke | None) -> list[Node]:
    if len(points) < 2 or stroke is None:
        return []
    nodes: list[Node] = []
    ends = (points[1], points[0]), (points[-2], points[-1])
    for name, ((x0, y0), (x1, y1)) in zip(map(as_name, one_or_many(names)), ends, strict=False):
        if shape := ellipse(Rect(-1, -1, 1, 1)) if name == "Circle" else _ENDINGS.get(name):
            turned = Matrix.rotation(math.degrees(math.atan2(y1 - y0, x1 - x0)))
            placed = Matrix.scaling(3 * max(stroke.width, 1.0)).then(turned).then(Matrix.translation(x1, y1))
            inside = fill if shape.verbs.endswith("Z") else None
            nodes += painted(shape.transformed(placed), inside, replace(stroke, dashes=()))
    return nodes


def _curl_radius(annotation: Dictionary) -> float:
    effect = as_dictionary(annotation.get("BE"))
    intensity = min(as_number(effect.get("I")), 2.0) if as_name(effect.get("S")) == "C" else 0.0
    return 4 * intensity + Border.of(annotation).width / 2 if intensity > 0 else 0.0


def _clouded(annotation: Dictionary, corners: list[Point]) -> Geometry | None:
    """A cloudy border: arcs that bulge outwards between points spaced evenly around a polygon."""
    radius, edges = _curl_radius(annotation), list(pairwise([*corners, *corners[:1]]))
    around = sum(math.dist(*edge) for edge in edges)
    if not radius or not around:
        return None
    count = min(max(round(around / (1.7 * radius)), 3), MAX_CLOUD_CURLS)
    step, points, walked = around / count, list[Point](), 0.0
    for start, end in edges:
        length = math.dist(start, end)
        while len(points) < count and (share := len(points) * step - walked) < length:
            share /= length
            points.append((start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share))
        walked += length
    is_positive = sum(a[0] * b[1] - a[1] * b[0] for a, b in edges) > 0
    pen = Pen()
    pen.move(*points[-1])
    for point in points:
        pen.arc(step / 1.9, step / 1.9, 0, False, is_positive, *point)
    pen.close()
    return pen.geometry()
