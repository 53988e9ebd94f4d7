"""Drawings that ask for no anti-aliasing (XPS §10.4), so that abutting shapes leave no seam (§18.1.7).

PDF cannot ask for that. Where the pixels are known, each shape becomes the pixels whose centres it covers.
Elsewhere abutting shapes get a hairline of their own colour.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from fixedpage.color import BLACK, Color
from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect
from fixedpage.limits import MAX_ALIASED_CROSSINGS, Limits
from fixedpage.lower.crop import closed
from fixedpage.lower.polyline import polylines
from fixedpage.lower.stroke import stroke_outline
from fixedpage.model import Group, Image, Node, Paint, Path, Stroke, Tile

_TOUCHING = 0.01  # the gap between shapes that still abut, in user space
_CENTRE = 0.5 + 1e-6  # an edge through a pixel's centre always goes the same way, despite rounding
_CROSSINGS_PER_SEGMENT = 20  # what outlining or flattening a segment costs


def with_seams_covered(nodes: Sequence[Node]) -> list[Node]:
    """The nodes, with a hairline around each opaque shape that touches the one before or after it."""
    boxes = [_solid_box(node) for node in nodes]
    abutting: set[int] = set()
    for index, (box, following) in enumerate(pairwise(boxes)):
        if box and following and box.padded(_TOUCHING).intersection(following):
            abutting |= {index, index + 1}
    result: list[Node] = []
    for index, node in enumerate(nodes):
        if index in abutting:
            result.append(_with_hairline(node))
        elif isinstance(node, Group):
            result.append(replace(node, children=with_seams_covered(node.children), aliased=False))
        elif isinstance(node, Path) and node.fill:
            result.append(replace(node, fill=_aliased_paint(node.fill)))
        else:
            result.append(node)
    return result


def _solid_box(node: Node) -> Rect | None:
    """The bounds of a shape in one opaque colour, alone or as the only child of a group."""
    if isinstance(node, Group) and len(node.children) == 1 and not node.is_composited:
        box = _solid_box(node.children[0])
        return box.transformed(node.transform) if box and node.transform else box
    if isinstance(node, Path) and not node.stroke and isinstance(node.fill, Color) and node.fill.alpha == 1:
        return node.geometry.bounds()
    return None


def _with_hairline(node: Node) -> Node:
    if isinstance(node, Group):
        return replace(node, children=[_with_hairline(node.children[0])], aliased=False)
    assert isinstance(node, Path) and node.fill
    return Path(closed(node.geometry), node.fill, Stroke(node.fill, 0.0, join="bevel"))


def _aliased_paint(paint: Paint) -> Paint:
    """The drawing of a visual brush is aliased too."""
    if not isinstance(paint, Tile) or all(isinstance(child, Image) for child in paint.children):
        return paint
    return replace(paint, children=[Group(paint.children, aliased=True)])


class ScanConverter:
    """Turns shapes into whole pixels (XPS §18.1.4), until one page's budget for that is spent."""

    def __init__(self) -> None:
        self._budget = MAX_ALIASED_CROSSINGS

    def nodes(self, nodes: Sequence[Node], to_pixels: Matrix, window: Rect, limits: Limits) -> list[Node]:
        """`window` is the pixels that can show."""
        result: list[Node] = []
        for index, node in enumerate(nodes):
            if self._budget <= 0:
                return result + with_seams_covered(nodes[index:])
            if isinstance(node, Group):
                inner = node.transform.then(to_pixels) if node.transform else to_pixels
                clip = node.clip and self._area(node.clip, inner, window)
                children = self.nodes(node.children, inner, window, limits)
                result.append(replace(node, children=children, clip=clip, aliased=False))
            elif isinstance(node, Path):
                result += self._path(node, to_pixels, window, limits)
            else:
                result.append(node)
        return result

    def _path(self, path: Path, to_pixels: Matrix, window: Rect, limits: Limits) -> Iterator[Path]:
        geometry, stroke = path.geometry, path.stroke
        self._budget -= (
            len(geometry.verbs) if stroke else geometry.verbs.count("C")
        ) * _CROSSINGS_PER_SEGMENT
        if self._budget <= 0 or not to_pixels.determinant:
            yield path
            return
        if path.fill:
            yield Path(self._area(geometry, to_pixels, window), _aliased_paint(path.fill))
        if stroke:
            # A line stays one pixel wide, however thin it is (XPS §18.6.12).
            stroke = replace(stroke, width=max(stroke.width, 1 / to_pixels.stretch))
            yield Path(self._area(stroke_outline(geometry, stroke, limits), to_pixels, window), stroke.paint)

    def _area(self, geometry: Geometry, to_pixels: Matrix, window: Rect) -> Geometry:
        """The pixels whose centres the shape covers. A shape that misses them all stays as it is."""
        placed, back = geometry.transformed(to_pixels), to_pixels.inverse()
        if back is None or not math.isfinite(math.hypot(*placed.coords)):
            return geometry
        if rect := placed.as_rect():
            (left, right), (top, bottom) = _pixel_span(rect.x0, rect.x1), _pixel_span(rect.y0, rect.y1)
            return Geometry.rectangle(Rect(left, top, right, bottom)).transformed(back)
        crossings: dict[int, list[tuple[float, int]]] = defaultdict(list)
        for (x0, y0), (x1, y1), winding in _upward_edges(placed):
            rows = range(_first_pixel(max(y0, window.y0 - 1)), _first_pixel(min(y1, window.y1 + 1)))
            self._budget -= len(rows) + 1
            if self._budget <= 0:
                return geometry
            for row in rows:
                crossings[row].append((x0 + (x1 - x0) * ((row + _CENTRE - y0) / (y1 - y0)), winding))
        pen = Pen()
        for row, found in crossings.items():
            for left, right in _runs(found, even_odd=geometry.even_odd):
                pen.extend(Geometry.rectangle(Rect(left, row, right, row + 1)))
        return pen.geometry().transformed(back) if pen.verbs else geometry


def _first_pixel(edge: float) -> int:
    """The first pixel whose centre is at or beyond an edge."""
    return math.ceil(edge - _CENTRE)


def _pixel_span(low: float, high: float) -> tuple[int, int]:
    """A rule that falls between two centres takes the pixel that it lies in."""
    start, end = _first_pixel(low), _first_pixel(high)
    if start == end and low < high:
        start = math.floor((low + high) / 2)
        return start, start + 1
    return start, end


def _upward_edges(geometry: Geometry) -> Iterator[tuple[Point, Point, int]]:
    """Each edge from its lower end, so that shapes that share it agree on it, and its winding."""
    for line in polylines(geometry, Stroke(BLACK), flatten=True):
        for start, end in pairwise(line.points + line.points[:1]):
            yield (start, end, 1) if start[1] < end[1] else (end, start, -1)


def _runs(crossings: list[tuple[float, int]], *, even_odd: bool) -> Iterator[tuple[int, int]]:
    """The stretches of one row of pixels that are inside the shape."""
    total = 0
    for (left, winding), (right, _) in pairwise(sorted(crossings)):
        total += winding
        is_inside = total % 2 if even_odd else total
        if is_inside and _first_pixel(left) < _first_pixel(right):
            yield _first_pixel(left), _first_pixel(right)
