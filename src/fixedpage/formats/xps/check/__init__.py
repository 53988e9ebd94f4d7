"""Checks a package against XPS annex I, OPC and markup compatibility (`docs/conformance.md`)."""

from typing import BinaryIO

from fixedpage.errors import Finding, InputError
from fixedpage.formats.xps.check.findings import Findings
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.opc.archive import check_archive
from fixedpage.formats.xps.check.opc.content_types import check_content_types
from fixedpage.formats.xps.check.opc.core_properties import check_core_properties
from fixedpage.formats.xps.check.opc.part_names import check_part_names
from fixedpage.formats.xps.check.opc.relationships import check_relationships
from fixedpage.formats.xps.check.opc.signatures import check_signatures
from fixedpage.formats.xps.check.payload import check_payload
from fixedpage.formats.xps.check.signing import check_signing
from fixedpage.limits import DEFAULT_LIMITS, Limits

__all__ = ["check"]


def check(file: BinaryIO, limits: Limits = DEFAULT_LIMITS) -> list[Finding]:
    """Every broken rule, errors first. Only a `LimitError` is raised, whatever the file holds."""
    findings = Findings()
    try:
        package = Inspection(file, limits, findings)
    except InputError as error:
        findings.xps("M1.2", None, None, str(error))
        file.seek(0)
        if file.read(2) == b"PK":
            findings.opc("M3.14", None, None, str(error))
        return findings.all()
    check_part_names(package)
    check_content_types(package)
    check_relationships(package)
    check_core_properties(package)
    signatures = check_signatures(package)
    payload = check_payload(package)
    check_signing(package, payload, signatures)
    check_archive(package)
    return findings.all()
