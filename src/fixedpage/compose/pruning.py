"""What a selection keeps of the PDF-shaped values: annotations, forms and threads."""

from __future__ import annotations

from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from fixedpage.compose.renumbering import Renumbering
from fixedpage.compose.tree_pruning import ROOT
from fixedpage.model.document import Page
from fixedpage.model.values import Dictionary, Ref, Value, as_dictionary, as_list

if TYPE_CHECKING:
    from fixedpage.compose.selection import Selection


def _annotations(page: Page) -> list[Ref]:
    return [item for item in as_list(page.extras.get("Annots")) if isinstance(item, Ref)]


class Kept(Renumbering):
    """Leads to the first copy of each page, and prunes forms and threads."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._index = selection.index
        self._seen: set[Ref] = set()

    def note(self, page: Page) -> None:
        """A chosen page was loaded, so it need not be loaded again to learn that its annotations stay."""
        self._seen.update(_annotations(page))

    def page(self, index: int) -> int | None:
        positions = self._selection.positions.get(index)
        return positions[0] if positions else None

    def name(self, name: str) -> str | None:
        return name if name in self._selection.destinations else None

    def key(self, key: str) -> str | None:
        return None if key in self._index.fields.labelled and key not in self._fields else key

    def content(self, ref: Ref) -> Value:
        fields = self._index.fields
        if ref.key in fields.labelled:
            # This one is loaded already. Loading a field with all its kids for each selection is quadratic.
            ref = fields.items[fields.labelled[ref.key][0]]
        if not isinstance(ref.value, dict):
            return self.value(ref.value)
        is_annotation = "Rect" in ref.value and "Subtype" in ref.value
        if is_annotation and ref not in self._seen and ref.key not in self._copies:
            return None  # a reply or an action would otherwise bring it along from a dropped page
        if "Kids" in ref.value and ref.key in fields.labelled:
            entries = self.dictionary({key: value for key, value in ref.value.items() if key != "Kids"})
            return {**entries, "Kids": self._kids(self._fields[ref.key])}
        return self.value(self._rethreaded.get(ref.key, ref.value))

    def acro_form(self) -> Dictionary | None:
        if not self._index.fields.items or not self._fields:
            return None
        form = as_dictionary(self._selection.source.extras.get("AcroForm"))
        # An XFA form describes the whole document, and would replace the selection where it is understood.
        form = {key: value for key, value in form.items() if key not in ("Fields", "CO", "XFA")}
        order = self._index.calculation_order
        if calculated := sorted(order.keys() & self._fields.keys(), key=order.__getitem__):
            form["CO"] = [self._index.fields.items[self._fields[key]] for key in calculated]
        return {**self.dictionary(form), "Fields": self._kids(ROOT)}

    @cached_property
    def _copies(self) -> dict[str, list[Ref]]:
        """The annotations on the chosen pages, each with its copies on repeated pages."""
        copies: dict[str, list[Ref]] = {}
        for index, positions in self._selection.positions.items():
            page = self._selection.source.page(index)
            repeats = [self._selection.repeats[position] for position in positions[1:]]
            for ref in _annotations(page):
                copies[ref.key] = [repeat.copy(ref) for repeat in repeats]
        return copies

    @cached_property
    def _branches(self) -> dict[int, list[int]]:
        return self._index.fields.branches(self._copies)

    @cached_property
    def _fields(self) -> dict[str, int]:
        """The fields and widgets that are left, by key."""
        items = self._index.fields.items
        return {items[number].key: number for numbers in self._branches.values() for number in numbers}

    def _kids(self, parent: int) -> list[Value]:
        kids: list[Value] = []
        for number in self._branches.get(parent, ()):
            field = self._index.fields.items[number]
            kids += [self.ref(field), *self._copies.get(field.key, ())]
        return kids

    @cached_property
    def _articles(self) -> list[tuple[Value, list[Ref]]]:
        """The threads that are left, each with its beads."""
        beads = sorted(bead for page in self._selection.positions for bead in self._index.beads.get(page, ()))
        return [
            (self._index.threads[thread], [bead.ref for bead in group])
            for thread, group in groupby(beads, lambda bead: bead.thread)
        ]

    @cached_property
    def _rethreaded(self) -> dict[str, Dictionary]:
        """Threads and beads by key, linked past the beads that are gone."""
        linked: dict[str, Dictionary] = {}
        for thread, beads in self._articles:
            if isinstance(thread, Ref):
                linked[thread.key] = {**as_dictionary(thread), "F": beads[0]}
            for at, bead in enumerate(beads):
                following = beads[(at + 1) % len(beads)]
                linked[bead.key] = {**as_dictionary(bead), "T": thread, "V": beads[at - 1], "N": following}
        return linked

    def threads(self) -> list[Value]:
        return [
            self.value(thread if isinstance(thread, Ref) else {**as_dictionary(thread), "F": beads[0]})
            for thread, beads in self._articles
        ]


class Repeated(Renumbering):
    """For a further copy of a page, which has annotations of its own and links to itself."""

    def __init__(self, selection: Selection, kept: Kept, position: int) -> None:
        self._kept = kept
        self._position = position
        self._original = selection.indices[position]
        self._source = selection.source

    @cached_property
    def _own(self) -> set[Ref]:
        return set(_annotations(self._source.page(self._original)))

    def page(self, index: int) -> int | None:
        return self._position if index == self._original else self._kept.page(index)

    def name(self, name: str) -> str | None:
        return self._kept.name(name)

    def ref(self, ref: Ref) -> Ref | None:
        return self.copy(ref) if ref in self._own else self._kept.ref(ref)

    def copy(self, annotation: Ref) -> Ref:
        return Ref(f"{annotation.key}@{self._position}", load=lambda: self.content(annotation))
