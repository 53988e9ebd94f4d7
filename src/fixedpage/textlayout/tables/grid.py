"""The cells of a table, from its lines, columns and rules."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fixedpage import budget
from fixedpage.limits import STEPS_PER_TABLE_CELL
from fixedpage.textlayout.segments import rows_of
from fixedpage.textlayout.tables.columns import Columns
from fixedpage.textlayout.tables.phrases import Phrase
from fixedpage.textlayout.tables.rows import MAX_LEADING_EMS, Band, rows_of_bands
from fixedpage.textlayout.tables.rules import TOUCH_POINTS, Lattice

_RULED_SHARE = 0.5
"""An edge has a rule if more than this share of it has."""
_EDGE_POINTS = 2 * TOUCH_POINTS
"""How far from an edge its rules may lie: double rules, and borders that do not quite line up."""
_CENTRED_EMS = 1.0
_MIN_LISTED_ROWS = 3
_MAX_SHORT_SPAN_ROWS = 4


@dataclass(slots=True)
class GridCell:
    rows: range
    columns: range
    phrases: list[Phrase] = field(default_factory=list)


class Grid(NamedTuple):
    """A table in the frame of its text. Its cells cover it, row by row."""

    cells: list[GridCell]
    xs: list[float]
    ys: list[float]
    header_rows: int

    @property
    def filled(self) -> list[GridCell]:
        return [cell for cell in self.cells if cell.phrases]

    @property
    def phrases(self) -> list[Phrase]:
        return [phrase for cell in self.cells for phrase in cell.phrases]


class _Row(NamedTuple):
    lines: Band
    top: float
    bottom: float
    begins_band: bool


def grid_of(phrases: Sequence[Phrase], columns: Columns, band_edges: list[float], rules: Lattice) -> Grid:
    """`band_edges` has the top, the horizontal rules that part rows, and the bottom."""
    contents: list[list[Phrase]] = [[] for _ in band_edges[1:]]
    for phrase in phrases:
        contents[bisect_right(band_edges, phrase.middle, 1, len(contents)) - 1].append(phrase)
    bands, header_rows = rows_of_bands([rows_of(each) for each in contents], columns, rules.horizontal)
    rows: list[_Row] = []
    for band, (top, bottom) in zip(bands, pairwise(band_edges), strict=True):
        inner = [(above[-1][0].bottom + below[0][0].top) / 2 for above, below in pairwise(band)]
        edges = pairwise([top, *inner, bottom])
        rows += [_Row(lines, *edge, lines is band[0]) for lines, edge in zip(band, edges, strict=False)]
    budget.spend(len(rows) * len(columns) * STEPS_PER_TABLE_CELL, "A table")
    return _Builder(rows, columns, rules, header_rows).grid()


class _Builder:
    def __init__(self, rows: list[_Row], columns: Columns, rules: Lattice, header_rows: int) -> None:
        self._rows, self._columns, self._rules, self._header_rows = rows, columns, rules, header_rows
        self._mostly_ruled = [self._has_vertical(x, rows[0].top, rows[-1].bottom) for x in columns.edges]

    def grid(self) -> Grid:
        by_row: list[list[GridCell]] = []
        for number in range(len(self._rows)):
            by_row.append(self._cells_of_row(number))
            # The headings under one that spans columns are header too.
            is_last = number + 1 == self._header_rows < len(self._rows) - 1
            if is_last and self._has_subheadings(by_row[-1], self._rows[number + 1]):
                self._header_rows += 1
        cells = [cell for stack in self._open_stacks(by_row) for cell in self._merged(stack)]
        cells.sort(key=lambda cell: (cell.rows.start, cell.columns.start))
        ys = [*(row.top for row in self._rows), self._rows[-1].bottom]
        return Grid(cells, self._columns.edges, ys, self._header_rows)

    def _has_subheadings(self, cells: list[GridCell], below: _Row) -> bool:
        starts = {self._columns.of(phrase).start for line in below.lines for phrase in line}
        is_record = any(0 in starts and phrase.is_amount for line in below.lines for phrase in line[1:])
        return not is_record and any(cell.phrases and len(starts & set(cell.columns)) > 1 for cell in cells)

    def _has_vertical(self, x: float, top: float, bottom: float) -> bool:
        if x not in self._columns.ruled:
            return False
        return self._rules.vertical.cover(x - _EDGE_POINTS, x + _EDGE_POINTS, top, bottom) > _RULED_SHARE

    # Across

    def _cells_of_row(self, number: int) -> list[GridCell]:
        row, columns = self._rows[number], self._columns
        phrases = [phrase for line in row.lines for phrase in line]
        walls = [self._has_vertical(x, row.top, row.bottom) for x in columns.edges]
        cells = [GridCell(range(number, number + 1), range(at, at + 1)) for at in range(len(columns))]
        crossed: set[int] = set()
        for phrase in phrases:
            taken = columns.of(phrase)
            if phrase.segment.pieces[-1].is_cut:  # Its last letter shows only in part.
                taken = range(taken.start, max(columns.at(phrase.right - phrase.size), taken.start) + 1)
            if any(walls[edge] for edge in taken[1:]):  # It overflows its cell.
                cells[columns.at(phrase.centre)].phrases.append(phrase)
            else:
                cells[taken.start].phrases.append(phrase)
                crossed.update(taken[1:])
        cells = _joined_across(cells, crossed)
        is_header = number < self._header_rows
        if columns.ruled:
            return _joined_across(cells, set(self._missing_rules(cells, walls, is_header)))
        if number < self._header_rows - 1:
            return _joined_across(cells, set(self._under_headings(cells, self._rows[number + 1])))
        return cells

    def _missing_rules(self, cells: list[GridCell], walls: list[bool], is_header: bool) -> Iterator[int]:
        """The edges within each ruled box that holds no more than one text."""
        boxes: list[list[GridCell]] = []
        for cell in cells:
            if not boxes or walls[cell.columns.start]:
                boxes.append([])
            boxes[-1].append(cell)
        for box in boxes:
            filled = [cell for cell in box if cell.phrases]
            edges = [cell.columns.start for cell in box[1:]]
            if len(filled) > 1:
                continue
            is_figure = any(phrase.is_number for cell in filled for phrase in cell.phrases)
            if is_header or (not is_figure and all(self._mostly_ruled[edge] for edge in edges)):
                yield from edges

    def _under_headings(self, cells: list[GridCell], below: _Row) -> Iterator[int]:
        """The edges that the headings of an upper level span: by their underlines, or else by centring."""
        free = {column for cell in cells if not cell.phrases for column in cell.columns} - {0}
        for cell in cells:
            if not cell.phrases or not cell.columns.start:
                continue
            underlined = self._underlined(cell, below)
            shares_rule = any(o.phrases and o is not cell and o.columns.start in underlined for o in cells)
            span = self._centred(cell, free, below) if shares_rule or not underlined else underlined
            first, end = cell.columns.start, cell.columns.stop
            while first - 1 in free and first - 1 in span:
                first -= 1
            while end in free and end in span:
                end += 1
            free -= set(range(first, end))
            yield from range(first + 1, end)

    def _underlined(self, cell: GridCell, below: _Row) -> range:
        last, edges = cell.phrases[-1], self._columns.edges
        for rule in self._rules.horizontal.between(last.baseline, below.lines[0][0].top):
            if rule.start < last.centre < rule.end:
                under = [
                    at for at, (a, b) in enumerate(pairwise(edges)) if rule.start < (a + b) / 2 < rule.end
                ]
                return range(under[0], under[-1] + 1) if under else range(0)
        return range(0)

    def _centred(self, cell: GridCell, free: set[int], below: _Row) -> range:
        """The widest run of free columns over which a heading is centred."""
        edges, phrase = self._columns.edges, cell.phrases[0]
        best = cell.columns
        first, end = best.start, best.stop
        while True:
            offset = (edges[first] + edges[end]) / 2 - phrase.centre
            if abs(offset) < _CENTRED_EMS * phrase.size:
                best = range(first, end)
            if offset > 0 and first - 1 in free:
                first -= 1
            elif offset <= 0 and end in free:
                end += 1
            else:
                return best

    # Down

    def _open_stacks(self, by_row: list[list[GridCell]]) -> list[list[GridCell]]:
        """The runs of cells above one another that may be one, since a rule is missing between them."""
        stacks: list[list[GridCell]] = []
        latest: dict[range, list[GridCell]] = defaultdict(list)
        for number, cells in enumerate(by_row):
            for cell in cells:
                stack = latest[cell.columns]
                if stack and stack[-1].rows.stop == number and self._is_open_above(cell):
                    stack.append(cell)
                else:
                    stacks.append([cell])
                    latest[cell.columns] = stacks[-1]
        return stacks

    def _is_open_above(self, cell: GridCell) -> bool:
        number, edges = cell.rows.start, self._columns.edges
        above, row = self._rows[number - 1], self._rows[number]
        left, right = edges[cell.columns.start], edges[cell.columns.stop]
        if self._columns.ruled and row.begins_band:
            low, high = above.bottom - TOUCH_POINTS, row.top + TOUCH_POINTS
        elif number < self._header_rows:
            low, high = above.lines[-1][0].baseline, row.lines[0][0].top
        else:
            return False
        return self._rules.horizontal.cover(low, high, left, right) < _RULED_SHARE

    def _may_span(self, stack: list[GridCell], filled: list[GridCell]) -> bool:
        """Where few columns have a rule between two rows, its absence shows only short spans of words."""
        if not self._is_boxed(stack):
            return False
        left, right = self._columns.edges[0], self._columns.edges[-1]
        if all(self._has_horizontal(self._rows[cell.rows.start].top, left, right) for cell in stack[1:]):
            return True
        has_figures = any(phrase.is_amount for cell in filled for phrase in cell.phrases)
        return len(stack) <= _MAX_SHORT_SPAN_ROWS and not has_figures

    def _has_horizontal(self, y: float, left: float, right: float) -> bool:
        return self._rules.horizontal.cover(y - _EDGE_POINTS, y + _EDGE_POINTS, left, right) > _RULED_SHARE

    def _is_boxed(self, stack: list[GridCell]) -> bool:
        """Whether a rule begins or ends these cells. If not, their column just has no rules."""
        left, right = self._columns.edges[stack[0].columns.start], self._columns.edges[stack[0].columns.stop]
        ends = self._rows[stack[0].rows.start].top, self._rows[stack[-1].rows.start].bottom
        return any(self._has_horizontal(y, left, right) for y in ends)

    def _merged(self, stack: list[GridCell]) -> list[GridCell]:
        filled = [cell for cell in stack if cell.phrases]
        is_header = stack[-1].rows.stop <= self._header_rows
        if len(stack) > 1 and (
            is_header or (self._may_span(stack, filled) and _is_one_text(filled, len(stack)))
        ):
            phrases = [phrase for cell in filled for phrase in cell.phrases]
            return [GridCell(range(stack[0].rows.start, stack[-1].rows.stop), stack[0].columns, phrases)]
        return stack


def _joined_across(cells: list[GridCell], edges: set[int]) -> list[GridCell]:
    joined = cells[:1]
    for cell in cells[1:]:
        if cell.columns.start in edges:
            joined[-1].columns = range(joined[-1].columns.start, cell.columns.stop)
            joined[-1].phrases += cell.phrases
        else:
            joined.append(cell)
    return joined


def _is_one_text(filled: list[GridCell], row_count: int) -> bool:
    """Whether what these cells hold is one text that spans their rows."""
    for above, below in pairwise(filled):
        last, first = above.phrases[-1], below.phrases[0]
        if first.baseline - last.baseline > MAX_LEADING_EMS * first.size or (
            last.is_number and first.is_number
        ):
            return False
    is_list = len(filled) == row_count >= _MIN_LISTED_ROWS
    return not is_list or any(cell.phrases[0].runs_on for cell in filled[1:])
