"""Plain text."""

from typing import BinaryIO

from fixedpage.formats.text.pages import read_pages
from fixedpage.model import Document, Page, WriteContext
from fixedpage.textlayout.layout import layout_of
from fixedpage.textlayout.passages import Passage


def write_text(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """UTF-8, with a form feed between pages."""
    for data in read_pages(document, context, _encoded):
        out.write(data)


def _encoded(index: int, page: Page, passages: list[Passage]) -> bytes:
    return (("\f" if index else "") + layout_of(page, passages).text).encode()
