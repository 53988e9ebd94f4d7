"""What a page shows besides text: its shapes and its pictures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import Group, Image, Node, Page, Path, Tile
from fixedpage.model.traversal import bounds
from fixedpage.textlayout.scopes import Address, Scope, ungrouped

if TYPE_CHECKING:
    from fixedpage.images import Bitmap


class Shape(NamedTuple):
    path: Path
    scope: Scope
    address: Address

    @property
    def box(self) -> Rect | None:
        return _shown(self.path.geometry.bounds(), self.scope.matrix, self.scope.clip)


class Picture(NamedTuple):
    """An image, or a drawing that has a description."""

    box: Rect
    """The part that shows, in page space."""
    bitmap: Bitmap | None
    scope: Scope
    address: Address


class Artwork:
    """The shapes and pictures of a page, each in the order of drawing."""

    def __init__(self, page: Page) -> None:
        self.shapes: list[Shape] = []
        self.pictures: list[Picture] = []
        self.lettering: list[Shape] = []
        """The shapes that have been taken out of `shapes`, since they are the letters of invisible text."""
        self._nodes(page.children, Scope(IDENTITY, page.rect))

    def _nodes(self, nodes: Sequence[Node], outside: Scope) -> None:
        for node, scope, number in ungrouped(nodes, outside, (Path, Image)):
            if type(node) is Group:
                self._group(node, scope, number)
            elif type(node) is Image:
                if box := _shown(node.rect, scope.matrix, scope.clip):
                    self.pictures.append(Picture(box, node.bitmap, scope, scope.address_of(number)))
            elif type(node) is Path and (node.fill or node.stroke):
                if type(node.fill) is Tile and (inner := scope.in_tile(node, node.fill, number)):
                    self._nodes(node.fill.children, inner)
                    if not node.stroke:
                        continue
                self.shapes.append(Shape(node, scope, scope.address_of(number)))

    def _group(self, group: Group, outside: Scope, number: int) -> None:
        scope = outside.in_group(group, number)
        if scope is None:
            return
        count = len(self.pictures)
        self._nodes(group.children, scope)
        is_described_drawing = group.semantics and group.semantics.alt and len(self.pictures) == count
        if is_described_drawing and (box := _shown(bounds(group.children), scope.matrix, scope.clip)):
            self.pictures.append(Picture(box, None, scope, scope.address))


def _shown(area: Rect | None, matrix: Matrix, clip: Rect) -> Rect | None:
    return area and area.transformed(matrix).intersection(clip)
