"""A structure for documents that have none, and for the text that a structure leaves out (XPS M9.9)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from fixedpage.compose.view import DocumentView, derived
from fixedpage.model import Document, Page, StructureElement
from fixedpage.textlayout.structure_places import Places
from fixedpage.textlayout.tagging.naming import with_names
from fixedpage.textlayout.tagging.page_tags import PageTags
from fixedpage.textlayout.tagging.tree import merged_structure
from fixedpage.textlayout.typed_blocks import BlockReader

__all__ = ["with_inferred_structure"]


def with_inferred_structure(document: Document) -> Document:
    """A view in which all text and figures are in named groups that the structure refers to.

    The pages look the same. Running heads and feet are marked as artifacts, and a figure has only
    the description that the document gives it. What the document's own structure says is kept.
    Loading a page lays out no more than the two pages on each side of it; `structure` lays out all.
    """
    return _Tagged(document)


class _Tagged(DocumentView):
    def __init__(self, source: Document) -> None:
        super().__init__(source)
        self.markup_bytes = source.markup_bytes
        self.page_records = source.page_records
        self._reader = BlockReader(source)

    def __reduce__(self) -> tuple[type[_Tagged], tuple[Document]]:
        return _Tagged, (self.source,)

    def page(self, index: int) -> Page:
        page, tags = self._tags(index)
        return replace(page, children=with_names(page.children, tags.labels))

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        pages = (self._tags(index)[1] for index in range(self.page_count))
        return merged_structure(self.source.structure, pages, derived(self.source, Places).has_headings)

    def _tags(self, index: int) -> tuple[Page, PageTags]:
        page, blocks, text = self._reader.page(index)
        entries = derived(self.source, Places).pages.get(index, [])
        tags = PageTags(index, blocks, entries)
        tags.mark_decoration(text.pieces)
        tags.mark_lettering(text.artwork.lettering)
        return page, tags
