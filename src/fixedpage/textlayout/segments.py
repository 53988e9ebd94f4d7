"""Joining pieces into segments: stretches of a line that no wide gap breaks."""

from __future__ import annotations

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Protocol, TypeVar

from fixedpage.kernels import kernel
from fixedpage.limits import MAX_TEXT_NEIGHBOURS
from fixedpage.textlayout.characters import ACCENTS, MARKER, is_mark
from fixedpage.textlayout.duplicates import SAME_SIZE_SHARE, SHADOW_EMS
from fixedpage.textlayout.pieces import Piece

GUTTER_EMS = 0.75
"""A wider gap may part two columns or cells."""
MARKER_GAP_EMS = 3.0
"""The widest gap between a list's marker and its text."""
_ABOVE_EMS, _BELOW_EMS = 0.65, 0.05
"""A segment's height about its baseline. It is less than the letters', so that any two lines have a gap."""
_SAME_LINE_EMS, _SAME_BASELINE_EMS = 0.45, 0.1
"""How far baselines may differ within a line, and where they count as equal."""
_SAME_LINE_AFTER_GAP_EMS, _NARROW_GAP_EMS = 0.25, 0.3
"""After a gap that is not narrow, the baselines must agree better."""
_KERNING_EMS, _MAX_OVERLAP_EMS = 0.1, 0.4
"""How far a piece ordinarily reaches back over the one before, and how far it may."""

_FAIR_SHARE_RATIO = 3
"""A size that takes so many times less room than another is not that of the text."""
SCRIPT_SIZE_RATIO = 0.9
"""A superscript or subscript is smaller than this, beside its text."""
_MAX_SIZE_RATIO = 2.2
"""How many times larger than its superscript a text may be."""
_SUPERSCRIPT_RISE_EMS, _SUBSCRIPT_DROP_EMS, _SCRIPT_GAP_EMS = 0.62, 0.4, 0.5
_ACCENT_RISE_EMS = 0.6
_ACCENT_PENALTY_EMS, _OUT_OF_ORDER_PENALTY_EMS = 0.3, 0.1
"""Added to the difference of baselines, when a piece could continue several segments."""

_INITIAL = re.compile(r"[\"“‘«]?[A-ZÀ-ÞΑ-ΩА-Я€]|\d\d?")
_INITIAL_SIZE_RATIO = 1.8
"""How many times larger than its text a dropped capital is, at least."""
_CAPITAL_HEIGHT_EMS = 0.7


@kernel
class Segment:
    """Pieces from left to right. The baseline and size are those that most of its text has."""

    __slots__ = ("angle", "baseline", "bottom", "is_ruled", "left", "order", "pieces", "right", "size", "top")

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        self.is_ruled = False
        """A rule runs down its left side."""
        main = pieces[0]
        self.left, self.right, self.order = main.left, main.right, main.order
        if len(pieces) > 1:
            main = main_piece(pieces)
            self.right = max(piece.right for piece in pieces)
            self.order = min(piece.order for piece in pieces)
        self.baseline, self.size, self.angle = main.baseline, main.size, main.angle
        self.top = self.baseline - _ABOVE_EMS * self.size
        self.bottom = self.baseline + _BELOW_EMS * self.size

    @property
    def text(self) -> str:
        """Its pieces with a space between each two, even within a word."""
        return " ".join(piece.text for piece in self.pieces)


@kernel
def main_piece(pieces: Sequence[Piece]) -> Piece:
    """The first piece in the largest size that takes a fair share of the room, as scripts do not."""
    room: dict[float, float] = defaultdict(float)
    for piece in pieces:
        room[piece.size] += piece.width
    least = max(room.values()) / _FAIR_SHARE_RATIO
    size = max(size for size, width in room.items() if width >= least)
    return next(piece for piece in pieces if piece.size == size)


def chained(pieces: Iterable[Piece]) -> list[Segment]:
    """All segments, whatever their angle."""
    frames: dict[float, list[Piece]] = defaultdict(list)
    for piece in pieces:
        frames[piece.angle].append(piece)
    return [Segment(chain.pieces) for frame in frames.values() for chain in _with_initials(_sweep(frame))]


class _Chain:
    """A segment that may still grow to the right."""

    __slots__ = ("baseline", "last", "pieces", "right", "size", "widest_gap")

    def __init__(self, piece: Piece) -> None:
        self.pieces, self.last = [piece], piece
        self.baseline, self.size, self.right = piece.baseline, piece.size, piece.right
        self.widest_gap = (MARKER_GAP_EMS if MARKER.fullmatch(piece.text) else GUTTER_EMS) * piece.em

    def misfit(self, piece: Piece) -> float | None:
        """How badly the piece would continue this chain, or None if it cannot."""
        small, large = (piece.size, self.size) if piece.size < self.size else (self.size, piece.size)
        gap, drop = piece.left - self.right, piece.baseline - self.baseline
        if _is_accent(piece) or _is_accent(self.last):
            if abs(drop) < _ACCENT_RISE_EMS * large and gap < GUTTER_EMS * small:
                return _ACCENT_PENALTY_EMS + abs(drop) / large
            return None
        if gap > max(self.widest_gap, GUTTER_EMS * small) or large > _MAX_SIZE_RATIO * small:
            return None
        if small < SCRIPT_SIZE_RATIO * large and abs(drop) > _SAME_BASELINE_EMS * large:
            fits = self._fits_as_script(gap, drop if piece.size == large else -drop, large)
        else:
            fits = self._fits_on_line(piece, gap, drop, large)
        if not fits:
            return None
        if abs(piece.order - self.last.order) == 1:
            return abs(drop) / large
        return abs(drop) / large + _OUT_OF_ORDER_PENALTY_EMS

    def _fits_as_script(self, gap: float, rise: float, size: float) -> bool:
        # A superscript and a subscript may stand one above the other.
        follows_script = self.last.size < SCRIPT_SIZE_RATIO * size
        return (
            -_SUBSCRIPT_DROP_EMS * size < rise < _SUPERSCRIPT_RISE_EMS * size
            and gap < _SCRIPT_GAP_EMS * size
            and (follows_script or gap > -_MAX_OVERLAP_EMS * size)
        )

    def _fits_on_line(self, piece: Piece, gap: float, drop: float, size: float) -> bool:
        tolerance = _SAME_LINE_EMS if gap < _NARROW_GAP_EMS * size else _SAME_LINE_AFTER_GAP_EMS
        return (
            abs(drop) < tolerance * size
            and -gap < _MAX_OVERLAP_EMS * size
            and piece.right > self.right - _KERNING_EMS * size
        )

    def add(self, piece: Piece) -> None:
        self.pieces.append(piece)
        if _is_accent(piece):
            return
        on_baseline = abs(piece.baseline - self.baseline) < _SAME_BASELINE_EMS * self.size
        if on_baseline or piece.size > SCRIPT_SIZE_RATIO * self.size or _is_accent(self.last):
            self.baseline, self.size = piece.baseline, piece.size
        self.last, self.right, self.widest_gap = piece, max(self.right, piece.right), GUTTER_EMS * piece.em


def _repeats(piece: Piece, last: Piece) -> bool:
    """Whether the piece prints part of the last one again."""
    if abs(piece.baseline - last.baseline) > SHADOW_EMS * last.size:
        return False
    if abs(piece.size / last.size - 1) > SAME_SIZE_SHARE or piece.text not in last.text:
        return False
    offset, tolerance = piece.left - last.left, min(SHADOW_EMS * last.em, piece.clusters[0][2] / 2)
    return any(
        abs(left - offset) < tolerance and piece.text.startswith(text) for text, left, _ in last.clusters
    )


def _is_accent(piece: Piece) -> bool:
    return piece.text in ACCENTS or is_mark(piece.text)


@kernel
def _sweep(pieces: list[Piece]) -> list[_Chain]:
    """From left to right, each piece continues the chain that suits it best, or begins one."""
    chains: list[_Chain] = []
    open_chains: list[tuple[float, int]] = []
    for piece in sorted(pieces, key=lambda piece: (piece.left, -piece.width)):
        tolerance = _SUPERSCRIPT_RISE_EMS * _MAX_SIZE_RATIO * piece.size
        middle = bisect_left(open_chains, (piece.baseline, 0))
        best: tuple[float, tuple[float, int]] | None = None
        is_repeat = False
        for entry in open_chains[max(middle - MAX_TEXT_NEIGHBOURS, 0) : middle + MAX_TEXT_NEIGHBOURS]:
            if abs(entry[0] - piece.baseline) > tolerance:
                continue
            chain = chains[entry[1]]
            if piece.left - chain.right > max(chain.widest_gap, GUTTER_EMS * chain.size):
                del open_chains[bisect_left(open_chains, entry)]
            elif piece.left < chain.right - _KERNING_EMS * piece.em and _repeats(piece, chain.last):
                is_repeat = True
            elif (misfit := chain.misfit(piece)) is not None and (best is None or misfit < best[0]):
                best = misfit, entry
        if is_repeat:
            continue
        if best is None:
            insort(open_chains, (piece.baseline, len(chains)))
            chains.append(_Chain(piece))
            continue
        baseline, number = entry = best[1]
        chains[number].add(piece)
        if chains[number].baseline != baseline:
            del open_chains[bisect_left(open_chains, entry)]
            insort(open_chains, (chains[number].baseline, number))
    return chains


def _with_initials(chains: list[_Chain]) -> list[_Chain]:
    """A dropped capital, or a large number, begins the first of the lines that stand close beside it."""
    initials = [chain for chain in chains if len(chain.pieces) == 1 and _INITIAL.fullmatch(chain.last.text)]
    lines = sorted(chains, key=attrgetter("baseline")) if initials else []
    joined = set()
    for chain in initials:
        initial = chain.last
        start = bisect_left(
            lines, initial.baseline - _CAPITAL_HEIGHT_EMS * initial.size, key=attrgetter("baseline")
        )
        for line in lines[start : start + 2 * MAX_TEXT_NEIGHBOURS]:
            first = line.pieces[0]
            is_number = initial.text.isdigit()
            beside = -first.size < first.left - initial.right < first.size * (1 + is_number)
            beside = beside and first.baseline < initial.baseline and first.left > initial.left + first.em / 2
            if beside and initial.size > _INITIAL_SIZE_RATIO * first.size and line not in joined:
                gap = first.em / 3 if is_number or first.space_before else 0.0
                initial.baseline, initial.width = first.baseline, first.left - gap - initial.left
                initial.size = first.size
                line.pieces.insert(0, initial)
                joined.add(chain)
                break
    return [chain for chain in chains if chain not in joined]


@kernel
def letters_of(segments: Iterable[Segment]) -> str:
    """All their text, with nothing between the pieces."""
    return "".join(piece.text for segment in segments for piece in segment.pieces)


@kernel
def apart(segments: Iterable[Segment], start: str, end: str, gap: float) -> list[list[Segment]]:
    """The groups that white space of more than `gap` parts along one axis."""
    groups: list[list[Segment]] = []
    reached, extent = 0.0, attrgetter(start, end)
    for segment in sorted(segments, key=attrgetter(start)):
        low, high = extent(segment)
        if not groups or low - reached > gap:
            groups.append([])
            reached = high
        groups[-1].append(segment)
        reached = max(reached, high)
    return groups


@kernel
def gaps_between(segments: list[Segment], gutter: float) -> list[tuple[float, float]]:
    """The left and right of each gap wider than `gutter` that runs down through them all."""
    bands = apart(segments, "left", "right", gutter)
    return [(max(s.right for s in left), right[0].left) for left, right in pairwise(bands)]


@kernel
def first_rank(segments: Iterable[Segment]) -> int:
    """How early the structure reads any of their pieces."""
    return min(piece.rank for segment in segments for piece in segment.pieces)


def frames_of(segments: Iterable[Segment]) -> list[list[Segment]]:
    """The segments at each angle, beginning with the angle that has the most text."""
    frames: dict[float, list[Segment]] = defaultdict(list)
    for segment in segments:
        frames[segment.angle].append(segment)
    if len(frames) <= 1:
        return list(frames.values())
    return sorted(frames.values(), key=lambda frame: -len(letters_of(frame)))


class _OnBaseline(Protocol):
    left: float
    baseline: float
    size: float


T = TypeVar("T", bound=_OnBaseline)


@kernel
def rows_of(segments: Iterable[T]) -> list[list[T]]:
    """The segments or phrases on each baseline, from the top, each row from the left."""
    rows: list[list[T]] = []
    for segment in sorted(segments, key=attrgetter("baseline")):
        if rows and on_one_line(rows[-1][0], segment):
            rows[-1].append(segment)
        else:
            rows.append([segment])
    for row in rows:
        row.sort(key=attrgetter("left"))
    return rows


def on_one_line(one: _OnBaseline, other: _OnBaseline) -> bool:
    return abs(one.baseline - other.baseline) < _SAME_LINE_EMS * min(one.size, other.size)
