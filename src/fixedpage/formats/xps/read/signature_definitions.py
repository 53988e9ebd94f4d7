"""The signatures that a package has, and those that it asks for (XPS §17.2.2).

Every conversion counts the signatures, so what reads them is imported only when there is one.
"""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime

from fixedpage.containers import opc
from fixedpage.containers.signatures.results import SignatureDefinition
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.xps.package import FixedDocument, XpsPackage

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def all_signature_parts(package: opc.Package) -> list[str]:
    """The signatures that the package's origin lists, and then any that lie in the package unlisted."""
    parts = dict.fromkeys(opc.signature_parts(package))
    for name in package.names:
        if opc.extension(name) == "psdsxs" or package.content_type(name) == opc.SIGNATURE_TYPE:
            parts[name] = None
    return list(parts)


def answers(id: str, definition: str) -> bool:
    """Whether a signature with this Id answers the definition (M10.19)."""
    return definition in (id, _ESCAPE.sub(lambda match: chr(int(match[1], 16)), id))


def read_definitions(package: XpsPackage, documents: Sequence[FixedDocument]) -> list[SignatureDefinition]:
    owners: dict[str, int] = {}
    page_indices: dict[str, int] = {}
    page_count = 0
    for number, document in enumerate(documents):
        for part in package.related(document.name, package.dialect.signature_definitions):
            owners.setdefault(part, number)
        for index, page in enumerate(document.pages, page_count):
            page_indices.setdefault(page.name, index)
        page_count += len(document.pages)

    definitions = []
    for part, number in owners.items():
        for element in package.markup(part, lambda fault: None).iter("{*}SignatureDefinition"):
            definition = SignatureDefinition(
                id=element.get("SpotID", "").strip(),
                document=number,
                signer=element.get("SignerName"),
                intent=element.findtext("{*}Intent"),
                location=element.findtext("{*}SigningLocation"),
                sign_by=_deadline(element),
                spot=_spot(element, package, part, page_indices),
            )
            definitions.append(definition)
    return definitions


def _deadline(definition: Element) -> datetime | None:
    try:
        time = datetime.fromisoformat((definition.findtext("{*}SignBy") or "").strip())
    except ValueError:
        return None
    return time if time.tzinfo else time.replace(tzinfo=UTC)  # M10.22


def _spot(
    definition: Element, package: XpsPackage, part: str, page_indices: dict[str, int]
) -> tuple[int, float, float] | None:
    location = definition.find("{*}SpotLocation")
    if location is None:
        return None
    page = package.find(opc.resolve(part, location.get("PageURI", "")))
    try:
        x, y = float(location.get("StartX", "")), float(location.get("StartY", ""))
    except ValueError:
        return None
    if page is None or page not in page_indices or not math.isfinite(x + y):
        return None
    return page_indices[page], x, y


def described(package: XpsPackage, definitions: Sequence[SignatureDefinition]) -> list[dict[str, object]]:
    """The definitions as JSON values for people, who count documents and pages from 1.

    One is "answered" if a signature says so. Whether that signature holds is for `verify` to tell.
    """
    ids = list(filter(None, (_id_of(package, part) for part in opc.signature_parts(package))))
    rows = []
    for definition in definitions:
        row: dict[str, object] = {
            "id": definition.id,
            "answered": any(answers(id, definition.id) for id in ids),
            "document": definition.document + 1,
            "signer": definition.signer,
            "intent": definition.intent,
            "location": definition.location,
            "sign_by": definition.sign_by and definition.sign_by.isoformat(),
        }
        if definition.spot:
            index, x, y = definition.spot
            row["spot"] = {"page": index + 1, "x": x, "y": y}
        rows.append({key: value for key, value in row.items() if value is not None})
    return rows


def _id_of(package: XpsPackage, signature: str) -> str | None:
    from fixedpage.containers.signatures.read import read_signature

    try:
        return read_signature(package, signature).id
    except InputError:
        return None
