"""Tells text and figures from decoration, in content that no structure element speaks for."""

from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix
from fixedpage.model import Glyphs, Image, Path, Tile
from fixedpage.model.traversal import placed_nodes

# Distances between runs, in ems.
_SAME_BASELINE = 0.5
_WIDEST_SPACE = 1.5
_WIDEST_LEADING = 1.7


def is_text(node: Path | Glyphs | Image) -> bool:
    """Whether it is more than white space, or is painted with a brush that shows text once."""
    if isinstance(node, Glyphs):
        return bool(node.text.strip()) or node.has_unknown_glyphs
    if isinstance(node, Path) and isinstance(node.fill, Tile) and not _is_texture(node, node.fill):
        return any(isinstance(leaf.node, Glyphs) for leaf in placed_nodes(node.fill.children))
    return False


def is_pictorial(node: Path | Image) -> bool:
    """Whether it is an image or part of a drawing. Rules, frames, shading and textures are decoration."""
    if isinstance(node, Image):
        return True
    if isinstance(node.fill, Tile) and not _is_texture(node, node.fill):
        return True
    is_unseen = not node.stroke and (not node.fill or (isinstance(node.fill, Color) and not node.fill.alpha))
    return not is_unseen and not _is_rectilinear(node.geometry)


def _is_texture(path: Path, tile: Tile) -> bool:
    box, cell = path.geometry.bounds(), tile.cell.transformed(tile.transform)
    return bool(tile.step and box and (box.width > 2 * cell.width or box.height > 2 * cell.height))


def _is_rectilinear(geometry: Geometry) -> bool:
    x = y = 0.0
    for verb, args in geometry.steps():
        if verb == "C" or (verb == "L" and args[0] != x and args[1] != y):
            return False
        if args:
            x, y = args
    return True


def follows(run: Glyphs, matrix: Matrix, earlier: Glyphs, earlier_matrix: Matrix, *, wraps: bool) -> bool:
    """Whether a run goes on where another ends or, if text `wraps`, on that line or the next."""
    back = earlier_matrix.inverse()
    if back is None or not earlier.size:
        return False
    x, y = matrix.then(back).apply(run.x, run.y)
    across, down = (x - earlier.x) / earlier.size, (y - earlier.y) / earlier.size
    if wraps:
        return -_SAME_BASELINE < down < _WIDEST_LEADING
    return abs(down) < _SAME_BASELINE and -_WIDEST_SPACE < across < sum(earlier.advances) + _WIDEST_SPACE
