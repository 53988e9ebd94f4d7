"""The base of lazy views, which change another document's pages as they load; and a cache per document."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from fixedpage.model.document import Attachment, Document, Page, Properties

if TYPE_CHECKING:
    from fixedpage.model.navigation import Bookmark, Destination
    from fixedpage.model.printing import PrintSettings
    from fixedpage.model.structure import StructureElement
    from fixedpage.model.values import Dictionary

T = TypeVar("T")


def derived(document: Document, build: Callable[[Document], T]) -> T:
    """`build(document)`, worked out when first asked for and kept for as long as the document is."""
    kept: dict[object, T] = vars(document).setdefault("_derived", {})
    if build not in kept:
        kept[build] = build(document)
    return kept[build]


class DocumentView(Document):
    """Delegates everything to `source`. A subclass overrides what it changes."""

    def __init__(self, source: Document) -> None:
        self.source = source
        self.format = source.format
        self.page_count = source.page_count
        self.is_plainly_composited = source.is_plainly_composited

    def page(self, index: int) -> Page:
        return self.source.page(index)

    def page_size(self, index: int) -> tuple[float, float]:
        return self.source.page_size(index)

    def print_settings(self, index: int | None = None) -> PrintSettings:
        return self.source.print_settings(index)

    def attachments(self) -> Iterator[Attachment]:
        return self.source.attachments()

    def facts(self) -> Mapping[str, object]:
        return self.source.facts()

    @cached_property
    def properties(self) -> Properties:
        return self.source.properties

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        return self.source.outline

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        return self.source.destinations

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        return self.source.structure

    @cached_property
    def extras(self) -> Dictionary:
        return self.source.extras
