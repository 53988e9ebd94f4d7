"""Takes apart the paints that PDF has no single operator for."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import DEVICE_GRAY, Color
from fixedpage.geometry import Geometry
from fixedpage.model import Gradient, Group, Image, Mask, Node, Paint, Path, Stop, Tile
from fixedpage.model.paint import AnyGradient
from fixedpage.model.traversal import bounds, paints, placed_nodes


def uniform_alpha(paint: Paint) -> float | None:
    """The paint's alpha, if it is the same wherever it paints and it paints no point twice."""
    if isinstance(paint, Color):
        return paint.alpha
    if isinstance(paint, Tile) or paint.background:
        return None
    if not isinstance(paint, Gradient):
        return paint.opacity
    alpha = paint.stops[0].color.alpha
    is_even = all(stop.color.alpha == alpha for stop in paint.stops)
    from fixedpage.lower.gradient import is_cone

    return alpha if is_even and paint.spread == "pad" and not is_cone(paint) else None


def faded(node: Node, opacity: float, *, masked: bool) -> Node | None:
    """The node with the opacity taken into its paint, if it then needs no group to be blended or masked."""
    if isinstance(node, Group):
        return None
    if isinstance(node, Image):  # an image's own soft mask would replace the group's
        needs_group = opacity < 1 or (masked and node.bitmap.has_alpha) or node.stencil
        return None if needs_group else node
    used = paints(node)
    if len(used) != 1 or uniform_alpha(used[0]) is None:
        return None
    if node.stroke:
        if node.stroke.join == "clipped-miter" or not isinstance(used[0], Color):
            return None
        return replace(node, stroke=replace(node.stroke, paint=used[0].faded(opacity)))
    if isinstance(used[0], Color):
        return replace(node, fill=used[0].faded(opacity))
    return node if opacity == 1 else None


def is_translucent(node: Node) -> bool:
    return not isinstance(node, Group) and any(uniform_alpha(paint) != 1 for paint in paints(node))


def opaque(gradient: AnyGradient) -> AnyGradient:
    stops = [Stop(offset, color.with_alpha(1.0)) for offset, color in gradient.stops]
    return replace(
        gradient, stops=stops, background=gradient.background and gradient.background.with_alpha(1.0)
    )


def alpha_as_gray(gradient: AnyGradient) -> AnyGradient:
    def gray(color: Color) -> Color:
        return Color.of(DEVICE_GRAY, [color.alpha])

    return replace(
        gradient,
        stops=[Stop(offset, gray(color)) for offset, color in gradient.stops],
        background=gradient.background and gray(gradient.background),
        interpolation="sRGB",
        ramp=None,
    )


def painted_through(stencil: Sequence[Node], paint: Paint) -> list[Node]:
    """Nodes that show the paint wherever the stencil has ink."""
    area = bounds(stencil)
    if not area:
        return []
    return [Group([Path(Geometry.rectangle(area), paint)], mask=Mask(stencil))]


def has_tiles(tile: Tile) -> bool:
    """Whether the tile's drawing is itself painted with tiles."""
    return any(isinstance(paint, Tile) for leaf in placed_nodes(tile.children) for paint in paints(leaf.node))
