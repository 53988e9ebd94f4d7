"""How the files of a document are organised, and how they refer to each other (§4, §5.2, §8, §10.5)."""

import re
from contextlib import suppress
from urllib.parse import unquote

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, line_of, local_name
from fixedpage.errors import InputError
from fixedpage.fonts import Font
from fixedpage.formats.mars import inventory, markup, names
from fixedpage.formats.mars.check import pages, static_subset
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.svg.names import SVG, XML_ID

_MEDIA_TYPES = [dialect.media_type for dialect in names.DIALECTS.values()]
_IDS = ("ID", "id", XML_ID)


def check(inspection: Inspection) -> bool:
    """Whether there is a document to check further."""
    container = inspection.container
    with suppress(InputError):
        media_type = container.media_type or ""
        if media_type.rstrip("\r\n") not in _MEDIA_TYPES:
            inspection.error("4.3.2", ucf.MIMETYPE, f"The file must hold just {' or '.join(_MEDIA_TYPES)}.")
        elif media_type not in _MEDIA_TYPES:  # Acrobat itself ends the line.
            inspection.warning("E.4", ucf.MIMETYPE, "The media type should not be followed by a line break.")
    for name in (names.BACKBONE, ucf.CONTAINER):
        if name not in container:
            inspection.error("4.3.2", name, "The package must have this file.")
    for name in container.names:
        if name.startswith("/META-INF/") and name not in ucf.RESERVED:
            inspection.error("4.3.2", name, "META-INF may hold only the files that UCF reserves.")
    values = inspection.parse(names.FORM_DATA) if names.FORM_DATA in container else None
    if values is not None and values.tag != f"{{{names.XFDF_NAMESPACE}}}xfdf":
        inspection.error("9.2", names.FORM_DATA, "The values of the form must be in XFDF.", values)
    if _stops_at_encryption(inspection):
        return False

    walk = _Walk(inspection)
    inventory.reachable(container, walk.parse)
    walk.check_fragments()
    if (backbone := inspection.trees.get(names.BACKBONE)) is None:
        return False
    check_backbone(inspection, backbone)
    pages.check(inspection)
    return True


def _stops_at_encryption(inspection: Inspection) -> bool:
    container = inspection.container
    if ucf.ENCRYPTION not in container:
        return False
    from fixedpage.containers import encryption

    try:
        listed = encryption.listed_files(container)
    except InputError:
        return True  # That it is not well-formed has been reported.
    for data in listed:
        try:
            name = encryption.file_of(container, data)
        except InputError as error:
            inspection.error("E.9", ucf.ENCRYPTION, str(error), data)
            continue
        if isinstance(container, ucf.ZipContainer) and not container.is_stored(name):
            inspection.warning("E.9", name, "An encrypted file should be stored, not compressed.")
    if listed:
        inspection.warning(
            "17", ucf.ENCRYPTION, "The document is encrypted, so only its container is checked."
        )
    return bool(listed)


def check_backbone(inspection: Inspection, root: Element) -> None:
    if root.tag != "PDF" or names.NAMESPACE not in root.nsmap.values():
        inspection.error("5.2", names.BACKBONE, f"The root must be a PDF element in {names.NAMESPACE}.", root)
    for name in ("PDFVersion", "Version", "Class"):
        if name not in root.attrib:
            inspection.error("5.2", names.BACKBONE, f"The PDF element must have the attribute {name}.", root)
    if not re.fullmatch(r"\d+\.\d+\.\d+", root.get("Version", "0.0.0")):
        inspection.error("5.2", names.BACKBONE, "Version must be three numbers, such as 0.9.0.", root)
    if root.find("Pages/Page") is None:
        inspection.error("5.6", names.BACKBONE, "The backbone must list at least one page.", root)


def _check_namespace(inspection: Inspection, name: str, root: Element) -> None:
    bare = next((each for each in markup.own_elements(root) if not each.tag.startswith("{")), None)
    if bare is None:
        return
    message = f"The {bare.tag} element is not in the namespace {names.NAMESPACE}."
    if root.tag == "Structure":  # Acrobat itself writes these so.
        inspection.warning("5.1", name, message, bare)
    else:
        inspection.error("5.1", name, message, bare)


class _Walk:
    """Checks each XML file as the references lead to it."""

    def __init__(self, inspection: Inspection) -> None:
        self._inspection = inspection
        self._fragments: list[tuple[str, int | None, str, str]] = []
        self._fonts: set[str] = set()
        self._parser = inventory.Parser(inspection.container)

    def parse(self, name: str, is_font: bool) -> Element | None:
        inspection = self._inspection
        root = self._parser.quietly(name, is_font) if is_font else inspection.parse(name)
        if root is None:
            return None
        self._note_ids(name, root)
        for element, uri, _ in inventory.references(root):
            if not uri.startswith("data:"):
                self._check_reference(name, element, uri)
        if root.tag.startswith(SVG):
            static_subset.check(inspection, name, root)
        else:
            for drawing in list(root.iter(SVG + "svg")):
                static_subset.check(inspection, name, drawing)
            _check_namespace(inspection, name, root)
            inspection.trees[name] = markup.plain(root)
        return root

    def _note_ids(self, name: str, root: Element) -> None:
        ids = self._inspection.ids[name] = set()
        is_drawing = root.tag.startswith(SVG) or local_name(root) == "Resources"
        for element in root.iter():
            is_inline = not is_drawing and element.tag.startswith(SVG)  # Each such drawing has its own ids.
            if is_inline or local_name(element) in ("Elem", "OPI13"):
                continue
            for identifier in {element.get(key) for key in _IDS}:
                if identifier in ids:
                    self._inspection.error(
                        "4.5.3", name, f"Several elements have the ID {identifier!r}.", element
                    )
                elif identifier is not None:
                    ids.add(identifier)
            if is_drawing and (label := element.get("Name")) and "type" not in element.attrib:
                ids.add(label)

    def _check_reference(self, name: str, element: Element, uri: str) -> None:
        inspection, tag = self._inspection, local_name(element)
        try:
            target = inventory.target(inspection.container, name, uri)
        except InputError:
            inspection.error(
                "4.5.1", name, f"The reference {uri} must lead to a file in the package.", element
            )
            return
        if target not in inspection.container:
            inspection.error("4.5.1", name, f"The file {target} is missing from the package.", element)
        elif "#" in uri and "#" not in target:
            self._fragments.append((name, line_of(element), target, unquote(uri.partition("#")[2])))
        if tag == "FileData" and not target.startswith("/file/"):
            inspection.error("8", name, f"The embedded file {target} must be in the folder /file.", element)
        if tag.startswith("FontFile") and not self._may_edit_with(target):
            inspection.warning("10.4", target, "The licence of a form's font should allow editing with it.")
        if tag == "font-face-uri" and target != name and target not in self._fonts:
            self._fonts.add(target)
            with suppress(InputError):
                if inventory.is_clear_font(inspection.container.read(target)):
                    inspection.error(
                        "10.5", target, "An embedded font must be obfuscated with the DocumentID."
                    )

    def _may_edit_with(self, name: str) -> bool:
        try:
            rights = Font.load(self._parser.font(name)).rights
        except InputError:
            return True  # A bare Type 1 or CFF program states no rights.
        return rights.embeddable and not rights.print_and_preview

    def check_fragments(self) -> None:
        for name, line, target, fragment in self._fragments:
            if fragment not in self._inspection.ids.get(target, [fragment]):
                self._inspection.error(
                    "4.5.3", name, f"The reference {target}#{fragment} leads to no element.", line
                )
