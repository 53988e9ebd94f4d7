"""Walks the fixed payload from its sequence to its pages and their attachments (XPS §9 and §10)."""

from collections.abc import Iterator
from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.containers.xml import Element
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check import recommended_names, references
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.links import Links
from fixedpage.formats.xps.check.markup import checked_markup
from fixedpage.formats.xps.check.page import Pages
from fixedpage.formats.xps.check.printing import check_discard_control, check_interleaving, check_tickets
from fixedpage.formats.xps.check.relationships import check_attachments
from fixedpage.formats.xps.check.resources import Resources
from fixedpage.formats.xps.check.structure import Structure
from fixedpage.formats.xps.package import why_not_xps

_ROOTS = {
    names.SEQUENCE_TYPE: "FixedDocumentSequence",
    names.DOCUMENT_TYPE: "FixedDocument",
    names.STRUCTURE_TYPE: "DocumentStructure",
    names.STORY_FRAGMENTS_TYPE: "StoryFragments",
    names.DISCARD_CONTROL_TYPE: "DiscardControl",
}
_START_TYPES = {dialect.fixed_representation for dialect in names.DIALECTS}
_CONSUMER_DOCUMENTS = 1000  # table 18-1


class Payload(NamedTuple):
    """The parts that could be reached."""

    sequences: list[str]
    documents: list[str]
    pages: list[str]


def check_payload(package: Inspection) -> Payload:
    check_attachments(package)
    walk = _Walk(package)
    for sequence in _sequences(package):
        walk.sequence(sequence)
    walk.finish()
    check_discard_control(package, walk.payload.pages)
    walk.unreached()
    check_interleaving(package, walk.payload.sequences + walk.payload.documents + walk.payload.pages)
    return walk.payload


def _sequences(package: Inspection) -> list[str]:
    """The start part. Without one, whatever looks like a sequence, so that the rest is still checked."""
    start_type = package.dialect.fixed_representation
    if not any(each.type == start_type for each in package.relationships()):
        package.findings.xps("M2.13 M2.14 M2.3", "/_rels/.rels", None, why_not_xps(package))
    elif len({each.type for each in package.relationships()} & _START_TYPES) > 1:
        message = "There must be only one start relationship, not one in each dialect."
        package.findings.xps("M2.13 M2.3", "/_rels/.rels", None, message)
    other_types = references.XPS_TYPES - {names.SEQUENCE_TYPE}
    starts = [
        name for name in package.present("/", start_type) if package.content_type(name) not in other_types
    ]
    found = starts or [name for name in package.names if package.content_type(name) == names.SEQUENCE_TYPE]
    return found[:1]


class _Walk:
    def __init__(self, package: Inspection) -> None:
        self.payload = Payload([], [], [])
        self._package = package
        self._report = package.findings.xps
        self._resources = Resources(package)
        self._links = Links(package)
        self._pages = Pages(package, self._resources, self._links)
        self._structure = Structure(package, self._links)
        self._seen: set[str] = set()

    def sequence(self, part: str) -> None:
        self.payload.sequences.append(part)
        recommended_names.check_name(self._package, part, "sequence")
        check_tickets(self._package, part, "Job")
        for document, _ in self._children(part, "FixedDocumentSequence", "DocumentReference"):
            self._document(document)
        if len(self.payload.documents) > _CONSUMER_DOCUMENTS:
            self._report(
                "S11.8", part, None, f"A sequence should have at most {_CONSUMER_DOCUMENTS:,} documents."
            )
        if not self.payload.documents:
            self._report("M2.4", part, None, "The sequence must lead to at least one FixedDocument.")
        if not self.payload.pages:
            self._report("M2.5", part, None, "The sequence must lead to at least one FixedPage.")

    def finish(self) -> None:
        package = self._package
        self._links.check(self.payload.sequences)
        thumbnails = {source: package.present(source, opc.THUMBNAIL) for source in self.payload.pages}
        if any(thumbnails.values()):
            for page in (page for page, found in thumbnails.items() if not found):
                self._report("S2.13", page, None, "Other pages have thumbnails, so this one should too.")
        for source in filter(None, map(opc.relationships_source, package.names)):
            for relationship in package.relationships(source):
                if package.content_type(relationship.target) in names.FONT_TYPES:  # M12.6
                    self._resources.check(relationship.target)
        for found in (package.present("/", opc.THUMBNAIL), *thumbnails.values()):
            for part in found:
                if self._resources.image(part, "thumbnail").format not in (None, "jpeg", "png"):
                    self._report("M2.37", part, None, "A thumbnail must be a JPEG or PNG image.")

    def unreached(self) -> None:
        """Parts outside the payload, like the pages of a broken document. Consumers ignore them (M2.84)."""
        package = self._package
        package.findings.lenient = True
        for part in package.names:
            content_type = package.content_type(part)
            if part in package.examined:
                continue
            if content_type == names.PAGE_TYPE:
                self._pages.check(part)
            elif content_type == names.DICTIONARY_TYPE:
                self._pages.dictionary(part, "/")
            elif content_type in _ROOTS:
                checked_markup(package, part, _ROOTS[content_type])
            else:
                self._resources.check(part)
        package.findings.lenient = False

    def _document(self, part: str) -> None:
        package = self._package
        self.payload.documents.append(part)
        recommended_names.check_name(package, part, "document")
        check_tickets(package, part, "Document")
        restricted = package.present(part, package.dialect.restricted_font)
        for font in restricted:
            self._resources.check(font)
        used: dict[str, None] = {}
        first_number = len(self.payload.pages) + 1
        for number, (page, element) in enumerate(self._children(part, "FixedDocument", "PageContent"), 1):
            self.payload.pages.append(page)
            recommended_names.check_name(package, page, "page")
            check_tickets(package, page, "Page")
            content = self._pages.check(page)
            used.update(dict.fromkeys(content.required))
            targets = [target.get("Name", "") for target in element.iter("{*}LinkTarget")]
            self._links.add_page(part, page, targets, content.names)
            self._structure.check_fragments(page, number, content.names, content.brush_names)
        for font in filter(self._resources.is_print_and_preview, used):
            if font not in restricted:
                message = f"The print-and-preview font {font} needs a restricted-font relationship from here."
                self._report("M2.12", part, None, message)
        self._structure.check_document(part, range(first_number, len(self.payload.pages) + 1))

    def _children(self, part: str, root_name: str, child_name: str) -> Iterator[tuple[str, Element]]:
        """The parts that a sequence or document lists for the first time, each with its element."""
        kind, repeat_rules = {
            "DocumentReference": (references.DOCUMENT, "M3.3 M12.2"),
            "PageContent": (references.PAGE, "M3.6 M12.3"),
        }[child_name]
        root = checked_markup(self._package, part, root_name)
        if root is None:
            return
        for child in root.iterchildren(f"{{*}}{child_name}"):
            source = child.get("Source")
            target = None if source is None else references.follow(self._package, part, child, source, kind)
            if target in self._seen:
                self._report(repeat_rules, part, child, f"{target} must not be listed more than once.")
            elif target:
                self._seen.add(target)
                yield target, child
