"""Gradients as XPS has them: they reach everywhere, and a radial one grows from a point (§13.7, §13.8)."""

import math
from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect
from fixedpage.lower.gradient import AnyGradient, plain_gradient, srgb_stops
from fixedpage.model import LinearGradient, RadialGradient, Stop

_MOST_STOPS = 100  # XPS table 18-1
_SLACK = 1e-4


class Coat(NamedTuple):
    """A paint that XPS has, and the part of user space to which it is limited."""

    paint: Color | AnyGradient
    clip: Geometry | None = None


def is_inexpressible(gradient: RadialGradient) -> bool:
    """Whether it is PDF's or SVG's cone: neither of its circles lies inside the other."""
    growth = abs(gradient.radius - gradient.focal_radius)
    return not _is_native(gradient) and math.dist(gradient.focus, gradient.center) >= growth * (1 - 1e-6)


def _is_native(gradient: AnyGradient) -> bool:
    return isinstance(gradient, RadialGradient) and gradient.smallest_wins and not gradient.focal_radius


def coats(gradient: AnyGradient, area: Rect) -> list[Coat]:
    """What to paint in turn so that `area` looks like the gradient."""
    if gradient.transform.inverse() is None:
        return []
    if gradient.interpolation not in ("sRGB", "linearRGB"):
        gradient = replace(gradient, stops=srgb_stops(gradient), interpolation="sRGB")
    if _is_native(gradient):
        return [Coat(gradient)]
    if isinstance(gradient, LinearGradient) and _frame(gradient).inverse() is None:
        return [Coat(gradient.stops[-1].color)] if gradient.extend[1] else []
    if gradient.spread != "pad":
        if isinstance(gradient, LinearGradient) or not gradient.focal_radius:
            return [Coat(gradient)]
        gradient = plain_gradient(gradient, area)
    if isinstance(gradient, RadialGradient) and gradient.focal_radius > gradient.radius:
        gradient = _turned_outwards(gradient)
    return _padded_coats(gradient, area)


def _padded_coats(gradient: AnyGradient, area: Rect) -> list[Coat]:
    low, high = -math.inf if gradient.extend[0] else 0.0, math.inf if gradient.extend[1] else 1.0
    stops = list(gradient.stops)
    is_opaque = all(stop.color.alpha == 1 for stop in stops)
    region = _region(gradient, low, high, area)
    result = []
    if gradient.background and region:
        outside = Pen()
        outside.extend(Geometry.rectangle(_surroundings(area)))
        outside.extend(region)
        result.append(Coat(gradient.background, None if is_opaque else outside.geometry(even_odd=True)))
    # A long list of stops is cut up. Each stretch covers the rest of the one before, so no seam shows.
    size = _MOST_STOPS - 2 if is_opaque else len(stops)
    for first in range(0, len(stops) - 1, size):
        stretch = stops[first : first + size + 1]
        if stretch[-1].offset > stretch[0].offset:
            clip = _region(gradient, stretch[0].offset, high, area) if first else region
            result.append(Coat(_stretch(gradient, stretch), clip))
    return result


def _turned_outwards(gradient: RadialGradient) -> RadialGradient:
    return replace(
        gradient,
        focus=gradient.center,
        center=gradient.focus,
        radius=gradient.focal_radius,
        focal_radius=gradient.radius,
        stops=[Stop(1 - offset, color) for offset, color in reversed(gradient.stops)],
        extend=(gradient.extend[1], gradient.extend[0]),
    )


def _stretch(gradient: AnyGradient, stops: list[Stop]) -> AnyGradient:
    """The gradient of just these stops."""
    start, end = stops[0].offset, stops[-1].offset
    if isinstance(gradient, LinearGradient):
        frame = _frame(replace(gradient, transform=Matrix()))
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


def _frame(gradient: LinearGradient) -> Matrix:
    """To user space, from a space whose x is the offset."""
    (x0, y0), (x1, y1) = gradient.start, gradient.end
    return Matrix(x1 - x0, y1 - y0, y0 - y1, x1 - x0, x0, y0).then(gradient.transform)


def _circle(gradient: RadialGradient, offset: float) -> tuple[Point, float]:
    (x0, y0), (x1, y1) = gradient.focus, gradient.center
    radius = gradient.focal_radius + (gradient.radius - gradient.focal_radius) * offset
    return (x0 + (x1 - x0) * offset, y0 + (y1 - y0) * offset), radius


def _surroundings(area: Rect) -> Rect:
    return area.padded(max(area.width, area.height) / 8)


def _region(gradient: AnyGradient, low: float, high: float, area: Rect) -> Geometry | None:
    """Where the offset is between these two. None if that is all of `area`."""
    matrix = _frame(gradient) if isinstance(gradient, LinearGradient) else gradient.transform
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
