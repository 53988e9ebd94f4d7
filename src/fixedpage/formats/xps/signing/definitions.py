"""Adds signature definitions: requests for a signature (XPS §17.2.2)."""

import math
import re
import unicodedata
from datetime import UTC, datetime
from typing import BinaryIO

from lxml import etree

from fixedpage.containers import opc
from fixedpage.containers.xml import element_xml, local_name, serialize
from fixedpage.errors import InputError, Log, UsageError
from fixedpage.formats.xps.edit.draft import Draft
from fixedpage.formats.xps.edit.part_kinds import DEFINITIONS_TYPES
from fixedpage.formats.xps.edit.part_names import reference_to, spot_id
from fixedpage.formats.xps.names import OPENXPS
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.signing.unsigned_content import Content
from fixedpage.limits import Limits

_NOT_IN_NAME = re.compile(r"\A[^A-Za-z_]|[^\w.-]|_(?=x[0-9A-Fa-f]{4}_)")


def signature_id(definition: str) -> str:
    """The Id of a signature that answers a definition (M10.19). Windows escapes a leading digit so."""
    return _NOT_IN_NAME.sub(lambda match: f"_x{ord(match[0]):04X}_", definition)


def add_definition(
    file: BinaryIO,
    out: BinaryIO,
    log: Log,
    limits: Limits,
    *,
    signer: str | None = None,
    intent: str | None = None,
    location: str | None = None,
    sign_by: datetime | None = None,
    spot: tuple[int, float, float] | None = None,
    document: int = 0,
) -> str:
    """Add a request for a signature, and return its id. A `sign_by` without a time zone is in UTC."""
    package = XpsPackage(file, limits)
    content, draft, dialect = Content(package), Draft(package), package.dialect
    content.require_sound()
    if not 0 <= document < len(content.documents):
        raise UsageError(f"There is no document {document + 1}: the package has {len(content.documents)}.")
    holder = content.documents[document].name
    part = next(iter(package.related(holder, dialect.signature_definitions)), None)
    if part is None:
        empty = element_xml("SignatureDefinitions", {"xmlns": dialect.signature_definitions_namespace})
        wanted = f"{holder.rpartition('/')[0]}/Metadata/SignatureDefinitions.xml"
        part = draft.add(wanted, empty.encode(), DEFINITIONS_TYPES[dialect])
        draft.relate(holder, dialect.signature_definitions, part)
    root = draft.xml(part)
    if local_name(root) != "SignatureDefinitions":
        raise InputError(f"The part {part} should hold SignatureDefinitions, but holds {local_name(root)}.")

    prefix = root.tag.removesuffix("SignatureDefinitions")
    element = etree.SubElement(root, f"{prefix}SignatureDefinition")
    if spot is not None:
        page, x, y = spot
        if not 0 <= page < len(content.pages):
            raise UsageError(f"There is no page {page + 1}: the document has {len(content.pages)}.")
        if not math.isfinite(x + y):
            raise UsageError("The place of a signature must be given by finite numbers.")
        uri = reference_to(part, content.pages[page], relative=dialect is OPENXPS)
        etree.SubElement(
            element, f"{prefix}SpotLocation", PageURI=uri, StartX=f"{x:.15g}", StartY=f"{y:.15g}"
        )
    try:
        for tag, text in (
            ("Intent", intent),
            ("SignBy", sign_by and _utc(sign_by)),
            ("SigningLocation", location),
        ):
            if text:
                etree.SubElement(element, prefix + tag).text = unicodedata.normalize("NFC", text)
        if signer:
            element.set("SignerName", signer)
    except ValueError:
        raise UsageError("A signature definition cannot hold control characters.") from None
    # The checksums stand for the whole package, so the id is unique without being random.
    id = spot_id(f"{[entry.crc for entry in package.zip.entries]} {part} {serialize(root)!r}")
    element.set("SpotID", id)
    draft.changed[part] = serialize(root)

    for signature in opc.signature_parts(package):
        log.warn("Adding a signature definition breaks this digital signature.", signature, rule="S10.11")
    draft.write(out)
    return id


def _utc(time: datetime) -> str:
    utc = time.astimezone(UTC) if time.tzinfo else time
    return utc.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"
