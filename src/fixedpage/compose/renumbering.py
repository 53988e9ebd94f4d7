"""Carrying what refers to pages from one document into another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from fixedpage.model.navigation import Bookmark, Destination, Link, NamedDestination, Target
from fixedpage.model.structure import ContentRef, ObjectRef, StructureElement
from fixedpage.model.values import (
    Dictionary,
    Form,
    Name,
    PageRef,
    Ref,
    Stream,
    Value,
    as_dictionary,
    as_list,
    as_text,
    direct,
)

Child = StructureElement | ContentRef | ObjectRef

# Arrays in which a position means nothing, so that what is gone leaves no null behind.
_SETS = frozenset({"Annots", "B", "CO", "Fields", "Kids", "Next", "Threads"})


class Renumbering:
    """Rewrites links, outlines, structure and values. What leads to an absent page becomes None.

    The first five methods change nothing here, and are for subclasses to override.
    """

    def page(self, index: int) -> int | None:
        """The new index of a page."""
        return index

    def name(self, name: str) -> str | None:
        """The new name of a destination."""
        return name

    def key(self, key: str) -> str | None:
        """The new key of an indirect object."""
        return key

    def content(self, ref: Ref) -> Value:
        """What an indirect object holds in the new document."""
        return self.value(ref.value)

    def destination(self, destination: Destination) -> Destination | None:
        page = self.page(destination.page)
        return None if page is None else destination._replace(page=page)

    def target(self, target: Target | None) -> Target | None:
        if isinstance(target, Destination):
            return self.destination(target)
        if isinstance(target, NamedDestination):
            name = self.name(target.name)
            return None if name is None else NamedDestination(name)
        return target

    def links(self, links: Iterable[Link]) -> list[Link]:
        return [link._replace(target=target) for link in links if (target := self.target(link.target))]

    def bookmark(self, bookmark: Bookmark, children: Sequence[Bookmark]) -> Bookmark:
        extras = bookmark.extras and self.dictionary(bookmark.extras)
        return bookmark._replace(target=self.target(bookmark.target), children=children, extras=extras)

    def outline(self, bookmarks: Iterable[Bookmark]) -> list[Bookmark]:
        return [self.bookmark(bookmark, self.outline(bookmark.children)) for bookmark in bookmarks]

    def element(self, element: StructureElement, children: list[Child]) -> StructureElement:
        return replace(element, children=children, extras=element.extras and self.dictionary(element.extras))

    def reference(self, reference: ContentRef | ObjectRef) -> ContentRef | ObjectRef | None:
        page = self.page(reference.page)
        if page is None:
            return None
        if isinstance(reference, ContentRef):
            return ContentRef(page, reference.name)
        annotation = self.ref(reference.annotation)
        return ObjectRef(page, annotation) if annotation else None

    def structure(self, elements: Iterable[StructureElement]) -> list[StructureElement]:
        return [self._subtree(element) for element in elements]

    def _subtree(self, element: StructureElement) -> StructureElement:
        children = [
            self._subtree(child) if isinstance(child, StructureElement) else self.reference(child)
            for child in element.children
        ]
        return self.element(element, [child for child in children if child])

    def ref(self, ref: Ref) -> Ref | None:
        key = self.key(ref.key)
        return None if key is None else Ref(key, load=lambda: self.content(ref))

    def value(self, value: Value) -> Value:
        if isinstance(value, Ref):
            return self.ref(value)
        if isinstance(value, PageRef):
            page = self.page(value.page)
            return None if page is None else PageRef(page)
        if isinstance(value, dict):
            return self._go_to(value) if as_text(value.get("S")) == "GoTo" else self.dictionary(value)
        if isinstance(value, list):
            return self.view(value) if _is_destination(value) else [self.value(item) for item in value]
        if isinstance(value, Stream):
            return Stream(self.dictionary(value.entries), value.data)
        return self.form(value) if isinstance(value, Form) else value

    def form(self, form: Form) -> Form:
        return form._replace(entries=form.entries and self.dictionary(form.entries))

    def view(self, destination: list[Value]) -> Value:
        """An explicit PDF destination: a page, and how to show it."""
        page = self.value(direct(destination[0]))
        return None if page is None else [page, *map(direct, destination[1:])]

    def dictionary(self, entries: Dictionary) -> Dictionary:
        result: Dictionary = {}
        for key, old in entries.items():
            if key == "Dest":
                new = self._place(old)
            elif key in _SETS and isinstance(direct(old), list):
                new = [item for item in map(self.value, as_list(old)) if item is not None]
            elif key in ("A", "OpenAction") and isinstance(old, Ref) and self._is_dead(old.value):
                new = None
            else:
                new = self.value(old)
            if new is not None:
                result[key] = new
        return result

    def leads_nowhere(self, annotation: Value) -> bool:
        """Whether this is a link annotation whose destination is gone."""
        entries = as_dictionary(annotation)
        if as_text(entries.get("Subtype")) != "Link":
            return False
        if "Dest" in entries:
            return self._place(entries["Dest"]) is None
        return self._is_dead(direct(entries.get("A")))

    def _is_dead(self, action: Value) -> bool:
        goes = isinstance(action, list) or as_text(as_dictionary(action).get("S")) == "GoTo"
        return goes and self.value(action) is None

    def _go_to(self, action: Dictionary) -> Value:
        rest = self.dictionary({key: value for key, value in action.items() if key != "D"})
        place = self._place(action.get("D"))
        if place is not None:
            return {**rest, "D": place}
        following = rest.get("Next")
        if not isinstance(following, list):
            return following
        return {**as_dictionary(following[0]), "Next": following[1:]} if following else None

    def _place(self, destination: Value) -> Value:
        """A PDF destination, whether named or explicit."""
        destination = direct(destination)
        if not isinstance(destination, str | bytes):
            return self.value(destination)
        old = as_text(destination)
        new = self.name(old)
        return destination if new == old else new


def _is_destination(array: list[Value]) -> bool:
    return len(array) > 1 and isinstance(array[0], PageRef) and isinstance(direct(array[1]), Name)
