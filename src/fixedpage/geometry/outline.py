"""Outlines, and the pen that draws them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fixedpage.geometry.matrix import Matrix, Rect
from fixedpage.kernels import kernel

ARITY = {"M": 2, "L": 2, "C": 6, "Z": 0}


@dataclass(slots=True)
class Geometry:
    """Figures in absolute coordinates.

    `verbs` has a letter per step: M (move), L (line), C (cubic curve) and Z (close). They take 2,
    2, 6 and 0 numbers from `coords`. Every figure begins with M, also after a Z.
    """

    verbs: str
    coords: Sequence[float]
    even_odd: bool = False

    @staticmethod
    def rectangle(rect: Rect) -> "Geometry":
        x0, y0, x1, y1 = rect
        return Geometry("MLLLZ", (x0, y0, x1, y0, x1, y1, x0, y1))

    @staticmethod
    def rounded_rectangle(rect: Rect, rx: float, ry: float) -> "Geometry":
        """From the left end of its top side. A radius is at most half a side."""
        rx, ry = min(rx, rect.width / 2), min(ry, rect.height / 2)
        if rx <= 0 or ry <= 0:
            return Geometry.rectangle(rect)
        (x0, y0, x1, y1), pen = rect, Pen()
        pen.move(x0 + rx, y0)
        centers = (x1 - rx, y0 + ry), (x1 - rx, y1 - ry), (x0 + rx, y1 - ry), (x0 + rx, y0 + ry)
        starts = (x1 - rx, y0), (x1, y1 - ry), (x0 + rx, y1), (x0, y0 + ry)
        for quarter, (center, start) in enumerate(zip(centers, starts, strict=True)):
            if start != (pen.x, pen.y):
                pen.line(*start)
            pen.turn(Matrix(rx, 0.0, 0.0, ry, *center), (quarter - 1) * math.pi / 2, math.pi / 2)
        pen.close()
        return pen.geometry()

    def steps(self) -> Iterator[tuple[str, Sequence[float]]]:
        at = 0
        for verb in self.verbs:
            yield verb, self.coords[at : (at := at + ARITY[verb])]

    def transformed(self, matrix: Matrix) -> "Geometry":
        a, b, c, d, e, f = matrix
        points = list(zip(self.coords[::2], self.coords[1::2], strict=True))
        coords = list(self.coords)
        coords[::2] = [a * x + c * y + e for x, y in points]
        coords[1::2] = [b * x + d * y + f for x, y in points]
        return Geometry(self.verbs, coords, self.even_odd)

    @kernel
    def bounds(self) -> Rect | None:
        """A rectangle around all points, control points included. None if there are none."""
        if not self.coords:
            return None
        xs, ys = self.coords[::2], self.coords[1::2]
        return Rect(min(xs), min(ys), max(xs), max(ys))

    def tight_bounds(self) -> Rect | None:
        """The least rectangle around the outline itself."""
        if "C" not in self.verbs:
            return self.bounds()
        axes: tuple[list[float], list[float]] = ([], [])
        for verb, args in self.steps():
            for axis, values in enumerate(axes):
                if verb == "C":
                    values += _turning_values(values[-1], *args[axis::2])
                if args:
                    values.append(args[axis - 2])
        return Rect(min(axes[0]), min(axes[1]), max(axes[0]), max(axes[1]))

    @property
    def is_rect(self) -> bool:
        """Whether this outline fills a single upright rectangle."""
        c = self.coords
        if self.verbs in ("MLLLLZ", "MLLLL"):
            if c[8] != c[0] or c[9] != c[1]:
                return False
        elif self.verbs not in ("MLLLZ", "MLLL"):
            return False
        return (c[1] == c[3] and c[2] == c[4] and c[5] == c[7] and c[6] == c[0]) or (
            c[0] == c[2] and c[3] == c[5] and c[4] == c[6] and c[7] == c[1]
        )

    def as_rect(self) -> Rect | None:
        """The rectangle that this outline fills, if it is a single upright one."""
        return self.bounds() if self.is_rect else None


def _turning_values(p0: float, p1: float, p2: float, p3: float) -> list[float]:
    """The values of a cubic where its derivative is zero, between its ends."""
    a, b, c = p3 - 3 * p2 + 3 * p1 - p0, 2 * (p2 - 2 * p1 + p0), p1 - p0
    if abs(a) < 1e-12:
        roots = [-c / b] if b else []
    elif (square := b * b - 4 * a * c) >= 0:
        roots = [(-b + sign * math.sqrt(square)) / (2 * a) for sign in (1, -1)]
    else:
        roots = []
    return [p0 + t * (3 * c + t * (1.5 * b + t * a)) for t in roots if 0 < t < 1]


class Pen:
    """Builds a `Geometry`. Quadratic curves and arcs become cubic curves."""

    __slots__ = ("_drawing", "_start", "coords", "verbs", "x", "y")

    def __init__(self) -> None:
        self.verbs: list[str] = []
        self.coords: list[float] = []
        self.x = self.y = 0.0
        self._start = (0.0, 0.0)
        self._drawing = False

    def geometry(self, *, even_odd: bool = False) -> Geometry:
        return Geometry("".join(self.verbs), self.coords, even_odd)

    def move(self, x: float, y: float) -> None:
        self.verbs.append("M")
        self.coords += (x, y)
        self.x, self.y = self._start = x, y
        self._drawing = True

    def line(self, x: float, y: float) -> None:
        if not self._drawing:
            self.move(self.x, self.y)
        self.verbs.append("L")
        self.coords += (x, y)
        self.x, self.y = x, y

    def polyline(self, coords: Sequence[float]) -> None:
        """Lines through one or more points."""
        if not self._drawing:
            self.move(self.x, self.y)
        self.verbs += "L" * (len(coords) // 2)
        self.coords += coords
        self.x, self.y = coords[-2:]

    def cubic(self, x1: float, y1: float, x2: float, y2: float, x: float, y: float) -> None:
        if not self._drawing:
            self.move(self.x, self.y)
        self.verbs.append("C")
        self.coords += (x1, y1, x2, y2, x, y)
        self.x, self.y = x, y

    def quadratic(self, x1: float, y1: float, x: float, y: float) -> None:
        self.cubic((self.x + 2 * x1) / 3, (self.y + 2 * y1) / 3, (x + 2 * x1) / 3, (y + 2 * y1) / 3, x, y)

    def close(self) -> None:
        if self._drawing:
            self.verbs.append("Z")
            self.x, self.y = self._start
            self._drawing = False

    def extend(self, geometry: Geometry) -> None:
        """Add whole figures. The next step must be a move."""
        self.verbs += geometry.verbs
        self.coords += geometry.coords
        self._drawing = False

    def arc(
        self, rx: float, ry: float, degrees: float, large: bool, clockwise: bool, x: float, y: float
    ) -> None:
        """An elliptical arc to (x, y), as XPS §11.2.2.2 and SVG define it. Radii that are too short grow."""
        if (x, y) == (self.x, self.y):
            return
        frame = Matrix.scaling(abs(rx), abs(ry)).then(Matrix.rotation(degrees))
        to_circle = frame.inverse()
        dx, dy = to_circle.apply((x - self.x) / 2, (y - self.y) / 2) if to_circle else (0.0, 0.0)
        half_chord = math.hypot(dx, dy)
        if not 1e-12 < half_chord < math.inf:
            self.line(x, y)
            return
        radius = max(1.0, half_chord)
        sweep = 2 * math.asin(half_chord / radius)
        sweep = (math.tau - sweep if large else sweep) * (1 if clockwise else -1)
        # The tangent at the start lies half the sweep before the chord.
        start = math.atan2(dy, dx) - sweep / 2 - math.copysign(math.pi / 2, sweep)
        frame = Matrix.scaling(radius).then(frame)
        sx, sy = frame.apply(math.cos(start), math.sin(start))
        self.turn(frame.then(Matrix.translation(self.x - sx, self.y - sy)), start, sweep)
        self.coords[-2:] = self.x, self.y = x, y

    def turn(self, frame: Matrix, start: float, sweep: float) -> None:
        """Follow the unit circle of `frame` from the angle `start`, where the pen is, through `sweep`."""
        count = max(1, math.ceil(abs(sweep) / (math.pi / 2) - 1e-9))
        handle = 4 / 3 * math.tan(sweep / count / 4)
        cos, sin = math.cos(start), math.sin(start)
        for step in range(1, count + 1):
            first = frame.apply(cos - handle * sin, sin + handle * cos)
            cos, sin = math.cos(start + sweep * step / count), math.sin(start + sweep * step / count)
            self.cubic(*first, *frame.apply(cos + handle * sin, sin - handle * cos), *frame.apply(cos, sin))

    def ellipse(self, x: float, y: float, rx: float, ry: float) -> None:
        """A closed figure, clockwise from its rightmost point."""
        self.move(x + rx, y)
        self.turn(Matrix(rx, 0, 0, ry, x, y), 0, math.tau)
        self.close()
