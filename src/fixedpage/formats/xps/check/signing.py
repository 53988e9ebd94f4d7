"""Signature definitions, and whether each signature is compliant and intact (XPS §17.2)."""

from itertools import islice

from fixedpage.containers import opc
from fixedpage.containers.signatures.read import read_signature
from fixedpage.errors import InputError
from fixedpage.formats.xps.check import values
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.markup import checked_markup
from fixedpage.formats.xps.check.opc.signatures import Signature
from fixedpage.formats.xps.check.payload import Payload
from fixedpage.formats.xps.signing.policy import Policy
from fixedpage.limits import MAX_FINDINGS_PER_SIGNATURE

_UTC_TIME = values.pattern("", rf"{values.DATE}T\d\d:\d\d:\d\dZ")


def check_signing(package: Inspection, payload: Payload, signatures: list[Signature]) -> None:
    _check_definitions(package, payload)
    if signatures:
        _check_signatures(package, Policy(package, package.dialect, *payload), signatures)


def _check_signatures(package: Inspection, policy: Policy, signatures: list[Signature]) -> None:
    from fixedpage.containers.signatures.validate import Validator

    findings, validator = package.findings, Validator(package)
    for signature in signatures:
        part = signature.part
        incompliance = list(islice(policy.faults(part, signature.coverage), MAX_FINDINGS_PER_SIGNATURE))
        findings.xps_faults(incompliance, part)
        if not signature.has_certificate:
            message = "The certificate must be in the package: in the signature, or in a part of its own."
            findings.xps("M10.18", part, None, message)
        if not (signature.is_sound and signature.has_certificate):
            continue
        try:
            faults = validator.validate(read_signature(package, part)).faults
        except InputError as error:
            faults = [str(error)]
        for message in faults[:MAX_FINDINGS_PER_SIGNATURE]:
            findings.opc("M6.29", part, None, message)
            findings.xps("" if incompliance else "M10.14", part, None, message)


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
                message = "SignBy must be in UTC with whole seconds, such as 2006-12-31T23:59:59Z."
                report("M10.22", part, deadline, message)
        for location in root.iter("{*}SpotLocation"):
            page = opc.resolve(part, location.get("PageURI", ""))
            if package.find(page) not in pages:
                report("(M2.1)", part, location, f"PageURI {quoted(page)} is no page of the package.")
