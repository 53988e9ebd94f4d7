"""Plain text."""

from typing import BinaryIO

from fixedpage.formats.text.layout import layout_of
from fixedpage.formats.text.write.pages import read_pages
from fixedpage.model import Document, WriteContext


def write_text(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """UTF-8, with a form feed between pages."""
    for index, (page, passages) in enumerate(read_pages(document, context.log)):
        out.write((("\f" if index else "") + layout_of(page, passages).text).encode())
