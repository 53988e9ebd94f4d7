"""The logical structure: what the marks on the pages are, and in which order they are read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fixedpage.model.values import Dictionary, Ref


class ContentRef(NamedTuple):
    """The groups on a page whose `Semantics.name` is `name`. There may be none."""

    page: int
    name: str


class ObjectRef(NamedTuple):
    """One of a page's Annots."""

    page: int
    annotation: Ref


@dataclass(slots=True)
class StructureElement:
    """`role` is one of PDF's standard types (P, L, LI, Table, Figure...), or a key of the RoleMap."""

    role: str
    children: list[StructureElement | ContentRef | ObjectRef] = field(default_factory=list)
    alt: str | None = None
    """A figure without one takes it from the `Semantics` of its content."""
    actual_text: str | None = None
    language: str | None = None
    row_span: int = 1
    column_span: int = 1
    extras: Dictionary | None = None
    """Further entries of a PDF structure element: ID, T, E, C, R, and A, which then holds the spans too."""


def content_refs(elements: Iterable[StructureElement]) -> Iterator[ContentRef]:
    """All content, in reading order."""
    for element in elements:
        for child in element.children:
            if isinstance(child, StructureElement):
                yield from content_refs([child])
            elif isinstance(child, ContentRef):
                yield child
