"""Gradients as SVG 1.1 has them: always extended, and radial ones growing from a point in their circle."""

import math
from dataclasses import replace

from fixedpage.formats.svg.write.markup import Attributes, transform
from fixedpage.geometry import Geometry, Matrix, Pen, Rect
from fixedpage.lower.gradient import plain_gradient
from fixedpage.model import Glyphs, Group, LinearGradient, Node, Paint, Path, RadialGradient, Stop

Shaped = LinearGradient | RadialGradient


def attributes(gradient: Shaped) -> Attributes:
    if isinstance(gradient, LinearGradient):
        shape = dict(zip(("x1", "y1", "x2", "y2"), (*gradient.start, *gradient.end), strict=True))
    else:
        shape = {"cx": gradient.center[0], "cy": gradient.center[1], "r": gradient.radius}
        if gradient.focus != gradient.center:
            shape |= {"fx": gradient.focus[0], "fy": gradient.focus[1]}
    return {
        "gradientUnits": "userSpaceOnUse",
        **shape,
        "gradientTransform": transform(gradient.transform),
        "spreadMethod": None if gradient.spread == "pad" else gradient.spread,
    }


def is_cone(gradient: RadialGradient) -> bool:
    """Whether neither circle holds the other. SVG 1.1 would move the focus instead."""
    return math.dist(gradient.focus, gradient.center) > abs(gradient.radius - gradient.focal_radius) * 1.0001


def with_point_focus(gradient: Shaped, area: Rect) -> Shaped:
    """The same look, with the circles traced back to the point at which they vanish."""
    if isinstance(gradient, LinearGradient) or not gradient.focal_radius:
        return gradient
    padded = gradient if gradient.spread == "pad" else plain_gradient(gradient, area)
    assert isinstance(padded, RadialGradient)
    (small, inner), (large, outer) = (padded.focal_radius, padded.focus), (padded.radius, padded.center)
    stops = padded.stops
    if small > large:
        small, inner, large, outer = large, outer, small, inner
        stops = [Stop(1 - stop.offset, stop.color) for stop in reversed(stops)]
    start = small / large
    back = small / (large - small) if large > small else 0.0
    return replace(
        padded,
        stops=[Stop(0.0, stops[0].color), *(Stop(start + (1 - start) * at, color) for at, color in stops)],
        focus=(inner[0] + (inner[0] - outer[0]) * back, inner[1] + (inner[1] - outer[1]) * back),
        center=outer,
        radius=large,
        focal_radius=0.0,
        ramp=None,
    )


def unextended(leaf: Path | Glyphs, gradient: Shaped, area: Rect) -> list[Node]:
    """A leaf whose only paint stops at its ends, as the extended gradient inside a clip."""
    inverse = gradient.transform.inverse()
    if inverse is None:
        return []
    corners = area.transformed(inverse).corners
    reach = _band(gradient, corners) if isinstance(gradient, LinearGradient) else _ring(gradient, corners)
    reach = reach.transformed(gradient.transform)
    nodes: list[Node] = [Group([repainted(leaf, replace(gradient, extend=(True, True)))], clip=reach)]
    if background := gradient.background:
        shape = leaf if isinstance(leaf, Path) else Path(leaf.outline(), leaf.fill, leaf.stroke)
        whole = Geometry.rectangle(area)
        rest = Geometry(whole.verbs + reach.verbs, [*whole.coords, *reach.coords], even_odd=True)
        # An opaque background goes beneath it all, which leaves no seam.
        nodes.insert(0, Group([repainted(shape, background)], clip=rest if background.alpha < 1 else None))
    return nodes


def repainted(leaf: Path | Glyphs, paint: Paint) -> Path | Glyphs:
    """A leaf that has either a fill or a stroke, with other paint."""
    return (
        replace(leaf, stroke=replace(leaf.stroke, paint=paint)) if leaf.stroke else replace(leaf, fill=paint)
    )


def _band(gradient: LinearGradient, corners: tuple[tuple[float, float], ...]) -> Geometry:
    (x, y), (dx, dy) = gradient.start, (b - a for a, b in zip(gradient.start, gradient.end, strict=True))
    axis = Matrix(dx, dy, -dy, dx, x, y)
    inverse = axis.inverse()
    if inverse is None:
        return Geometry("", ())
    box = Rect.around(inverse.apply(*corner) for corner in corners)
    before, after = gradient.extend
    band = Rect(min(box.x0, 0) if before else 0, box.y0, max(box.x1, 1) if after else 1, box.y1)
    return Geometry.rectangle(band).transformed(axis)


def _ring(gradient: RadialGradient, corners: tuple[tuple[float, float], ...]) -> Geometry:
    ends = [
        (gradient.focal_radius, gradient.focus, gradient.extend[0]),
        (gradient.radius, gradient.center, gradient.extend[1]),
    ]
    (small, inner, inwards), (large, outer, outwards) = sorted(ends)
    if outwards:
        large = max(large, *(math.dist(outer, corner) for corner in corners)) * 1.1
    pen = Pen()
    pen.ellipse(*outer, large, large)
    if small and not inwards:
        pen.ellipse(*inner, small, small)
    return pen.geometry(even_odd=True)
