"""Tables whose tags cover a whole spreadsheet: they omit empty cells, and take in titles and notes."""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from operator import attrgetter

from fixedpage.textlayout.blocks import Cell, Passage
from fixedpage.textlayout.segments import Segment
from fixedpage.textlayout.tables.columns import aligned_columns
from fixedpage.textlayout.tables.phrases import Phrase


def realigned(cells: list[Cell]) -> tuple[list[Passage], list[Cell], list[Passage]]:
    """The cells with text, each in the column where it stands, and the text before and after the table."""
    filled = [cell for cell in cells if cell.lines]
    rows = [list(row) for _, row in groupby(filled, attrgetter("row"))]
    phrases = [[_phrase(cell) for cell in row] for row in rows]
    shared = [number for number, row in enumerate(rows) if len(row) > 1]
    if not shared:
        return [], cells, []
    flat = [phrase for row in phrases for phrase in row]
    columns = aligned_columns(phrases, min(each.left for each in flat), max(each.right for each in flat))
    # A lone text that runs across columns, above or below all the rest, is a title or a note.
    outside = [at for at, row in enumerate(phrases) if len(row) == 1 and len(columns.of(row[0])) > 1]
    first = max((at + 1 for at in outside if at < shared[0]), default=0)
    end = min((at for at in outside if at > shared[-1]), default=len(rows))
    is_leftwards = Counter(phrases[at][0].left > phrases[at][-1].left for at in shared).most_common(1)[0][0]
    placed = []
    for row, own in zip(rows[first:end], phrases[first:end], strict=True):
        free = 0
        for cell, phrase in zip(row, own, strict=True):
            taken = columns.of(phrase)
            column = max(len(columns) - taken.stop if is_leftwards else taken.start, free)
            span = max(min(cell.column_span, len(columns) - column), 1) if cell is row[-1] else 1
            placed.append(cell._replace(column=column, row_span=1, column_span=span))
            free = column + 1
    described = [passage for cell in cells if not cell.lines for passage in cell.passages]
    return _passages(rows[:first]), placed, _passages(rows[end:]) + described


def _phrase(cell: Cell) -> Phrase:
    pieces = [piece for passage in cell.passages for piece in passage.pieces]
    return Phrase(Segment(sorted(pieces, key=attrgetter("left"))))


def _passages(rows: list[list[Cell]]) -> list[Passage]:
    return [passage for row in rows for cell in row for passage in cell.passages]
