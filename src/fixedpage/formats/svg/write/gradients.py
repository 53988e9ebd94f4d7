"""Gradients as SVG 1.1 has them: always extended, and radial ones growing from a point in their circle."""

import math
from dataclasses import replace

from fixedpage.formats.svg.write.markup import Attributes, transform
from fixedpage.geometry import Rect
from fixedpage.lower.gradient import plain_gradient
from fixedpage.lower.gradient_extent import axis_frame, beyond, painted_region, stretched, turned_outwards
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
    padded = turned_outwards(padded)
    if padded.focal_radius == padded.radius:
        ring = [Stop(1.0, padded.stops[0].color), padded.stops[-1]]
        return replace(padded, stops=ring, focal_radius=0.0, ramp=None)
    return replace(stretched(padded, list(padded.stops)), ramp=None)


def unextended(leaf: Path | Glyphs, gradient: Shaped, area: Rect) -> list[Node]:
    """A leaf whose only paint stops at its ends, as the extended gradient inside a clip."""
    frame = axis_frame(gradient) if isinstance(gradient, LinearGradient) else gradient.transform
    if frame.inverse() is None:
        return []
    region = painted_region(
        turned_outwards(gradient) if isinstance(gradient, RadialGradient) else gradient, area
    )
    nodes: list[Node] = [Group([repainted(leaf, replace(gradient, extend=(True, True)))], clip=region)]
    if region and (background := gradient.background):
        shape = leaf if isinstance(leaf, Path) else Path(leaf.outline(), leaf.fill, leaf.stroke)
        # An opaque background goes beneath it all, which leaves no seam.
        rest = beyond(region, area) if background.alpha < 1 else None
        nodes.insert(0, Group([repainted(shape, background)], clip=rest))
    return nodes


def repainted(leaf: Path | Glyphs, paint: Paint) -> Path | Glyphs:
    """A leaf that has either a fill or a stroke, with other paint."""
    return (
        replace(leaf, stroke=replace(leaf.stroke, paint=paint)) if leaf.stroke else replace(leaf, fill=paint)
    )
