"""Reads a signature part. What could be understood in two ways is refused."""

import binascii
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.containers.signatures import names
from fixedpage.containers.signatures.canonical import parse_exactly
from fixedpage.containers.signatures.coverage import Coverage, Selector
from fixedpage.containers.signatures.names import DSIG, OPC
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError


class Recipe(NamedTuple):
    """How a digest is made."""

    algorithm: str
    """Its name in `hashlib`."""
    canonicalization: str | None = None
    selector: Selector | None = None


class PartReference(NamedTuple):
    part: str
    content_type: str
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
    canonicalization: str
    method: tuple[str, str]
    """The kind of key and the digest."""
    value: bytes
    objects: list[ElementReference]
    manifest: list[PartReference]
    certificates: list[bytes]

    @cached_property
    def coverage(self) -> Coverage:
        coverage = Coverage()
        for part, _, recipe, _ in self.manifest:
            if source := opc.relationships_source(part):
                old = coverage.selectors.get(source, Selector())
                new = recipe.selector or Selector(types=frozenset([None]))
                coverage.selectors[source] = Selector(old.ids | new.ids, old.types | new.types)
            else:
                coverage.parts[part] = None
        return coverage


def signature_parts(package: opc.Package) -> list[str]:
    """The signatures that the package's origin lists. They may be missing."""
    origins = dict.fromkeys(package.related("/", opc.SIGNATURE_ORIGIN))
    return list(dict.fromkeys(part for origin in origins for part in package.related(origin, opc.SIGNATURE)))


def read_signature(package: opc.Package, part: str) -> XmlSignature:
    root = parse_exactly(package.read(part, "xml_bytes"), part, package.limits)
    if root.tag != f"{DSIG}Signature":
        raise InputError(f"The part {part} holds no XML signature.")
    identified: dict[str, Element] = {}
    for element in root.iter("*"):
        if (id := element.get("Id")) is not None and identified.setdefault(id, element) is not element:
            raise InputError(f"Several elements of the signature have the Id {id!r:.60}.")

    signed_info = _only(root, f"{DSIG}SignedInfo")
    objects = [_element_reference(each, identified) for each in signed_info.iterchildren(f"{DSIG}Reference")]
    content = identified.get(names.PACKAGE_OBJECT)
    is_signed = any(each.element is content for each in objects)
    if content is None or content not in root.findall(f"{DSIG}Object") or not is_signed:
        raise InputError("The signature does not sign a package Object.")
    manifest = _only(content, f"{DSIG}Manifest")
    time = _only(content, f"{DSIG}SignatureProperties/{DSIG}SignatureProperty/{OPC}SignatureTime")
    target, id = next(time.iterancestors()).get("Target", ""), root.get("Id")
    if target not in ("", f"#{id}"):
        raise InputError("The Id of the signature is not the one that was signed.")

    embedded = root.iterfind(f"{DSIG}KeyInfo/{DSIG}X509Data/{DSIG}X509Certificate")
    related = dict.fromkeys(filter(package.find, package.related(part, opc.CERTIFICATE)))
    return XmlSignature(
        part,
        id if target else None,
        opc.w3c_time(_text(_only(time, f"{OPC}Value"))),
        signed_info,
        _algorithm(_only(signed_info, f"{DSIG}CanonicalizationMethod"), names.CANONICALIZATIONS),
        names.SIGNATURE_METHODS[
            _algorithm(_only(signed_info, f"{DSIG}SignatureMethod"), names.SIGNATURE_METHODS)
        ],
        _base64(_only(root, f"{DSIG}SignatureValue")),
        objects,
        [_part_reference(package, each) for each in manifest.iterchildren(f"{DSIG}Reference")],
        [*map(_base64, embedded), *map(package.read, related)],
    )


def _element_reference(reference: Element, identified: dict[str, Element]) -> ElementReference:
    uri, recipe = reference.get("URI", ""), _recipe(reference)
    if not uri.startswith("#") or uri[1:] not in identified or recipe.selector is not None:
        raise InputError(f"SignedInfo refers to {uri!r:.60}, which is no element of the signature.")
    return ElementReference(identified[uri[1:]], recipe, _base64(_only(reference, f"{DSIG}DigestValue")))


def _part_reference(package: opc.Package, reference: Element) -> PartReference:
    uri, recipe = reference.get("URI", ""), _recipe(reference)
    path, mark, content_type = uri.partition("?ContentType=")
    if not mark or not path.startswith("/") or opc.is_external(path) or "#" in uri:
        raise InputError(f"The signature refers to {uri!r:.60}, which is not a part and its content type.")
    if source := opc.relationships_source(path):
        part = opc.relationships_part(package.find(source) or source)
    elif recipe.selector is None:
        part = package.find(path) or path
    else:
        raise InputError(f"The signature selects relationships from {path}, which holds none.")
    digest = _base64(_only(reference, f"{DSIG}DigestValue"))
    return PartReference(part, opc.unescaped(content_type), recipe, digest)


def _recipe(reference: Element) -> Recipe:
    algorithm = names.DIGEST_METHODS[
        _algorithm(_only(reference, f"{DSIG}DigestMethod"), names.DIGEST_METHODS)
    ]
    transforms = reference.findall(f"{DSIG}Transforms/{DSIG}Transform")
    selector = None
    if len(transforms) > 1 and transforms[0].get("Algorithm") == names.RELATIONSHIP_TRANSFORM:
        first = transforms.pop(0)
        selector = Selector(
            frozenset(each.get("SourceId", "") for each in first.iter(f"{OPC}RelationshipReference")),
            frozenset(each.get("SourceType", "") for each in first.iter(f"{OPC}RelationshipsGroupReference")),
        )
    methods = {_algorithm(each, names.CANONICALIZATIONS) for each in transforms}
    # Comments are gone once any of the transforms has dropped them.
    return Recipe(algorithm, names.C14N if names.C14N in methods else next(iter(methods), None), selector)


def _only(parent: Element, path: str) -> Element:
    found = parent.findall(path)
    if len(found) != 1:
        raise InputError(f"{local_name(parent)} must hold exactly one {path.rpartition('}')[2]}.")
    return found[0]


def _algorithm(element: Element, allowed: Collection[str]) -> str:
    algorithm = element.get("Algorithm", "")
    if algorithm not in allowed:
        raise InputError(f"The {local_name(element)} {algorithm!r:.100} is not one that OPC allows there.")
    return algorithm


def _text(element: Element) -> str:
    """All of it, so that a comment, which no digest covers, cannot cut it short."""
    return str(element.xpath("string()"))


def _base64(element: Element) -> bytes:
    try:
        return binascii.a2b_base64("".join(_text(element).split()), strict_mode=True)
    except ValueError:
        raise InputError(f"A {local_name(element)} of the signature is not Base64.") from None
