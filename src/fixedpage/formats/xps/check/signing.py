"""Signature definitions, and what the XPS signing policy asks a signature to cover (§17.2)."""

from collections.abc import Iterator

from fixedpage.containers import opc
from fixedpage.formats.xps.check import values
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.markup import checked_markup
from fixedpage.formats.xps.check.opc.signatures import Signature
from fixedpage.formats.xps.check.payload import Payload

_UTC_TIME = values.pattern("", rf"{values.DATE}T\d\d:\d\d:\d\dZ")
_UNCOVERED = "M10.10 M10.13 M10.8"
_OVERREACHING = "M10.11 M10.13 M10.8"


def check_signing(package: Inspection, payload: Payload, signatures: list[Signature]) -> None:
    _check_definitions(package, payload)
    for signature in signatures:
        if not signature.has_certificate:
            message = (
                "The signature's certificate must be in the package, in the signature or a part of its own."
            )
            package.findings.xps("M10.18", signature.part, None, message)
        for rules, message in _policy_faults(package, payload, signature):
            package.findings.xps(rules, signature.part, None, message)


def _check_definitions(package: Inspection, payload: Payload) -> None:
    report, dialect = package.findings.xps, package.dialect
    sources = filter(None, map(opc.relationships_source, package.names))
    parts = (part for source in sources for part in package.present(source, dialect.signature_definitions))
    pages = set(payload.pages)
    spots: dict[str, str] = {}
    for part in dict.fromkeys(parts):
        root = checked_markup(package, part, "SignatureDefinitions")
        if root is None:
            continue
        for definition in root:
            spot = definition.get("SpotID")
            if spot and spots.setdefault(spot, part) != part:
                report(
                    "M2.72 M2.86",
                    part,
                    definition,
                    f"The SpotID {quoted(spot)} is also used in {spots[spot]}.",
                )
        for deadline in root.iter("{*}SignBy"):
            if not _UTC_TIME.accepts(deadline.text or ""):
                report(
                    "M10.22",
                    part,
                    deadline,
                    "SignBy must be in UTC with whole seconds: 2006-12-31T23:59:59Z.",
                )
        for location in root.iter("{*}SpotLocation"):
            page = opc.resolve(part, location.get("PageURI", ""))
            if package.find(page) not in pages:
                report("(M2.1)", part, location, f"PageURI {quoted(page)} is no page of the package.")


def _policy(package: Inspection, payload: Payload) -> Iterator[tuple[str, str, bool]]:
    """Each source and type of relationship that §17.2.1.1 names, and whether it must be signed."""
    dialect = package.dialect
    document = (
        dialect.document_structure,
        dialect.signature_definitions,
        dialect.restricted_font,
        opc.THUMBNAIL,
    )
    for sources, mandatory, optional in (
        (
            ["/"],
            (dialect.fixed_representation, opc.THUMBNAIL),
            (opc.CORE_PROPERTIES, opc.SIGNATURE_ORIGIN, dialect.discard_control),
        ),
        (payload.sequences, (), (dialect.print_ticket,)),
        (payload.documents, document, (dialect.print_ticket,)),
        (
            payload.pages,
            (dialect.required_resource, dialect.story_fragments, opc.THUMBNAIL),
            (dialect.print_ticket,),
        ),
    ):
        for source in sources:
            yield from ((source, type, True) for type in mandatory)
            yield from ((source, type, False) for type in optional)


def _policy_faults(package: Inspection, payload: Payload, signature: Signature) -> Iterator[tuple[str, str]]:
    needed = dict.fromkeys([*payload.sequences, *payload.documents, *payload.pages])
    allowed = set(needed)
    allowed_types = {opc.SIGNATURE}
    for source, type, mandatory in [*_policy(package, payload), (signature.part, opc.CERTIFICATE, False)]:
        allowed_types.add(type)
        for relationship in package.relationships(source):
            if relationship.type != type or not package.find(relationship.target):
                continue
            allowed.add(relationship.target)
            if mandatory:
                needed[relationship.target] = None
            if (mandatory or relationship.target in signature.parts) and not signature.covers(
                source, relationship
            ):
                holder = opc.relationships_part(source)
                yield _UNCOVERED, f"The signature must cover the relationship {relationship.id} in {holder}."
    for part in needed:
        if part not in signature.parts:
            yield _UNCOVERED, f"The signature must cover {part}."
    for part in signature.parts:
        if part not in allowed:
            yield _OVERREACHING, f"The signing policy does not allow the signature to cover {part}."
    for source, selection in signature.selections.items():
        for relationship in package.relationships(source):
            place = f"the relationship {relationship.id} in {opc.relationships_part(source)}"
            if relationship.type not in allowed_types and signature.covers(source, relationship):
                yield _OVERREACHING, f"The signing policy does not allow the signature to cover {place}."
            elif relationship.type == opc.SIGNATURE and relationship.id in selection.ids:
                yield f"{_UNCOVERED} M10.17", f"Signatures may be signed only as a group, unlike {place}."
