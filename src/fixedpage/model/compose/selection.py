"""Some of a document's pages, in any order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from fixedpage.errors import UsageError
from fixedpage.model.compose.forest import ROOT
from fixedpage.model.compose.index import EVERY_PAGE, PageIndex
from fixedpage.model.compose.labels import PageLabels, label_tree
from fixedpage.model.compose.renumbering import Child, Renumbering
from fixedpage.model.compose.view import DocumentView, derived
from fixedpage.model.document import Document, Page
from fixedpage.model.navigation import Bookmark, Destination
from fixedpage.model.printing import PrintSettings
from fixedpage.model.structure import ContentRef, ObjectRef, StructureElement
from fixedpage.model.values import Dictionary, Ref, Value, as_dictionary, as_list, direct


def select(document: Document, indices: Sequence[int]) -> Document:
    """The pages with these indices, without whatever points at the others. A page may be repeated."""
    for index in indices:
        if not 0 <= index < document.page_count:
            raise UsageError(f"There is no page {index + 1}: the last is {document.page_count}.")
    if len(indices) == document.page_count and all(old == new for new, old in enumerate(indices)):
        return document
    return Selection(document, list(indices))


class Selection(DocumentView):
    def __init__(self, source: Document, indices: list[int]) -> None:
        super().__init__(source)
        self.page_count = len(indices)
        self.indices = indices
        self.index = derived(source, PageIndex)
        self.positions: dict[int, list[int]] = {}
        """Where each page of the source stands here."""
        for position, page in enumerate(indices):
            self.positions.setdefault(page, []).append(position)
        self._kept = _Kept(self)
        self.repeats = {
            position: _Repeated(self, self._kept, position)
            for positions in self.positions.values()
            for position in positions[1:]
        }

    def page(self, index: int) -> Page:
        page = self.source.page(self.indices[index])
        kept = self._renumbering(index)
        extras = dict(page.extras)
        if "Annots" in extras:
            extras["Annots"] = [item for item in as_list(extras["Annots"]) if not kept.leads_nowhere(item)]
        if kept is not self._kept:
            extras.pop("B", None)
        return replace(page, links=kept.links(page.links), extras=kept.dictionary(extras))

    def _renumbering(self, position: int) -> Renumbering:
        return self.repeats.get(position, self._kept)

    def page_size(self, index: int) -> tuple[float, float]:
        return self.source.page_size(self.indices[index])

    def print_settings(self, index: int | None = None) -> PrintSettings:
        return self.source.print_settings(None if index is None else self.indices[index])

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        names = sorted(entry for page in self.positions for entry in self.index.names.get(page, ()))
        found = ((name, self._kept.destination(self.source.destinations[name])) for _, name in names)
        return {name: destination for name, destination in found if destination}

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        forest = self.index.outline
        branches = forest.branches([EVERY_PAGE, *self.positions])

        def below(parent: int) -> list[Bookmark]:
            return [self._kept.bookmark(forest.items[number], below(number)) for number in branches[parent]]

        return below(ROOT)

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        """Each run of rising pages brings its own branches, so that reading follows the new order."""
        identified: set[int] = set()
        return [element for run in self._rising_runs() for element in self._structure(run, identified)]

    def _rising_runs(self) -> Iterator[dict[int, int]]:
        run: dict[int, int] = {}
        for position, page in enumerate(self.indices):
            if run and page <= self.indices[position - 1]:
                yield run
                run = {}
            run[page] = position
        yield run

    def _structure(self, positions: dict[int, int], identified: set[int]) -> list[StructureElement]:
        forest = self.index.structure
        branches = forest.branches(positions)

        def rebuilt(number: int) -> Child:
            item = forest.items[number]
            if isinstance(item, ContentRef):
                return ContentRef(positions[item.page], item.name)
            if isinstance(item, ObjectRef):
                position = positions[item.page]
                annotation = self._renumbering(position).ref(item.annotation)
                return ObjectRef(position, annotation or item.annotation)
            numbers = [child for child in branches[number] if not self._is_dead_link(forest.items[child])]
            children = [rebuilt(child) for child in numbers]
            if item.role == "TR":
                # A row keeps its empty cells, or the others would slide into the wrong columns.
                kept = {id(forest.items[old]): new for old, new in zip(numbers, children, strict=True)}
                cells = [cell for cell in item.children if id(cell) in kept or _is_element(cell)]
                children = [kept.get(id(cell)) or _emptied(cell) for cell in cells]
            element = self._kept.element(item, children)
            if number in identified and element.extras:
                element.extras.pop("ID", None)
            identified.add(number)
            return element

        return [root for root in map(rebuilt, branches[ROOT]) if isinstance(root, StructureElement)]

    def _is_dead_link(self, item: Child) -> bool:
        return isinstance(item, ObjectRef) and self._kept.leads_nowhere(item.annotation)

    @cached_property
    def extras(self) -> Dictionary:
        source = self.source.extras
        rebuilt = ("AcroForm", "PageLabels", "Threads")
        extras = self._kept.dictionary({key: value for key, value in source.items() if key not in rebuilt})
        if labels := derived(self.source, PageLabels):
            extras["PageLabels"] = label_tree(map(labels.of, self.indices))
        if form := self._kept.acro_form():
            extras["AcroForm"] = form
        if threads := self._kept.threads():
            extras["Threads"] = threads
        if "Pages" in (names := as_dictionary(extras.get("Names"))):
            pairs = as_list(as_dictionary(names["Pages"]).get("Names"))
            present = [pair for pair in zip(pairs[::2], pairs[1::2], strict=False) if direct(pair[1])]
            extras["Names"] = {**names, "Pages": {"Names": [item for pair in present for item in pair]}}
        return extras


def _is_element(child: Child) -> bool:
    return isinstance(child, StructureElement)


def _emptied(cell: Child) -> Child:
    if isinstance(cell, StructureElement):
        return StructureElement(cell.role, row_span=cell.row_span, column_span=cell.column_span)
    return cell


def _annotations(page: Page) -> list[Ref]:
    return [item for item in as_list(page.extras.get("Annots")) if isinstance(item, Ref)]


class _Kept(Renumbering):
    """Leads to the first copy of each page, and prunes forms and threads."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._index = selection.index

    def page(self, index: int) -> int | None:
        positions = self._selection.positions.get(index)
        return positions[0] if positions else None

    def name(self, name: str) -> str | None:
        return name if name in self._selection.destinations else None

    def key(self, key: str) -> str | None:
        return None if key in self._index.fields.labelled and key not in self._fields else key

    def content(self, ref: Ref) -> Value:
        if not isinstance(ref.value, dict):
            return self.value(ref.value)
        if "Kids" in ref.value and ref.key in self._index.fields.labelled:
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
    def _widgets(self) -> dict[str, list[Ref]]:
        """The widgets on the chosen pages, each with its copies on repeated pages."""
        widgets: dict[str, list[Ref]] = {}
        for index, positions in self._selection.positions.items():
            page = self._selection.source.page(index)
            repeats = [self._selection.repeats[position] for position in positions[1:]]
            for ref in _annotations(page):
                widgets[ref.key] = [repeat.copy(ref) for repeat in repeats]
        return widgets

    @cached_property
    def _branches(self) -> dict[int, list[int]]:
        return self._index.fields.branches(self._widgets)

    @cached_property
    def _fields(self) -> dict[str, int]:
        """The fields and widgets that are left, by key."""
        items = self._index.fields.items
        return {items[number].key: number for numbers in self._branches.values() for number in numbers}

    def _kids(self, parent: int) -> list[Value]:
        kids: list[Value] = []
        for number in self._branches.get(parent, ()):
            field = self._index.fields.items[number]
            kids += [self.ref(field), *self._widgets.get(field.key, ())]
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


class _Repeated(Renumbering):
    """For a further copy of a page, which has annotations of its own and links to itself."""

    def __init__(self, selection: Selection, kept: _Kept, position: int) -> None:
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
