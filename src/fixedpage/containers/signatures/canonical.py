"""The bytes that are digested: Canonical XML, and the relationships transform of OPC."""

from lxml import etree

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.signatures import names
from fixedpage.containers.signatures.coverage import Selector
from fixedpage.containers.signatures.signature import Canonicalization
from fixedpage.containers.xml import XML_NAMESPACE, Element, namespace_of, parse_xml, wide_encoding
from fixedpage.errors import InputError
from fixedpage.limits import Limits

PLAIN = Canonicalization(names.C14N)
_WITH_COMMENTS = "WithComments"


def parse_exactly(data: bytes, name: str, limits: Limits) -> Element:
    """Like `parse_xml`, but with the comments and processing instructions, which digests may cover."""
    parse_xml(data, name, limits)  # refuses a DTD and enforces the limits
    codec = wide_encoding(data)
    try:
        return _parsed(data.decode(codec).encode(), "utf-8") if codec else _parsed(data)
    except etree.XMLSyntaxError:
        raise InputError(
            f"{name} has a namespace or an encoding that Canonical XML does not allow."
        ) from None


def _parsed(data: bytes, encoding: str | None = None) -> Element:
    parser = etree.XMLParser(encoding=encoding, resolve_entities=False, no_network=True, huge_tree=True)
    return etree.fromstring(data, parser)


def of_document(root: Element, method: Canonicalization = PLAIN) -> bytes:
    try:
        return etree.tostring(
            root.getroottree(),
            method="c14n",
            with_comments=method.algorithm.endswith(_WITH_COMMENTS),
            exclusive=method.algorithm.startswith(names.EXCLUSIVE_C14N),
            inclusive_ns_prefixes=method.prefixes or None,
        )
    except etree.LxmlError:
        raise InputError(
            "The XML has a relative namespace name, which Canonical XML does not allow."
        ) from None


def of_element(element: Element, method: Canonicalization = PLAIN) -> bytes:
    """An element with the namespaces and the xml: attributes that it inherits (Canonical XML §2.4)."""
    # In place, lxml gives some descendants an xmlns="" that they do not have.
    alone = _parsed(etree.tostring(element, with_tail=False))
    for ancestor in element.iterancestors():
        for name, value in ancestor.items():
            if _is_inherited(str(name), method) and name not in alone.attrib:
                alone.set(name, value)
    return of_document(alone, method)


def _is_inherited(attribute: str, method: Canonicalization) -> bool:
    if namespace_of(attribute) != XML_NAMESPACE or method.algorithm.startswith(names.EXCLUSIVE_C14N):
        return False
    return not (method.algorithm.startswith(names.C14N_1_1) and attribute.endswith("}id"))


def of_envelope(signature: Element, method: Canonicalization) -> bytes:
    """The document whose root holds a signature, without that signature (XML Signature §6.6.4)."""
    holder = next(signature.iterancestors())
    root, place = _parsed(etree.tostring(holder.getroottree())), holder.index(signature)
    if place:
        root[place - 1].tail = (root[place - 1].tail or "") + (signature.tail or "")
    else:
        root.text = (root.text or "") + (signature.tail or "")
    del root[place]
    return of_document(root, method)


def without_comments(method: Canonicalization) -> Canonicalization:
    return method._replace(algorithm=method.algorithm.removesuffix(_WITH_COMMENTS))


def of_relationships(package: opc.Package, part: str, selector: Selector) -> bytes:
    """The selected relationships, by Id. A part that does not exist has none, and Windows signs that."""
    prefix = f"{{{opc.RELATIONSHIPS_NAMESPACE}}}"
    result = _parsed(opc.relationships_xml([]))
    if package.find(part):
        root = markup_compatibility.apply(
            package.xml(part), [opc.RELATIONSHIPS_NAMESPACE], lambda *fault: None
        )
        # Whatever `Package.relationships` would take for a relationship must count as one here.
        for each in sorted(root.iter("{*}Relationship"), key=lambda each: each.get("Id", "")):
            if selector.selects(each.get("Id", ""), each.get("Type", "").strip()):
                attributes = {"TargetMode": "Internal"} | {
                    str(name): str(text) for name, text in each.items()
                }
                etree.SubElement(result, f"{prefix}Relationship", attributes)
    return of_document(result)
