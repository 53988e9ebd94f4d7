"""Affine transforms and axis-aligned rectangles."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from fixedpage.kernels import kernel

Point = tuple[float, float]

_new = tuple.__new__  # half the time of a named tuple's own constructor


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

    @kernel
    def then(self, other: "Matrix") -> "Matrix":
        """This transform followed by `other`."""
        a, b, c, d, e, f = self
        A, B, C, D, E, F = other
        linear = a * A + b * C, a * B + b * D, c * A + d * C, c * B + d * D
        return _new(Matrix, (*linear, e * A + f * C + E, e * B + f * D + F))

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
    """A rectangle by its corners. On a page, (x0, y0) is its top left and (x1, y1) its bottom right."""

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

    @kernel
    def transformed(self, matrix: Matrix) -> "Rect":
        """The bounds of this rectangle after the transform."""
        x0, y0, x1, y1 = self
        a, b, c, d, e, f = matrix
        left, right = a * x0, a * x1
        top, bottom = d * y0, d * y1
        left, right = (left, right) if left <= right else (right, left)
        top, bottom = (top, bottom) if top <= bottom else (bottom, top)
        if b or c:
            left, right = left + min(c * y0, c * y1), right + max(c * y0, c * y1)
            top, bottom = top + min(b * x0, b * x1), bottom + max(b * x0, b * x1)
        return _new(Rect, (left + e, top + f, right + e, bottom + f))

    def padded(self, margin: float) -> "Rect":
        x0, y0, x1, y1 = self
        return _new(Rect, (x0 - margin, y0 - margin, x1 + margin, y1 + margin))

    @kernel
    def union(self, other: "Rect | None") -> "Rect":
        if other is None:
            return self
        x0, y0, x1, y1 = self
        X0, Y0, X1, Y1 = other
        return _new(Rect, (min(x0, X0), min(y0, Y0), max(x1, X1), max(y1, Y1)))

    @kernel
    def intersection(self, other: "Rect | None") -> "Rect | None":
        """None if the rectangles are apart, or if `other` is None, which stands for nothing."""
        if other is None:
            return None
        x0, y0, x1, y1 = self
        X0, Y0, X1, Y1 = other
        x0, y0, x1, y1 = max(x0, X0), max(y0, Y0), min(x1, X1), min(y1, Y1)
        return _new(Rect, (x0, y0, x1, y1)) if x0 <= x1 and y0 <= y1 else None

    def contains(self, other: "Rect") -> bool:
        return self.x0 <= other.x0 and self.y0 <= other.y0 and self.x1 >= other.x1 and self.y1 >= other.y1


def along(start: Point, end: Point, share: float) -> Point:
    """The point that lies so much of the way from one to the other."""
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
