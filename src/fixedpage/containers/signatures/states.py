"""The state of a signature, which XPS §17.2.1 defines and Mars borrows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from cryptography import x509

from fixedpage.containers.signatures.results import Signature, State
from fixedpage.containers.signatures.signature import XmlSignature
from fixedpage.containers.signatures.trust import certificate_faults, chain_fault
from fixedpage.containers.signatures.validate import Outcome
from fixedpage.errors import InputError
from fixedpage.limits import MAX_REASONS_PER_SIGNATURE, Limits

# What checking one signature costs, in the nodes of `Limits`: for itself, and for each part of the package.
_COST, _COST_PER_PART = 20_000, 5


def require_affordable(signatures: int, parts: int, limits: Limits) -> None:
    limits.require("nodes", signatures * (_COST + _COST_PER_PART * parts), "Checking the signatures")


def unreadable(part: str, error: InputError) -> Signature:
    return Signature(part, "", None, "broken", (str(error),), None)


def judged(
    signature: XmlSignature, outcome: Outcome, incompliance: Iterable[str], doubts: Iterable[str]
) -> Signature:
    """The gravest state for which there is a reason. Doubts are asked for only if the signature is intact."""
    faults, certificates = outcome
    found: dict[State, list[str]] = {
        "incompliant": _listed(incompliance),
        "broken": _listed(faults),
        "questionable": [] if faults else _listed(doubts),
    }
    state: State = next((state for state, reasons in found.items() if reasons), "valid")
    reasons = tuple(dict.fromkeys(reason for reasons in found.values() for reason in reasons))
    signer = certificates[0].subject.rfc4514_string() if certificates else ""
    return Signature(signature.part, signer, signature.time, state, reasons, None)


def signer_doubts(
    signature: XmlSignature, certificates: Sequence[x509.Certificate], trusted: Sequence[x509.Certificate]
) -> Iterator[str]:
    """Why an intact signature may still not be that of its signer."""
    if not certificates:
        yield "The signature has a key but no certificate, so its signer is unknown."
    else:
        if fault := chain_fault(certificates[0], certificates[1:], trusted):
            yield fault
        yield from certificate_faults(certificates[0], signature.time)
    recipes = [each.recipe for each in signature.objects] + [each.recipe for each in signature.manifest]
    if "sha1" in {signature.method[1], *(recipe.algorithm for recipe in recipes)}:
        yield "The signature uses SHA-1, for which two documents can be made to share a digest."


def _listed(reasons: Iterable[str]) -> list[str]:
    """The first reasons. What could not be read to find them is a reason too."""
    found: list[str] = []
    try:
        found.extend(islice(reasons, MAX_REASONS_PER_SIGNATURE + 1))
    except InputError as error:
        found.append(str(error))
    if len(found) > MAX_REASONS_PER_SIGNATURE:
        found[-1] = "There are more faults of these kinds."
    return found
