"""Making the passage of a table: its cells in page space, and its lines in reading order."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from fixedpage.geometry import Matrix, Rect
from fixedpage.textlayout.blocks import Cell, Line, Passage, Table
from fixedpage.textlayout.lines import line_of, tabbed
from fixedpage.textlayout.pieces import direction
from fixedpage.textlayout.reading_order import is_right_to_left
from fixedpage.textlayout.segments import Segment, frames_of, rows_of
from fixedpage.textlayout.structure_places import Place
from fixedpage.textlayout.tables.grid import Grid

_LEVEL_CELLS_EMS = 0.7
"""Cells whose baselines differ by less are on one line."""


def table_of(grid: Grid, angle: float) -> Table:
    """`angle` is that of the grid's frame. The first column of a right-to-left table is on the right."""
    to_page = Matrix.rotation(angle)
    xs, ys = grid.xs, grid.ys
    height, width = len(ys) - 1, len(xs) - 1
    rtl = is_right_to_left(phrase.segment for phrase in grid.phrases)
    cells = []
    for cell in grid.cells:
        rows, columns = cell.rows, cell.columns
        box = Rect(xs[columns.start], ys[rows.start], xs[columns.stop], ys[rows.stop]).transformed(to_page)
        passages = list(_passages([phrase.segment for phrase in cell.phrases], rtl))
        column = width - columns.stop if rtl else columns.start
        cells.append(Cell(rows.start, column, len(rows), len(columns), passages, box))
    cells.sort(key=attrgetter("row", "column"))
    box = Rect(xs[0], ys[0], xs[-1], ys[-1]).transformed(to_page)
    return Table(cells, box, height, width, min(grid.header_rows, height - 1))


def _passages(segments: Sequence[Segment], rtl: bool) -> Iterator[Passage]:
    for frame in frames_of(segments):
        yield Passage("P", [line_of(row, rtl, math.inf) for row in rows_of(frame)])


def table_passage(table: Table, place: Place | None = None) -> Passage:
    lines = [line for _, row in groupby(table.cells, attrgetter("row")) for line in _row_lines(row)]
    return Passage("Table", lines, place, table=table)


def _row_lines(cells: Iterable[Cell]) -> list[Line]:
    """The cells of a row in turn. One that begins level with the end of the one before goes on its line."""
    lines: list[list[Line]] = []
    for cell in cells:
        for number, line in enumerate(cell.lines):
            if lines and not number and _are_level(lines[-1][-1], line):
                lines[-1].append(line)
            else:
                lines.append([line])
    return [tabbed(parts) for parts in lines]


def _are_level(one: Line, other: Line) -> bool:
    cos, sin = direction(one.angle)
    (x0, y0), (x1, y1) = one.words[0].origin, other.words[0].origin
    drop = (y1 - y0) * cos - (x1 - x0) * sin
    return one.angle == other.angle and abs(drop) < _LEVEL_CELLS_EMS * one.words[0].size
