"""What the groups around a node mean for it, while a page is walked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fixedpage.geometry import Matrix, Rect
from fixedpage.kernels import kernel
from fixedpage.model import Group, Node, Path, Tile

_TILE_SLACK_SHARE = 0.01
"""Of a tile's side: an area that exceeds the tile by less does not make it repeat."""

Address = tuple[int, ...]
"""Where a node is: its index among the page's children, then among that group's, and so on."""


class Scope(NamedTuple):
    matrix: Matrix
    """To page space."""
    clip: Rect
    """In page space."""
    address: Address = ()
    is_sealed: bool = False
    """The nodes have no address of their own, since they are in a tile, a mask or an actual text."""
    names: tuple[str, ...] = ()
    """Of the groups around, innermost first."""
    is_artifact: bool = False
    description: str = ""

    def address_of(self, number: int) -> Address:
        return self.address if self.is_sealed else (*self.address, number)

    def in_group(self, group: Group, number: int) -> Scope | None:
        """The scope of a group's children, or None if nothing of them shows."""
        matrix, clip, _, is_sealed, names, is_artifact, description = self
        if group.transform:
            matrix = group.transform.then(matrix)
        if group.clip:
            area = group.clip.bounds()
            if not area or not (clipped := clip.intersection(area.transformed(matrix))):
                return None
            clip = clipped
        if semantics := group.semantics:
            if semantics.hidden:
                return None
            if semantics.name:
                names = (semantics.name, *names)
            if semantics.marked and semantics.marked.tag == "Artifact":
                is_artifact = True
            is_sealed = is_sealed or semantics.actual_text is not None
            description = semantics.alt or description
        return Scope(matrix, clip, self.address_of(number), is_sealed, names, is_artifact, description)

    def in_tile(self, path: Path, tile: Tile, number: int) -> Scope | None:
        """The scope of a tile that fills a path. None if it repeats, since it is then a pattern."""
        area, inverse = path.geometry.bounds(), tile.transform.inverse()
        if not area or not inverse:
            return None
        slack = min(tile.cell.width, tile.cell.height) * _TILE_SLACK_SHARE
        if tile.step and not tile.cell.padded(slack).contains(area.transformed(inverse)):
            return None
        matrix = tile.transform.then(self.matrix)
        filled = area.transformed(self.matrix).intersection(tile.cell.transformed(matrix))
        if clip := self.clip.intersection(filled):
            return self._replace(matrix=matrix, clip=clip, address=self.address_of(number), is_sealed=True)
        return None


@kernel
def ungrouped(nodes: Sequence[Node], scope: Scope, kinds: tuple[type, ...]) -> list[tuple[Node, Scope, int]]:
    """The nodes of these kinds, however deep in groups, each with its scope and its number in that.

    With them come the nodes whose content needs more than a scope: tiled paths, and groups with a mask,
    a description or an actual text.
    """
    found: list[tuple[Node, Scope, int]] = []
    for number, node in enumerate(nodes):
        if type(node) is Group:
            semantics = node.semantics
            if node.mask or (semantics and (semantics.alt or semantics.actual_text is not None)):
                found.append((node, scope, number))
            elif inner := scope.in_group(node, number):
                found += ungrouped(node.children, inner, kinds)
        elif type(node) in kinds or (type(node) is Path and type(node.fill) is Tile):
            found.append((node, scope, number))
    return found
