"""Signs a package. Its files keep their bytes."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from fixedpage.containers import encryption, ucf
from fixedpage.containers.signatures import ambiguity
from fixedpage.containers.signatures.keys import load_signer
from fixedpage.containers.signatures.trust import certificate_faults
from fixedpage.containers.signatures.ucf_create import signatures_xml
from fixedpage.containers.signatures.ucf_read import SignaturesFile
from fixedpage.errors import InputError, Log, PasswordError, UsageError
from fixedpage.formats.mars import names
from fixedpage.formats.mars.signing.policy import Policy
from fixedpage.limits import Limits


def sign(
    source: BinaryIO | Path,
    target: BinaryIO | Path,
    log: Log,
    limits: Limits,
    *,
    key: bytes,
    password: str | None = None,
    certificate: bytes | None = None,
    definition: str | None = None,
    final: bool = False,
) -> int:
    """Add a signature over all but values, markup and metadata, and give the number of pages, if known.

    A path is a folder. With `final`, adding or removing any other signature breaks this one.
    """
    if definition is not None:
        raise UsageError("Mars has no signature definitions.")
    signer, now = load_signer(key, password, certificate), datetime.now(UTC)
    container = ucf.open_container(source, limits)
    try:
        readable = encryption.decrypted(container, key, password, log)
    except PasswordError:
        log.note("The package is encrypted for others, so whether it is whole was not checked.")
        readable = None
    policy = Policy(readable or container, is_readable=readable is not None)
    _require_signable(container, policy)
    for fault in certificate_faults(signer.certificates[0], now):
        log.warn(f"{fault} The signature will be questionable.")
    if _has_final_signature(container):
        log.warn("Adding a signature breaks an earlier one, which forbids it.", ucf.SIGNATURES, rule="E.8")

    # Without the key, a verifier knows an encrypted package only by its names.
    stored = policy if readable is container else Policy(container, is_readable=False)
    files = dict.fromkeys([*stored.widest(), *sorted(policy.content), *policy.misplaced])
    signatures = signatures_xml(container, files, signer, now, final=final)
    ucf.copy(container, target, {ucf.SIGNATURES: signatures})
    return len(readable.xml(names.BACKBONE).findall("{*}Pages/{*}Page")) if readable else 0


def _require_signable(container: ucf.Container, policy: Policy) -> None:
    for name in (ucf.MIMETYPE, names.BACKBONE):
        container.read(name)
    for fault in policy.faults:
        raise InputError(f"A damaged package cannot be signed. {fault}")
    for fault in ambiguity.of_container(container):
        raise InputError(f"The package cannot be signed. {fault}")


def _has_final_signature(container: ucf.Container) -> bool:
    if ucf.SIGNATURES not in container:
        return False
    file = SignaturesFile(container)
    for element in file.elements:
        with suppress(InputError):
            if any(each.recipe.envelope is not None for each in file.read(element).objects):
                return True
    return False
