"""Masks as XPS has them: only their alpha counts (§14.5)."""

from dataclasses import replace

from fixedpage.color import BLACK, DEVICE_RGB, Color
from fixedpage.geometry import Geometry, Rect
from fixedpage.lower.gradient import srgb_stops
from fixedpage.model import Group, LinearGradient, Mask, Node, Paint, Path, RadialGradient, Stop
from fixedpage.model.traversal import bounds, paints, placed_nodes


def alpha_mask(mask: Mask, masked: Group) -> Mask:
    """An alpha mask that does the same to `masked`.

    Failing a simpler way, it holds the old mask applied to plain ink. Then just that becomes an
    image, and what is masked stays shapes and text.
    """
    if mask.kind == "alpha" and not mask.transfer:
        return mask
    if not mask.transfer and _is_on_black(mask) and (faded := _faded(Group(mask.children))):
        return Mask([faded])
    area = bounds([masked])
    if area is None:
        return Mask([])
    margin = max(area.width, area.height) / 50
    return Mask([Group([Path(Geometry.rectangle(area.padded(margin)), BLACK)], mask=mask)])


def opacity_as_mask(group: Group) -> Group:
    """The same fading by an even mask, if marks in the group overlap.

    MuPDF fades each mark by itself, which lets them show through each other, unless a mask has a gradient.
    """
    if not 0 < group.opacity < 1 or group.mask or not _overlap(group) or not (area := bounds(group.children)):
        return group
    color = BLACK.with_alpha(group.opacity)
    even = LinearGradient((area.x0, 0.0), (area.x1, 0.0), stops=[Stop(0.0, color), Stop(1.0, color)])
    return replace(group, opacity=1.0, mask=Mask([Path(Geometry.rectangle(area), even)]))


def _overlap(group: Group) -> bool:
    covered: Rect | None = None
    for node, matrix, _ in placed_nodes(group.children):
        if box := bounds([Group([node], matrix)]):
            if len(paints(node)) > 1 or box.intersection(covered):
                return True
            covered = box.union(covered)
    return False


def _is_on_black(mask: Mask) -> bool:
    space = mask.space or DEVICE_RGB
    return not mask.backdrop or (
        len(mask.backdrop) == space.channels and not any(space.to_srgb(mask.backdrop))
    )


def _faded(node: Node) -> Node | None:
    """A drawing of one plain shape, with its luminosity as its alpha. None for any other."""
    if isinstance(node, Group):
        is_plain = len(node.children) == 1 and not node.mask and node.blend == "Normal"
        child = _faded(node.children[0]) if is_plain else None
        return child and Group([child], node.transform, node.clip, node.opacity)
    if not isinstance(node, Path) or node.stroke or not node.fill:
        return None
    fill = _faded_paint(node.fill)
    return Path(node.geometry, fill) if fill else None


def _faded_paint(paint: Paint) -> Paint | None:
    if isinstance(paint, Color):
        return _faded_color(paint)
    if not isinstance(paint, LinearGradient | RadialGradient):
        return None
    if len({stop.color.alpha for stop in paint.stops}) > 1:  # the product of two ramps is no ramp
        return None
    stops = [Stop(offset, _faded_color(color)) for offset, color in srgb_stops(paint)]
    background = paint.background and _faded_color(paint.background)
    return replace(paint, stops=stops, interpolation="sRGB", background=background, ramp=None)


def _faded_color(color: Color) -> Color:
    red, green, blue = color.rgb
    return BLACK.with_alpha(color.alpha * (0.3 * red + 0.59 * green + 0.11 * blue))  # ISO 32000-1 §11.5.3
