"""Signs a package."""

from datetime import UTC, datetime
from typing import BinaryIO

from fixedpage.containers import opc
from fixedpage.containers.signatures import ambiguity
from fixedpage.containers.signatures.coverage import Selector
from fixedpage.containers.signatures.create import signature_xml
from fixedpage.containers.signatures.keys import load_signer
from fixedpage.containers.signatures.trust import certificate_faults
from fixedpage.errors import InputError, Log, UsageError
from fixedpage.formats.xps.edit.draft import Draft
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read.signature_definitions import all_signature_parts, read_definitions
from fixedpage.formats.xps.signing.definitions import signature_id
from fixedpage.formats.xps.signing.unsigned_content import Content
from fixedpage.limits import Limits

_FOLDER = "/package/services/digital-signature"


def sign(
    file: BinaryIO,
    out: BinaryIO,
    log: Log,
    limits: Limits,
    *,
    key: bytes,
    password: str | None = None,
    certificate: bytes | None = None,
    definition: str | None = None,
    final: bool = False,
) -> None:
    """Add a signature over all that the signing policy allows. With `final`, any later one breaks it.

    `key` is in PKCS#12, PEM or DER form. `definition` is the id of the signature definition to answer.
    """
    signer, now = load_signer(key, password, certificate), datetime.now(UTC)
    package = XpsPackage(file, limits)
    content, draft = Content(package), Draft(package)
    _require_signable(content)
    id = "SignatureIdValue" if definition is None else _id_for(content, definition, now)
    for fault in certificate_faults(signer.certificates[0], now):
        log.warn(f"{fault} The signature will be questionable.")

    for unlisted in all_signature_parts(package)[len(opc.signature_parts(package)) :]:
        log.warn("This signature is not listed by the package, so verifying will find it broken.", unlisted)

    # Only a resource with a relationship may be signed, and one that is not signed could be swapped.
    required = package.dialect.required_resource
    for page, resources in content.resources.items():
        related = set(package.related(page, required))
        if unrelated := [each for each in resources if each not in related]:
            log.warn("Missing relationships to the page's resources were added.", page, rule="M2.10")
            draft.relate(page, required, *unrelated)

    origin = next(iter(package.related("/", opc.SIGNATURE_ORIGIN)), None)
    if origin is None:
        origin = draft.add(f"{_FOLDER}/origin.psdsor", b"", opc.SIGNATURE_ORIGIN_TYPE)
        draft.relate("/", opc.SIGNATURE_ORIGIN, origin)
    elif package.find(origin) is None:
        raise InputError(f"The package cannot be signed, because its signature origin {origin} is missing.")
    part = draft.add(f"{_FOLDER}/xml-signature/signature.psdsxs", b"", opc.SIGNATURE_TYPE)
    draft.relate(origin, opc.SIGNATURE, part)
    for earlier in draft.broken_signatures():
        log.warn("Adding a signature breaks this earlier one, which forbids it.", earlier, rule="S10.11")

    policy = content.policy(draft)
    coverage = policy.widest()
    if final:
        coverage.selectors[origin] = Selector(types=frozenset([opc.SIGNATURE]))  # M10.17
    for doubt in policy.doubts(coverage):
        log.warn(f"{doubt} The signature will be questionable.")
    draft.changed[part] = signature_xml(draft, coverage, signer, id, now)
    draft.write(out)


def _require_signable(content: Content) -> None:
    content.require_sound()
    for page, resource in content.missing_resources():
        raise InputError(
            f"The package cannot be signed, because the page {page} needs {resource}, which is not in it. "
            "Adding that later would change the signed page."
        )
    for fault in ambiguity.of_parts(content.package):
        raise InputError(f"The package cannot be signed. {fault}")
    for part, namespace in content.extensions.items():
        raise InputError(
            f"The package cannot be signed, because {part} has markup in the unknown namespace {namespace}, "
            "which other programs may show differently (XPS rule M10.12)."
        )


def _id_for(content: Content, wanted: str, now: datetime) -> str:
    definitions = {each.id: each for each in read_definitions(content.package, content.documents)}
    if wanted not in definitions:
        known = f"it has {', '.join(definitions)}" if definitions else "it has none"
        raise UsageError(f"The package has no signature definition {wanted}: {known}.")
    deadline = definitions[wanted].sign_by
    if deadline and deadline < now:
        raise InputError(
            f"The definition {wanted} had to be signed by {deadline.isoformat()} (XPS rule S10.16)."
        )
    return signature_id(wanted)
