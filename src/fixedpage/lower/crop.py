"""Cuts vast outlines down to what can show. Viewers lose those that reach far beyond the page."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from fixedpage.geometry import Geometry, Pen, Point, Rect

_MAX_CURVE_SUBDIVISIONS = 48


def cropped(geometry: Geometry, box: Rect) -> Geometry:
    """The same figures within `box`. Whatever lay far outside runs along its edges instead."""
    near = box.padded(max(box.width, box.height))
    pen = Pen()
    start = last = (0.0, 0.0)
    for verb, args in geometry.steps():
        points = list(zip(args[::2], args[1::2], strict=True)) or [start]
        if verb == "M":
            start = points[0]
            pen.move(*_clamped(start, near))
        elif verb == "C":
            _curve(pen, [last, *points], box, near, _MAX_CURVE_SUBDIVISIONS)
        else:
            corners = list(_line(last, points[0], near))
            for point in corners[:-1] if verb == "Z" else corners:
                pen.line(*point)
            if verb == "Z":
                pen.close()
        last = points[-1]
    return pen.geometry(even_odd=geometry.even_odd)


def closed(geometry: Geometry) -> Geometry:
    """With the lines that filling implies, which have to be cropped like any other."""
    figures = [f"M{verbs.rstrip('Z')}Z" for verbs in geometry.verbs.split("M")[1:]]
    return Geometry("".join(figures), geometry.coords, geometry.even_odd)


def _clamped(point: Point, box: Rect) -> Point:
    return min(box.x1, max(box.x0, point[0])), min(box.y1, max(box.y0, point[1]))


def _line(a: Point, b: Point, box: Rect) -> Iterator[Point]:
    """Where it crosses the lines through the box's sides, and where it ends."""
    crossings = []
    for side, value in enumerate(box):
        axis = side % 2
        if min(a[axis], b[axis]) < value < max(a[axis], b[axis]):
            share = (value - a[axis]) / (b[axis] - a[axis])
            other = a[1 - axis] + (b[1 - axis] - a[1 - axis]) * share
            crossings.append((share, (other, value) if axis else (value, other)))
    for _, point in sorted(crossings):
        yield _clamped(point, box)
    yield _clamped(b, box)


def _curve(pen: Pen, points: Sequence[Point], box: Rect, near: Rect, halvings: int) -> None:
    hull = Rect.around(points)
    if near.contains(hull):
        pen.cubic(*points[1], *points[2], *points[3])
    elif not halvings or hull.x1 < box.x0 or hull.x0 > box.x1 or hull.y1 < box.y0 or hull.y0 > box.y1:
        for point in _line(points[0], points[3], near):
            pen.line(*point)
    else:
        rows = [points]
        while len(rows[-1]) > 1:
            rows.append([((x0 + x1) / 2, (y0 + y1) / 2) for (x0, y0), (x1, y1) in pairwise(rows[-1])])
        _curve(pen, [row[0] for row in rows], box, near, halvings - 1)
        _curve(pen, [row[-1] for row in reversed(rows)], box, near, halvings - 1)
