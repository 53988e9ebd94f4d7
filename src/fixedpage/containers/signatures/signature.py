"""An XML signature as it has been read, whatever the package."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.containers.signatures.coverage import Coverage, Selector
from fixedpage.containers.xml import Element


class Canonicalization(NamedTuple):
    algorithm: str
    prefixes: tuple[str, ...] = ()
    """The InclusiveNamespaces of exclusive canonicalization."""


class Recipe(NamedTuple):
    """How a digest is made."""

    algorithm: str
    """Its name in `hashlib`."""
    canonicalization: Canonicalization | None = None
    selector: Selector | None = None
    envelope: Element | None = None
    """The signature that the enveloped-signature transform takes out."""
    is_decrypted: bool = False
    """The file may have been encrypted since it was signed."""


class PartReference(NamedTuple):
    part: str
    content_type: str
    """Empty in UCF, which has none."""
    recipe: Recipe
    digest: bytes


class ElementReference(NamedTuple):
    element: Element
    recipe: Recipe
    digest: bytes


@dataclass
class XmlSignature:
    part: str
    id: str | None
    """The Id of the signature, if what is signed confirms it."""
    time: datetime | None
    signed_info: Element
    canonicalization: Canonicalization
    method: tuple[str, str]
    """The kind of key and the digest."""
    value: bytes
    objects: list[ElementReference]
    manifest: list[PartReference]
    certificates: list[bytes]
    key_value: Element | None = None
    """A public key without a certificate, which UCF allows."""

    @cached_property
    def coverage(self) -> Coverage:
        """For an OPC package."""
        coverage = Coverage()
        for part, _, recipe, _ in self.manifest:
            if source := opc.relationships_source(part):
                old = coverage.selectors.get(source, Selector())
                new = recipe.selector or Selector(types=frozenset([None]))
                coverage.selectors[source] = Selector(old.ids | new.ids, old.types | new.types)
            else:
                coverage.parts[part] = None
        return coverage
