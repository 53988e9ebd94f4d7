"""Keeps the paper from showing between shapes that abut.

Browsers smooth each edge alone, so a pixel that two shapes share is covered by neither in full.
Printer drivers cut pictures and gradients into such bands, and Word builds shaded cells from them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from operator import is_
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.formats.svg.write.patterns import painted_once
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.lower.tile import placements
from fixedpage.model import Group, Image, Node, Path, Tile

_BLEED = 1.0
"""In points: how far a shape is continued beneath its neighbour."""
_SLACK = 0.1
"""In points: how far apart edges may be and still be meant as one."""


class _Plate(NamedTuple):
    """An opaque upright rectangle, in one colour or of an image, perhaps with holes clipped out of it."""

    box: Rect
    color: Color | None = None
    has_holes: bool = False
    is_alone: bool = True
    """Nothing else in its node is drawn over it."""


def sealed(nodes: Iterable[Node], scale: float = 1.0) -> list[Node]:
    """The nodes with more paint beneath their seams. `scale` is the points in a unit of their space."""
    inner = [_sealed(node, scale) for node in nodes]
    if len(inner) < 2 or not scale:
        return inner
    plates = list(map(_plate, inner))
    if len(plates) - plates.count(None) < 2:
        return inner
    bleed, slack = _BLEED / scale, _SLACK / scale
    wider = dict(_bands(plates, bleed, slack)) | dict(_plugs(plates, bleed))
    result: list[Node] = []
    for index, (node, plate) in enumerate(zip(inner, plates, strict=True)):
        if plate and (box := wider.get(index)):
            if plate.color:
                result.append(Path(Geometry.rectangle(box), plate.color))
            else:
                result.append(Group([node], Matrix.between(plate.box, box)))
        result.append(node)
    return result


def _sealed(node: Node, scale: float) -> Node:
    if isinstance(node, Group):
        inner = scale * node.transform.stretch if node.transform else scale
        children = sealed(node.children, inner)
        is_same = len(children) == len(node.children) and all(map(is_, children, node.children))
        return node if is_same else replace(node, children=children)
    if isinstance(node, Path) and isinstance(node.fill, Tile) and not node.stroke and scale:
        return _without_pattern(node, node.fill, _SLACK / scale / 4)
    return node


def _without_pattern(path: Path, tile: Tile, slack: float) -> Node:
    """One copy of a tile as itself, since a pattern is resampled and smears each edge into the opposite."""
    area = path.geometry.bounds()
    if area is None or min(area.width, area.height) <= 2 * slack:
        return path
    copies = placements(tile, area.padded(-slack), 1)
    if not copies:
        return path
    once = replace(tile, transform=copies[0], step=None, flip=(False, False))
    return Group(painted_once(path, once, area))


def _plate(node: Node) -> _Plate | None:
    if isinstance(node, Group):
        return _wrapped_plate(node) if node.children and not node.is_composited else None
    if isinstance(node, Image):
        return None if node.stencil or node.bitmap.has_alpha else _Plate(node.rect)
    if isinstance(node, Path) and isinstance(node.fill, Color) and node.fill.alpha == 1 and not node.stroke:
        box = node.geometry.as_rect()
        return box and _Plate(box, node.fill)
    return None


def _wrapped_plate(group: Group) -> _Plate | None:
    plate, matrix, clip = _plate(group.children[0]), group.transform, group.clip
    if plate is None or (matrix and (matrix.b or matrix.c)) or (group.semantics and group.semantics.alt):
        return None
    box = plate.box.intersection(clip.bounds()) if clip else plate.box
    has_holes = plate.has_holes or bool(clip and not clip.is_rect)
    is_alone = plate.is_alone and len(group.children) == 1
    return box and _Plate(box.transformed(matrix) if matrix else box, plate.color, has_holes, is_alone)


def _bands(plates: list[_Plate | None], bleed: float, slack: float) -> Iterator[tuple[int, Rect]]:
    """The plates that the next one continues, each widened into those that follow."""
    rest: Rect | None = None
    heading = None
    boxes = [_band(plate) for plate in plates]
    for index in reversed(range(len(boxes) - 1)):
        box, following = boxes[index], boxes[index + 1]
        side = _shared_side(box, following, slack) if box and following else None
        if box and following and side is not None:
            rest = following.union(rest if side == heading else None)
            edges = list(box)
            edges[side] = (
                max(box[side] - bleed, rest[side]) if side < 2 else min(box[side] + bleed, rest[side])
            )
            yield index, Rect(*edges)
        heading = side


def _band(plate: _Plate | None) -> Rect | None:
    if plate is None or plate.has_holes or not (plate.color or plate.is_alone):
        return None
    return plate.box if plate.box.width and plate.box.height else None


def _shared_side(box: Rect, other: Rect, slack: float) -> int | None:
    """The coordinate of `box`, by its index, along the whole of which `other` abuts."""
    for side in range(4):
        across = 1 - side % 2
        is_beyond = other[side] < box[side] if side < 2 else other[side] > box[side]
        edges = (
            (box[side], other[side ^ 2]),
            (box[across], other[across]),
            (box[across + 2], other[across + 2]),
        )
        if is_beyond and all(abs(a - b) <= slack for a, b in edges):
            return side
    return None


def _plugs(plates: list[_Plate | None], bleed: float) -> Iterator[tuple[int, Rect]]:
    """The plates that fill holes in an earlier one of their colour, each widened on all sides."""
    frame = None
    for index, plate in enumerate(plates):
        if plate is None:
            continue
        if plate.has_holes:
            frame = plate if plate.color else None
        elif frame and plate.color == frame.color and frame.box.padded(bleed).contains(plate.box):
            if box := plate.box.padded(bleed).intersection(frame.box):
                yield index, box
        else:
            frame = None
