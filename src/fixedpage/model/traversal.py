"""Walking a tree of nodes, and measuring it."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model.nodes import BOLD_WIDENING, Glyphs, Group, Image, Node, Path
from fixedpage.model.paint import Paint, Stroke, Tile


class Placed(NamedTuple):
    """A leaf, the transform from its user space to the root's, and the groups above it, outermost first."""

    node: Path | Glyphs | Image
    matrix: Matrix
    groups: tuple[Group, ...]


def placed_nodes(
    nodes: Iterable[Node], matrix: Matrix = IDENTITY, groups: tuple[Group, ...] = ()
) -> Iterator[Placed]:
    """The leaves in drawing order, without those on hidden layers or inside masks and tiles."""
    for node in nodes:
        if not isinstance(node, Group):
            yield Placed(node, matrix, groups)
        elif not (node.semantics and node.semantics.hidden):
            inner = node.transform.then(matrix) if node.transform else matrix
            yield from placed_nodes(node.children, inner, (*groups, node))


def unknown_runs(nodes: Iterable[Node]) -> Iterator[Glyphs]:
    """The runs with glyphs of unknown meaning, for which no actual text speaks either."""
    previous = None
    for run, is_spoken_for in _runs(nodes, False, []):
        is_painted_again = previous is not None and previous.ids == run.ids and not any(run.texts)
        previous = run
        if not is_painted_again and not is_spoken_for and run.has_unknown_glyphs:
            yield run


def _runs(
    nodes: Iterable[Node], is_spoken_for: bool, found: list[tuple[Glyphs, bool]]
) -> list[tuple[Glyphs, bool]]:
    """Add each run that is not hidden to `found`, with whether a group above it has an actual text."""
    for node in nodes:
        if type(node) is Glyphs:
            found.append((node, is_spoken_for))
        elif isinstance(node, Group):
            semantics = node.semantics
            if semantics is None:
                _runs(node.children, is_spoken_for, found)
            elif not semantics.hidden:
                _runs(node.children, is_spoken_for or semantics.actual_text is not None, found)
    return found


def groups(nodes: Iterable[Node]) -> Iterator[Group]:
    """Every group, in no particular order, with those inside masks and tiles. A tile counts once."""
    pending = [nodes]
    tiles = set()
    while pending:
        for node in pending.pop():
            if type(node) is Group:
                yield node
                pending.append(node.children)
                if node.mask:
                    pending.append(node.mask.children)
            elif type(node) is not Glyphs or node.stroke or type(node.fill) is Tile:
                for paint in paints(node):  # type: ignore[arg-type]
                    if type(paint) is Tile and id(paint.children) not in tiles:
                        tiles.add(id(paint.children))
                        pending.append(paint.children)


def paints(node: Path | Glyphs | Image) -> list[Paint]:
    """Everything that a leaf is painted with."""
    found = (
        [node.stencil] if isinstance(node, Image) else [node.fill, node.stroke.paint if node.stroke else None]
    )
    return [paint for paint in found if paint is not None]


def bounds(nodes: Iterable[Node]) -> Rect | None:
    """A rectangle that holds all ink of these nodes, and may be somewhat larger. None if there is none."""
    total = None
    for node in nodes:
        if box := _bounds(node):
            total = box.union(total)
    return total


def stroke_margin(stroke: Stroke | None) -> float:
    """How far a stroke can extend from its path."""
    if stroke is None:
        return 0.0
    mitered = stroke.join in ("miter", "clipped-miter")
    return stroke.width / 2 * math.hypot(stroke.miter_limit if mitered else 1.0, 1.0)


def _bounds(node: Node) -> Rect | None:
    if isinstance(node, Group):
        box = bounds(node.children)
        if box and node.clip:
            box = box.intersection(node.clip.bounds())
        return box.transformed(node.transform) if box and node.transform else box
    if isinstance(node, Image):
        return node.rect
    if isinstance(node, Path):
        box = node.geometry.bounds()
        return box.padded(stroke_margin(node.stroke)) if box and node.stroke else box
    if not node.ids:
        return None
    # Fonts understate their own bounding box often enough to allow an em regardless.
    glyph = node.font.bbox.union(Rect(0.0, -0.25, 1.0, 1.0)).transformed(node.glyph_matrix())
    origins = Rect.around(node.origins())
    box = Rect(*(a + b for a, b in zip(origins, glyph, strict=True)))
    return box.padded(stroke_margin(node.stroke) + BOLD_WIDENING * node.size)
