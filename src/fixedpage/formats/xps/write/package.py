"""A document as a package that holds one FixedDocument."""

from tempfile import SpooledTemporaryFile
from typing import BinaryIO

from fixedpage.containers.opc import PackageWriter
from fixedpage.containers.xml import element_xml
from fixedpage.errors import Log, OutputError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.write import markup, part_names
from fixedpage.formats.xps.write.core_properties import write_core_properties
from fixedpage.formats.xps.write.lowering import lowered
from fixedpage.formats.xps.write.navigation import Navigation
from fixedpage.formats.xps.write.page import Pages
from fixedpage.formats.xps.write.painter import Painter
from fixedpage.formats.xps.write.print_tickets import write_tickets
from fixedpage.formats.xps.write.resources import Resources
from fixedpage.formats.xps.write.structure import Structure
from fixedpage.formats.xps.write.thumbnails import Thumbnails
from fixedpage.model import Document, WriteContext
from fixedpage.model.values import as_dictionary

_SPOOLED_IN_MEMORY = 8 << 20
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
    """Write the document in one pass, with one page in memory at a time."""
    if not document.page_count:
        raise OutputError(f"An {dialect.name} document must have a page.")
    package = PackageWriter(out)
    package.relate("/", dialect.fixed_representation, part_names.SEQUENCE)
    resources = Resources(package, dialect, context, context_colors=context_colors)
    structure, thumbnails = Structure(document), Thumbnails(package, context)
    language = markup.language(document.properties.language) or "und"
    with SpooledTemporaryFile(_SPOOLED_IN_MEMORY) as spool:
        pages = Pages(dialect, spool)
        for index, page in enumerate(document.pages()):
            page = lowered(page, document.extras, context)
            painter = Painter(resources, context, structure.content(index))
            pages.add(page, painter, markup.language(page.language) or language)
            resources.end_page(index)
            thumbnails.add(page, index)
        resources.fonts.close()
        write_core_properties(document.properties, package)
        write_tickets(document, package, dialect, context.log)
        _write_payload(document, package, dialect, pages, structure, context.log, language)
    _report_losses(document, context.log)
    package.close()


def _write_payload(
    document: Document,
    package: PackageWriter,
    dialect: names.Dialect,
    pages: Pages,
    structure: Structure,
    log: Log,
    language: str,
) -> None:
    navigation = Navigation(document, log)
    links = [navigation.links(index, page.links) for index, page in enumerate(pages.waiting)]
    if content := navigation.outline(document.outline, language) + structure.stories():
        data = markup.part("DocumentStructure", dialect.structure_namespace, content)
        package.add(part_names.STRUCTURE, data, names.STRUCTURE_TYPE)
        package.relate(part_names.DOCUMENT, dialect.document_structure, part_names.STRUCTURE)

    source = {"Source": part_names.reference(dialect, part_names.SEQUENCE, part_names.DOCUMENT)}
    data = markup.part("FixedDocumentSequence", dialect.namespace, element_xml("DocumentReference", source))
    package.add(part_names.SEQUENCE, data, names.SEQUENCE_TYPE)
    content = ""
    for index, page in enumerate(pages.waiting):
        source = {"Source": part_names.reference(dialect, part_names.DOCUMENT, part_names.page(index))}
        content += element_xml("PageContent", source | page.size, navigation.link_targets(index)) + "\n"
    package.add(
        part_names.DOCUMENT, markup.part("FixedDocument", dialect.namespace, content), names.DOCUMENT_TYPE
    )

    for index, areas in enumerate(links):
        package.add(
            part_names.page(index), pages.part(index, navigation.anchors(index) + areas), names.PAGE_TYPE
        )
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
