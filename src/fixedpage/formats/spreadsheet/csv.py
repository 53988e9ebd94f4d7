"""CSV (RFC 4180) in UTF-8, with the byte order mark by which Excel knows that."""

from __future__ import annotations

import csv
import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from io import StringIO
from typing import BinaryIO

from fixedpage.formats.spreadsheet.tables import document_tables
from fixedpage.model import Document, WriteContext
from fixedpage.textlayout.tables.continuation import JoinedTable

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_SIGNED_NUMBER = re.compile(
    r"-+|\+|[-+][$€£¥]?[\d.,]*\d(?:[eE][-+]?\d+| ?[%$€£¥])?|-\d{1,3}(?: \d{3})+(?:[.,]\d+)?"
)
# Where lists are parted by semicolons, a spreadsheet begins a cell after each, and after a quoted line end.
_INNER_FORMULA = re.compile(r'(?<=[;\n])(?="*(?:[=@]|[-+][^\s;]{0,200}[(|]))')


def write(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """All tables, with an empty line between each two."""
    for number, table in enumerate(document_tables(document, context)):
        out.write((b"\r\n" if number else BOM_UTF8) + _encoded(table))


def table_files(document: Document, context: WriteContext) -> Iterator[bytes]:
    for table in document_tables(document, context):
        yield BOM_UTF8 + _encoded(table)


def _encoded(table: JoinedTable) -> bytes:
    text = StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in table.rows)
    return text.getvalue().encode()


def _inert(text: str) -> str:
    """With an apostrophe before whatever a spreadsheet would take for a formula."""
    text = _INNER_FORMULA.sub("'", text)
    is_formula = text.startswith(_FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(text)
    return "'" + text if is_formula else text
