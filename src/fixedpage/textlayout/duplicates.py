"""Text that is drawn again in nearly the same place, for boldness or as a shadow, counts once."""

from __future__ import annotations

import math

from fixedpage.kernels import kernel
from fixedpage.limits import MAX_TEXT_NEIGHBOURS
from fixedpage.textlayout.pieces import Piece

SHADOW_EMS = 0.16
"""How far a shadow or a second strike may lie from its text."""
SAME_SIZE_SHARE = 0.1
"""Font sizes that differ by less are the same."""
_GRID_EMS = 0.77
"""The least side of the grid's squares. It is over twice `SHADOW_EMS`, so a twin is in the nearest four."""

_Grid = dict[tuple[str, int, int], list[Piece]]


@kernel
def without_duplicates(pieces: list[Piece]) -> list[Piece]:
    kept: list[Piece] = []
    grid: _Grid = {}
    for piece in pieces:
        side = 2.0 ** math.ceil(math.log2(piece.size * _GRID_EMS))
        x, y = piece.origin[0] / side, piece.origin[1] / side
        twin = _twin(piece, grid, math.floor(x - 0.5), math.floor(y - 0.5))
        if twin is None:
            grid.setdefault((piece.text, math.floor(x), math.floor(y)), []).append(piece)
            kept.append(piece)
        elif piece.place and not twin.place:
            twin.place, twin.rank, twin.is_artifact = piece.place, piece.rank, piece.is_artifact
    return kept


def _twin(piece: Piece, grid: _Grid, column: int, row: int) -> Piece | None:
    for x in (column, column + 1):
        for y in (row, row + 1):
            for other in grid.get((piece.text, x, y), ())[-MAX_TEXT_NEIGHBOURS:]:
                if _is_twin(piece, other):
                    return other
    return None


def _is_twin(one: Piece, other: Piece) -> bool:
    return (
        one.angle == other.angle
        and abs(one.size - other.size) < SAME_SIZE_SHARE * one.size
        and abs(one.left - other.left) <= min(SHADOW_EMS * one.em, one.width / 2)
        and abs(one.baseline - other.baseline) <= SHADOW_EMS * one.size
    )
