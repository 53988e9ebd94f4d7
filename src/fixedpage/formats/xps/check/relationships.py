"""The relationships of XPS: where each may start, what it must lead to and how often (XPS table 9-2)."""

from collections import Counter
from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.references import (
    DICTIONARY,
    PROFILE,
    XPS_TYPES,
    PartKind,
    has_type,
)
from fixedpage.formats.xps.names import FONT_TYPES, IMAGE_TYPES, Dialect

# The specification gives none. Windows writes one in each dialect.
_DEFINITIONS_TYPES = (names.SIGNATURE_DEFINITIONS_TYPE, names.OPENXPS_SIGNATURE_DEFINITIONS_TYPE)
_FIXED_TYPES = (
    *XPS_TYPES,
    names.OPENXPS_SIGNATURE_DEFINITIONS_TYPE,
    opc.RELATIONSHIPS_TYPE,
    opc.CORE_PROPERTIES_TYPE,
    opc.SIGNATURE_ORIGIN_TYPE,
    opc.SIGNATURE_TYPE,
    opc.CERTIFICATE_TYPE,
)
_RELATIONSHIPS = PartKind("a relationships part", (opc.RELATIONSHIPS_TYPE,), "")
_PACKAGE = "the package"
_SOURCES = {names.SEQUENCE_TYPE: "a sequence", names.DOCUMENT_TYPE: "a document", names.PAGE_TYPE: "a page"}


class _Attachment(NamedTuple):
    kind: PartKind
    sources: tuple[str, ...] = ()
    source_rule: str = ""
    """Broken when it starts from anything but `sources`."""
    single_rule: str = ""
    """Broken when one source has several."""
    missing_rule: str = "M2.77"


def _of_opc(noun: str, content_type: str, missing_rule: str = "") -> _Attachment:
    """Annex H lists their content types. The rest is up to OPC."""
    return _Attachment(PartKind(noun, (content_type,), ""), missing_rule=missing_rule)


def _attachments(dialect: Dialect) -> dict[str, _Attachment]:
    resource_types = (*FONT_TYPES, *IMAGE_TYPES, *DICTIONARY.content_types, *PROFILE.content_types)
    return {
        dialect.fixed_representation: _Attachment(
            PartKind("the FixedDocumentSequence", (names.SEQUENCE_TYPE,), "M2.14 M2.3"),
            (_PACKAGE,),
            "M2.14",
            "M2.13 M2.3",
            "M2.77 M2.14 M2.3",
        ),
        dialect.required_resource: _Attachment(PartKind("a resource", resource_types, "")),
        dialect.restricted_font: _Attachment(
            PartKind("a font", FONT_TYPES, "M2.12"), ("a document",), "M2.12"
        ),
        dialect.print_ticket: _Attachment(
            PartKind("a PrintTicket", (names.PRINT_TICKET_TYPE,), ""),
            tuple(_SOURCES.values()),
            "M2.59",
            "M2.59 M12.5",
        ),
        dialect.document_structure: _Attachment(PartKind("document structure", (names.STRUCTURE_TYPE,), "")),
        dialect.story_fragments: _Attachment(PartKind("story fragments", (names.STORY_FRAGMENTS_TYPE,), "")),
        dialect.signature_definitions: _Attachment(
            PartKind("signature definitions", _DEFINITIONS_TYPES, ""), missing_rule="(M2.77)"
        ),
        dialect.discard_control: _Attachment(
            PartKind("a DiscardControl part", (names.DISCARD_CONTROL_TYPE,), ""), single_rule="M10.23"
        ),
        opc.CORE_PROPERTIES: _of_opc("core properties", opc.CORE_PROPERTIES_TYPE),
        opc.SIGNATURE_ORIGIN: _of_opc("a signature origin", opc.SIGNATURE_ORIGIN_TYPE),
        opc.SIGNATURE: _of_opc("a signature", opc.SIGNATURE_TYPE),
        opc.CERTIFICATE: _of_opc("a certificate", opc.CERTIFICATE_TYPE, "M10.18"),
        opc.THUMBNAIL: _Attachment(
            PartKind("a thumbnail", (names.JPEG_TYPE, names.PNG_TYPE), "M2.37"),
            (_PACKAGE, "a page"),
            "S2.14",
            "M2.36",
        ),
    }


def check_attachments(package: Inspection) -> None:
    attachments = _attachments(package.dialect)
    for part in package.names:
        if source := opc.relationships_source(part):
            _check_source(package, part, source, attachments)
            has_type(package, part, None, part, _RELATIONSHIPS)
        declared = package.declared_content_type(part) or ""
        if ";" in declared and package.content_type(part) in _FIXED_TYPES:
            message = "The part's content type must not have parameters."
            package.findings.xps("M12.7 M2.2", part, None, message)


def _check_source(package: Inspection, part: str, source: str, attachments: dict[str, _Attachment]) -> None:
    report = package.findings.xps
    role = _PACKAGE if source == "/" else _SOURCES.get(package.content_type(source) or "")
    counts: Counter[str] = Counter()
    elements = package.xml(part).iter("{*}Relationship")
    for relationship, element in zip(package.relationships(source), elements, strict=False):
        attachment = attachments.get(relationship.type)
        if attachment is None:
            continue
        kind, target = attachment.kind, relationship.target
        label = relationship.type.rpartition("/")[2]
        counts[relationship.type] += 1
        if attachment.sources and role not in attachment.sources:
            message = f"A {label} relationship belongs only on {' or '.join(attachment.sources)}."
            report(attachment.source_rule, part, element, message)
        if relationship.type == opc.THUMBNAIL and role is None:
            continue  # it is the business of some other format
        if counts[relationship.type] > 1 and (relationship.type != opc.THUMBNAIL or role == "a page"):
            report(attachment.single_rule, part, element, f"There must be at most one {label} relationship.")
        if relationship.external:
            message = f"The {label} relationship must point to {kind.noun} inside the package."
            report(f"{attachment.missing_rule} M2.1", part, element, message)
        elif not package.find(target):
            message = f"The package lacks {target}, the target of a {label} relationship."
            is_drawn = relationship.type == package.dialect.required_resource
            report(attachment.missing_rule + (" M2.1" if is_drawn else ""), part, element, message)
        elif not _may_have_any_type(package, relationship.type, target):
            has_type(package, part, element, target, kind)


def _may_have_any_type(package: Inspection, type: str, target: str) -> bool:
    """OpenXPS leaves the format of tickets open (§9.1.9), and extensions may require parts of their own."""
    if package.content_type(target) in XPS_TYPES:
        return False
    dialect = package.dialect
    return type == dialect.required_resource or (type == dialect.print_ticket and dialect is names.OPENXPS)
