"""Plain text."""

from functools import partial
from typing import BinaryIO

from fixedpage.formats.text.pages import read_pages
from fixedpage.formats.text.spaced import spaced_text
from fixedpage.model import Document, Page, WriteContext
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.layout import layout_of


def write_text(document: Document, out: BinaryIO, context: WriteContext, *, layout: bool = False) -> None:
    """UTF-8, with a form feed between pages. With `layout`, spaces keep the text where it is on the page."""
    for data in read_pages(document, context, partial(_encoded, layout)):
        out.write(data)


def _encoded(is_spaced: bool, index: int, page: Page, passages: list[Passage]) -> bytes:
    layout = layout_of(page, passages)
    text = spaced_text(layout) if is_spaced else layout.text
    return ("\f" + text if index else text).encode()
