"""Affine transforms and axis-aligned rectangles."""

import math
from collections.abc import Iterable
from typing import NamedTuple

Point = tuple[float, float]


class Matrix(NamedTuple):
    """Maps (x, y) to (a·x + c·y + e, b·x + d·y + f), as in PDF, SVG and XPS."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    @staticmethod
    def translation(x: float, y: float) -> "Matrix":
        return Matrix(1.0, 0.0, 0.0, 1.0, x, y)

    @staticmethod
    def scaling(x: float, y: float | None = None) -> "Matrix":
        return Matrix(x, 0.0, 0.0, x if y is None else y)

    @staticmethod
    def rotation(degrees: float) -> "Matrix":
        """Turns the x axis towards the y axis: clockwise on a page. Quarter turns are exact."""
        cos, sin = (round(f(math.radians(degrees)), 15) for f in (math.cos, math.sin))
        return Matrix(cos, sin, -sin, cos)

    @staticmethod
    def between(source: "Rect", target: "Rect") -> "Matrix":
        """Stretches `source`, which must have an area, onto `target`."""
        sx, sy = target.width / source.width, target.height / source.height
        return Matrix(sx, 0.0, 0.0, sy, target.x0 - source.x0 * sx, target.y0 - source.y0 * sy)

    def then(self, other: "Matrix") -> "Matrix":
        """This transform followed by `other`."""
        a, b, c, d, e, f = self
        A, B, C, D, E, F = other
        return Matrix(
            a * A + b * C, a * B + b * D, c * A + d * C, c * B + d * D, e * A + f * C + E, e * B + f * D + F
        )

    def apply(self, x: float, y: float) -> Point:
        a, b, c, d, e, f = self
        return a * x + c * y + e, b * x + d * y + f

    @property
    def determinant(self) -> float:
        return self.a * self.d - self.b * self.c

    @property
    def stretch(self) -> float:
        """The length of the longer of the two unit vectors after the transform."""
        return max(math.hypot(self.a, self.b), math.hypot(self.c, self.d))

    def inverse(self) -> "Matrix | None":
        """None if the transform collapses the plane."""
        a, b, c, d, e, f = self
        det = a * d - b * c
        if not det or not math.isfinite(1 / det):
            return None
        return Matrix(d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det)


IDENTITY = Matrix()


class Rect(NamedTuple):
    """A rectangle by its least and greatest coordinates."""

    x0: float
    y0: float
    x1: float
    y1: float

    @staticmethod
    def sized(x: float, y: float, width: float, height: float) -> "Rect":
        return Rect(x, y, x + width, y + height)

    @staticmethod
    def around(points: Iterable[Point]) -> "Rect":
        xs, ys = zip(*points, strict=True)
        return Rect(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def corners(self) -> tuple[Point, Point, Point, Point]:
        x0, y0, x1, y1 = self
        return (x0, y0), (x1, y0), (x1, y1), (x0, y1)

    def transformed(self, matrix: Matrix) -> "Rect":
        """The bounds of this rectangle after the transform."""
        return Rect.around(matrix.apply(x, y) for x, y in self.corners)

    def padded(self, margin: float) -> "Rect":
        return Rect(self.x0 - margin, self.y0 - margin, self.x1 + margin, self.y1 + margin)

    def union(self, other: "Rect | None") -> "Rect":
        if other is None:
            return self
        return Rect(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def intersection(self, other: "Rect | None") -> "Rect | None":
        """None if the rectangles are apart, or if `other` is None, which stands for nothing."""
        if other is None:
            return None
        common = Rect(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return common if common.x0 <= common.x1 and common.y0 <= common.y1 else None

    def contains(self, other: "Rect") -> bool:
        return self.x0 <= other.x0 and self.y0 <= other.y0 and self.x1 >= other.x1 and self.y1 >= other.y1
