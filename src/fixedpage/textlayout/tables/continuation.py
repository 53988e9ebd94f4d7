"""Tables that go on across pages. Here a cell is only its place and a string, so parts can be pickled."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fixedpage import budget
from fixedpage.geometry import Matrix, Rect
from fixedpage.textlayout.blocks import Cell, Passage, Table, enclosing
from fixedpage.textlayout.running_heads import is_in_margin
from fixedpage.textlayout.tables.phrases import CAPTION

_FULL_PAGE_SHARE = 0.75
"""A table that ends further down may have been broken off by the end of the page."""
_MAX_SIZE_RATIO = 1.1
"""Larger text above a table is its title."""
_CONTINUED = re.compile(r"(?i)\b(?:continued|cont['’]?d|cont\.|fortsetzung|suite|continuación)")

_Extent = tuple[float, float]


class TextCell(NamedTuple):
    row: int
    column: int
    row_span: int
    column_span: int
    text: str
    element: int | None = None
    """The number of its place in the structure."""


class TablePart(NamedTuple):
    """A table as far as it is on one page."""

    page: int
    cells: list[TextCell]
    row_count: int
    header_rows: int
    columns: list[_Extent | None]
    """Where the text of each column lies."""
    element: int | None
    opens_page: bool
    closes_page: bool
    """Nothing but running heads and feet comes before it, and after it."""
    may_continue: bool
    """It is the first on its page, and has no title of its own."""
    fills_page: bool
    """It is the last on its page, and ends near the bottom."""


def table_parts(
    index: int, height: float, passages: Sequence[Passage], text_of: Callable[[Cell], str]
) -> list[TablePart]:
    """The tables among the passages of a page."""
    tables = [(at, passage, passage.table) for at, passage in enumerate(passages) if passage.table]
    parts = []
    for at, passage, table in tables:
        before, after = passages[:at], passages[at + 1 :]
        may_continue = at == tables[0][0] and not _has_title(passage, before)
        is_last = at == tables[-1][0]
        cells = [
            TextCell(*cell[:4], text_of(cell), cell.place.number if cell.place else None)
            for cell in table.cells
        ]
        part = TablePart(
            page=index,
            cells=cells,
            row_count=table.row_count,
            header_rows=table.header_rows,
            columns=_column_extents(table, passage.lines[0].angle),
            element=passage.place.number if passage.place and passage.place.role == "Table" else None,
            opens_page=may_continue and _are_marginal(before, height),
            closes_page=is_last and _are_marginal(after, height),
            may_continue=may_continue,
            fills_page=is_last and table.box.y1 > _FULL_PAGE_SHARE * height,
        )
        parts.append(part)
    return parts


def _are_marginal(passages: Iterable[Passage], height: float) -> bool:
    return all(
        each.role == "Artifact"
        or not each.lines
        or is_in_margin(each.box, height)
        or _CONTINUED.search(each.text)
        for each in passages
    )


def _has_title(table: Passage, before: Sequence[Passage]) -> bool:
    """Whether a caption or a heading stands close above a table, and does not say "continued"."""
    title = next((passage for passage in reversed(before) if passage.lines), None)
    if title is None or title.role == "Artifact" or _CONTINUED.search(title.text):
        return False
    first, size = title.lines[0].words[0], table.lines[0].words[0].size
    is_heading = first.size > _MAX_SIZE_RATIO * size or first._pieces[0].is_bold
    return CAPTION.match(title.text) is not None or (
        is_heading and table.box.y0 - title.box.y1 < 2 * first.size
    )


def _column_extents(table: Table, angle: float) -> list[_Extent | None]:
    to_frame = Matrix.rotation(-angle)
    boxes: list[list[Rect]] = [[] for _ in range(table.column_count)]
    for cell in table.cells:
        if cell.column_span == 1:
            boxes[cell.column] += [line.box for line in cell.lines]
    extents = (enclosing(own).transformed(to_frame) if own else None for own in boxes)
    return [box and (box.x0, box.x1) for box in extents]


class JoinedTable:
    """A table with all its parts so far."""

    def __init__(self, part: TablePart) -> None:
        self.cells = list(part.cells)
        self.row_count, self.column_count, self.header_rows = (
            part.row_count,
            len(part.columns),
            part.header_rows,
        )
        self._first = self._last = part
        self._columns = list(part.columns)

    @property
    def rows(self) -> list[list[str]]:
        """The text of each cell at its top left, and "" in the rest of what it spans."""
        budget.spend(self.column_count * self.row_count, "A table")
        rows = [[""] * self.column_count for _ in range(self.row_count)]
        for cell in self.cells:
            rows[cell.row][cell.column] = cell.text
        return rows

    def join(self, part: TablePart, line_break: str = "\n") -> bool:
        """Add a part if it continues this table. A header that it repeats is left out."""
        repeated = self._repeated_rows(part)
        columns = self._columns_for(part, repeated > 0)
        if columns is None:
            return False
        skipped = repeated + self._finish_row(part, repeated, line_break)
        for cell in part.cells:
            if cell.row >= skipped:
                first, last = columns[cell.column], columns[cell.column + cell.column_span - 1]
                row = self.row_count + cell.row - skipped
                self.cells.append(cell._replace(row=row, column=first, column_span=last - first + 1))
        self.row_count += part.row_count - skipped
        self.column_count = max(self.column_count, len(columns))
        self._last = part
        return True

    def _repeated_rows(self, part: TablePart) -> int:
        count = max(self._first.header_rows, part.header_rows, 1)
        for rows in range(count, 0, -1):
            own, other = (_texts_of_rows(each, rows) for each in (self._first, part))
            if own and own == other:
                return rows
        return 0

    def _columns_for(self, part: TablePart, repeats_header: bool) -> Sequence[int] | None:
        """For each column of a part, the column that it continues. None if the part is another table."""
        last, same = self._last, range(len(part.columns))
        if part.element is not None and part.element == last.element:
            return same if len(same) >= self.column_count else _matched(part.columns, self._columns) or same
        if part.page != last.page + 1:
            return None
        if repeats_header and len(part.columns) == self.column_count:
            was_broken_off = last.closes_page or last.fills_page
            is_resumed = part.opens_page or (part.may_continue and last.fills_page)
            return same if was_broken_off and is_resumed else None
        if not (last.closes_page and last.fills_page and part.opens_page) or _has_own_header(part):
            return None
        return _matched(part.columns, self._columns)

    def _finish_row(self, part: TablePart, row: int, line_break: str) -> int:
        """The structure may say that a row goes on over the end of a page. Gives how many rows that took."""
        rests = {
            cell.element: cell.text for cell in part.cells if cell.row == row and cell.element is not None
        }
        start = max(len(self.cells) - self.column_count, 0)
        open_cells = [at for at in range(start, len(self.cells)) if self.cells[at].element in rests]
        if not rests or len(open_cells) < len(rests):
            return 0
        for at in open_cells:
            cell = self.cells[at]
            self.cells[at] = cell._replace(
                text=line_break.join(filter(None, (cell.text, rests[cell.element or 0])))
            )
        return 1


def joined_tables(parts: Iterable[TablePart]) -> Iterator[JoinedTable]:
    table: JoinedTable | None = None
    for part in parts:
        if table is None or not table.join(part):
            if table:
                yield table
            table = JoinedTable(part)
    if table:
        yield table


def _texts_of_rows(part: TablePart, count: int) -> list[str]:
    return [cell.text for cell in part.cells if cell.row < count and cell.text]


def _has_own_header(part: TablePart) -> bool:
    """Whether the first row has words over a column of figures."""
    texts = {(cell.row, cell.column): cell.text for cell in part.cells}
    for column in range(len(part.columns)):
        first, second = texts.get((0, column), ""), texts.get((1, column), "")
        if (
            any(map(str.isalpha, first))
            and any(map(str.isdigit, second))
            and not any(map(str.isalpha, second))
        ):
            return True
    return False


def _matched(columns: Sequence[_Extent | None], earlier: Sequence[_Extent | None]) -> list[int] | None:
    """The one earlier column that each column lies under. A part may lack those that are empty in it."""
    matches: list[int] = []
    for number, own in enumerate(columns):
        under = [
            at
            for at, other in enumerate(earlier)
            if own and other and own[0] < other[1] and other[0] < own[1]
        ]
        if len(columns) == len(earlier) and not (own and earlier[number]):
            under = [number]
        if len(under) != 1 or (matches and under[0] <= matches[-1]):
            return None
        matches.append(under[0])
    return matches
