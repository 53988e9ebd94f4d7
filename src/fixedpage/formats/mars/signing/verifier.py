"""Gives each signature of a package its state."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from cryptography import x509

from fixedpage.containers import encryption, ucf
from fixedpage.containers.signatures import states
from fixedpage.containers.signatures.keys import load_certificates
from fixedpage.containers.signatures.results import Signature, Verification
from fixedpage.containers.signatures.ucf_read import SignaturesFile
from fixedpage.containers.signatures.validate import Validator
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError, Log
from fixedpage.formats.mars.signing.policy import Policy
from fixedpage.limits import Limits


def verify(
    source: BinaryIO | Path,
    limits: Limits,
    *,
    trust: Sequence[bytes] = (),
    key: bytes | None = None,
    password: str | None = None,
) -> Verification:
    """`trust` has the certificates to believe. With `key`, encrypted content is seen too."""
    trusted = [certificate for data in trust for certificate in load_certificates(data)]
    container = ucf.open_container(source, limits)
    if ucf.SIGNATURES not in container:
        return Verification([], [])
    try:
        file = SignaturesFile(container)
        is_locked = not key and encryption.is_encrypted(container)
    except InputError as error:
        return Verification([states.unreadable(ucf.SIGNATURES, error)], [])
    states.require_affordable(len(file.elements), len(container.names), limits)
    readable = None if is_locked else encryption.decrypted(container, key, password, Log())
    verifier = _Verifier(container, readable, file, trusted)
    return Verification([verifier.judge(element) for element in file.elements], [])


class _Verifier:
    def __init__(
        self,
        container: ucf.Container,
        readable: ucf.Container | None,
        file: SignaturesFile,
        trusted: list[x509.Certificate],
    ) -> None:
        self._container, self._file, self._trusted = container, file, trusted
        self._is_encrypted = readable is not container
        self._policy = Policy(readable or container, is_readable=readable is not None)
        self._validator = Validator(container, readable)

    def judge(self, element: Element) -> Signature:
        try:
            signature = self._file.read(element)
        except InputError as error:
            return states.unreadable(ucf.SIGNATURES, error)
        covered = {reference.part for reference in signature.manifest}
        is_encrypted_since = any(reference.recipe.is_decrypted for reference in signature.manifest)
        if not self._policy.is_readable:
            signature.manifest = [each for each in signature.manifest if not each.recipe.is_decrypted]
        outcome = self._validator.validate(signature, self._trusted)
        doubts = chain(
            self._doubts(covered, is_encrypted_since),
            states.signer_doubts(signature, outcome.certificates, self._trusted),
        )
        found = states.judged(signature, outcome, self._incompliance(covered), doubts)
        unsigned = (name for name in self._container.names if name not in covered and name != ucf.SIGNATURES)
        return found._replace(unsigned=tuple(unsigned))

    def _incompliance(self, covered: set[str]) -> Iterator[str]:
        for name in sorted(self._policy.content - covered):
            yield f"The document is shown with {name}, which is not signed."
        for name, kind in self._policy.misplaced.items():
            if name not in covered:
                yield f"The file {name} is not signed, but holds a {kind}, which is no markup."

    def _doubts(self, covered: set[str], is_encrypted_since: bool) -> Iterator[str]:
        policy = self._policy
        yield from policy.faults
        if self._is_encrypted and not is_encrypted_since and ucf.ENCRYPTION not in covered:
            yield f"The file {ucf.ENCRYPTION}, which says how the others are read, is not signed."
        if policy.is_readable:
            return
        if is_encrypted_since:
            yield "Files were encrypted after they were signed, and cannot be checked without the key."
        for name in policy.widest():
            if name not in covered and name not in ucf.NEVER_ENCRYPTED:
                yield f"The pages are encrypted, and may be shown with {name}, which is not signed."
