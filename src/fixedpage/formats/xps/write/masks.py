"""Masks as XPS has them: only their alpha counts (§14.5)."""

from dataclasses import replace

from fixedpage.color import BLACK, DEVICE_RGB, Color
from fixedpage.geometry import Geometry
from fixedpage.lower.gradient import srgb_stops
from fixedpage.model import Group, LinearGradient, Mask, Node, Paint, Path, RadialGradient, Stop
from fixedpage.model.traversal import bounds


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
    return fill and Path(node.geometry, fill)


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
