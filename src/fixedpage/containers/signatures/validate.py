"""The validation routines of OPC: whether a signature, and all that it covers, is as it was signed."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from cryptography import x509

from fixedpage.containers import opc
from fixedpage.containers.signatures import canonical, names
from fixedpage.containers.signatures.digests import Digests
from fixedpage.containers.signatures.keys import load_certificates, verifies
from fixedpage.containers.signatures.read import XmlSignature
from fixedpage.errors import InputError

_MOST_CERTIFICATES = 32
_LOCAL_HEADER = b"PK\3\4"
_LONGEST_DESCRIPTOR = 24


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
        for data in signature.certificates[:_MOST_CERTIFICATES]:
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
        return list(dict.fromkeys(_ambiguities(self._package)))


def _ambiguities(package: opc.Package) -> Iterator[str]:
    """What another program may read in place of a part that was digested."""
    archive = package.zip
    used: set[int] = set()
    for name in [*package.names, opc.CONTENT_TYPES]:
        with suppress(InputError):
            used.update(entry.offset for entry in package.entries(name))
    for entry in archive.entries:
        if entry.offset not in used and (entry.size or not entry.name.endswith(("/", "\\"))):
            yield f"The ZIP entry {entry.name} duplicates a part, or is a piece that belongs to none."
    position = 0
    for entry in sorted(archive.entries, key=lambda entry: entry.offset):
        # Printers go by the headers in front of the data, and not by the directory.
        if _LOCAL_HEADER in archive.bytes_at(position, entry.offset - position):
            yield f"In front of the ZIP entry {entry.name} is one that the directory does not list."
        try:
            header = archive.local_header(entry)
        except InputError as error:
            yield str(error)
            return
        if header.raw_name.replace(b"\\", b"/") != entry.raw_name.replace(b"\\", b"/"):
            yield f"The ZIP entry {entry.name} has another name in its own header."
        position = header.data_offset + entry.compressed_size
    if _LOCAL_HEADER in archive.bytes_at(position, _LONGEST_DESCRIPTOR + len(_LOCAL_HEADER)):
        yield "The ZIP archive ends with an entry that its directory does not list."
