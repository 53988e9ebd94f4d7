"""What verifying the signatures of a package finds."""

from datetime import datetime
from typing import Literal, NamedTuple

State = Literal["valid", "questionable", "broken", "incompliant"]


class Signature(NamedTuple):
    """A digital signature and its state by XPS §17.2.1, which holds for Mars too."""

    part: str
    signer: str
    """The subject of the certificate, or "" if there is none. Only a valid signature proves it."""
    time: datetime | None
    """When the signer says that they signed."""
    state: State
    reasons: tuple[str, ...]
    """Why the signature is not valid, the gravest first."""
    definition: str | None
    """The `id` of the signature definition that it answers."""
    unsigned: tuple[str, ...] = ()
    """The parts that it says nothing about, such as those that XPS does not allow to be signed."""


class SignatureDefinition(NamedTuple):
    """A request for a signature (XPS §17.2.2)."""

    id: str
    document: int
    """The index of its document in the sequence."""
    signer: str | None
    intent: str | None
    location: str | None
    sign_by: datetime | None
    spot: tuple[int, float, float] | None
    """Where to show it: the index of a page in the whole sequence, then x and y in 1/96 inch."""


class Verification(NamedTuple):
    """The signatures of a package, and the signatures that it asks for."""

    signatures: list[Signature]
    definitions: list[SignatureDefinition]
