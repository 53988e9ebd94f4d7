"""A PDF as a `Document`. Each part is read when it is first asked for."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import BinaryIO

from fixedpage.formats.pdf.read import metadata
from fixedpage.formats.pdf.read.extras import Exporter
from fixedpage.formats.pdf.read.facts import read_facts
from fixedpage.formats.pdf.read.file import PdfFile
from fixedpage.formats.pdf.read.navigation import Navigation
from fixedpage.formats.pdf.read.page_boxes import read_frame
from fixedpage.formats.pdf.read.pages import PAGE_KEYS, read_form, read_page
from fixedpage.formats.pdf.read.resources import SharedResources
from fixedpage.formats.pdf.read.structure import read_structure
from fixedpage.model import (
    Attachment,
    Bookmark,
    Destination,
    Document,
    Page,
    PageFrame,
    PrintSettings,
    Properties,
    ReadContext,
    StructureElement,
)
from fixedpage.model.typed_values import as_name, tree_items
from fixedpage.model.values import Dictionary, Name, Value, as_dictionary, as_list, direct

_CATALOG_KEYS = frozenset(
    [
        "Type",
        "Version",
        "Pages",
        "Outlines",
        "Dests",
        "Names",
        "StructTreeRoot",
        "Metadata",
        "Lang",
        "PageLabels",
    ]
)


class PdfDocument(Document):
    def __init__(self, file: BinaryIO, context: ReadContext) -> None:
        self._pdf = pdf = PdfFile(file, context)
        self._exporter = Exporter(pdf, lambda ref, stream: read_form(self._library, ref, stream))
        self._library = SharedResources(pdf, self._exporter)
        self._navigation = Navigation(pdf, self._frame)
        self._frames: dict[int, PageFrame] = {}
        self._version = max(pdf.version, as_name(pdf.catalog.get("Version"))[:3])
        self.format = f"PDF {self._version}"
        self.page_count = len(pdf.pages)

    def page(self, index: int) -> Page:
        entries = self._pdf.page_objects[index].entries
        self._library.turn_page()
        with self._reading(f"page {index + 1}"):
            page = read_page(self._library, entries)
            page.links = list(self._navigation.links(index, entries.get("Annots")))
            annotations = [item for item in as_list(entries.get("Annots")) if as_dictionary(item)]
            page.extras = self._exporter.entries(entries, PAGE_KEYS | {"Annots"})
            if annotations:
                page.extras["Annots"] = self._exporter.export(annotations)
        return page

    def page_size(self, index: int) -> tuple[float, float]:
        return self._frame(index).size

    def print_settings(self, index: int | None = None) -> PrintSettings:
        return metadata.read_print_settings(self._pdf)

    def attachments(self) -> Iterator[Attachment]:
        return metadata.read_attachments(self._pdf)

    def facts(self) -> Mapping[str, object]:
        return read_facts(self._pdf, self._library.layers)

    @cached_property
    def properties(self) -> Properties:
        return metadata.read_properties(self._pdf)

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        with self._reading("outline"):
            return self._navigation.outline(self._exporter)

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        with self._reading("destinations"):
            return self._navigation.destinations

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        with self._reading("structure tree"):
            return read_structure(self._pdf, self._exporter)

    @cached_property
    def extras(self) -> Dictionary:
        catalog = self._pdf.catalog
        with self._reading("catalog"):
            extras = self._exporter.entries(catalog, _CATALOG_KEYS)
            trees = as_dictionary(catalog.get("Names")).items()
            names: Dictionary = {key: self._flattened(tree, "Names") for key, tree in trees if key != "Dests"}
            root = as_dictionary(catalog.get("StructTreeRoot"))
            maps: Dictionary = {key: direct(root[key]) for key in ("RoleMap", "ClassMap") if key in root}
            rebuilt: Dictionary = {
                "Names": {key: tree for key, tree in names.items() if tree},
                "PageLabels": self._flattened(catalog.get("PageLabels"), "Nums"),
                "StructTreeRoot": self._exporter.entries(maps),
                "Version": Name(self._version) if self._version > "1.7" else None,
            }
        return extras | {key: value for key, value in rebuilt.items() if value}

    def _flattened(self, tree: Value, leaves: str) -> Dictionary:
        pairs = [item for pair in tree_items(tree, leaves) if pair[1] is not None for item in pair]
        return {leaves: self._exporter.export(pairs)} if pairs else {}

    def _frame(self, index: int) -> PageFrame:
        if index not in self._frames:
            self._frames[index] = read_frame(self._pdf.page_objects[index].entries)
        return self._frames[index]

    @contextmanager
    def _reading(self, part: str) -> Iterator[None]:
        before, self._pdf.part = self._pdf.part, part
        try:
            yield
        except RecursionError:
            raise self._pdf.limits.exceeded("depth", f"The PDF's {part}") from None
        finally:
            self._pdf.part = before
