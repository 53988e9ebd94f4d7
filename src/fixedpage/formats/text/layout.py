"""The text of a page in reading order."""

from __future__ import annotations

from fixedpage.formats.text.elements import Block, Line, PageLayout, Word
from fixedpage.model import Document, Glyphs, Page
from fixedpage.model.traversal import leaves

__all__ = ["Block", "Line", "PageLayout", "Word", "page_layout"]


def page_layout(document: Document, index: int, page: Page | None = None) -> PageLayout:
    """Lay out the text of a page. Pass `page` if it is loaded already."""
    page = page or document.page(index)
    blocks = []
    for node, matrix, _ in leaves(page.children):
        if isinstance(node, Glyphs) and node.text.strip():
            box = node.box().transformed(matrix)
            word = Word(
                node.text, box, "", node.size * matrix.stretch, matrix.apply(node.x, node.y), box.width
            )
            blocks.append(Block("P", [Line([word], box, word.text, node.rtl)], box))
    return PageLayout(page.width, page.height, blocks)
