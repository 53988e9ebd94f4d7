"""The parts and markup of digital signatures (OPC §12). No key is used here."""

import binascii
import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.signatures import names
from fixedpage.containers.signatures.coverage import Coverage, Selector
from fixedpage.containers.signatures.names import DSIG, OPC, PACKAGE_OBJECT
from fixedpage.containers.xml import Element, local_name, namespace_of
from fixedpage.formats.xps.check import values
from fixedpage.formats.xps.check.findings import Where, quoted
from fixedpage.formats.xps.check.inspection import Inspection

_CHILDREN = ("SignedInfo", "SignatureValue", "KeyInfo", "Object")
_SELECTORS = {"RelationshipReference": "SourceId", "RelationshipsGroupReference": "SourceType"}
_TIME_FORMATS = {
    name: values.time(name, pattern)
    for name, pattern in {
        "YYYY": r"\d{4}",
        "YYYY-MM": r"\d{4}-\d\d",
        "YYYY-MM-DD": values.DATE,
        "YYYY-MM-DDThh:mmTZD": rf"{values.DATE}T\d\d:\d\d{values.ZONE}",
        "YYYY-MM-DDThh:mm:ssTZD": rf"{values.DATE}T\d\d:\d\d:\d\d{values.ZONE}",
        "YYYY-MM-DDThh:mm:ss.sTZD": rf"{values.DATE}T\d\d:\d\d:\d\d\.\d++{values.ZONE}",
    }.items()
}


@dataclass
class Signature:
    part: str
    is_sound: bool = True
    """Whether its markup breaks no rule."""
    has_certificate: bool = False
    coverage: Coverage = field(default_factory=Coverage)


def check_signatures(package: Inspection) -> list[Signature]:
    report = package.findings.opc

    def of_type(content_type: str) -> list[str]:
        return [part for part in package.names if package.content_type(part) == content_type]

    def targets(rule: str, sources: list[str], type: str, content_type: str, noun: str) -> list[str]:
        """The parts of a content type, which must be exactly the targets of a relationship type."""
        parts = of_type(content_type)
        related = {target: source for source in sources for target in package.related(source, type)}
        for part in parts:
            if part not in related:
                report(rule, part, None, f"The {noun} part must be the target of a {noun} relationship.")
        for target, source in related.items():
            if not package.find(target) or package.content_type(target) != content_type:
                report(rule, opc.relationships_part(source), None, f"{target} is not a {noun} part.")
        return parts

    origins = targets("M6.2", ["/"], opc.SIGNATURE_ORIGIN, opc.SIGNATURE_ORIGIN_TYPE, "signature origin")
    if len(origins) > 1 or len(package.related("/", opc.SIGNATURE_ORIGIN)) > 1:
        report("M6.1", "/_rels/.rels", None, "A package may have only one signature origin.")
    parts = targets("M6.3", origins, opc.SIGNATURE, opc.SIGNATURE_TYPE, "signature")
    targets("M6.4", parts, opc.CERTIFICATE, opc.CERTIFICATE_TYPE, "certificate")
    signatures = (_Markup(package, part).check() for part in parts)
    return [signature for signature in signatures if signature]


class _Markup:
    def __init__(self, package: Inspection, part: str) -> None:
        self._package = package
        self._signature = Signature(part)
        self._transformed: set[str] = set()

    def _report(self, rules: str, where: Where, message: str) -> None:
        self._signature.is_sound = False
        self._package.findings.opc(rules, self._signature.part, where, message)

    def check(self) -> Signature | None:
        package, signature = self._package, self._signature
        root = package.opc_part(signature.part)
        if root is None:
            return None
        if root.tag != f"{DSIG}Signature":
            self._report("M1.20", root, f"The root must be an XML Signature, not {root.tag}.")
            return None
        identifiers: set[str] = set()
        for element in root.iterfind(".//*[@Id]"):
            if (identifier := element.get("Id", "")) in identifiers:
                self._report("M1.20", element, f"The Id {quoted(identifier)} is used more than once.")
            identifiers.add(identifier)
        children = [child.tag.removeprefix(DSIG) for child in root]
        if not set(children) <= set(_CHILDREN) or children != sorted(children, key=_CHILDREN.index):
            self._report("M1.20", root, f"Signature may hold only {', '.join(_CHILDREN)}, in that order.")
        self._only(root, "SignatureValue", "M1.20")
        if (signed_info := self._only(root, "SignedInfo", "M1.20")) is not None:
            self._signed_info(signed_info, identifiers)
        objects = [
            each
            for each in root.iterchildren(f"{DSIG}Object")
            if each.get("Id") == PACKAGE_OBJECT or each.find(f".//{OPC}*") is not None
        ]
        if [each.get("Id") for each in objects] != [PACKAGE_OBJECT]:
            message = f'There must be exactly one package Object, with Id="{PACKAGE_OBJECT}".'
            self._report("M6.7 M6.15", root, message)
        for each in objects[:1]:
            self._package_object(each, root.get("Id"))
        signature.has_certificate = root.find(f"{DSIG}KeyInfo//{DSIG}X509Certificate") is not None or bool(
            package.present(signature.part, opc.CERTIFICATE)
        )
        return signature

    def _only(self, parent: Element, name: str, rule: str, prefix: str = DSIG) -> Element | None:
        found = parent.findall(prefix + name)
        if len(found) != 1:
            self._report(rule, parent, f"{local_name(parent)} must hold exactly one {name}.")
        return found[0] if found else None

    def _algorithm(self, parent: Element, name: str, rule: str, allowed: Collection[str]) -> str:
        element = self._only(parent, name, rule)
        algorithm = "" if element is None else element.get("Algorithm", "")
        if element is not None and algorithm not in allowed:
            self._report(rule, element, f"The {name} {quoted(algorithm)} is not one that OPC allows.")
        return algorithm

    def _signed_info(self, element: Element, identifiers: set[str]) -> None:
        self._algorithm(element, "CanonicalizationMethod", "M6.34", names.CANONICALIZATIONS)
        self._algorithm(element, "SignatureMethod", "M6.17", names.SIGNATURE_METHODS)
        references = element.findall(f"{DSIG}Reference")
        for reference in references:
            uri = reference.get("URI", "")
            if not uri.startswith("#") or uri[1:] not in identifiers:
                self._report("M6.5", reference, f"{quoted(uri)} must name an element of this signature.")
            self._digest(reference)
            if self._transforms(reference, "M6.6 M6.19") is not None:
                self._report("M6.6 M6.19", reference, "Only a Manifest may have a relationships transform.")
        if sum(reference.get("URI") == f"#{PACKAGE_OBJECT}" for reference in references) != 1:
            self._report("M6.16", element, "SignedInfo must refer to the package Object exactly once.")

    def _package_object(self, element: Element, signature_id: str | None) -> None:
        texts = [element.text, *(child.tail for child in element)]
        children = [child.tag.removeprefix(DSIG) for child in element]
        if any(text and text.strip() for text in texts) or sorted(children) != [
            "Manifest",
            "SignatureProperties",
        ]:
            message = "The package Object must hold one Manifest, one SignatureProperties and nothing else."
            self._report("M6.8", element, message)
        if any(markup_compatibility.NAMESPACE in _namespaces(each) for each in element.iter()):
            self._report("M6.32", element, "The package Object must not use markup compatibility.")
        for reference in element.iterfind(f"{DSIG}Manifest/{DSIG}Reference"):
            self._manifest_reference(reference)
        times = element.findall(f"{DSIG}SignatureProperties/{DSIG}SignatureProperty/{OPC}SignatureTime")
        if len(times) != 1:
            self._report("M6.14", element, "The package Object must have exactly one SignatureTime property.")
        for time in times:
            self._time(time, signature_id)

    def _time(self, element: Element, signature_id: str | None) -> None:
        holder = element.getparent()
        if holder is not None and holder.get("Id") != "idSignatureTime":
            self._report("M6.14", holder, 'The SignatureProperty of the time must have Id="idSignatureTime".')
        if holder is not None and holder.get("Target") not in ("", f"#{signature_id}"):
            self._report(
                "M6.14", holder, "The Target of the time's SignatureProperty must be the signature's Id."
            )
        format, value = (
            self._only(element, "Format", "M6.23", OPC),
            self._only(element, "Value", "M6.24", OPC),
        )
        if format is None or value is None:
            return
        form = _TIME_FORMATS.get(format.text or "")
        if form is None:
            self._report("M6.23", format, f"{quoted(format.text or '')} is not one of the W3C time formats.")
        elif not form.accepts(value.text or ""):
            self._report(
                "M6.24", value, f"{quoted(value.text or '')} is not a time of the form {form.expected}."
            )

    def _manifest_reference(self, element: Element) -> None:
        package, signature = self._package, self._signature
        self._digest(element)
        selector = self._transforms(element, "M6.12 M6.19")
        uri = element.get("URI", "")
        path, _, query = uri.partition("?")
        if "#" in uri or opc.is_external(uri) or not path.startswith("/"):
            rules = "M6.9 M6.18 M6.22" if opc.is_external(uri) else "M6.9 M6.18"
            self._report(rules, element, f"{quoted(uri)} must name a part of this package, with no fragment.")
            return
        part, source = package.find(path), opc.relationships_source(path)
        # A signature selects from a relationships part that does not exist to forbid adding to it.
        if part is None and not (source and selector is not None):
            self._report("M6.9", element, f"The signed part {path} is missing from the package.")
        declared = package.declared_content_type(part) if part else None
        if not query.startswith("ContentType="):
            self._report("M6.10", element, f"The reference to {path} must end in ?ContentType= and its type.")
        elif declared and opc.unescaped(query.removeprefix("ContentType=")) != declared:
            self._report("M6.11", element, f"The reference to {path} must give its content type, {declared}.")
        if source:
            self._select(element, package.find(source) or source, selector)
        elif selector is not None:
            self._report(
                "M6.12", element, f"{path} is no relationships part, so it cannot be so transformed."
            )
        elif part:
            signature.coverage.parts[part] = None

    def _select(self, reference: Element, source: str, selector: Selector | None) -> None:
        selectors = self._signature.coverage.selectors
        if selector is None:
            selectors[source] = Selector(types=frozenset([None]))
            return
        if source in self._transformed:
            self._report(
                "M6.35", reference, "A relationships part may have only one relationships transform."
            )
        self._transformed.add(source)
        selectors.setdefault(source, selector)

    def _digest(self, reference: Element) -> None:
        method = self._algorithm(reference, "DigestMethod", "M6.17", names.DIGEST_METHODS)
        value = self._only(reference, "DigestValue", "M1.20")
        if value is None or method not in names.DIGEST_METHODS:
            return
        size = hashlib.new(names.DIGEST_METHODS[method]).digest_size
        try:
            digest = binascii.a2b_base64("".join((value.text or "").split()), strict_mode=True)
        except ValueError:
            digest = b""
        if len(digest) != size:
            self._report("M1.20", value, f"DigestValue must be {size} bytes in Base64.")

    def _transforms(self, reference: Element, rules: str) -> Selector | None:
        """What its relationships transform selects, if it has one. Any unknown transform breaks `rules`."""
        transforms = reference.findall(f"{DSIG}Transforms/{DSIG}Transform")
        algorithms = [transform.get("Algorithm", "") for transform in transforms]
        selector = None
        for transform, algorithm, following in zip(
            transforms, algorithms, [*algorithms[1:], ""], strict=False
        ):
            if algorithm == names.RELATIONSHIP_TRANSFORM:
                if following not in names.CANONICALIZATIONS:
                    message = "Canonicalization must follow a relationships transform."
                    self._report("M6.13 M6.26", transform, message)
                if selector is not None:
                    self._report("M6.35", transform, "A reference may have only one relationships transform.")
                selector = Selector(*(self._selected(transform, *each) for each in _SELECTORS.items()))
            elif algorithm not in names.CANONICALIZATIONS:
                self._report(
                    rules, transform, f"The transform {quoted(algorithm)} is not one that OPC allows."
                )
        return selector

    def _selected(self, transform: Element, name: str, attribute: str) -> frozenset[str]:
        selected = [each.get(attribute, "") for each in transform.iter(OPC + name)]
        if not all(selected):
            self._report("M1.20", transform, f"{name} must have the attribute {attribute}.")
        return frozenset(selected)


def _namespaces(element: Element) -> list[str]:
    return [namespace_of(str(name)) for name in (element.tag, *element.keys())]
