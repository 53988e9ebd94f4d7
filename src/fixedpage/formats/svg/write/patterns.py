"""Tiles as SVG patterns, whose copies always abut and are never mirrored."""

import math
from dataclasses import replace

from fixedpage.formats.svg.write.gradients import repainted
from fixedpage.formats.svg.write.markup import Attributes, transform
from fixedpage.geometry import Matrix, Point, Rect
from fixedpage.limits import Limits
from fixedpage.lower.tile import clipped_cell
from fixedpage.model import Glyphs, Group, Node, Path, Tile
from fixedpage.model.traversal import bounds

_NODES_PER_COPY = 100
"""Every viewer draws all overlapping copies at each repaint, so they weigh more than other nodes."""


def attributes(tile: Tile) -> Attributes:
    width, height = _step(tile)
    # The corner goes into the transform, since viewers disagree on whether x and y move the content.
    placed = Matrix.translation(tile.cell.x0, tile.cell.y0).then(tile.transform)
    return {
        "patternUnits": "userSpaceOnUse",
        "width": width * (1 + tile.flip[0]),
        "height": height * (1 + tile.flip[1]),
        "patternTransform": transform(placed),
    }


def is_plain(tile: Tile) -> bool:
    """Whether the pattern holds just the cell, and so clips it."""
    pairs = zip(_step(tile), (tile.cell.width, tile.cell.height), strict=True)
    return not any(tile.flip) and all(math.isclose(step, size, rel_tol=1e-6) for step, size in pairs)


def copies(tile: Tile, limits: Limits) -> list[Matrix]:
    """From the drawing to the pattern's own space, for each copy of the cell that shows there."""
    cell, (width, height) = tile.cell, _step(tile)
    corner = Matrix.translation(-cell.x0, -cell.y0)
    if is_plain(tile):
        return [corner]
    if any(tile.flip):
        across = [(1.0, 0.0), (-1.0, 2 * width)][: 1 + tile.flip[0]]
        down = [(1.0, 0.0), (-1.0, 2 * height)][: 1 + tile.flip[1]]
        return [corner.then(Matrix(sx, 0.0, 0.0, sy, dx, dy)) for sy, dy in down for sx, dx in across]
    ink = cell.intersection(bounds(tile.children))
    if ink is None:
        return []
    # Where copies overlap, those from the left and from above reach into this period.
    ink = ink.transformed(corner)
    limits.require(
        "nodes", (ink.width / width + 1) * (ink.height / height + 1) * _NODES_PER_COPY, "A pattern"
    )
    return [
        corner.then(Matrix.translation(-column * width, -row * height))
        for row in reversed(range(math.floor(ink.y0 / height), math.ceil(ink.y1 / height)))
        for column in reversed(range(math.floor(ink.x0 / width), math.ceil(ink.x1 / width)))
    ]


def _step(tile: Tile) -> Point:
    return tile.step or (tile.cell.width, tile.cell.height)


def painted_once(leaf: Path | Glyphs, tile: Tile, area: Rect) -> list[Node]:
    """A leaf whose only paint is a single copy of a tile."""
    inverse = tile.transform.inverse()
    if inverse is None:
        return []
    if isinstance(leaf, Path) and not leaf.stroke:
        copy = replace(clipped_cell(tile), transform=tile.transform, opacity=tile.opacity)
        return [Group([copy], clip=leaf.geometry)]
    # A stroke cannot be a clip, and text must stay text. So the copies are set too far apart to be seen.
    needed = area.transformed(inverse)
    cell = tile.cell.intersection(needed)
    if not cell or not cell.width or not cell.height:
        return [replace(leaf, fill=None, stroke=None)]
    step = needed.width * 1.25, needed.height * 1.25
    return [repainted(leaf, replace(tile, cell=cell, step=step, flip=(False, False)))]
