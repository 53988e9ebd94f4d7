"""What belongs to each page of a document, so that a selection need not look at the others."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

from fixedpage.compose.renumbering import Child
from fixedpage.compose.tree_pruning import Forest
from fixedpage.model.document import Document
from fixedpage.model.navigation import Bookmark, Destination, NamedDestination
from fixedpage.model.structure import StructureElement
from fixedpage.model.values import PageRef, Ref, Value, as_dictionary, as_list, as_text, direct

EVERY_PAGE = "every page"
"""The label of bookmarks that lead out of the document."""


class Bead(NamedTuple):
    """A piece of an article (ISO 32000-1 §12.4.3). Beads sort into reading order."""

    thread: int
    position: int
    ref: Ref


class PageIndex:
    """Each part is built when it is first needed."""

    def __init__(self, document: Document) -> None:
        self._document = document

    @cached_property
    def names(self) -> dict[int, list[tuple[int, str]]]:
        """The named destinations on each page, each with its position among all."""
        names: dict[int, list[tuple[int, str]]] = {}
        for position, (name, destination) in enumerate(self._document.destinations.items()):
            names.setdefault(destination.page, []).append((position, name))
        return names

    @cached_property
    def outline(self) -> Forest[Bookmark]:
        """Labelled by page."""
        return Forest(self._document.outline, lambda bookmark: bookmark.children, self._page_of)

    def _page_of(self, bookmark: Bookmark) -> Hashable:
        target = bookmark.target
        if isinstance(target, NamedDestination):
            target = self._document.destinations.get(target.name)
        if isinstance(target, Destination):
            return target.page
        action = as_text(as_dictionary((bookmark.extras or {}).get("A")).get("S"))
        return EVERY_PAGE if target or action not in ("", "GoTo") else None

    @cached_property
    def structure(self) -> Forest[Child]:
        """Labelled by page."""
        return Forest[Child](
            self._document.structure,
            lambda item: item.children if isinstance(item, StructureElement) else (),
            lambda item: None if isinstance(item, StructureElement) else item.page,
        )

    @cached_property
    def fields(self) -> Forest[Ref]:
        """Form fields and their widgets, labelled by key."""
        seen: set[Ref] = set()

        def unseen(array: Value) -> list[Ref]:
            refs = list(dict.fromkeys(ref for ref in as_list(array) if isinstance(ref, Ref)))
            refs = [ref for ref in refs if ref not in seen]
            seen.update(refs)
            return refs

        roots = unseen(as_dictionary(self._document.extras.get("AcroForm")).get("Fields"))
        return Forest(roots, lambda field: unseen(as_dictionary(field).get("Kids")), lambda field: field.key)

    @cached_property
    def calculation_order(self) -> dict[str, int]:
        order = as_list(as_dictionary(self._document.extras.get("AcroForm")).get("CO"))
        return {field.key: position for position, field in enumerate(order) if isinstance(field, Ref)}

    @cached_property
    def threads(self) -> Sequence[Value]:
        return as_list(self._document.extras.get("Threads"))

    @cached_property
    def beads(self) -> dict[int, list[Bead]]:
        """The beads on each page."""
        beads: dict[int, list[Bead]] = {}
        seen: set[Ref] = set()
        for number, thread in enumerate(self.threads):
            bead = as_dictionary(thread).get("F")
            while isinstance(bead, Ref) and bead not in seen:
                seen.add(bead)
                entries = as_dictionary(bead)
                if isinstance(page := direct(entries.get("P")), PageRef):
                    beads.setdefault(page.page, []).append(Bead(number, len(seen), bead))
                bead = entries.get("N")
        return beads
