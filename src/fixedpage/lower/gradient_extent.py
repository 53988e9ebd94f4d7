"""Padded gradients for formats in which they reach everywhere, and radial ones grow from a point."""

import math
from dataclasses import replace

from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect, along
from fixedpage.model import LinearGradient, RadialGradient, Stop
from fixedpage.model.paint import AnyGradient

_SLACK = 1e-4


def painted_region(gradient: AnyGradient, area: Rect, start: float | None = None) -> Geometry | None:
    """Where the gradient paints, from the offset `start` on. None if that is all of `area`. It must grow."""
    if start is None:
        start = -math.inf if gradient.extend[0] else 0.0
    return _region(gradient, start, math.inf if gradient.extend[1] else 1.0, area)


def beyond(region: Geometry, area: Rect) -> Geometry:
    """The rest of `area`."""
    pen = Pen()
    pen.extend(Geometry.rectangle(_surroundings(area)))
    pen.extend(region)
    return pen.geometry(even_odd=True)


def turned_outwards(gradient: RadialGradient) -> RadialGradient:
    """The same look, with circles that grow."""
    if gradient.focal_radius <= gradient.radius:
        return gradient
    return replace(
        gradient,
        focus=gradient.center,
        center=gradient.focus,
        radius=gradient.focal_radius,
        focal_radius=gradient.radius,
        stops=[Stop(1 - offset, color) for offset, color in reversed(gradient.stops)],
        extend=(gradient.extend[1], gradient.extend[0]),
    )


def stretched(gradient: AnyGradient, stops: list[Stop]) -> AnyGradient:
    """The gradient of just these stops. A radial one, which must grow, starts from a point."""
    start, end = stops[0].offset, stops[-1].offset
    if isinstance(gradient, LinearGradient):
        frame = axis_frame(replace(gradient, transform=Matrix()))
        shortened: AnyGradient = replace(gradient, start=frame.apply(start, 0), end=frame.apply(end, 0))
    else:
        start = gradient.focal_radius / (gradient.focal_radius - gradient.radius)  # where the circles vanish
        center, radius = _circle(gradient, end)
        focus, _ = _circle(gradient, start)
        shortened = replace(gradient, focus=focus, center=center, radius=radius, focal_radius=0.0)
    shortened.stops = [Stop((offset - start) / (end - start), color) for offset, color in stops]
    if shortened.stops[0].offset > 0:
        shortened.stops.insert(0, Stop(0.0, stops[0].color))
    return shortened


def axis_frame(gradient: LinearGradient) -> Matrix:
    """To user space, from a space whose x is the offset."""
    (x0, y0), (x1, y1) = gradient.start, gradient.end
    return Matrix(x1 - x0, y1 - y0, y0 - y1, x1 - x0, x0, y0).then(gradient.transform)


def _circle(gradient: RadialGradient, offset: float) -> tuple[Point, float]:
    radius = gradient.focal_radius + (gradient.radius - gradient.focal_radius) * offset
    return along(gradient.focus, gradient.center, offset), radius


def _surroundings(area: Rect) -> Rect:
    return area.padded(max(area.width, area.height) / 8)


def _region(gradient: AnyGradient, low: float, high: float, area: Rect) -> Geometry | None:
    """Where the offset is between these two. None if that is all of `area`."""
    matrix = axis_frame(gradient) if isinstance(gradient, LinearGradient) else gradient.transform
    inverse = matrix.inverse() or Matrix()
    if isinstance(gradient, LinearGradient):
        wanted = area.transformed(inverse)
        if low - _SLACK <= wanted.x0 and wanted.x1 <= high + _SLACK:
            return None
        x0, y0, x1, y1 = _surroundings(area).transformed(inverse)
        x0, x1 = (min(max(x, low), high) for x in (x0, x1))
        return Geometry.rectangle(Rect(x0, y0, x1, y1)).transformed(matrix)

    (outer, radius), (inner, hole) = _circle(gradient, min(high, 1.0)), _circle(gradient, max(low, 0.0))
    has_rim = high <= 1 and any(math.dist(outer, inverse.apply(*corner)) > radius for corner in area.corners)
    has_hole = low >= 0 and hole > 0
    pen = Pen()
    if has_rim:
        pen.ellipse(*outer, radius, radius)
    elif has_hole:
        pen.extend(Geometry.rectangle(_surroundings(area)).transformed(inverse))
    if has_hole:
        pen.ellipse(*inner, hole, hole)
    return pen.geometry(even_odd=True).transformed(matrix) if pen.verbs else None
