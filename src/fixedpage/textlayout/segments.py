"""Joining pieces into segments: stretches of a line that no wide gap breaks."""

from __future__ import annotations

import math
import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

from fixedpage.textlayout.characters import ACCENTS, MARKER, UNSPACED, is_mark
from fixedpage.textlayout.pieces import Piece, direction

GUTTER = 0.75
"""A gap of more ems than this may part two columns or cells."""
_MARKER_GAP = 3.0
_SHADOW = 0.16
"""How many ems a shadow or an overprint may lie from its text."""
_SCRIPT = 2.2
"""How many times larger than its superscript a text may be."""
_INITIAL = re.compile(r"[\"“‘«]?[A-ZÀ-ÞΑ-ΩА-Я€]|\d\d?")
_NEIGHBOURS = 6
"""How many segments above and below a piece are tried, so that a heap of text takes linear time."""


class Segment:
    """Pieces from left to right. The baseline and size are those of the most of its text."""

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
        # Tighter than the letters, so that there is a gap between any two lines.
        self.top, self.bottom = self.baseline - 0.65 * self.size, self.baseline + 0.05 * self.size

    @property
    def text(self) -> str:
        """Roughly what it says."""
        return " ".join(piece.text for piece in self.pieces)


def main_piece(pieces: Sequence[Piece]) -> Piece:
    """The first piece in the largest size that takes a fair share of the room, as scripts do not."""
    room: dict[float, float] = defaultdict(float)
    for piece in pieces:
        room[piece.size] += piece.width
    least = max(room.values()) / 3
    size = max(size for size, width in room.items() if width >= least)
    return next(piece for piece in pieces if piece.size == size)


def without_overprints(pieces: Iterable[Piece]) -> list[Piece]:
    """Text that is drawn again in nearly the same place, for boldness or as a shadow, counts once."""
    kept: list[Piece] = []
    cells: dict[tuple[str, int, int], list[Piece]] = {}
    for piece in pieces:
        # Cells are at least twice the reach, so a twin is in one of the four nearest.
        side = 2.0 ** math.ceil(math.log2(piece.size * 0.77))
        x, y = piece.origin[0] / side, piece.origin[1] / side
        column, row, text = math.floor(x - 0.5), math.floor(y - 0.5), piece.text
        near = [cells.get((text, column + dx, row + dy)) for dx in (0, 1) for dy in (0, 1)]
        twin = next((o for cell in near if cell for o in cell[-_NEIGHBOURS:] if _is_twin(piece, o)), None)
        if twin is None:
            cells.setdefault((text, math.floor(x), math.floor(y)), []).append(piece)
            kept.append(piece)
        elif piece.place and not twin.place:
            twin.place, twin.rank, twin.is_artifact = piece.place, piece.rank, piece.is_artifact
    return kept


def _is_twin(one: Piece, other: Piece) -> bool:
    return (
        one.angle == other.angle
        and abs(one.size - other.size) < 0.1 * one.size
        and abs(one.left - other.left) <= min(_SHADOW * one.em, one.width / 2)
        and abs(one.baseline - other.baseline) <= _SHADOW * one.size
    )


def straighten(pieces: Sequence[Piece]) -> None:
    """Give text along a curve, and upright characters in a column, a frame in which they form a line."""
    following = False
    for before, piece in pairwise(pieces):
        if piece.slope == before.slope and not following and len(piece.clusters) > 1:
            continue
        dx, dy = piece.origin[0] - before.origin[0], piece.origin[1] - before.origin[1]
        cos, sin = direction(before.slope)
        along, across = dx * cos + dy * sin, dy * cos - dx * sin
        turn = abs((piece.slope - before.slope + 180) % 360 - 180)
        gap = along - before.width
        if (
            (following or turn > 0.01)
            and turn < 50
            and abs(across) < before.size / 2
            and -0.5 < gap / piece.em < 1
        ):
            spaced = before.space_after or piece.space_before or gap > (0.25 + turn / 60) * piece.em
            piece.angle, piece.baseline = before.angle, before.baseline
            piece.left = before.right + (piece.em / 3 if spaced else 0.0)
            following = True
        else:
            following = False
    for stacked, group in groupby(pairwise(pieces), lambda pair: _is_stacked(*pair)):
        pairs = list(group)
        if stacked and len(pairs) > 1:
            for piece in [pairs[0][0], *(below for _, below in pairs)]:
                _turn_downwards(piece)


def _is_stacked(above: Piece, below: Piece) -> bool:
    return (
        len(above.clusters) == len(below.clusters) == 1
        and above.slope == below.slope == 0
        and abs(above.box.x0 + above.box.x1 - below.box.x0 - below.box.x1) < 1.3 * below.size
        and 0.3 < (below.origin[1] - above.origin[1]) / below.size < 1.6
        and bool(UNSPACED.match(above.text) or UNSPACED.match(below.text))
    )


def _turn_downwards(piece: Piece) -> None:
    x, y = piece.origin[0] + piece.width / 2, piece.origin[1] - 0.88 * piece.size
    piece.origin, piece.angle, piece.slope = (x, y), 90.0, 90.0
    piece.left, piece.baseline, piece.width = y, -x, piece.size
    piece.clusters = [(piece.text, 0.0, piece.size)]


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
        self.widest_gap = (_MARKER_GAP if MARKER.fullmatch(piece.text) else GUTTER) * piece.em

    def misfit(self, piece: Piece) -> float | None:
        """How badly the piece would continue this chain, or None if it cannot."""
        small, large = (piece.size, self.size) if piece.size < self.size else (self.size, piece.size)
        gap, drop = piece.left - self.right, piece.baseline - self.baseline
        if _floats(piece) or _floats(self.last):
            return 0.3 + abs(drop) / large if abs(drop) < 0.6 * large and gap < GUTTER * small else None
        if gap > max(self.widest_gap, GUTTER * small) or large > _SCRIPT * small:
            return None
        if small < 0.9 * large and abs(drop) > 0.1 * large:
            rise = drop if piece.size == large else -drop
            # A superscript and a subscript may stand one above the other.
            fits = -0.4 * large < rise < 0.62 * large and gap < 0.5 * large
            fits = fits and (self.last.size < 0.9 * large or gap > -0.4 * large)
        else:
            fits = abs(drop) < (0.45 if gap < 0.3 * large else 0.25) * large
            fits = fits and -gap < max(0.4 * large, 0.0) and piece.right > self.right - 0.1 * large
        is_next = abs(piece.order - self.last.order) == 1
        return abs(drop) / large + (0.0 if is_next else 0.1) if fits else None

    def repeats(self, piece: Piece) -> bool:
        """Whether the piece prints part of the last one again."""
        last = self.last
        if abs(piece.baseline - last.baseline) > _SHADOW * last.size or abs(piece.size / last.size - 1) > 0.1:
            return False
        offset, tolerance = piece.left - last.left, min(_SHADOW * last.em, piece.clusters[0][2] / 2)
        return piece.text in last.text and any(
            abs(left - offset) < tolerance and piece.text.startswith(text) for text, left, _ in last.clusters
        )

    def add(self, piece: Piece) -> None:
        self.pieces.append(piece)
        if _floats(piece):
            return
        on_baseline = abs(piece.baseline - self.baseline) < 0.1 * self.size
        if on_baseline or piece.size > 0.9 * self.size or _floats(self.last):
            self.baseline, self.size = piece.baseline, piece.size
        self.last, self.right, self.widest_gap = piece, max(self.right, piece.right), GUTTER * piece.em


def _floats(piece: Piece) -> bool:
    return piece.text in ACCENTS or is_mark(piece.text)


def _sweep(pieces: list[Piece]) -> list[_Chain]:
    """From left to right, each piece continues the chain that suits it best, or begins one."""
    chains: list[_Chain] = []
    open_chains: list[tuple[float, int]] = []
    for piece in sorted(pieces, key=lambda piece: (piece.left, -piece.width)):
        tolerance = 0.62 * _SCRIPT * piece.size
        middle = bisect_left(open_chains, (piece.baseline, 0))
        best: tuple[float, tuple[float, int]] | None = None
        is_repeat = False
        for entry in open_chains[max(middle - _NEIGHBOURS, 0) : middle + _NEIGHBOURS]:
            if abs(entry[0] - piece.baseline) > tolerance:
                continue
            chain = chains[entry[1]]
            if piece.left - chain.right > max(chain.widest_gap, GUTTER * chain.size):
                del open_chains[bisect_left(open_chains, entry)]
            elif piece.left < chain.right - 0.1 * piece.em and chain.repeats(piece):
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
        start = bisect_left(lines, initial.baseline - 0.7 * initial.size, key=attrgetter("baseline"))
        for line in lines[start : start + 2 * _NEIGHBOURS]:
            first = line.pieces[0]
            is_number = initial.text.isdigit()
            beside = -first.size < first.left - initial.right < first.size * (1 + is_number)
            beside = beside and first.baseline < initial.baseline and first.left > initial.left + first.em / 2
            if beside and initial.size > 1.8 * first.size and line not in joined:
                gap = first.em / 3 if is_number or first.space_before else 0.0
                initial.baseline, initial.width = first.baseline, first.left - gap - initial.left
                initial.size = first.size
                line.pieces.insert(0, initial)
                joined.add(chain)
                break
    return [chain for chain in chains if chain not in joined]


def rows_of(segments: Iterable[Segment]) -> list[list[Segment]]:
    """The segments on each baseline, from the top, each row from the left."""
    rows: list[list[Segment]] = []
    for segment in sorted(segments, key=attrgetter("baseline")):
        if rows and on_one_line(rows[-1][0], segment):
            rows[-1].append(segment)
        else:
            rows.append([segment])
    for row in rows:
        row.sort(key=attrgetter("left"))
    return rows


def on_one_line(one: Segment, other: Segment) -> bool:
    return abs(one.baseline - other.baseline) < 0.45 * min(one.size, other.size)
