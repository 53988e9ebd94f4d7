"""A Mars package as a `Document`. Each part is read when it is first asked for."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars import names, xmp
from fixedpage.formats.mars.read import navigation, security
from fixedpage.formats.mars.read.fields import join_form
from fixedpage.formats.mars.read.package import Package
from fixedpage.formats.mars.read.pages import Pages
from fixedpage.formats.mars.read.structure import read_structure
from fixedpage.formats.mars.read.svg import Drawings
from fixedpage.formats.mars.table.catalog import CATALOG
from fixedpage.formats.pdf.read import metadata
from fixedpage.formats.pdf.read.navigation import Navigation
from fixedpage.model import (
    Attachment,
    Bookmark,
    Destination,
    Dictionary,
    Document,
    Page,
    PrintSettings,
    Properties,
    ReadContext,
    Ref,
    StructureElement,
    Value,
)
from fixedpage.model.optional_content import Layers
from fixedpage.model.typed_values import as_name, without
from fixedpage.model.values import as_dictionary, as_list, as_text, direct


class MarsDocument(Document):
    def __init__(self, container: ucf.Container, context: ReadContext) -> None:
        container, self._encryption = security.decrypted(container, context)
        if names.BACKBONE not in container:
            raise InputError("The package has no backbone.xml, so it is not a Mars document.")
        self._package = package = Package(container, context)
        self._backbone = backbone = package.backbone
        if backbone.root.tag != "PDF":
            raise InputError("The root of backbone.xml is not the PDF element of Mars.")
        version = ".".join(backbone.root.get("Version", "").split(".")[:2])
        self.format = f"Mars {version}" if version in names.DIALECTS else "Mars"
        if version not in names.DIALECTS:
            context.log.warn(
                "The version of Mars is not 0.8 or 0.9, but is read as if it were.",
                names.BACKBONE,
                rule="5.2",
            )

        self._drawings = Drawings(package, lambda: self._layers)
        self._pages = Pages(backbone, self._drawings)
        self.page_count = self._pages.count
        if not self.page_count:
            raise InputError("The Mars document has no pages.")
        self._navigation = Navigation(package.pdf, self._pages.frames.__getitem__)
        self._is_reading_catalog = False
        package.read_for = self._read_for
        package.pdf.pages = [
            Ref(f"page {i}", load=partial(self._pages.entries, i)) for i in range(self.page_count)
        ]
        for field in backbone.root.iterfind(".//*[@Widget_ref][@ID]"):
            with package.skipping(backbone.name, field, "4.5.3"):
                package.aliases[f"{backbone.name}#{field.get('ID')}"] = package.address(
                    backbone.name, field.get("Widget_ref", "")
                )

    def _read_for(self, file: str) -> Iterator[None]:
        if (index := self._pages.index_of(file)) is not None:
            self._pages.entries(index)
            yield
        if not self._is_reading_catalog:
            _ = self._catalog
            yield
        for index in self._pages.unread():
            self._pages.entries(index)
            yield
        _ = self._bookmarks
        yield

    @cached_property
    def _catalog(self) -> Dictionary:
        """As the table gives it. The form is not yet joined to its widgets, which are on the pages."""
        self._is_reading_catalog = True
        backbone = self._backbone
        for element in backbone.root.findall("AnnotationAppearances[@src]"):
            if self._lacks_file(element):
                # Acrobat names the file without writing it. No annotation depends on it.
                self._package.log.warn(
                    "The file of named appearances is missing.", backbone.name, rule="5.12"
                )
                backbone.root.remove(element)
        with self._package.skipping(names.BACKBONE):
            self._package.pdf.catalog = CATALOG.read(self._backbone.root, self._backbone)
        return self._package.pdf.catalog

    def _lacks_file(self, element: Element) -> bool:
        try:
            return self._backbone.source(element) not in self._package.container
        except InputError:
            return False  # Reading it will report that it leads outside.

    @cached_property
    def _layers(self) -> Layers:
        return Layers(self._catalog, self._package.limits)

    @cached_property
    def _form(self) -> Value:
        with self._package.skipping(names.BACKBONE):
            return join_form(self._backbone, self._catalog.get("AcroForm"))
        return None

    @cached_property
    def _beads(self) -> dict[int, list[Value]]:
        return navigation.chain_threads(self._catalog.get("Threads"))

    @cached_property
    def _bookmarks(self) -> list[Value]:
        return navigation.read_bookmarks(self._backbone)

    def page(self, index: int) -> Page:
        self._package.recent.age()
        page = self._pages.page(index)
        annotations = as_list(page.extras.get("Annots"))
        if any(as_name(as_dictionary(item).get("Subtype")) == "Widget" for item in annotations):
            _ = self._form
        if beads := self._beads.get(index):
            page.extras["B"] = beads
        page.links = list(self._navigation.links(index, annotations))
        return page

    def page_size(self, index: int) -> tuple[float, float]:
        return self._pages.frames[index].size

    def print_settings(self, index: int | None = None) -> PrintSettings:
        _ = self._catalog
        return metadata.read_print_settings(self._package.pdf)

    def attachments(self) -> Iterator[Attachment]:
        from fixedpage.formats.mars.read.attachments import foreign_files, thumbnails

        _ = self._catalog
        yield from metadata.read_attachments(self._package.pdf)
        yield from thumbnails(self._package, self._pages)
        yield from foreign_files(self._package)

    def facts(self) -> Mapping[str, object]:
        form = as_dictionary(self._catalog.get("AcroForm"))
        facts: dict[str, object] = {
            "signatures": security.signatures(self._package),
            "encryption": self._encryption,
            "rights": security.rights(self._package),
            "form": " and ".join(
                ["AcroForm"] * bool(as_list(form.get("Fields"))) + ["XFA"] * ("XFA" in form)
            ),
            "layers": [
                {"name": as_text(as_dictionary(group).get("Name")), "visible": self._layers.is_visible(group)}
                for group in self._layers.groups
            ],
            "tagged": direct(as_dictionary(self._catalog.get("MarkInfo")).get("Marked")) is True,
            "portfolio": "Collection" in self._catalog,
            "resources_with_metadata": sum(
                not name.endswith((".svg", ".icc")) and bool(self._package.related(name, "metadata"))
                for name in self._package.container.names
            ),
        }
        return {key: fact for key, fact in facts.items() if fact}

    @cached_property
    def properties(self) -> Properties:
        package, found = self._package, Properties()
        element = self._backbone.root.find("Metadata[@src]")
        with package.skipping(names.BACKBONE, element):
            name = ucf.METADATA if element is None else self._backbone.source(element)
            if element is not None or name in package.container:
                found = xmp.properties(xmp.wrapped(package.container.read(name, "xml_bytes")), package.limits)
        return found._replace(language=as_text(self._catalog.get("Lang")) or None)

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        _ = self._catalog
        return navigation.outline(self._bookmarks, self._navigation, self._package.limits)

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        return navigation.read_destinations(self._package, self._pages, self._navigation)

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        return read_structure(self._package, self._pages, as_dictionary(self._catalog.get("StructTreeRoot")))

    @cached_property
    def extras(self) -> Dictionary:
        _ = self._beads
        extras = without(self._catalog, {"Lang"}) | {"AcroForm": self._form}
        return {key: value for key, value in extras.items() if value is not None}
