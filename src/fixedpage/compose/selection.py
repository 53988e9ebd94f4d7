"""Some of a document's pages, in any order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from fixedpage.compose.page_index import EVERY_PAGE, PageIndex
from fixedpage.compose.page_labels import PageLabels, label_tree
from fixedpage.compose.pruning import Kept, Repeated
from fixedpage.compose.renumbering import Child, Renumbering
from fixedpage.compose.tree_pruning import ROOT
from fixedpage.compose.view import DocumentView, derived
from fixedpage.errors import UsageError
from fixedpage.model.document import Attachment, Document, Page
from fixedpage.model.navigation import Bookmark, Destination
from fixedpage.model.printing import PrintSettings
from fixedpage.model.structure import ContentRef, ObjectRef, StructureElement, content_refs
from fixedpage.model.values import Dictionary, as_dictionary, as_list, direct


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
        self._kept = Kept(self)
        self.repeats = {
            position: Repeated(self, self._kept, position)
            for positions in self.positions.values()
            for position in positions[1:]
        }

    def page(self, index: int) -> Page:
        page = self.source.page(self.indices[index])
        self._kept.note(page)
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

    def attachments(self) -> Iterator[Attachment]:
        """Thumbnails and 3D models do not say which page they show, so none of them stay."""
        return (each for each in self.source.attachments() if each.kind not in ("thumbnail", "model"))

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
            if item.actual_text and any(ref.page not in positions for ref in content_refs([item])):
                element.actual_text = None  # it speaks for other pages too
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
