"""Markdown tables. They have no spans, so what a cell spans is left empty."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from fixedpage.textlayout.blocks import Line
from fixedpage.textlayout.lines import enclosing
from fixedpage.textlayout.pieces import direction
from fixedpage.textlayout.structure_places import CELLS, Place

_WIDEST = 1000
"""Spans make a table no wider than this."""


def pipe_table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the head, since Markdown knows no table without one."""
    width = max(map(len, rows))
    head = [*rows[0], *[""] * (width - len(rows[0]))]
    body = [[*row, *[""] * (min(width, _WIDEST) - len(row))] for row in rows[1:]]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * width, *body))


def grid(table: Place, texts: Mapping[Place, str]) -> list[list[str]]:
    """The rows of a structured table that have any text, with each cell in its column."""
    rows = []
    spanned: dict[int, int] = {}
    """The last row that a cell from above takes up, by column."""
    for number, cells in enumerate(_rows(table)):
        row: list[str] = []
        for cell in cells:
            while spanned.get(len(row), -1) >= number:
                row.append("")
            width = max(min(cell.element.column_span, _WIDEST - len(row)), 1)
            spanned |= dict.fromkeys(range(len(row), len(row) + width), number + cell.element.row_span - 1)
            row += [texts.get(cell, ""), *[""] * (width - 1)]
        if any(row):
            rows.append(row)
    return rows


def _rows(place: Place) -> Iterator[list[Place]]:
    if cells := [child for child in place.children if child.role in CELLS]:
        yield cells
    for child in place.children:
        if child.role not in CELLS:
            yield from _rows(child)


def aligned_cells(lines: Sequence[Line]) -> list[list[Line | None]] | None:
    """Lines with tabs as rows of cells, each in its column. None if they form no columns."""
    rows = [list(_cells(line)) for line in lines]
    columns: list[list[float]] = []
    for start, end in sorted(_extent(cell) for row in rows if len(row) > 1 for cell in row):
        if columns and start < columns[-1][1]:
            columns[-1][1] = max(columns[-1][1], end)
        else:
            columns.append([start, end])
    if not 1 < len(columns) <= _WIDEST:
        return None
    table: list[list[Line | None]] = []
    for row in rows:
        table.append([None] * len(columns))
        for cell in row:
            start = _extent(cell)[0]
            column = next((at for at, (_, end) in enumerate(columns) if start < end), len(columns) - 1)
            if table[-1][column]:
                return None
            table[-1][column] = cell
    return [row[::-1] for row in table] if 2 * sum(line.rtl for line in lines) > len(lines) else table


def _cells(line: Line) -> Iterator[Line]:
    at = 0
    for text in line.text.split("\t"):
        words = line.words[at : (at := at + len(text.split()))]
        yield line._replace(words=words, box=enclosing(word.box for word in words), text=text)


def _extent(cell: Line) -> tuple[float, float]:
    cos, sin = direction(cell.angle)
    along = [x * cos + y * sin for x, y in cell.box.corners]
    return min(along), max(along)
