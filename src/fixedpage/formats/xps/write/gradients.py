"""Gradients as XPS has them: they reach everywhere, and a radial one grows from a point (§13.7, §13.8)."""

import math
from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.geometry import Geometry, Rect
from fixedpage.lower.gradient import plain_gradient, srgb_stops
from fixedpage.lower.gradient_extent import axis_frame, beyond, painted_region, stretched, turned_outwards
from fixedpage.model import LinearGradient, RadialGradient
from fixedpage.model.paint import AnyGradient

_XPS_MAX_STOPS = 100  # XPS table 18-1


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
    if isinstance(gradient, LinearGradient) and axis_frame(gradient).inverse() is None:
        return [Coat(gradient.stops[-1].color)] if gradient.extend[1] else []
    if gradient.spread != "pad":
        if isinstance(gradient, LinearGradient) or not gradient.focal_radius:
            return [Coat(gradient)]
        gradient = plain_gradient(gradient, area)
    if isinstance(gradient, RadialGradient):
        gradient = turned_outwards(gradient)
    return _padded_coats(gradient, area)


def _padded_coats(gradient: AnyGradient, area: Rect) -> list[Coat]:
    stops = list(gradient.stops)
    is_opaque = all(stop.color.alpha == 1 for stop in stops)
    region = painted_region(gradient, area)
    result = []
    if gradient.background and region:
        result.append(Coat(gradient.background, None if is_opaque else beyond(region, area)))
    # A long list of stops is cut up. Each stretch covers the rest of the one before, so no seam shows.
    size = _XPS_MAX_STOPS - 2 if is_opaque else len(stops)
    for first in range(0, len(stops) - 1, size):
        stretch = stops[first : first + size + 1]
        if stretch[-1].offset > stretch[0].offset:
            clip = painted_region(gradient, area, stretch[0].offset) if first else region
            result.append(Coat(stretched(gradient, stretch), clip))
    return result
