"""Gives each signature of a package its state (XPS §17.2.1.2)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import BinaryIO

from cryptography import x509

from fixedpage.containers import opc
from fixedpage.containers.signatures import states
from fixedpage.containers.signatures.keys import load_certificates
from fixedpage.containers.signatures.read import read_signature
from fixedpage.containers.signatures.results import Signature, SignatureDefinition, Verification
from fixedpage.containers.signatures.signature import XmlSignature
from fixedpage.containers.signatures.validate import Validator
from fixedpage.errors import InputError
from fixedpage.formats.xps.edit import part_kinds
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read.signature_definitions import all_signature_parts, answers, read_definitions
from fixedpage.formats.xps.signing.unsigned_content import Content
from fixedpage.limits import Limits

_UNLISTED = "The signature origin does not list this signature, so other programs take the file as unsigned."


def verify(file: BinaryIO, limits: Limits, *, trust: Sequence[bytes] = ()) -> Verification:
    """`trust` has the certificates to believe, in PEM or DER form. No others are, not even the system's."""
    trusted = [certificate for data in trust for certificate in load_certificates(data)]
    package = XpsPackage(file, limits)
    content, parts = Content(package), all_signature_parts(package)
    states.require_affordable(len(parts), len(package.names), limits)
    definitions: list[SignatureDefinition] = []
    try:
        definitions = read_definitions(package, content.documents)
    except InputError:
        if not parts:  # Otherwise the signatures, which cover the definitions, have more to say.
            raise
    verifier = _Verifier(content, definitions, trusted)
    return Verification([verifier.judge(part) for part in parts], definitions)


class _Verifier:
    def __init__(
        self, content: Content, definitions: list[SignatureDefinition], trusted: list[x509.Certificate]
    ) -> None:
        self._content, self._package = content, content.package
        self._definitions = definitions
        self._trusted = trusted
        self._validator = Validator(content.package)
        self._listed = set(opc.signature_parts(content.package))
        self._policy = content.policy(content.package)

    def judge(self, part: str) -> Signature:
        try:
            signature = read_signature(self._package, part)
        except InputError as error:
            return states.unreadable(part, error)
        outcome = self._validator.validate(signature)
        if part not in self._listed:
            outcome = outcome._replace(faults=[_UNLISTED, *outcome.faults])
        doubts = self._doubts(signature, outcome.certificates)
        found = states.judged(signature, outcome, self._incompliance(signature), doubts)
        ids = (each.id for each in self._definitions if signature.id and answers(signature.id, each.id))
        return found._replace(definition=next(ids, None), unsigned=tuple(self._unsigned(signature)))

    def _incompliance(self, signature: XmlSignature) -> Iterator[str]:
        if not signature.certificates:
            yield "The signature's certificate must be in the package."  # M10.18
        for _, message in self._policy.faults(signature.part, signature.coverage):
            yield message
        # Markup that cannot be read is reported by its digest, or else as a doubt.
        with suppress(InputError):
            for page, resources in self._content.resources.items():
                for resource in filter(self._package.find, resources):
                    if resource not in signature.coverage.parts:
                        yield f"The page {page} draws with {resource}, which is not signed."  # M10.10

    def _doubts(self, signature: XmlSignature, certificates: list[x509.Certificate]) -> Iterator[str]:
        content, coverage = self._content, signature.coverage
        for page, resource in content.missing_resources():
            yield f"The page {page} needs {resource}, which is not in the package."
        yield from self._policy.doubts(coverage)
        for part, namespace in content.extensions.items():
            yield f"The part {part} has markup in the unknown namespace {namespace}."
        for fault in content.faults:
            yield fault.message
        yield from states.signer_doubts(signature, certificates, self._trusted)

    def _unsigned(self, signature: XmlSignature) -> Iterator[str]:
        package = self._package
        with suppress(InputError):
            for name in package.names:
                is_content = (
                    not opc.relationships_source(name)
                    and package.content_type(name) not in part_kinds.SIGNING
                )
                if is_content and name not in signature.coverage.parts:
                    yield name
