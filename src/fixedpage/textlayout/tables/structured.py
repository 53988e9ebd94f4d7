"""The tables that a document's structure states, each as far as it is on one page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fixedpage import budget
from fixedpage.geometry import Rect
from fixedpage.limits import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS, STEPS_PER_TABLE_CELL
from fixedpage.textlayout.blocks import Cell, Passage, Table, enclosing
from fixedpage.textlayout.structure_places import CELLS, Place
from fixedpage.textlayout.tables.assembly import table_passage
from fixedpage.textlayout.tables.spreadsheet_tags import realigned

_Extent = tuple[float, float]
_NOWHERE = Rect(0.0, 0.0, 0.0, 0.0)


class _Position(NamedTuple):
    rows: range
    columns: range


class _Layout(NamedTuple):
    rows: list[list[Place]]
    positions: dict[Place, _Position]
    is_ragged: bool
    """Some rows lack cells, and the structure does not say which."""
    is_box: bool
    """It has just one cell."""


class TableLayouts:
    """Where each cell stands in its table. A table is worked out when one of its pages first asks."""

    def __init__(self) -> None:
        self._layouts: dict[Place, _Layout] = {}

    def gathered(self, passages: Iterable[Passage], depth: int = 0) -> list[Passage]:
        """With one passage for each table in place of those of its cells, which are `depth` tables deep."""
        result: list[Passage] = []
        for table, run in groupby(passages, lambda passage: _table_and_cell(passage, depth)[0]):
            own = list(run)
            result += self._table(table, own, depth) if table else own
        return result

    def _table(self, table: Place, passages: list[Passage], depth: int) -> list[Passage]:
        """The table, with the text before and after it that only shares its grid."""
        if table not in self._layouts:
            self._layouts[table] = _layout(table)
        layout = self._layouts[table]
        cells = self._cells(layout, passages, depth)
        if layout.is_box or not any(cell.lines for cell in cells):
            return passages
        before, cells, after = realigned(cells) if layout.is_ragged else ([], cells, [])
        top = cells[0].row
        cells = [cell._replace(row=cell.row - top) for cell in cells]
        height, width = max(cell.rows.stop for cell in cells), max(cell.columns.stop for cell in cells)
        if width * height > MAX_TABLE_CELLS:
            return passages
        budget.spend(width * height * STEPS_PER_TABLE_CELL, "A table")
        header_rows = 0
        while header_rows < height - 1 and _is_header(layout.rows[top + header_rows]):
            header_rows += 1
        found = _measured(_completed(cells, height, width), height, width, header_rows)
        return [*before, table_passage(found, table), *after]

    def _cells(self, layout: _Layout, passages: Sequence[Passage], depth: int) -> list[Cell]:
        """Those of the rows that these passages are in, and of the rows between."""
        contents: dict[Place | None, list[Passage]] = {}
        for passage in passages:
            contents.setdefault(_table_and_cell(passage, depth)[1], []).append(passage)
        if not contents.keys() <= layout.positions.keys():
            return []
        starts = [layout.positions[cell].rows.start for cell in contents if cell]
        first, end = min(starts), max(starts) + 1
        cells = []
        for row in layout.rows[first:end]:
            for place in row:
                rows, columns = layout.positions[place]
                inside = self.gathered(contents.get(place, ()), depth + 1)
                row_span = min(rows.stop, end) - rows.start
                cells.append(Cell(rows.start, columns.start, row_span, len(columns), inside, _NOWHERE, place))
        return cells


def _layout(table: Place) -> _Layout:
    rows = list(_rows(table))
    positions = _positions(rows)
    width = max((columns.stop for _, columns in positions.values()), default=0)
    area = sum((min(down.stop, len(rows)) - down.start) * len(across) for down, across in positions.values())
    return _Layout(rows, positions, area < width * len(rows), len(positions) <= 1)


def _table_and_cell(passage: Passage, depth: int) -> tuple[Place | None, Place | None]:
    """The table that a passage is in, inside `depth` others, and its cell of that."""
    if not passage.place or not passage.place.within("Table"):
        return None, None
    table = None
    for place in passage.place.lineage():
        if place.role == "Table":
            table = place
        elif table and place.role in CELLS:
            if not depth:
                return table, place
            table, depth = None, depth - 1
    return None, None


def _rows(place: Place) -> Iterator[list[Place]]:
    cells = [child for child in place.children if child.role in CELLS]
    if cells or place.role == "TR":
        yield cells
    for child in place.children:
        if child.role not in CELLS:
            yield from _rows(child)


def _positions(rows: Sequence[Sequence[Place]]) -> dict[Place, _Position]:
    """Each cell takes the first column that no cell from above takes up, and spans no such column."""
    positions = {}
    taken_until: dict[int, int] = {}
    for number, cells in enumerate(rows):
        budget.spend()
        column = 0
        for cell in cells:
            while taken_until.get(column, 0) > number:
                column += 1
            limit = min(column + cell.element.column_span, MAX_TABLE_COLUMNS)
            end = column + 1
            while end < limit and taken_until.get(end, 0) <= number:
                end += 1
            below = number + max(cell.element.row_span, 1)
            positions[cell] = _Position(range(number, below), range(column, end))
            taken_until.update(dict.fromkeys(range(column, end), below))
            column = end
    return positions


def _is_header(row: Sequence[Place]) -> bool:
    return bool(row) and (row[0].within("THead") is not None or all(cell.role == "TH" for cell in row))


def _completed(cells: list[Cell], height: int, width: int) -> list[Cell]:
    """With an empty cell wherever there is none, row by row."""
    covered = {(row, column) for cell in cells for row in cell.rows for column in cell.columns}
    for row in range(height):
        cells += [Cell(row, at, 1, 1, (), _NOWHERE) for at in range(width) if (row, at) not in covered]
    return sorted(cells, key=lambda cell: (cell.row, cell.column))


def _measured(cells: list[Cell], height: int, width: int, header_rows: int) -> Table:
    """The structure has no boxes, so a cell's is where the texts of its rows and of its columns cross."""
    texts = [(cell, enclosing(line.box for line in cell.lines)) for cell in cells if cell.lines]
    is_turned = texts[0][0].lines[0].angle % 180 == 90 and texts[-1][0].lines[0].angle % 180 == 90
    if is_turned:
        texts = [(cell, _transposed(box)) for cell, box in texts]
    xs = _extents([(cell.columns, (box.x0, box.x1)) for cell, box in texts], width)
    ys = _extents([(cell.rows, (box.y0, box.y1)) for cell, box in texts], height)
    measured = []
    for cell in cells:
        across = [x for column in cell.columns for x in xs[column]]
        down = [y for row in cell.rows for y in ys[row]]
        box = Rect(min(across), min(down), max(across), max(down))
        box = enclosing([_transposed(box) if is_turned else box, *(line.box for line in cell.lines)])
        measured.append(cell._replace(box=box))
    return Table(measured, enclosing(cell.box for cell in measured), height, width, header_rows)


def _transposed(box: Rect) -> Rect:
    return Rect(box.y0, box.x0, box.y1, box.x1)


def _extents(texts: Sequence[tuple[range, _Extent]], count: int) -> list[_Extent]:
    """Of each row or column. One with no text of its own has no size, and lies where the one before ends."""
    known: dict[int, _Extent] = {}
    for taken, (low, high) in texts:
        if len(taken) == 1:
            before = known.get(taken.start, (low, high))
            known[taken.start] = min(low, before[0]), max(high, before[1])
    reached = min(low for _, (low, _) in texts)
    extents = []
    for number in range(count):
        extents.append(known.get(number, (reached, reached)))
        reached = extents[-1][1]
    return extents
