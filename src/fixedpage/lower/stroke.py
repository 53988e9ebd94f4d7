"""Strokes that PDF and SVG cannot draw themselves: unlike caps, triangle caps and clipped miters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix, Pen, Point
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.lower.dash import cut_dash_cost, dash_count, dashes, has_special_ends
from fixedpage.lower.polyline import Polyline, Vertex, polylines
from fixedpage.model import Cap, Join, Path, Stroke

_STRAIGHT = 0.99  # the cosine of a turn so slight that all joins look alike


def plain_stroke(geometry: Geometry, stroke: Stroke, limits: Limits = DEFAULT_LIMITS) -> list[Path]:
    """Paths that look like this stroke, and have only the caps and joins that PDF and SVG know.

    A real stroke is kept wherever it can be, because viewers keep thin strokes visible.
    """
    caps = _caps_in_use(geometry, stroke)
    cap = caps.pop() if len(caps) == 1 and "triangle" not in caps else None
    join, patch_joins = _plain_join(geometry, stroke)
    is_cut = (
        bool(stroke.dashes) and stroke.join == "clipped-miter" and has_special_ends(geometry, stroke, cap)
    )
    if is_cut and cap != "flat":
        cap = None  # viewers disagree on the caps of a dash that has no length
    if cap and not patch_joins and not is_cut:
        return [Path(geometry, stroke=_restyled(stroke, cap, join))]
    if not isinstance(stroke.paint, Color) or stroke.paint.alpha < 1:
        return [Path(stroke_outline(geometry, stroke, limits), stroke.paint)]

    # Opaque paint may overlap itself, so what the plain stroke lacks is filled in on top.
    plain = _restyled(stroke, cap or "flat", join)
    lines = _pieces(geometry, stroke, limits, flatten=bool(stroke.dashes))
    if stroke.dashes:
        geometry, plain = _joined(lines, stroke), replace(plain, dashes=(), dash_offset=0.0)
    stroker = _Stroker(stroke)
    for line in lines:
        if patch_joins:
            stroker.join_patches(line, only_clipped=join == "miter")
        if not cap and not line.closed:
            stroker.cap_patches(line)
    paths = [Path(geometry, stroke=plain), Path(stroker.pen.geometry(), stroke.paint)]
    return [path for path in paths if path.geometry.verbs]


def stroke_outline(geometry: Geometry, stroke: Stroke, limits: Limits = DEFAULT_LIMITS) -> Geometry:
    """The area that the stroke covers, to be filled by the non-zero rule."""
    stroker = _Stroker(stroke)
    for line in _pieces(geometry, stroke, limits, flatten=True):
        stroker.outline(line)
    return stroker.pen.geometry()


def is_overfull(geometry: Geometry, stroke: Stroke) -> bool:
    """Whether the stroke is wider than its whole curve or closed figure. Viewers leave holes in those."""
    box = geometry.bounds() if "Z" in geometry.verbs or "C" in geometry.verbs else None
    return box is not None and 0 < max(box.width, box.height) < stroke.width


def _caps_in_use(geometry: Geometry, stroke: Stroke) -> set[Cap]:
    caps: set[Cap] = {stroke.dash_cap} if stroke.dashes else set()
    if geometry.verbs.count("M") > geometry.verbs.count("Z"):
        caps |= {stroke.start_cap, stroke.end_cap}
    return caps or {"round" if stroke.start_cap == "triangle" else stroke.start_cap}


def _restyled(stroke: Stroke, cap: Cap, join: Join) -> Stroke:
    return Stroke(
        stroke.paint, stroke.width, cap, cap, cap, join, stroke.miter_limit, stroke.dashes, stroke.dash_offset
    )


def _plain_join(geometry: Geometry, stroke: Stroke) -> tuple[Join, bool]:
    """The nearest plain join that never draws too much, and whether it leaves something out."""
    if stroke.join != "clipped-miter":
        return stroke.join, False
    if "LL" not in geometry.verbs and "C" not in geometry.verbs and "Z" not in geometry.verbs:
        return "miter", False
    clipped = False
    for line in polylines(geometry, stroke, flatten=False):
        for _, vertex, before, after in corners(line):
            if vertex is Vertex.REPEATED:
                return "bevel", True
            clipped = clipped or is_clipped(before, after, stroke.miter_limit)
    return "miter", clipped


def corners(line: Polyline) -> Iterator[tuple[Point, Vertex, Point, Point]]:
    """Each visible corner, with the directions into it and out of it."""
    directions = line.directions()
    for index in range(0 if line.closed else 1, len(directions)):
        before, after = directions[index - 1], directions[index]
        if line.vertices[index] is not Vertex.SMOOTH and _dot(before, after) < _STRAIGHT:
            yield line.points[index], line.vertices[index], before, after


def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1]


def is_clipped(before: Point, after: Point, limit: float) -> bool:
    return (1 + _dot(before, after)) * limit * limit < 2


def _reversed(direction: Point) -> Point:
    return -direction[0], -direction[1]


def _pieces(geometry: Geometry, stroke: Stroke, limits: Limits, *, flatten: bool) -> list[Polyline]:
    lines = polylines(geometry, stroke, flatten=flatten)
    if not stroke.dashes:
        return list(lines)
    cost = dash_count(geometry, stroke) * cut_dash_cost(stroke)
    limits.require("nodes", cost, "A stroke with endless tiny dashes")
    return [dash for line in lines for dash in dashes(line, stroke)]


def _joined(lines: Sequence[Polyline], stroke: Stroke) -> Geometry:
    pen = Pen()
    for line in lines:
        x, y = line.points[0]
        pen.move(x, y)
        step = stroke.width / 1000  # gives a dash of no length its direction
        for point in line.points[1:] or [(x + line.heading[0] * step, y + line.heading[1] * step)]:
            pen.line(*point)
        if line.closed:
            pen.close()
    return pen.geometry()


class _Stroker:
    """Draws outlines, always along the left of the direction of travel, so that all wind one way."""

    def __init__(self, stroke: Stroke) -> None:
        self.pen = Pen()
        self._stroke = stroke
        self._radius = stroke.width / 2

    def outline(self, line: Polyline) -> None:
        if line.closed and len(line.points) == 1:
            line = replace(line, closed=False)
        back = Polyline(
            line.points[::-1],
            line.vertices[::-1],
            line.end_cap,
            line.start_cap,
            line.closed,
            _reversed(line.heading),
        )
        for side in (line, back):
            directions, lengths = side.directions(), side.lengths()
            if side is line or line.closed:
                self.pen.move(*self._beside(side.points[0], directions[0]))
            for index in range(1, len(directions) + line.closed):
                at = index % len(directions)
                room = min(lengths[index - 1], lengths[at]) / 2
                self._join(side.points[at], side.vertices[at], directions[index - 1], directions[at], room)
            if line.closed:
                self.pen.close()
            else:
                self._cap(side.points[-1], directions[-1], side.end_cap)
        self.pen.close()

    def join_patches(self, line: Polyline, *, only_clipped: bool) -> None:
        for point, vertex, before, after in corners(line):
            if only_clipped and not is_clipped(before, after, self._stroke.miter_limit):
                continue
            if before[0] * after[1] < before[1] * after[0]:
                before, after = _reversed(after), _reversed(before)
            self.pen.move(*point)
            self._join(point, vertex, before, after)
            self.pen.close()

    def cap_patches(self, line: Polyline) -> None:
        points, directions = line.points, line.directions()
        ends = (
            (points[0], points[:2][-1], _reversed(directions[0]), line.start_cap),
            (points[-1], points[-2:][0], directions[-1], line.end_cap),
        )
        for point, neighbour, direction, cap in ends:
            if cap != "flat":
                # Reaching back into the stroke leaves no hairline between it and its cap.
                overlap = min(self._radius, math.dist(point, neighbour)) / 2
                self.pen.move(point[0] - direction[0] * overlap, point[1] - direction[1] * overlap)
                self._cap(point, direction, cap)
                self.pen.close()

    def _beside(self, point: Point, direction: Point, ahead: float = 0.0, left: float = 1.0) -> Point:
        """The point so many half widths ahead and to the left."""
        dx, dy = direction[0] * self._radius, direction[1] * self._radius
        return point[0] + dx * ahead + dy * left, point[1] + dy * ahead - dx * left

    def _round(self, point: Point, direction: Point, sweep: float) -> None:
        frame = Matrix(self._radius, 0, 0, self._radius, *point)
        self.pen.turn(frame, math.atan2(-direction[0], direction[1]), sweep)

    def _cap(self, point: Point, direction: Point, cap: Cap) -> None:
        self.pen.line(*self._beside(point, direction))
        if cap == "round":
            self._round(point, direction, math.pi)
            return
        for ahead, left in {"flat": (), "square": ((1, 1), (1, -1)), "triangle": ((1, 0),)}[cap]:
            self.pen.line(*self._beside(point, direction, ahead, left))
        self.pen.line(*self._beside(point, direction, left=-1))

    def _join(self, point: Point, vertex: Vertex, before: Point, after: Point, room: float = 0.0) -> None:
        """`room` is how much of each edge the inner side may cut off."""
        line, stroke = self.pen.line, self._stroke
        sine, cosine = before[0] * after[1] - before[1] * after[0], _dot(before, after)
        if cosine > _STRAIGHT and -sine * self._radius <= room * (1 + cosine):
            line(*self._beside(point, before, ahead=sine / (1 + cosine)))
            return
        line(*self._beside(point, before))
        turn = math.atan2(abs(sine), cosine)
        limit = 1.0 if vertex is Vertex.REPEATED and stroke.join == "clipped-miter" else stroke.miter_limit
        if sine < 0:  # the inner side
            line(*point)
            if vertex is Vertex.SMOOTH:  # past the curve's centre, the pen sweeps backwards (XPS §18.6)
                line(*self._beside(point, after))
                self._round(point, after, turn)
                line(*point)
        elif stroke.join == "round" or vertex is Vertex.SMOOTH:
            self._round(point, before, turn)
        elif stroke.join != "bevel" and not is_clipped(before, after, limit):
            line(*self._beside(point, before, ahead=math.tan(turn / 2)))
        elif stroke.join == "clipped-miter":
            ahead = (limit - math.cos(turn / 2)) / math.sin(turn / 2)
            line(*self._beside(point, before, ahead))
            line(*self._beside(point, after, -ahead))
        line(*self._beside(point, after))
