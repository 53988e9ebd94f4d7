"""Whether a signature, and all that it covers, is as it was signed."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from cryptography import x509

from fixedpage.containers import opc, ucf
from fixedpage.containers.signatures import ambiguity, canonical
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.keys import load_certificates, load_key_value, verifies
from fixedpage.containers.signatures.signature import XmlSignature
from fixedpage.errors import InputError
from fixedpage.limits import MAX_SIGNATURE_CERTIFICATES


class Outcome(NamedTuple):
    faults: list[str]
    """Why the signature is broken. There are none if it is intact."""
    certificates: list[x509.Certificate]
    """Those that came with it. If it is intact, the first is the one whose key made it, or there are none."""


class Validator:
    def __init__(self, package: opc.Package | ucf.Container, decrypted: ucf.Container | None = None) -> None:
        self._package = package
        self._digests = Digests(package, decrypted)

    def validate(self, signature: XmlSignature, known: Sequence[x509.Certificate] = ()) -> Outcome:
        """`known` has certificates to try if the signature comes without its own."""
        certificates = []
        for data in signature.certificates[:MAX_SIGNATURE_CERTIFICATES]:
            with suppress(InputError):
                certificates += load_certificates(data)[:1]
        try:
            certificates = _signer_first(signature, certificates, known)
            for element, recipe, digest in signature.objects:
                if self._digests.of_element(element, recipe) == digest:
                    continue
                if recipe.envelope is None:
                    raise InputError("The signature's list of parts, or its time, has been altered.")
                raise InputError("A signature has been added, changed or removed, which this one forbids.")
        except InputError as error:
            return Outcome([str(error)], certificates)
        faults = [*self._ambiguities, *filter(None, map(self._digests.fault, signature.manifest))]
        return Outcome(faults, certificates)

    @cached_property
    def _ambiguities(self) -> list[str]:
        package = self._package
        if isinstance(package, ucf.Container):
            return list(ambiguity.of_container(package))
        return list(dict.fromkeys([*ambiguity.of_archive(package), *ambiguity.of_parts(package)]))


def _signer_first(
    signature: XmlSignature, certificates: list[x509.Certificate], known: Sequence[x509.Certificate]
) -> list[x509.Certificate]:
    """Empty if the signer is known only by a bare key. Raises `InputError` if no key made the signature."""
    signed = canonical.of_element(signature.signed_info, signature.canonicalization)
    for candidate in certificates or known:
        if verifies(candidate.public_key(), signature.method, signature.value, signed):
            return [candidate, *(each for each in certificates if each is not candidate)]
    if certificates:
        raise InputError("The signature was not made with the key of its certificate, or has been altered.")
    if signature.key_value is None:
        raise InputError("The signature has no readable certificate.")
    if not verifies(load_key_value(signature.key_value), signature.method, signature.value, signed):
        raise InputError("The signature was not made with the key that it names, or has been altered.")
    return []
