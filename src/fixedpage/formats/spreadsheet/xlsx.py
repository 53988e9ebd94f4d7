"""An Excel workbook, with a sheet for each table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from io import BytesIO
from typing import Any, BinaryIO

from xlsxwriter import Workbook

from fixedpage.errors import Log
from fixedpage.formats.spreadsheet.numbers import ColumnOfNumbers
from fixedpage.formats.spreadsheet.tables import document_tables
from fixedpage.model import Document, WriteContext
from fixedpage.textlayout.tables.continuation import JoinedTable, TextCell

_TEXT_FORMAT = "@"
_MIN_WIDTH_CHARACTERS, _MAX_WIDTH_CHARACTERS = 6, 60
_PADDING_CHARACTERS = 2
_UNDATED = datetime(1980, 1, 1)
"""Stands for the time of writing, so that the same input gives the same bytes."""


def write(document: Document, out: BinaryIO, context: WriteContext) -> None:
    out.write(_workbook(enumerate(document_tables(document, context), 1), context.log))


def table_files(document: Document, context: WriteContext) -> Iterator[bytes]:
    for numbered in enumerate(document_tables(document, context), 1):
        yield _workbook([numbered], context.log)


def _workbook(tables: Iterable[tuple[int, JoinedTable]], log: Log) -> bytes:
    data = BytesIO()
    book = Workbook(data, {"in_memory": True})
    book.set_properties({"created": _UNDATED})
    formats = _Formats(book)
    for number, table in tables:
        if not _fill(book.add_worksheet(f"Table {number}"), table, formats):
            log.damage(
                f"Table {number} has more rows, or a longer cell, than a sheet can hold. Write it as CSV."
            )
    book.close()
    return data.getvalue()


class _Formats:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[str, bool], Any] = {}

    def get(self, number_format: str, is_header: bool) -> Any:
        key = number_format, is_header
        if key not in self._made:
            wraps = number_format == _TEXT_FORMAT
            properties = {"num_format": number_format, "bold": is_header, "text_wrap": wraps, "valign": "top"}
            self._made[key] = self._book.add_format(properties)
        return self._made[key]


def _fill(sheet: Any, table: JoinedTable, formats: _Formats) -> bool:
    """Gives whether everything had room."""
    columns: list[list[TextCell]] = [[] for _ in range(table.column_count)]
    for cell in table.cells:
        columns[cell.column].append(cell)
    is_whole = True
    for at, cells in enumerate(columns):
        numbers = ColumnOfNumbers(cell.text for cell in cells)
        sheet.set_column(at, at, _width(cells))
        for cell in cells:
            number = numbers.number(cell.text)
            style = formats.get(number.format if number else _TEXT_FORMAT, cell.row < table.header_rows)
            if cell.row_span > 1 or cell.column_span > 1:
                last = cell.row + cell.row_span - 1, at + cell.column_span - 1
                sheet.merge_range(cell.row, at, *last, "", style)
            if number:
                is_whole &= not sheet.write_number(cell.row, at, number.value, style)
            elif cell.text:
                is_whole &= not _write_text(sheet, cell, style)
    return is_whole


def _write_text(sheet: Any, cell: TextCell, style: Any) -> int:
    """Gives XlsxWriter's error code."""
    text = cell.text
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        return int(sheet.write_rich_string(cell.row, cell.column, text[0], text[1], text[2:], style))
    return int(sheet.write_string(cell.row, cell.column, text, style))


def _width(cells: Iterable[TextCell]) -> int:
    lines = (line for cell in cells if cell.column_span == 1 for line in cell.text.split("\n"))
    longest = max(map(len, lines), default=0)
    return min(max(longest + _PADDING_CHARACTERS, _MIN_WIDTH_CHARACTERS), _MAX_WIDTH_CHARACTERS)
