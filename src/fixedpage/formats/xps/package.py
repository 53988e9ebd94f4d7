"""An OPC package seen as XPS: its dialect, its documents and their pages (XPS §9 and §10)."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO, NamedTuple

from fixedpage.containers import markup_compatibility
from fixedpage.containers.opc import CONTENT_TYPES, Package, resolve
from fixedpage.containers.xml import Element, XmlError, line_of, local_name
from fixedpage.containers.xml_scan import scan
from fixedpage.containers.zip import ZipReader
from fixedpage.errors import Diagnostic, InputError
from fixedpage.formats.xps.names import DIALECTS, Dialect
from fixedpage.limits import DEFAULT_LIMITS, Limits

Report = Callable[[Diagnostic], None]
"""Takes what is wrong but can be read past. `Log.add` is one."""

_UNDERSTOOD = [namespace for dialect in DIALECTS for namespace in dialect.namespaces]
_OFFICE_FOLDERS = {
    "word": "a Word document",
    "xl": "an Excel workbook",
    "ppt": "a PowerPoint presentation",
    "visio": "a Visio drawing",
    "3d": "a 3MF model",
}


class PageContent(NamedTuple):
    """A page as its document lists it. The size is advisory, and the part may be missing."""

    name: str
    width: float | None
    height: float | None
    link_targets: tuple[str, ...]


class FixedDocument(NamedTuple):
    name: str
    pages: list[PageContent]


class XpsPackage(Package):
    """A package that has an XPS start relationship. Any other is refused with a word on what it is."""

    def __init__(self, file: BinaryIO | ZipReader, limits: Limits = DEFAULT_LIMITS) -> None:
        super().__init__(file, limits)
        self.dialect, self.sequence = self._start()

    def _start(self) -> tuple[Dialect, str]:
        for relationship in self.relationships():
            for dialect in DIALECTS:
                if relationship.type == dialect.fixed_representation and not relationship.external:
                    return dialect, relationship.target
        raise InputError(why_not_xps(self))

    def markup(self, name: str, report: Report, *, is_walked: bool = False) -> Element:
        """The root of an XML part, after markup compatibility. Both dialects count as understood.

        A part that `is_walked` and no more, as a page is, is scanned, which is quicker.
        """
        data = self.read(name, "xml_bytes")
        needs_reducing = markup_compatibility.mentions(data)
        if is_walked and not needs_reducing:
            with suppress(XmlError):
                return scan(data, name, self.limits)
        root = self.parse_part(data, name)
        if not needs_reducing:
            return root

        def fault(rule: str, line: int | None, message: str) -> None:
            report(Diagnostic(message, name, line, rule, damage=rule == "MustUnderstand"))

        return markup_compatibility.apply(root, _UNDERSTOOD, fault)

    def documents(self, report: Report) -> list[FixedDocument]:
        """The documents of the sequence. One that cannot be read is reported as damage and left out."""
        documents: dict[str, FixedDocument] = {}
        for name, element in self._references(
            self.sequence, "FixedDocumentSequence", "DocumentReference", report
        ):
            if name in documents:
                # Repeats would let a small file multiply its pages without bound.
                message = f"The document {name} is listed again, and was read only once."
                report(Diagnostic(message, self.sequence, line_of(element), "M3.3", damage=True))
                continue
            try:
                references = self._references(name, "FixedDocument", "PageContent", report)
            except InputError as error:
                report(Diagnostic(str(error), self.sequence, line_of(element), damage=True))
            else:
                documents[name] = FixedDocument(name, [_page_content(*each) for each in references])
        return list(documents.values())

    def _references(self, name: str, root_tag: str, tag: str, report: Report) -> list[tuple[str, Element]]:
        """Each child of a sequence or a document, with the part that its Source names."""
        root = self.markup(name, report)
        if local_name(root) != root_tag:
            raise InputError(f"The part {name} should hold a {root_tag}, but holds {local_name(root)}.")
        references = []
        for child in root:
            if local_name(child) != tag:
                message = f"{local_name(child)} does not belong in a {root_tag}, and was left out."
                report(Diagnostic(message, name, line_of(child), damage=True))
            elif source := child.get("Source"):
                target = resolve(name, source)
                references.append((self.find(target) or target, child))
            else:
                report(Diagnostic(f"A {tag} has no Source.", name, line_of(child), damage=True))
        return references


def office_kind(package: Package) -> str | None:
    """What the package is, if its main part or, failing that, any part is in the folder of such a format."""
    try:
        parts = [relationship.target for relationship in package.relationships()]
    except InputError:
        parts = []
    for part in parts or package.names:
        if kind := _OFFICE_FOLDERS.get(part.lstrip("/").partition("/")[0].lower()):
            return kind
    return None


def why_not_xps(package: Package) -> str:
    """The sentence for a package without a start relationship."""
    if kind := office_kind(package):
        return f"The file is {kind}, not an XPS document. Export or print it to XPS or PDF first."
    if any(name.lower().endswith((".fdseq", ".fpage")) for name in package.names):
        return "The XPS package is damaged: /_rels/.rels has no start relationship to its documents."
    if package.find(CONTENT_TYPES):
        return "The file is an OPC package, but holds no XPS document."
    return "The file is a ZIP archive, but holds no XPS document."


def _page_content(name: str, element: Element) -> PageContent:
    names = (target.get("Name", "").strip() for target in element.iter("{*}LinkTarget"))
    return PageContent(name, _size(element, "Width"), _size(element, "Height"), tuple(filter(None, names)))


def _size(element: Element, attribute: str) -> float | None:
    try:
        size = float(element.get(attribute, ""))
    except ValueError:
        return None
    return size if 0 < size < math.inf else None
