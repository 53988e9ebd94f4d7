"""The tables that geometry shows on a page, at whatever angle, and the text that each has taken."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fixedpage.geometry import Matrix
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.linework import Linework
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.segments import Segment, frames_of
from fixedpage.textlayout.tables.assembly import table_of, table_passage
from fixedpage.textlayout.tables.finding import find_grids
from fixedpage.textlayout.tables.grid import Grid
from fixedpage.textlayout.tables.phrases import Phrase, phrases_of

_MIN_SEGMENTS = 3


class FoundTables:
    def __init__(self, segments: Sequence[Segment], linework: Linework) -> None:
        self._waiting: dict[int, Passage] = {}
        self._owners: dict[Piece, int] = {}
        """The number of the table that has each piece."""
        frames = frames_of(segments)
        for number, frame in enumerate(frames):
            angle = frame[0].angle
            if angle % 90 or len(frame) < _MIN_SEGMENTS:
                continue
            to_frame = Matrix.rotation(-angle)
            phrases: list[Phrase] = []
            typed_rules: list[Phrase] = []
            for phrase in phrases_of(self._free(frame)):
                (typed_rules if phrase.is_typed_rule else phrases).append(phrase)
            turned = [
                Phrase.turned(each, to_frame) for other in frames[number + 1 :] for each in self._free(other)
            ]
            own_linework = linework.turned(to_frame) if angle else linework
            for grid in find_grids(phrases, typed_rules, turned, own_linework):
                self._add(grid, angle, typed_rules)

    def take(self, segments: list[Segment]) -> tuple[list[Passage], list[Segment]]:
        """The tables that are met for the first time in these segments, and the text that is in none."""
        if not self._owners:
            return [], segments
        numbers = [self._owners.get(piece, -1) for segment in segments for piece in segment.pieces]
        met = [self._waiting.pop(number) for number in dict.fromkeys(numbers) if number in self._waiting]
        return met, self._free(segments)

    def _add(self, grid: Grid, angle: float, typed_rules: Iterable[Phrase]) -> None:
        number = len(self._waiting)
        self._waiting[number] = table_passage(table_of(grid, angle))
        own_rules = [rule for rule in typed_rules if _touches(rule, grid)]
        for phrase in (*grid.phrases, *own_rules):
            self._owners.update(dict.fromkeys(phrase.segment.pieces, number))

    def _free(self, segments: list[Segment]) -> list[Segment]:
        if not self._owners:
            return segments
        free = []
        for segment in segments:
            pieces = [piece for piece in segment.pieces if piece not in self._owners]
            if pieces:
                free.append(segment if len(pieces) == len(segment.pieces) else Segment(pieces))
        return free


def _touches(rule: Phrase, grid: Grid) -> bool:
    is_level = grid.ys[0] - rule.size < rule.middle < grid.ys[-1] + rule.size
    return is_level and rule.left < grid.xs[-1] and grid.xs[0] < rule.right
