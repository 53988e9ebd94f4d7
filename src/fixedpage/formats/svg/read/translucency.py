"""Whether what lies beneath a drawing can show through it."""

from collections.abc import Iterable

from fixedpage.color import Color
from fixedpage.model import Glyphs, Gradient, Image, Node, Paint, Path, Tile
from fixedpage.model.traversal import paints, placed_nodes


def is_translucent(nodes: Iterable[Node]) -> bool:
    for leaf, _, groups in placed_nodes(nodes):
        if has_alpha(leaf) or any(group.opacity < 1 or group.mask for group in groups):
            return True
    return False


def has_alpha(leaf: Path | Glyphs | Image) -> bool:
    if isinstance(leaf, Image) and leaf.bitmap.has_alpha:
        return True
    return any(map(_paint_has_alpha, paints(leaf)))


def _paint_has_alpha(paint: Paint) -> bool:
    if isinstance(paint, Gradient):
        return any(stop.color.alpha < 1 for stop in paint.stops)
    if isinstance(paint, Tile) and is_translucent(paint.children):
        return True
    return (paint.alpha if isinstance(paint, Color) else paint.opacity) < 1
