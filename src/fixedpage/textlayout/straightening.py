"""Giving text along a curve, and upright characters in a column, a frame in which they form a line."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, pairwise

from fixedpage.textlayout.characters import UNSPACED
from fixedpage.textlayout.pieces import Piece, direction

_MIN_TURN_DEGREES, _MAX_TURN_DEGREES = 0.01, 50
"""From one letter on a curve to the next."""
_MIN_CURVE_GAP_EMS, _MAX_CURVE_GAP_EMS = -0.5, 1.0
_CURVE_SPACE_EMS = 0.25
_DEGREES_PER_EM = 60
"""Letters fan out on a curve: a turn of so many degrees opens their gap by an em."""
_MAX_STACK_OFFSET_EMS = 0.65
"""Between the middles of two characters in a column."""
_MIN_STACK_STEP_EMS, _MAX_STACK_STEP_EMS = 0.3, 1.6
_IDEOGRAPH_ASCENT_EMS = 0.88


def straighten(pieces: Sequence[Piece]) -> None:
    """Change the frames of the pieces, which are in the order of drawing."""
    if len({piece.slope for piece in pieces}) > 1:
        _straighten_curves(pieces)
    letters = "".join([piece.text for piece in pieces])
    if not letters.isascii() and UNSPACED.search(letters):
        _straighten_stacks(pieces)


def _straighten_curves(pieces: Sequence[Piece]) -> None:
    is_on_curve = False
    for before, piece in pairwise(pieces):
        if is_on_curve or piece.slope != before.slope or len(piece.clusters) <= 1:
            is_on_curve = _follow_curve(before, piece, is_on_curve)


def _straighten_stacks(pieces: Sequence[Piece]) -> None:
    for stacked, group in groupby(pairwise(pieces), lambda pair: _is_stacked(*pair)):
        pairs = list(group)
        if stacked and len(pairs) > 1:
            _turn_downwards(pairs[0][0])
            for _, below in pairs:
                _turn_downwards(below)


def _follow_curve(before: Piece, piece: Piece, is_on_curve: bool) -> bool:
    """Put the piece on the line of the one before, if a curve leads from that to it."""
    dx, dy = piece.origin[0] - before.origin[0], piece.origin[1] - before.origin[1]
    cos, sin = direction(before.slope)
    along, across = dx * cos + dy * sin, dy * cos - dx * sin
    turn = abs((piece.slope - before.slope + 180) % 360 - 180)
    gap = along - before.width
    is_curved = (is_on_curve or turn > _MIN_TURN_DEGREES) and turn < _MAX_TURN_DEGREES
    is_next = abs(across) < before.size / 2 and _MIN_CURVE_GAP_EMS < gap / piece.em < _MAX_CURVE_GAP_EMS
    if not (is_curved and is_next):
        return False
    piece.angle, piece.baseline, piece.left = before.angle, before.baseline, before.right
    space = (_CURVE_SPACE_EMS + turn / _DEGREES_PER_EM) * piece.em
    if before.space_after or piece.space_before or gap > space:
        piece.left += piece.em / 3
    return True


def _is_stacked(above: Piece, below: Piece) -> bool:
    if not (len(above.clusters) == len(below.clusters) == 1 and above.slope == below.slope == 0):
        return False
    offset = abs(above.box.x0 + above.box.x1 - below.box.x0 - below.box.x1) / 2
    step = (below.origin[1] - above.origin[1]) / below.size
    return (
        offset < _MAX_STACK_OFFSET_EMS * below.size
        and _MIN_STACK_STEP_EMS < step < _MAX_STACK_STEP_EMS
        and bool(UNSPACED.match(above.text) or UNSPACED.match(below.text))
    )


def _turn_downwards(piece: Piece) -> None:
    x, y = piece.origin[0] + piece.width / 2, piece.origin[1] - _IDEOGRAPH_ASCENT_EMS * piece.size
    piece.origin, piece.angle, piece.slope = (x, y), 90.0, 90.0
    piece.left, piece.baseline, piece.width = y, -x, piece.size
    piece.clusters = [(piece.text, 0.0, piece.size)]
