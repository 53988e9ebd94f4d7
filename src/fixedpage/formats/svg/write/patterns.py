"""Tiles as SVG patterns, whose copies always abut and are never mirrored."""

import math
from dataclasses import replace

from fixedpage.formats.svg.write.gradients import repainted
from fixedpage.formats.svg.write.markup import Attributes, transform
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.limits import Limits
from fixedpage.lower.tile import unflipped
from fixedpage.model import Glyphs, Group, Node, Path, Tile
from fixedpage.model.traversal import bounds


def attributes(tile: Tile, period: Rect) -> Attributes:
    # The corner goes into the transform, since viewers disagree on whether x and y move the content.
    placed = Matrix.translation(period.x0, period.y0).then(tile.transform)
    size: Attributes = {"width": period.width, "height": period.height}
    return {"patternUnits": "userSpaceOnUse", **size, "patternTransform": transform(placed)}


def period(tile: Tile, limits: Limits) -> tuple[Rect, list[Node]]:
    """The rectangle that repeats, and all that shows in it, with the rectangle's corner as origin."""
    tile = unflipped(tile) if any(tile.flip) else tile
    cell = tile.cell
    width, height = tile.step or (cell.width, cell.height)
    rect = Rect.sized(cell.x0, cell.y0, width, height)
    if math.isclose(width, cell.width, rel_tol=1e-6) and math.isclose(height, cell.height, rel_tol=1e-6):
        return rect, [Group(tile.children, Matrix.translation(-cell.x0, -cell.y0))]
    ink = cell.intersection(bounds(tile.children))
    if ink is None:
        return rect, []
    # Where copies overlap, those from the left and from above reach into this period.
    columns = range(math.floor((ink.x0 - cell.x0) / width), math.ceil((ink.x1 - cell.x0) / width))
    rows = range(math.floor((ink.y0 - cell.y0) / height), math.ceil((ink.y1 - cell.y0) / height))
    limits.require("nodes", (columns.stop - columns.start) * (rows.stop - rows.start), "A pattern")
    clip = Geometry.rectangle(cell)
    return rect, [
        Group(tile.children, Matrix.translation(-cell.x0 - column * width, -cell.y0 - row * height), clip)
        for row in reversed(rows)
        for column in reversed(columns)
    ]


def painted_once(leaf: Path | Glyphs, tile: Tile, area: Rect) -> list[Node]:
    """A leaf whose only paint is a single copy of a tile."""
    inverse = tile.transform.inverse()
    if inverse is None:
        return []
    if isinstance(leaf, Path) and not leaf.stroke:
        copy = Group(tile.children, tile.transform, Geometry.rectangle(tile.cell), tile.opacity)
        return [Group([copy], clip=leaf.geometry)]
    # A stroke cannot be a clip, and text must stay text. So the copies are set too far apart to be seen.
    needed = area.transformed(inverse)
    cell = tile.cell.intersection(needed)
    if not cell or not cell.width or not cell.height:
        return [replace(leaf, fill=None, stroke=None)]
    step = needed.width * 1.25, needed.height * 1.25
    return [repainted(leaf, replace(tile, cell=cell, step=step, flip=(False, False)))]
