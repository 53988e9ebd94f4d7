"""The order in which a package is written, and its backbone (§5)."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, cast

from lxml import etree

from fixedpage.containers import ucf
from fixedpage.containers.xml import element_xml
from fixedpage.errors import Log, OutputError
from fixedpage.formats.mars import markup, names, xfdf
from fixedpage.formats.mars.table.catalog import CATALOG
from fixedpage.formats.mars.write import metadata, navigation
from fixedpage.formats.mars.write.fields import SplitForm
from fixedpage.formats.mars.write.foreign_files import ForeignFiles
from fixedpage.formats.mars.write.package import Package, Place
from fixedpage.formats.mars.write.pages import PageWriter
from fixedpage.formats.mars.write.structure import Structure
from fixedpage.formats.mars.write.svg import SvgWriter
from fixedpage.formats.pdf.write.catalog import viewer_preferences
from fixedpage.model import Dictionary, Document, Name, Value, WriteContext

_RELATIONSHIPS = {"metadata": names.METADATA_TARGET, "pdf:annotation": names.ANNOTATION_TARGET}


def write_document(
    document: Document,
    target: BinaryIO | Path,
    context: WriteContext,
    version: names.Version,
    recipients: Sequence[bytes],
) -> None:
    if not document.page_count:
        raise OutputError("A Mars document must have at least one page.")
    container = _container(target, names.DIALECTS[version].media_type, recipients, context.log)
    package = Package(container, context, version, hides_names=bool(recipients))
    backbone = package.part(names.BACKBONE, "PDF")
    container.reserve(ucf.CONTAINER)
    form_data = container.reserve(names.FORM_DATA)
    foreign_files = ForeignFiles(package, document)
    svg_writer = SvgWriter(package, is_editable=isinstance(target, Path))

    # Pages refer to layers, and widgets are split from their fields, so the catalog comes first.
    listing = etree.Element("Pages")
    package.pages = [
        Place(backbone.name, etree.SubElement(listing, "Page")) for _ in range(document.page_count)
    ]
    form = SplitForm(document.extras.get("AcroForm"))
    CATALOG.write(_catalog(document) | {"AcroForm": form.entries}, backbone.root, backbone)
    backbone.root.append(listing)
    if form.values:
        package.add(form_data, xfdf.write(form.values))
    if packet := metadata.packet(document.properties, context.limits):
        package.add(container.reserve(ucf.METADATA), packet)
        etree.SubElement(backbone.root, "Metadata", src=backbone.link(ucf.METADATA))

    structure = Structure(document.structure)
    pages = PageWriter(document, package, svg_writer, form).write(structure.roles)
    navigation.write(document, backbone, pages)
    structure.write(pages)
    package.finish()

    _finish(package, svg_writer, foreign_files)
    # In a folder, deleting a file is the way to delete what it holds.
    container.add(ucf.CONTAINER, _container_xml([] if isinstance(target, Path) else package.implicit_files))
    container.close()


def _container(
    target: BinaryIO | Path, media_type: str, recipients: Sequence[bytes], log: Log
) -> ucf.ContainerWriter:
    if not recipients:
        return ucf.ContainerWriter(target, media_type)
    from fixedpage.containers.encryption import EncryptingWriter

    log.note(
        "The title, the author and other properties are not encrypted, since Mars forbids it.", rule="E.9"
    )
    return EncryptingWriter(target, media_type, recipients, log)


def _container_xml(implicit_files: list[str]) -> bytes:
    """It lists the files that nothing else names, since their loss could not be noticed otherwise."""
    attributes = ({"xmlns": names.OWN_NAMESPACE, "name": name} for name in implicit_files)
    listed = (element_xml("file", each) for each in attributes)
    return ucf.container_xml(_RELATIONSHIPS, {"pdf": names.NAMESPACE}, listed)


def _catalog(document: Document) -> Dictionary:
    extras = document.extras
    return {
        "PageMode": Name("UseOutlines") if document.outline and not extras else None,
        "MarkInfo": {"Marked": True} if document.structure else None,
        "Lang": document.properties.language,
        **extras,
        "ViewerPreferences": cast(Value, viewer_preferences(document, extras)),
    }


def _finish(package: Package, svg_writer: SvgWriter, foreign_files: ForeignFiles) -> None:
    """The identifier is a hash of the content. Fonts are obfuscated with it, so they come last."""
    root = package.waiting.pop(names.BACKBONE)
    for name, waiting in package.waiting.items():
        foreign_files.note(name, waiting)
        package.add(name, markup.as_file(waiting))
        waiting.clear()
    package.digest.update(etree.tostring(root))
    identifier = base64.b64encode(package.digest.digest()[:16]).decode()
    root.set("PDFVersion", "1.7")
    root.set("Version", package.dialect.schema_version)
    root.set("Class", package.dialect.document_class)
    root.set("DocumentID", identifier)
    root.set("InstanceID", identifier)
    package.add(names.BACKBONE, markup.as_file(root))
    svg_writer.faces.write(identifier)
    foreign_files.write_caches()
    foreign_files.report_losses()
