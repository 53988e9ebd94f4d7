"""Distances along an outline, for text on a path and for pathLength."""

import math
from bisect import bisect_right

from fixedpage.geometry import Geometry, Point

_CHORDS = 32  # for each curve


class PathMeasure:
    """An outline as short straight pieces. Moves between its figures have no length."""

    def __init__(self, geometry: Geometry) -> None:
        self.length = 0.0
        self._starts: list[float] = []
        self._pieces: list[tuple[float, float, float]] = []
        first = here = (0.0, 0.0)
        for verb, args in geometry.steps():
            if verb == "M":
                first = here = args[0], args[1]
                continue
            if verb == "Z":
                points = [first]
            elif verb == "L":
                points = [(args[0], args[1])]
            else:
                points = _flattened(*here, *args)
            for point in points:
                if step := math.dist(here, point):
                    self._starts.append(self.length)
                    self._pieces.append((*here, math.atan2(point[1] - here[1], point[0] - here[0])))
                    self.length += step
                here = point

    def at(self, distance: float) -> tuple[float, float, float] | None:
        """The point at a distance from the start and the direction there in radians, or None off the ends."""
        if not self._pieces or not 0 <= distance <= self.length:
            return None
        index = bisect_right(self._starts, distance) - 1
        x, y, angle = self._pieces[index]
        rest = distance - self._starts[index]
        return x + rest * math.cos(angle), y + rest * math.sin(angle), angle


def _flattened(*coords: float) -> list[Point]:
    def along(p0: float, p1: float, p2: float, p3: float, t: float) -> float:
        return (1 - t) ** 3 * p0 + 3 * t * (1 - t) * ((1 - t) * p1 + t * p2) + t**3 * p3

    x0, y0, x1, y1, x2, y2, x3, y3 = coords
    steps = (step / _CHORDS for step in range(1, _CHORDS + 1))
    return [(along(x0, x1, x2, x3, t), along(y0, y1, y2, y3, t)) for t in steps]
