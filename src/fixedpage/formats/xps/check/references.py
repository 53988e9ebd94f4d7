"""Follows references in markup to parts, and holds parts to their content types (XPS §9.1)."""

from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.findings import Where, quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.opc.part_names import check_reference


class PartKind(NamedTuple):
    noun: str
    content_types: tuple[str, ...]
    rules: str
    """Broken when a reference does not lead to such a part."""
    relative_rule: str = ""
    type_rules: str = ""
    """Also broken when it leads to a part of another kind."""


DOCUMENT = PartKind("a FixedDocument", (names.DOCUMENT_TYPE,), "M3.2", "M2.80")
PAGE = PartKind("a FixedPage", (names.PAGE_TYPE,), "M3.5", "M2.81")
FONT = PartKind("a font", names.FONT_TYPES, "M2.6", "M2.82", "M2.39 M12.6")
IMAGE = PartKind("an image", names.IMAGE_TYPES, "M2.7 M6.3", "M2.82")
DICTIONARY = PartKind("a resource dictionary", (names.DICTIONARY_TYPE,), "M2.8")
PROFILE = PartKind("a colour profile", (names.PROFILE_TYPE,), "M8.12 M8.52", type_rules="M8.13")

XPS_TYPES = frozenset(
    [*names.MARKUP_TYPES, *names.FONT_TYPES, *names.IMAGE_TYPES, names.PRINT_TICKET_TYPE, names.PROFILE_TYPE]
)


def follow(package: Inspection, source: str, where: Where, reference: str, kind: PartKind) -> str | None:
    """The part that a reference names, unless it is missing or is plainly of another kind."""
    part = find(package, source, where, reference, kind)
    return part if part and has_type(package, source, where, part, kind) else None


def find(package: Inspection, source: str, where: Where, reference: str, kind: PartKind) -> str | None:
    """The part that a reference names, whatever its content type."""
    report = package.findings.xps
    reference = reference.strip()
    if opc.is_external(reference):
        message = f"{quoted(reference)} must name {kind.noun} inside the package."
        report(f"{kind.rules} M2.1 {kind.relative_rule}", source, where, message)
        return None
    if reference.startswith("/"):
        report(kind.relative_rule, source, where, f"The reference {quoted(reference)} must be relative.")
    target = opc.resolve(source, reference)
    check_reference(package, source, where, target)
    part = package.find(target)
    if part is None:
        message = f"The package lacks {target}, which should be {kind.noun}."
        report(f"{kind.rules} M2.1", source, where, message)
    return part


def has_type(package: Inspection, source: str, where: Where, part: str, kind: PartKind) -> bool:
    """Report a wrong content type. False if it is that of another XPS part, so reading on is pointless."""
    content_type = package.content_type(part)
    if content_type in kind.content_types or not package.has_content_types:
        return True
    found = f"the content type {quoted(content_type)}" if content_type else "no content type"
    message = f"{part} is used as {kind.noun}, but has {found} instead of {' or '.join(kind.content_types)}."
    is_other = content_type in XPS_TYPES
    package.findings.xps(f"{kind.rules} M2.2 {kind.type_rules if is_other else ''}", source, where, message)
    if not content_type:
        package.findings.opc("M2.4 M1.2", source, where, message)
    return not is_other
