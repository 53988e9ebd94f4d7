"""Whether a drawing lets what lies beneath it show through, and whether it shows at all."""

from collections.abc import Iterable

from fixedpage.color import Color
from fixedpage.geometry import Rect
from fixedpage.model import Glyphs, Gradient, Image, Node, Paint, Path, Tile
from fixedpage.model.traversal import bounds, paints, placed_nodes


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


def marks(nodes: Iterable[Node], area: Rect) -> bool:
    """Whether anything that is not wholly transparent lies within an area."""
    for leaf, matrix, groups in placed_nodes(nodes):
        if any(group.opacity == 0 for group in groups) or not _has_ink(leaf):
            continue
        if (box := bounds([leaf])) and area.intersection(box.transformed(matrix)):
            return True
    return False


def _has_ink(leaf: Path | Glyphs | Image) -> bool:
    if isinstance(leaf, Image):
        return True
    if isinstance(leaf, Glyphs):  # Transparent text is there to be searched, as over a scan.
        is_blank = not leaf.text.strip() and not leaf.outline().verbs
        return bool(paints(leaf)) and not is_blank
    return any(not isinstance(paint, Color) or paint.alpha > 0 for paint in paints(leaf))
