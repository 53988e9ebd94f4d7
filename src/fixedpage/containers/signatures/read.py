"""Reads a signature part of OPC. What could be understood in two ways is refused."""

from fixedpage.containers import opc
from fixedpage.containers.signatures import elements, names
from fixedpage.containers.signatures.canonical import parse_exactly
from fixedpage.containers.signatures.coverage import Selector
from fixedpage.containers.signatures.elements import only
from fixedpage.containers.signatures.names import DSIG, OPC
from fixedpage.containers.signatures.signature import (
    Canonicalization,
    ElementReference,
    PartReference,
    Recipe,
    XmlSignature,
)
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError


def read_signature(package: opc.Package, part: str) -> XmlSignature:
    root = parse_exactly(package.read(part, "xml_bytes"), part, package.limits)
    if root.tag != f"{DSIG}Signature":
        raise InputError(f"The part {part} holds no XML signature.")
    identified = elements.identified(root)
    signed_info = only(root, f"{DSIG}SignedInfo")
    objects = [_element_reference(each, identified) for each in signed_info.iterchildren(f"{DSIG}Reference")]
    content = identified.get(names.PACKAGE_OBJECT)
    is_signed = any(each.element is content for each in objects)
    if content is None or content not in root.findall(f"{DSIG}Object") or not is_signed:
        raise InputError("The signature does not sign a package Object.")
    manifest = only(content, f"{DSIG}Manifest")
    time = only(content, f"{DSIG}SignatureProperties/{DSIG}SignatureProperty/{OPC}SignatureTime")
    target, id = next(time.iterancestors()).get("Target", ""), root.get("Id")
    if target not in ("", f"#{id}"):
        raise InputError("The Id of the signature is not the one that was signed.")

    related = dict.fromkeys(filter(package.find, package.related(part, opc.CERTIFICATE)))
    canonicalization = only(signed_info, f"{DSIG}CanonicalizationMethod")
    return XmlSignature(
        part,
        id if target else None,
        opc.w3c_time(elements.text(only(time, f"{OPC}Value"))),
        signed_info,
        Canonicalization(elements.algorithm(canonicalization, names.CANONICALIZATIONS)),
        elements.signature_method(signed_info),
        elements.base64(only(root, f"{DSIG}SignatureValue")),
        objects,
        [_part_reference(package, each) for each in manifest.iterchildren(f"{DSIG}Reference")],
        [*elements.certificates(root), *map(package.read, related)],
    )


def _element_reference(reference: Element, identified: dict[str, Element]) -> ElementReference:
    uri, recipe = reference.get("URI", ""), _recipe(reference)
    if not uri.startswith("#") or uri[1:] not in identified or recipe.selector is not None:
        raise InputError(f"SignedInfo refers to {uri!r:.60}, which is no element of the signature.")
    return ElementReference(identified[uri[1:]], recipe, elements.digest_value(reference))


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
    digest = elements.digest_value(reference)
    return PartReference(part, opc.unescaped(content_type), recipe, digest)


def _recipe(reference: Element) -> Recipe:
    algorithm = elements.digest_method(reference)
    transforms = reference.findall(f"{DSIG}Transforms/{DSIG}Transform")
    selector = None
    if len(transforms) > 1 and transforms[0].get("Algorithm") == names.RELATIONSHIP_TRANSFORM:
        first = transforms.pop(0)
        selector = Selector(
            frozenset(each.get("SourceId", "") for each in first.iter(f"{OPC}RelationshipReference")),
            frozenset(each.get("SourceType", "") for each in first.iter(f"{OPC}RelationshipsGroupReference")),
        )
    methods = {elements.algorithm(each, names.CANONICALIZATIONS) for each in transforms}
    if not methods:
        return Recipe(algorithm, None, selector)
    # Comments are gone once any of the transforms has dropped them.
    method = names.C14N if names.C14N in methods else names.C14N_WITH_COMMENTS
    return Recipe(algorithm, Canonicalization(method), selector)
