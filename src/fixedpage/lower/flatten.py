"""Replaces what a format cannot express by images, over as little of the page as will do.

A node that looks the same whatever lies beneath it becomes a transparent image of itself. One that
blends with its backdrop is taken out, and an opaque image of the result covers its region. That image
reaches a little past the node, to where it equals what it covers, so its edge does not show.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fixedpage.geometry import IDENTITY, Geometry, Matrix, Pen, Rect
from fixedpage.lower.display_list import DisplayItem, assembled, display_list
from fixedpage.model import Glyphs, Group, Image, Node, Page, Paint, Path, Tile, WriteContext
from fixedpage.model.traversal import bounds, paints

Unsupported = Callable[[Node], str | None]

_DPI = 288  # Its grid also fits 72, 96 and 144 dpi.
_MAX_SEPARATE_REGIONS = 24


def flatten(
    page: Page, context: WriteContext, unsupported: Unsupported, *, dpi: float = _DPI, on_paper: bool = True
) -> Page:
    """The page without the nodes for which `unsupported` names a feature, such as "a blend mode".

    Their text stays as invisible glyphs, and their `Semantics` stay too. Each feature gives a warning.
    Unless the page is `on_paper`, the images are as transparent as the page. They can then hide nothing,
    so their regions are cut out of the rest, which leaves seams unless a point is a pixel.
    """
    if not _has_unsupported(page.children, unsupported):
        return page
    flattener = _Flattener(context, unsupported, dpi)
    children = flattener.nodes(page.children, _Place(IDENTITY, page.rect))
    return replace(page, children=flattener.covered(children, page.rect, on_paper=on_paper))


class _Place(NamedTuple):
    """The transform from a user space to page space, and the part of page space that can be seen from it."""

    matrix: Matrix
    visible: Rect | None

    def inside(self, transform: Matrix | None, clip: Geometry | None) -> "_Place":
        matrix = transform.then(self.matrix) if transform else self.matrix
        return _Place(matrix, _Place(matrix, self.visible).seen(clip.bounds()) if clip else self.visible)

    def seen(self, box: Rect | None) -> Rect | None:
        found = self.visible.intersection(box.transformed(self.matrix)) if box and self.visible else None
        return found if found and math.isfinite(found.width * found.height) else None


class _Region(NamedTuple):
    """A part of the page to cover, and the index of the last item that blends there."""

    box: Rect
    last: int

    def joined(self, other: "_Region") -> "_Region":
        return _Region(self.box.union(other.box), max(self.last, other.last))


class _Flattener:
    def __init__(self, context: WriteContext, unsupported: Unsupported, dpi: float) -> None:
        self._dpi = dpi
        self._context = context
        self._unsupported = unsupported

    def _warn(self, feature: str) -> None:
        self._context.log.warn(
            f"The output cannot express {feature}, so that part of the page became an image."
        )

    # Nodes that stand alone

    def nodes(self, nodes: Iterable[Node], place: _Place) -> list[Node]:
        """Replace the nodes that do not depend on their backdrop."""
        return [self._node(node, place) for node in nodes]

    def _node(self, node: Node, place: _Place) -> Node:
        feature = self._unsupported(node)
        if feature and not _needs_backdrop(node):
            self._warn(feature)
            return self._replaced(node, place)
        if isinstance(node, Image):
            return replace(node, stencil=self._paint(node.stencil, place)) if node.stencil else node
        if not isinstance(node, Group):
            stroke = node.stroke and replace(node.stroke, paint=self._paint(node.stroke.paint, place))
            return replace(node, fill=node.fill and self._paint(node.fill, place), stroke=stroke)
        inner = place.inside(node.transform, node.clip)
        mask = node.mask and replace(node.mask, children=self._without_paper(node.mask.children, inner))
        if node.semantics and node.semantics.hidden:
            # It may be switched on, and then no image of the page as it is now would be right.
            if feature:
                self._warn(feature)
                return self._replaced(node, place)
            return replace(node, children=self._without_paper(node.children, inner), mask=mask)
        return replace(node, children=self.nodes(node.children, inner), mask=mask)

    def _paint(self, paint: Paint, place: _Place) -> Paint:
        if not isinstance(paint, Tile) or not _has_unsupported(paint.children, self._unsupported):
            return paint
        matrix = paint.transform.then(place.matrix)
        return replace(
            paint,
            children=self._without_paper(paint.children, _Place(matrix, paint.cell.transformed(matrix))),
        )

    def _without_paper(self, nodes: Sequence[Node], place: _Place) -> list[Node]:
        """Flatten a drawing that has no paper beneath it, such as a tile or a mask."""
        nodes = self.nodes(nodes, place)
        blending = list(self._blending(nodes, place))
        for feature, _ in blending:
            self._warn(feature)
        return [*self._picture(nodes, place), *invisible_text(nodes)] if blending else nodes

    def _replaced(self, node: Node, place: _Place) -> Node:
        if isinstance(node, Group):
            bare = replace(node, semantics=None)
            return Group([*self._picture([bare], place), *invisible_text([bare])], semantics=node.semantics)
        if isinstance(node, Path) and node.fill and self._unsupported(Path(node.geometry, node.fill)):
            # Only the paint becomes pixels. The edge stays sharp as a clip.
            inner = place.inside(None, node.geometry)
            inverse = place.matrix.inverse()
            parts: list[Node] = []
            if inner.visible and inverse:
                flood = Path(Geometry.rectangle(_snapped(inner.visible).transformed(inverse)), node.fill)
                parts.append(Group(self._picture([flood], inner), clip=node.geometry))
            if node.stroke:
                parts.append(self._node(Path(node.geometry, stroke=node.stroke), place))
            return Group(parts)
        return Group([*self._picture([node], place), *invisible_text([node])])

    def _picture(self, nodes: Sequence[Node], place: _Place) -> list[Node]:
        from fixedpage.lower.compositing import picture

        box, inverse = place.seen(bounds(nodes)), place.matrix.inverse()
        if box is None or inverse is None:
            return []
        return [
            Group([picture([Group(nodes, place.matrix)], _snapped(box), self._dpi, self._context)], inverse)
        ]

    # Nodes that blend with their backdrop

    def _blending(self, nodes: Iterable[Node], place: _Place) -> Iterator[tuple[str, Rect | None]]:
        """The feature and the region of each unsupported node that `nodes` has left in place."""
        for node in nodes:
            if isinstance(node, Group):
                if feature := self._unsupported(node):
                    yield feature, place.seen(bounds([node]))
                else:
                    yield from self._blending(node.children, place.inside(node.transform, node.clip))

    def covered(self, nodes: list[Node], page: Rect, *, on_paper: bool) -> list[Node]:
        """Take out the nodes that blend, and cover their regions."""
        parts = list(display_list(nodes))
        regions: list[_Region] = []
        blending = set()
        for index, item in enumerate(parts):
            if isinstance(item.node, Group):
                for feature, box in self._blending(assembled([item]), _Place(IDENTITY, page)):
                    self._warn(feature)
                    blending.add(index)
                    if box:
                        regions = _merged(regions, _Region(_snapped(box), index))
        if not blending:
            return nodes
        if not on_paper:
            last = len(parts) - 1
            images = self._covers(parts, [_Region(box, last) for box, _ in regions], page, False).get(
                last, []
            )
            holes = Pen()
            for box in (_snapped(page), *(image.rect for image in images)):
                holes.extend(Geometry.rectangle(box))
            return [Group(self._without_blending(nodes), clip=holes.geometry(even_odd=True)), *images]
        covers = self._covers(parts, regions, page, True)
        result = []
        for index, item in enumerate(parts):
            remains = self._without_blending([item.node]) if index in blending else [item.node]
            result += [item._replace(node=node) for node in remains]
            result += [DisplayItem(image) for image in covers.get(index, ())]
        return assembled(result)

    def _covers(
        self, parts: list[DisplayItem], regions: list[_Region], page: Rect, on_paper: bool
    ) -> dict[int, list[Image]]:
        """The images to put after each item."""
        from fixedpage.lower.compositing import picture

        boxes = [item.box() for item in parts]
        covers: dict[int, list[Image]] = {}
        for box, last in regions:
            area = box.intersection(Rect(0, 0, math.ceil(page.x1), math.ceil(page.y1)))
            if area and area.width and area.height:
                beneath = assembled(
                    parts[n] for n in range(last + 1) if area.padded(1).intersection(boxes[n])
                )
                covers.setdefault(last, []).append(
                    picture(beneath, area, self._dpi, self._context, on_paper=on_paper)
                )
        return covers

    def _without_blending(self, nodes: Iterable[Node]) -> list[Node]:
        result: list[Node] = []
        for node in nodes:
            if not isinstance(node, Group):
                result.append(node)
            elif self._unsupported(node):
                result += invisible_text([node])
            else:
                result.append(replace(node, children=self._without_blending(node.children)))
        return result


def _has_unsupported(nodes: Iterable[Node], unsupported: Unsupported) -> bool:
    """Whether anything here is unsupported, in tiles and masks too."""
    for node in nodes:
        if unsupported(node):
            return True
        if isinstance(node, Group):
            if _has_unsupported(node.children, unsupported) or (
                node.mask and _has_unsupported(node.mask.children, unsupported)
            ):
                return True
        elif any(
            isinstance(paint, Tile) and _has_unsupported(paint.children, unsupported)
            for paint in paints(node)
        ):
            return True
    return False


def _needs_backdrop(node: Node) -> bool:
    if not isinstance(node, Group):
        return False
    if node.blend != "Normal" or node.compositing != "sRGB":
        return True
    return not node.isolated and any(map(_needs_backdrop, node.children))


def invisible_text(nodes: Iterable[Node]) -> list[Node]:
    """What stays of nodes that became an image: their text, unseen, and their meaning."""
    result: list[Node] = []
    for node in nodes:
        if isinstance(node, Glyphs):
            result.append(replace(node, fill=None, stroke=None))
        elif isinstance(node, Group) and ((children := invisible_text(node.children)) or node.semantics):
            result.append(Group(children, node.transform, node.clip, semantics=node.semantics))
    return result


def _snapped(box: Rect) -> Rect:
    """The box with a margin, in whole points."""
    return Rect(math.floor(box.x0) - 1, math.floor(box.y0) - 1, math.ceil(box.x1) + 1, math.ceil(box.y1) + 1)


def _merged(regions: list[_Region], new: _Region) -> list[_Region]:
    """Add a region, so that none overlap and there are few. Each costs a pass over the page."""

    def waste(region: _Region) -> float:
        both = region.box.union(new.box)
        return both.width * both.height - region.box.width * region.box.height

    while True:
        other = next((region for region in regions if region.box.intersection(new.box)), None)
        if other is None and len(regions) < _MAX_SEPARATE_REGIONS:
            return [*regions, new]
        other = other or min(regions, key=waste)
        regions = [region for region in regions if region is not other]
        new = new.joined(other)
