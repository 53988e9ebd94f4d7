"""Tiles as XPS has them: the copies lie edge to edge (§13.6)."""

from dataclasses import replace

from fixedpage.geometry import IDENTITY, Rect
from fixedpage.lower.tile import clipped_cell, placements, tile_copies
from fixedpage.model import Tile
from fixedpage.model.traversal import bounds

_MAX_OVERLAPPING_COPIES = 64


def abutting(tile: Tile) -> Tile:
    """A tile that looks the same, and whose cell is as large as its step."""
    period = _period(tile)
    if period is None:
        return tile
    if period.contains(tile.cell):
        return replace(tile, children=[clipped_cell(tile)], cell=period)
    copies = tile_copies(_inked(tile), period, _MAX_OVERLAPPING_COPIES)
    return replace(tile, children=copies or [], cell=period)


def is_inexpressible(tile: Tile) -> bool:
    """Whether too many copies overlap each other."""
    period = _period(tile)
    if period is None or period.contains(tile.cell):
        return False
    return placements(_inked(tile), period, _MAX_OVERLAPPING_COPIES) is None


def _period(tile: Tile) -> Rect | None:
    """The area that repeats, if it is not simply the cell."""
    if tile.step is None:
        return None
    period = Rect.sized(tile.cell.x0, tile.cell.y0, *tile.step)
    slack = min(tile.step) * 1e-6
    return None if all(abs(a - b) <= slack for a, b in zip(period, tile.cell, strict=True)) else period


def _inked(tile: Tile) -> Tile:
    """The tile in its own space, without the empty margins of its cell."""
    cell = tile.cell.intersection(bounds(tile.children))
    if cell is None:
        return Tile((), _period(tile) or tile.cell)
    return Tile(tile.children, cell, IDENTITY, tile.step)
