"""The tables of a whole document, each joined across its pages."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from operator import attrgetter

from fixedpage.formats.text.pages import read_pages
from fixedpage.model import Document, Page, WriteContext
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.tables.continuation import JoinedTable, TablePart, joined_tables, table_parts


def document_tables(document: Document, context: WriteContext) -> Iterator[JoinedTable]:
    """There is a warning if there is none."""
    is_empty = True
    for table in joined_tables(chain.from_iterable(read_pages(document, context, _parts))):
        is_empty = False
        yield table
    if is_empty:
        context.log.warn("No table was found. For all the text in its columns, use: fixedpage text --layout")


def _parts(index: int, page: Page, passages: list[Passage]) -> list[TablePart]:
    return table_parts(index, page.height, passages, attrgetter("text"))
