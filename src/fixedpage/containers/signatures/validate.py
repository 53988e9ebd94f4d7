"""The validation routines of OPC: whether a signature, and all that it covers, is as it was signed."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from cryptography import x509

from fixedpage.containers import opc
from fixedpage.containers.signatures import ambiguity, canonical, names
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.keys import load_certificates, verifies
from fixedpage.containers.signatures.read import XmlSignature
from fixedpage.errors import InputError
from fixedpage.limits import MAX_SIGNATURE_CERTIFICATES


class Outcome(NamedTuple):
    faults: list[str]
    """Why the signature is broken. There are none if it is intact."""
    certificates: list[x509.Certificate]
    """Those that came with it. If it is intact, the first is the one whose key made it."""


class Validator:
    def __init__(self, package: opc.Package) -> None:
        self._package = package
        self._digests = Digests(package)

    def validate(self, signature: XmlSignature) -> Outcome:
        certificates = []
        for data in signature.certificates[:MAX_SIGNATURE_CERTIFICATES]:
            with suppress(InputError):
                certificates += load_certificates(data)[:1]
        try:
            comments = signature.canonicalization == names.C14N_WITH_COMMENTS
            signed = canonical.of_element(signature.signed_info, comments=comments)
            signer = next(
                (each for each in certificates if verifies(each, signature.method, signature.value, signed)),
                None,
            )
            if signer is None:
                fault = "The signature was not made with the key of its certificate, or has been altered."
                return Outcome(
                    [fault if certificates else "The signature has no readable certificate."], certificates
                )
            certificates.sort(key=lambda each: each is not signer)
            if any(
                self._digests.of_element(element, recipe) != digest
                for element, recipe, digest in signature.objects
            ):
                return Outcome(
                    ["The signature's list of parts, or its time, has been altered."], certificates
                )
        except InputError as error:
            return Outcome([str(error)], certificates)
        faults = [*self._ambiguities, *filter(None, map(self._digests.fault, signature.manifest))]
        return Outcome(faults, certificates)

    @cached_property
    def _ambiguities(self) -> list[str]:
        package = self._package
        return list(dict.fromkeys([*ambiguity.of_archive(package), *ambiguity.of_parts(package)]))
