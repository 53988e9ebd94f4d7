"""Where on a page its hyperlinks and link targets are (XPS §16.2)."""

import math
from collections.abc import Collection, Container, Iterator, Sequence
from itertools import chain, product
from typing import NamedTuple

from fixedpage.formats.xps.read.resource_dictionaries import Links
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Point, Rect
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_LINKS_IN_BRUSHES
from fixedpage.model import Glyphs, Group, Node, Page, Path, Tile
from fixedpage.model.traversal import bounds, paints

_MAX_RECTANGLES_PER_LINK = 16
_MAX_LINKS_TESTED_FOR_OVERLAP = 300

LinkArea = tuple[Rect, str]
"""An area that can be clicked, and its URI."""
_Clips = tuple[tuple[Geometry, Matrix], ...]
_Placed = tuple[Node, Matrix, _Clips]


class _Wanted(NamedTuple):
    """Which nodes to place: groups by their `id` or their name, and perhaps all leaves."""

    ids: Container[int] = ()
    names: Container[str | None] = ()
    has_leaves: bool = False


def anchors(page: Page, names: Collection[str]) -> dict[str, Point]:
    """The top left of each element that has one of these names."""
    found: dict[str, Point] = {}
    visible = page.rect
    for group, matrix, _ in _placed(page.children, _Wanted(names=names)):
        assert isinstance(group, Group) and group.semantics and group.semantics.name
        if corner := _corner(group, matrix, visible):
            found.setdefault(group.semantics.name, corner)
    return found


class LinkFinder:
    """Places the hyperlinks of one page. Those in a VisualBrush repeat with its tiles."""

    def __init__(self, links: Links, *, in_brushes: bool) -> None:
        self.is_complete = True
        """False once tiles have made so many copies of links that some were left out."""
        self._links = links
        self._in_brushes = in_brushes
        self._in_cell: dict[tuple[int, Rect], list[LinkArea]] = {}
        self._room = MAX_LINKS_IN_BRUSHES

    def on_page(self, page: Page) -> list[LinkArea]:
        return _uncovered(self._found(page.children, page.rect))

    def _found(self, nodes: Sequence[Node], visible: Rect) -> list[LinkArea]:
        found: list[LinkArea] = []
        for node, matrix, clips in _placed(nodes, _Wanted(self._links, has_leaves=self._in_brushes)):
            if not isinstance(node, Group):
                for paint in paints(node):
                    if isinstance(paint, Tile) and self._of_cell(paint):
                        for area in _leaf_areas([node], matrix, _inside(clips, visible), ()):
                            found += self._in_tiles(paint, matrix, area)
            else:
                _, uri = self._links[id(node)]
                areas = _areas(node, matrix, _inside(clips, visible), self._links)
                found += [(area, uri) for area in areas]
        return found

    def _of_cell(self, tile: Tile) -> list[LinkArea]:
        """The links of a brush's drawing, in its own space."""
        key = id(tile.children), tile.cell
        if key not in self._in_cell:
            self._in_cell[key] = self._found(tile.children, tile.cell)
        return self._in_cell[key]

    def _in_tiles(self, tile: Tile, matrix: Matrix, painted: Rect) -> Iterator[LinkArea]:
        """The links of a brush that paints this area. `matrix` leads there from user space."""
        from_brush = tile.transform.then(matrix)
        to_brush = from_brush.inverse()
        if to_brush is None:
            return
        for copy in _copies(tile, painted.transformed(to_brush)):
            for area, uri in self._of_cell(tile):
                if self._room <= 0:
                    self.is_complete = False
                    return
                self._room -= 1
                shown = area.transformed(copy.then(from_brush)).intersection(painted)
                if shown and shown.width and shown.height:
                    yield shown, uri


def _copies(tile: Tile, area: Rect) -> Iterator[Matrix]:
    """What moves the cell to each of its copies that meets the area."""
    if tile.step is None:
        yield IDENTITY
        return
    cell = tile.cell
    columns = _along((cell.x0, cell.x1), (area.x0, area.x1), tile.flip[0])
    rows = _along((cell.y0, cell.y1), (area.y0, area.y1), tile.flip[1])
    for (down, y), (across, x) in product(rows, columns):
        yield Matrix(across, 0.0, 0.0, down, x, y)


def _along(cell: tuple[float, float], area: tuple[float, float], flips: bool) -> list[tuple[float, float]]:
    """The scale and the shift of each copy along one axis. It stops one past what may be used."""
    start, end = cell
    step = end - start
    first, last = (area[0] - start) / step, (area[1] - start) / step
    if not math.isfinite(first + last):
        return []
    copies = []
    for number in range(math.floor(first), math.ceil(last))[: MAX_LINKS_IN_BRUSHES + 1]:
        if flips and number % 2:
            copies.append((-1.0, start + end + number * step))
        else:
            copies.append((1.0, number * step))
    return copies


def _corner(group: Group, matrix: Matrix, page: Rect) -> Point | None:
    """The top left of its first leaf. Office makes a link target of every run, so those need no box."""
    run, (a, b, c, d, e, f) = group.children[0], matrix
    if type(run) is Glyphs and a > 0 < d and not (b or c or run.sideways):
        x, y = a * run.x + e, d * (run.y - run.font.ascent * run.size) + f
        if 0 <= x <= page.x1 and 0 <= y <= page.y1:
            return x, y
    areas = _areas(group, matrix, page)
    return (areas[0].x0, areas[0].y0) if areas else None


def _uncovered(links: list[LinkArea]) -> list[LinkArea]:
    """Of overlapping links only the topmost works (M9.2), but some viewers take the first.

    One that is wholly covered stays beneath its cover, so that its address is not lost.
    """
    if len(links) > _MAX_LINKS_TESTED_FOR_OVERLAP:
        return links
    result = []
    for place, (area, uri) in enumerate(links, 1):
        parts = [area]
        left, top, right, bottom = area
        for cover, other in links[place:]:
            is_apart = cover[1] >= bottom or top >= cover[3] or cover[0] >= right or left >= cover[2]
            if not is_apart and other != uri and len(parts) < _MAX_RECTANGLES_PER_LINK:
                parts = list(chain.from_iterable(_without(part, cover) for part in parts))
        result += [(part, uri) for part in parts or [area]]
    return result


def _without(area: Rect, cover: Rect) -> list[Rect]:
    """The rectangles of `area` that lie outside `cover`.

    The boxes of neighbouring lines overlap a little, which is no reason to cut them up.
    """
    both = area.intersection(cover)
    if not both or 2 * both.width * both.height <= min(box.width * box.height for box in (area, cover)):
        return [area]
    sides = (
        area._replace(y1=both.y0),
        both._replace(x0=area.x0, x1=both.x0),
        both._replace(x0=both.x1, x1=area.x1),
        area._replace(y0=both.y1),
    )
    return [side for side in sides if side.width > 0 and side.height > 0]


def _placed(nodes: Sequence[Node], wanted: _Wanted) -> list[_Placed]:
    """Each with the transform from its inner space to that of `nodes`, and the clips in force."""
    found: list[_Placed] = []
    add_placed(nodes, IDENTITY, (), wanted, found)
    return found


@kernel
def add_placed(
    nodes: Sequence[Node], matrix: Matrix, clips: _Clips, wanted: _Wanted, found: list[_Placed]
) -> None:
    for node in nodes:
        if type(node) is Group:
            inner = node.transform.then(matrix) if node.transform else matrix
            inner_clips = (*clips, (node.clip, inner)) if node.clip else clips
            if id(node) in wanted.ids or (node.semantics and node.semantics.name in wanted.names):
                found.append((node, inner, inner_clips))
            add_placed(node.children, inner, inner_clips, wanted, found)
        elif wanted.has_leaves:
            found.append((node, matrix, clips))


def _inside(clips: _Clips, page: Rect | None) -> Rect | None:
    visible = page
    for clip, matrix in clips:
        box = clip.bounds()
        visible = box.transformed(matrix).intersection(visible) if box else None
    return visible


def _box(leaf: Node) -> Rect | None:
    if isinstance(leaf, Path) and not leaf.stroke:
        return leaf.geometry.bounds()
    return leaf.box() if isinstance(leaf, Glyphs) else bounds([leaf])


def _leaf_areas(
    nodes: Sequence[Node], matrix: Matrix, clip: Rect | None, others: Container[int]
) -> Iterator[Rect]:
    for node in nodes:
        if not isinstance(node, Group):
            box = _box(node)
            if area := box and box.transformed(matrix).intersection(clip):
                yield area
        elif id(node) not in others:
            inner = node.transform.then(matrix) if node.transform else matrix
            inner_clip = _inside(((node.clip, inner),), clip) if node.clip else clip
            yield from _leaf_areas(node.children, inner, inner_clip, others)


def _areas(group: Group, matrix: Matrix, clip: Rect | None, others: Container[int] = ()) -> list[Rect]:
    """Where the group's leaves are, or one rectangle around them all if they are many.

    `others` has the `id` of each group whose own link overrides this one (M9.3).
    """
    areas = list(_leaf_areas(group.children, matrix, clip, others))
    if len(areas) > _MAX_RECTANGLES_PER_LINK:
        return [Rect.around(corner for area in areas for corner in area.corners)]
    return areas
