"""A document as a package that holds one FixedDocument."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import BinaryIO

from fixedpage.containers.opc import PackageWriter
from fixedpage.containers.xml import element_xml
from fixedpage.errors import Log, OutputError
from fixedpage.fonts import Font
from fixedpage.formats.drafts import drafts
from fixedpage.formats.spooling import Spool
from fixedpage.formats.xps import names
from fixedpage.formats.xps.write import markup, part_names, thumbnails
from fixedpage.formats.xps.write.core_properties import write_core_properties
from fixedpage.formats.xps.write.fonts import Fonts
from fixedpage.formats.xps.write.images import ProfileRoom
from fixedpage.formats.xps.write.navigation import Navigation
from fixedpage.formats.xps.write.page import Drawing, PagePainter, PaintedPage, Settings
from fixedpage.formats.xps.write.print_tickets import write_tickets
from fixedpage.formats.xps.write.structure import Structure
from fixedpage.model import Document, Link, WriteContext
from fixedpage.model.values import as_dictionary

# Entries of a PDF catalog and of its Names, and what becomes of them.
_LOSSES = {
    "EmbeddedFiles": "XPS has no embedded files, so they were left out.",
    "OCProperties": "XPS has no layers, so only those that show when the document opens were kept.",
}


def write(
    document: Document,
    out: BinaryIO,
    context: WriteContext,
    *,
    dialect: names.Dialect,
    context_colors: bool = False,
) -> None:
    """Write the document in one pass, with few pages in memory at a time."""
    if not document.page_count:
        raise OutputError(f"An {dialect.name} document must have a page.")
    package = PackageWriter(out)
    package.relate("/", dialect.fixed_representation, part_names.SEQUENCE)
    structure = Structure(document)
    language = markup.language(document.properties.language) or "und"
    settings = Settings(dialect, context_colors, language, structure.content)
    with closing(Spool[Drawing]()) as drawings, closing(Spool[Font]()) as fonts:
        pages = _Pages(package, dialect, structure, drawings, Fonts(fonts))
        pages.paint(settings, document, context)
        pages.fonts.write(package, dialect)
        write_core_properties(document.properties, package)
        write_tickets(document, package, dialect, context.log)
        _write_payload(document, package, dialect, pages, structure, context.log, language)
    _report_losses(document, context.log)
    package.close()


class _Pages:
    """Writes what the pages need, and keeps the pages themselves for later."""

    def __init__(
        self,
        package: PackageWriter,
        dialect: names.Dialect,
        structure: Structure,
        drawings: Spool[Drawing],
        fonts: Fonts,
    ) -> None:
        self.drawings = drawings
        self.fonts = fonts
        self.links: list[Sequence[Link]] = []
        self.sizes: list[dict[str, str | None]] = []
        self._package = package
        self._dialect = dialect
        self._structure = structure
        self._room = ProfileRoom()
        self._written: set[str] = set()

    def paint(self, settings: Settings, document: Document, context: WriteContext) -> None:
        if settings.context_colors:  # which inks get a profile depends on those before
            context = context._replace(parallel=None)
        painter = PagePainter(settings, document, context, self._room)
        needs_thumbnail = False
        for index, page in enumerate(drafts(document, context, partial(PagePainter, settings))):
            if page is None or (needs_thumbnail and not page.thumbnail):
                page = painter.paint(index, needs_thumbnail=needs_thumbnail)
            needs_thumbnail = page.thumbnail is not None  # S2.13
            self._add(index, page)

    def _add(self, index: int, page: PaintedPage) -> None:
        package, name, needs = self._package, part_names.page(index), page.needs
        for part in needs.parts:
            if part.name not in self._written:
                self._written.add(part.name)
                self._room.count(part)
                package.add(part.name, part.data, part.content_type, part.content_type == names.PROFILE_TYPE)
        for required in needs.required:
            package.relate(name, self._dialect.required_resource, required)
        self.fonts.add(needs.fonts, needs.glyphs)
        if page.cover:
            thumbnails.attach(package, "/", part_names.THUMBNAIL, page.cover)
        if file := page.thumbnail:
            thumbnails.attach(package, name, part_names.page_thumbnail(index, file.extension), file)
        self._structure.names[index] = page.names
        self.drawings.add(page.drawing)
        self.links.append(page.links)
        self.sizes.append({side: page.drawing.attributes[side] for side in ("Width", "Height")})


def _write_payload(
    document: Document,
    package: PackageWriter,
    dialect: names.Dialect,
    pages: _Pages,
    structure: Structure,
    log: Log,
    language: str,
) -> None:
    navigation = Navigation(document, log)
    links = [navigation.links(index, each) for index, each in enumerate(pages.links)]
    if content := navigation.outline(document.outline, language) + structure.stories():
        data = markup.part("DocumentStructure", dialect.structure_namespace, content)
        package.add(part_names.STRUCTURE, data, names.STRUCTURE_TYPE)
        package.relate(part_names.DOCUMENT, dialect.document_structure, part_names.STRUCTURE)

    source = {"Source": part_names.reference(dialect, part_names.SEQUENCE, part_names.DOCUMENT)}
    data = markup.part("FixedDocumentSequence", dialect.namespace, element_xml("DocumentReference", source))
    package.add(part_names.SEQUENCE, data, names.SEQUENCE_TYPE)
    content = ""
    for index, size in enumerate(pages.sizes):
        source = {"Source": part_names.reference(dialect, part_names.DOCUMENT, part_names.page(index))}
        content += element_xml("PageContent", source | size, navigation.link_targets(index)) + "\n"
    package.add(
        part_names.DOCUMENT, markup.part("FixedDocument", dialect.namespace, content), names.DOCUMENT_TYPE
    )

    for index, drawing in enumerate(pages.drawings):
        data = drawing.part(dialect, navigation.anchors(index) + links[index])
        package.add(part_names.page(index), data, names.PAGE_TYPE)
        if content := structure.fragments(index):
            data = markup.part("StoryFragments", dialect.structure_namespace, content)
            package.add(part_names.fragments(index), data, names.STORY_FRAGMENTS_TYPE)
            package.relate(part_names.page(index), dialect.story_fragments, part_names.fragments(index))


def _report_losses(document: Document, log: Log) -> None:
    present = document.extras.keys() | as_dictionary(document.extras.get("Names")).keys()
    for key, message in _LOSSES.items():
        if key in present:
            log.warn(message)
    if as_dictionary(document.extras.get("AcroForm")).get("Fields"):
        log.warn("XPS has no forms, so the fields were drawn as they stand.")
