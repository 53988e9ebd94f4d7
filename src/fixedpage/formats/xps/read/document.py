"""A fixed document sequence as one document."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fixedpage.containers import opc
from fixedpage.containers.xml import DoctypeError, Element
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.package import PageContent, XpsPackage
from fixedpage.formats.xps.read.color_settings import (
    ColorSettings,
    apply_color_settings,
    may_have_color_settings,
    output_intent,
    read_color_settings,
)
from fixedpage.formats.xps.read.navigation import Addresses, read_outline
from fixedpage.formats.xps.read.page import page_size, read_page
from fixedpage.formats.xps.read.print_tickets import PrintTickets
from fixedpage.formats.xps.read.properties import PackageReader
from fixedpage.formats.xps.read.structure import Fragment, read_fragments, read_stories
from fixedpage.formats.xps.read.thumbnails import page_thumbnail
from fixedpage.formats.xps.read.values import POINTS_PER_UNIT, quoted
from fixedpage.geometry import Point
from fixedpage.memo import Memo
from fixedpage.model import (
    Attachment,
    Bookmark,
    Destination,
    Dictionary,
    Document,
    Link,
    Page,
    PrintSettings,
    Properties,
    StructureElement,
)

if TYPE_CHECKING:
    from fixedpage.containers.signatures.results import SignatureDefinition

_LETTER = (816.0, 1056.0)
_BYTES_PER_NODE, _NODES_PER_PAGE = 4, 2000
_MODEL_EXTENSIONS = ("x3d", "x3db", "x3dv", "w3d")


class XpsDocument(Document):
    def __init__(self, package: XpsPackage, log: Log) -> None:
        self.package = package
        self._log = log
        self._package_reader = PackageReader(package, log)
        self._tickets = PrintTickets(package, log)
        self._documents = package.documents(log.add)
        self._pages: list[tuple[int, PageContent]] = []
        """Each page of the sequence, after the index of its document."""
        for number, document in enumerate(self._documents):
            self._pages += [(number, page) for page in document.pages]
        if not self._pages:
            causes = [entry.message for entry in log.entries if entry.damage]
            raise InputError(" ".join(["The document has no pages.", *causes[:1]]))
        self._report_repeats()
        self._note_annotations()
        self._addresses = Addresses(package, self._documents)
        self.page_count = len(self._pages)
        self._has_color_settings = may_have_color_settings(package)
        self._color_settings: dict[frozenset[tuple[str, str]], ColorSettings] = {}
        self.is_plainly_composited = not self._has_color_settings
        self.markup_bytes = sum(each.size for each in package.zip.entries if ".fpage" in each.name)
        self.format = "DWFx" if package.find("/DWFDocumentSequence.dwfseq") else package.dialect.name

    def _report_repeats(self) -> None:
        """A page that is listed again is shown again, unless that makes a small file endless."""
        cost = 0
        for part, count in Counter(page.name for _, page in self._pages).items():
            if count > 1 and self.package.find(part):
                size = sum(entry.size for entry in self.package.entries(part))
                cost += (count - 1) * (size // _BYTES_PER_NODE + _NODES_PER_PAGE)
                self.package.limits.require("nodes", cost, f"Listed {count:,} times, the page {part}")
                self._log.warn(f"The page is listed {count:,} times.", part, rule="M3.6")

    def _note_annotations(self) -> None:
        """WPF's viewer keeps highlights and sticky notes in a part whose content XPS does not define."""
        with suppress(InputError):
            for part in self.package.related(self.package.sequence, self.package.dialect.annotations):
                if len(self.package.xml(part)):
                    self._log.note(
                        "The annotations of a WPF viewer are not part of the pages, and are not drawn.", part
                    )

    def page(self, index: int) -> Page:
        part = self._pages[index][1].name
        anchor_names = self._addresses.targets.get(index, ())
        try:
            page, links, anchors = read_page(self._package_reader, part, anchor_names)
        except InputError as error:
            return Page(*self._blank_size(index, error))
        if index in self._addresses.targets:
            self.page_records[index] = anchors
        page_links = []
        targets = Memo(partial(self._addresses.target, part))
        for area, uri in links:
            if target := targets[uri]:
                page_links.append(Link(area, target))
            elif uri.strip():
                self._log.warn(f"The link to {quoted(uri)}, a part that is no page, was left out.", part)
        page.links = page_links
        page.signature_spots = self._signature_spots.get(index, {})
        if thumbnail := page_thumbnail(self.package, part, self._log):
            page.extras["Thumb"] = thumbnail
        if self._has_color_settings:
            self._apply_color_settings(page, index)
        return page

    def _apply_color_settings(self, page: Page, index: int) -> None:
        features = self.print_settings(index).features or {}
        key = frozenset(features.items())
        if key not in self._color_settings:
            self._color_settings[key] = read_color_settings(self.package, features, self._log)
        try:
            apply_color_settings(page, self._color_settings[key])
        except InputError as error:
            self._log.warn(f"{error} The ticket's colour settings were ignored.", self._pages[index][1].name)

    @cached_property
    def extras(self) -> Dictionary:
        if not self._has_color_settings:
            return {}
        intent = output_intent(self.package, self.print_settings(0).features or {}, self._log)
        return {"OutputIntents": [intent]} if intent else {}

    def page_size(self, index: int) -> tuple[float, float]:
        try:
            return self._size(index)
        except InputError as error:
            return self._blank_size(index, error)

    def _size(self, index: int) -> tuple[float, float]:
        part = self._pages[index][1].name
        return page_size(self.package.markup(part, self._log.add, is_walked=True), part)

    def _blank_size(self, index: int, error: InputError) -> tuple[float, float]:
        """A page that cannot be read stays in its place, so that the others keep their numbers."""
        if isinstance(error, DoctypeError) or not self._has_readable_page:
            raise error
        content = self._pages[index][1]
        self._log.damage(f"{error} Page {index + 1} is left blank.", content.name)
        width, height = content.width or _LETTER[0], content.height or _LETTER[1]
        return width * POINTS_PER_UNIT, height * POINTS_PER_UNIT

    @cached_property
    def _has_readable_page(self) -> bool:
        for index in range(self.page_count):
            try:
                return bool(self._size(index))
            except InputError:
                continue
        return False

    def print_settings(self, index: int | None = None) -> PrintSettings:
        if index is None:
            return self._tickets.settings()
        number, page = self._pages[index]
        return self._tickets.settings(self._documents[number].name, page.name, number)

    @cached_property
    def properties(self) -> Properties:
        core: dict[str, str] = {}
        with self._skipping("The document's properties were left out."):
            core = opc.core_properties(self.package)
        return Properties(
            title=core.pop("title", None),
            author=core.pop("creator", None),
            subject=core.pop("subject", None),
            keywords=core.pop("keywords", None),
            description=core.pop("description", None),
            language=core.pop("language", None),
            created=opc.w3c_time(core.pop("created", "")),
            modified=opc.w3c_time(core.pop("modified", "")),
            other=core or None,
        )

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        found = {}
        for index, names in self._addresses.targets.items():
            if index not in self.page_records:
                self.page(index)
            anchors = self.page_records.get(index, {})
            for name, unique in names.items():
                found[unique] = Destination(index, *anchors.get(name, ()))
        return found

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        depth = self.package.limits.depth
        bookmarks = []
        for parts in self._structure_parts:
            for part, root in parts:
                bookmarks += read_outline(root.iter("{*}OutlineEntry"), part, self._addresses, depth)
        return bookmarks

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        whole = StructureElement("Document")
        first = 0
        for document, parts in zip(self._documents, self._structure_parts, strict=True):
            fragments = {index: self._fragments(index) for index in range(first, first + len(document.pages))}
            stories: list[Element] = []
            for _, root in parts:
                stories += root.iter("{*}Story")
            whole.children += read_stories(stories, fragments, first)
            first += len(document.pages)
        return [whole] if whole.children else []

    def _fragments(self, index: int) -> list[Fragment]:
        page = self._pages[index][1].name
        fragments = []
        for _, root in self._related_markup(page, self.package.dialect.story_fragments, is_walked=True):
            fragments += read_fragments(root, index)
        return fragments

    @cached_property
    def _structure_parts(self) -> list[list[tuple[str, Element]]]:
        relationship = self.package.dialect.document_structure
        return [self._related_markup(document.name, relationship) for document in self._documents]

    def _related_markup(
        self, source: str, relationship: str, *, is_walked: bool = False
    ) -> list[tuple[str, Element]]:
        with self._skipping("Part of the document's structure was left out."):
            names = self.package.related(source, relationship)[:1]
            return [(name, self.package.markup(name, self._log.add, is_walked=is_walked)) for name in names]
        return []

    def attachments(self) -> Iterator[Attachment]:
        package = self.package
        kinds: dict[str, str] = {}
        for source in ["/", *(page.name for _, page in self._pages)]:
            with self._skipping("A thumbnail may be missing."):
                kinds |= dict.fromkeys(package.related(source, opc.THUMBNAIL), "thumbnail")
        for name in package.names:
            if opc.extension(name) in _MODEL_EXTENSIONS or _is_model_type(package.content_type(name)):
                kinds[name] = "model"
        for name, kind in kinds.items():
            with self._skipping(f"The {kind} was left out."):
                yield Attachment(
                    kind, name.rpartition("/")[2], package.read(name), package.content_type(name)
                )

    def facts(self) -> Mapping[str, object]:
        return self._facts

    @cached_property
    def _facts(self) -> Mapping[str, object]:
        from fixedpage.formats.xps.read.signature_definitions import all_signature_parts, described

        facts: dict[str, object] = {
            "documents": len(self._documents),
            "signatures": len(all_signature_parts(self.package)),
        }
        if self._signature_definitions:
            facts["signature_requests"] = described(self.package, self._signature_definitions)
        return facts

    @cached_property
    def _signature_definitions(self) -> Sequence[SignatureDefinition]:
        relationship = self.package.dialect.signature_definitions
        try:
            if any(self.package.related(document.name, relationship) for document in self._documents):
                from fixedpage.formats.xps.read.signature_definitions import read_definitions

                return read_definitions(self.package, self._documents)
        except DoctypeError:
            raise
        except InputError as error:
            self._log.warn(f"{error} Any requests for a signature were left out.")
        return ()

    @cached_property
    def _signature_spots(self) -> dict[int, dict[str, Point]]:
        spots: dict[int, dict[str, Point]] = {}
        for definition in self._signature_definitions:
            if definition.spot:
                index, x, y = definition.spot
                spots.setdefault(index, {})[definition.id] = x * POINTS_PER_UNIT, y * POINTS_PER_UNIT
        return spots

    @contextmanager
    def _skipping(self, consequence: str) -> Iterator[None]:
        try:
            yield
        except DoctypeError:
            raise
        except InputError as error:
            self._log.damage(f"{error} {consequence}")


def _is_model_type(content_type: str | None) -> bool:
    return content_type is not None and content_type.startswith("model/")
