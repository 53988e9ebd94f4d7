"""Plain text."""

from typing import BinaryIO

from fixedpage.formats.text.layout import layout_of
from fixedpage.formats.text.passages import Passage
from fixedpage.formats.text.write.pages import read_pages
from fixedpage.model import Document, Page, WriteContext


def write_text(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """UTF-8, with a form feed between pages."""
    for data in read_pages(document, context, _encoded):
        out.write(data)


def _encoded(index: int, page: Page, passages: list[Passage]) -> bytes:
    return (("\f" if index else "") + layout_of(page, passages).text).encode()
