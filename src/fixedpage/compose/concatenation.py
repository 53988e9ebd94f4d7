"""Documents one after another."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from fixedpage.compose.catalog import merge_catalogs
from fixedpage.compose.page_labels import DECIMAL, PageLabels, label_tree
from fixedpage.compose.renumbering import Child, Renumbering
from fixedpage.compose.rewriting import NodeRewriter
from fixedpage.compose.unique_names import unique_definitions, unique_names
from fixedpage.model.document import Attachment, Document, Page, Properties
from fixedpage.model.navigation import Bookmark, Destination
from fixedpage.model.printing import PrintSettings
from fixedpage.model.structure import StructureElement
from fixedpage.model.values import Dictionary, Form, Name, Ref, Value, as_dictionary, as_list, as_text, direct


def concatenate(documents: Iterable[Document]) -> Document:
    """All pages of these documents. The properties and the job's print settings are the first one's."""
    sources = list(documents)
    if len(sources) < 2:
        return sources[0] if sources else Document()
    return Concatenation(sources)


class Concatenation(Document):
    def __init__(self, sources: list[Document]) -> None:
        self.sources = sources
        self.format = ", ".join(dict.fromkeys(source.format for source in sources if source.format))
        *self._starts, self.page_count = accumulate((source.page_count for source in sources), initial=0)
        self._parts = [_Part(self, number, start) for number, start in enumerate(self._starts)]

    def _locate(self, index: int) -> tuple[_Part, int]:
        if not 0 <= index < self.page_count:
            raise IndexError(index)
        part = self._parts[bisect_right(self._starts, index) - 1]
        return part, index - part.start

    def page(self, index: int) -> Page:
        part, index = self._locate(index)
        page = part.source.page(index)
        has_values = page.frame or "OCProperties" in part.source.extras
        language = part.source.properties.language
        return replace(
            page,
            children=NodeRewriter(part).nodes(page.children) if has_values else page.children,
            links=part.links(page.links),
            language=page.language or (None if language == self.properties.language else language),
            extras=part.dictionary(page.extras),
        )

    def page_size(self, index: int) -> tuple[float, float]:
        part, index = self._locate(index)
        return part.source.page_size(index)

    def print_settings(self, index: int | None = None) -> PrintSettings:
        if index is None:
            return self.sources[0].print_settings()
        part, index = self._locate(index)
        settings = part.source.print_settings(index)
        before = self._documents_before[part.number] if part.number else 0
        return settings._replace(document=before + settings.document)

    @cached_property
    def _documents_before(self) -> list[int]:
        counts = (
            max((source.print_settings(page).document + 1 for page in range(source.page_count)), default=0)
            for source in self.sources
        )
        return list(accumulate(counts, initial=0))

    def attachments(self) -> Iterator[Attachment]:
        attached = [list(source.attachments()) for source in self.sources]
        files = ([item.name for item in items if item.kind == "file"] for items in attached)
        for items, names in zip(attached, unique_names(files, files=True), strict=True):
            yield from (
                item._replace(name=names[item.name]) if item.kind == "file" else item for item in items
            )

    @cached_property
    def properties(self) -> Properties:
        return self.sources[0].properties

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        return [bookmark for part in self._parts for bookmark in part.outline(part.source.outline)]

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        return {
            names[name]: destination._replace(page=part.start + destination.page)
            for part, names in zip(self._parts, self.destination_names, strict=True)
            for name, destination in part.source.destinations.items()
        }

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        return [element for part in self._parts for element in part.structure(part.source.structure)]

    @cached_property
    def extras(self) -> Dictionary:
        extras = merge_catalogs([part.catalog() for part in self._parts])
        labels = [PageLabels(source) for source in self.sources]
        if any(labels):
            extras["PageLabels"] = label_tree(
                own.of(page) if own else (DECIMAL, part.start + page + 1)
                for part, own in zip(self._parts, labels, strict=True)
                for page in range(part.source.page_count)
            )
        return extras

    @cached_property
    def destination_names(self) -> list[dict[str, str]]:
        return unique_names(source.destinations for source in self.sources)

    @cached_property
    def field_names(self) -> list[dict[str, str]]:
        return unique_names(part.top_fields.values() for part in self._parts)

    @cached_property
    def element_ids(self) -> list[dict[str, str]]:
        return unique_names(_ids(source.structure) for source in self.sources)

    @cached_property
    def map_keys(self) -> dict[str, list[dict[str, str]]]:
        """The new names of roles and of attribute classes."""
        return {
            kind: unique_definitions([_structure_map(source, kind) for source in self.sources])
            for kind in ("RoleMap", "ClassMap")
        }


def _structure_map(document: Document, kind: str) -> Dictionary:
    entries = as_dictionary(as_dictionary(document.extras.get("StructTreeRoot")).get(kind))
    return {key: direct(value) for key, value in entries.items()}


def _ids(elements: Iterable[Child]) -> Iterator[str]:
    for element in elements:
        if isinstance(element, StructureElement):
            if element.extras and "ID" in element.extras:
                yield as_text(element.extras["ID"])
            yield from _ids(element.children)


def _renamed(value: Value, names: Mapping[str, str]) -> Value:
    """A string or name, or an array of them, with these names replaced."""
    target = direct(value)
    if isinstance(target, list):
        return [item if isinstance(item, Ref | list) else _renamed(item, names) for item in target]
    old = as_text(target)
    if names.get(old, old) == old:
        return value
    return Name(names[old]) if isinstance(target, Name) else names[old]


class _Part(Renumbering):
    """One of the documents, as it stands in the whole."""

    def __init__(self, whole: Concatenation, number: int, start: int) -> None:
        self._whole = whole
        self.number = number
        self.start = start
        self.source = whole.sources[number]

    def page(self, index: int) -> int:
        return self.start + index

    def name(self, name: str) -> str | None:
        return self._whole.destination_names[self.number].get(name)

    def key(self, key: str) -> str:
        return f"{self.number}/{key}"

    def content(self, ref: Ref) -> Value:
        content = self.value(ref.value)
        if ref.key not in self.top_fields or not isinstance(content, dict):
            return content
        # The form's defaults are handed down, since the merged form may have others.
        form = as_dictionary(self.source.extras.get("AcroForm"))
        defaults: Dictionary = {key: direct(form[key]) for key in ("DA", "Q") if key in form}
        return {**defaults, **content, "T": _renamed(content["T"], self._whole.field_names[self.number])}

    def form(self, form: Form) -> Form:
        return super().form(form)._replace(children=NodeRewriter(self).nodes(form.children))

    def dictionary(self, entries: Dictionary) -> Dictionary:
        result = super().dictionary(entries)
        if "Headers" in result:
            result["Headers"] = _renamed(result["Headers"], self._whole.element_ids[self.number])
        key = _FIELDS_OF_ACTION.get(as_text(result.get("S")))
        if key and key in result:
            fields = direct(result[key])
            result[key] = (
                list(map(self._field, fields)) if isinstance(fields, list) else self._field(result[key])
            )
        return result

    def _field(self, field: Value) -> Value:
        """A field that an action gives by reference or by its full name."""
        if not isinstance(field, str | bytes):
            return field
        top, dot, rest = as_text(field).partition(".")
        new = self._whole.field_names[self.number].get(top, top)
        return field if new == top else new + dot + rest

    def element(self, element: StructureElement, children: list[Child]) -> StructureElement:
        element = super().element(element, children)
        element.role = self._whole.map_keys["RoleMap"][self.number].get(element.role, element.role)
        extras = element.extras or {}
        if "ID" in extras:
            extras["ID"] = _renamed(extras["ID"], self._whole.element_ids[self.number])
        if "C" in extras:
            extras["C"] = _renamed(extras["C"], self._whole.map_keys["ClassMap"][self.number])
        return element

    @cached_property
    def top_fields(self) -> dict[str, str]:
        """The fields whose name begins a full name, by key."""
        names: dict[str, str] = {}
        seen: set[Ref] = set()
        pending = as_list(as_dictionary(self.source.extras.get("AcroForm")).get("Fields"))[::-1]
        while pending:
            field = pending.pop()
            if isinstance(field, Ref) and field not in seen:
                seen.add(field)
                entries = as_dictionary(field)
                if entries.get("T") is not None:
                    names[field.key] = as_text(entries["T"])
                else:
                    pending += as_list(entries.get("Kids"))[::-1]
        return names

    def catalog(self) -> Dictionary:
        catalog = self.dictionary(self.source.extras)
        if root := dict(as_dictionary(catalog.get("StructTreeRoot"))):
            for kind in root.keys() & self._whole.map_keys.keys():
                names = self._whole.map_keys[kind][self.number]
                root[kind] = {
                    names.get(key, key): _renamed(value, names) if kind == "RoleMap" else value
                    for key, value in as_dictionary(root[kind]).items()
                }
            catalog["StructTreeRoot"] = root
        return catalog


_FIELDS_OF_ACTION = {"Hide": "T", "ResetForm": "Fields", "SubmitForm": "Fields"}
