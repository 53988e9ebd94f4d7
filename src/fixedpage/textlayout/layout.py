"""Lays out the text of one page. This is where the API and search begin."""

from __future__ import annotations

from collections.abc import Sequence

from fixedpage.model import Document, Page
from fixedpage.textlayout.blocks import Block, PageLayout, Passage
from fixedpage.textlayout.passages import read_page


def page_layout(document: Document, index: int, page: Page | None = None) -> PageLayout:
    """Lay out the text of a page. Pass `page` if it is loaded already."""
    page = page or document.page(index)
    return layout_of(page, read_page(document, index, page).passages)


def layout_of(page: Page, passages: Sequence[Passage]) -> PageLayout:
    blocks = [Block(each.role, each.lines, each.box, each.table) for each in passages if each.lines]
    return PageLayout(page.width, page.height, blocks)
