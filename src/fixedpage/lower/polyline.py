"""Figures as chains of points, which is what dashing and stroking work on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

from fixedpage.geometry import Geometry, Point
from fixedpage.model import Cap, Stroke

_STEPS_PER_RADIAN = 12
_MAX_LINES_PER_CURVE = 64


class Vertex(Enum):
    SMOOTH = "inside a curve"
    CORNER = "between two segments"
    REPEATED = "between two segments with one of no length between them"


@dataclass(slots=True)
class Polyline:
    """No point equals the one before it, and a closed one does not repeat its first."""

    points: list[Point]
    vertices: list[Vertex]
    start_cap: Cap
    end_cap: Cap
    closed: bool = False
    heading: Point = (1.0, 0.0)
    """The direction of a polyline that is a single point (XPS §18.6.8)."""

    def add(self, point: Point, vertex: Vertex) -> None:
        if point != self.points[-1]:
            self.points.append(point)
            self.vertices.append(vertex)
        elif self.vertices[-1] is Vertex.SMOOTH:
            self.vertices[-1] = vertex

    def directions(self) -> list[Point]:
        """The unit vector along each edge."""
        following = self.points[1:] + self.points[:1] if self.closed else self.points[1:]
        if len(self.points) == 1:
            return [self.heading]
        return [_unit(x1 - x0, y1 - y0) for (x0, y0), (x1, y1) in zip(self.points, following, strict=False)]

    def lengths(self) -> list[float]:
        """The length of each edge."""
        following = self.points[1:] + self.points[:1] if self.closed else self.points[1:]
        return list(map(math.dist, self.points, following))


def _unit(x: float, y: float) -> Point:
    length = math.hypot(x, y)
    return x / length, y / length


def polylines(geometry: Geometry, stroke: Stroke, *, flatten: bool) -> Iterator[Polyline]:
    """The figures that have any segment.

    Unless flattened, a curve is its control polygon, which has the right directions at both ends.
    """
    line = None
    drawn = False
    for verb, args in geometry.steps():
        if verb == "M" or line is None:
            if line and drawn:
                yield line
            line = Polyline([(args[0], args[1])], [Vertex.CORNER], stroke.start_cap, stroke.end_cap)
            drawn = False
            continue
        drawn = True
        if verb == "Z":
            line.closed = True
            if len(line.points) > 1 and line.points[-1] == line.points[0]:
                del line.points[-1], line.vertices[-1]
            continue
        count = len(line.points)
        if verb == "C":
            controls = [line.points[-1], (args[0], args[1]), (args[2], args[3]), (args[4], args[5])]
            for point in _inside_curve(controls) if flatten else controls[1:3]:
                line.add(point, Vertex.SMOOTH)
        line.add((args[-2], args[-1]), Vertex.CORNER)
        if len(line.points) == count and count > 1:
            line.vertices[-1] = Vertex.REPEATED
    if line and drawn:
        yield line


def _inside_curve(controls: Sequence[Point]) -> Iterator[Point]:
    """Points along a cubic, more the further it turns. The first and last lie close to its ends."""
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = controls
    edges = [(x1 - x0, y1 - y0), (x2 - x1, y2 - y1), (x3 - x2, y3 - y2)]
    angles = [math.atan2(y, x) for x, y in edges if x or y]
    turn = sum(abs(math.remainder(b - a, math.tau)) for a, b in pairwise(angles))
    if not turn:
        return
    steps = min(_MAX_LINES_PER_CURVE, 2 + int(turn * _STEPS_PER_RADIAN))
    for t in (0.002, *(step / steps for step in range(1, steps)), 0.998):
        s = 1 - t
        a, b, c, d = s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t
        yield a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3
