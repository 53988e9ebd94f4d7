"""The bytes that are digested: Canonical XML 1.0, and the relationships transform of OPC."""

from lxml import etree

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.signatures.coverage import Selector
from fixedpage.containers.xml import XML_NAMESPACE, Element, namespace_of, parse_xml, wide_encoding
from fixedpage.errors import InputError
from fixedpage.limits import Limits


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


def of_document(root: Element, *, comments: bool = False) -> bytes:
    try:
        return etree.tostring(root.getroottree(), method="c14n", with_comments=comments)
    except etree.LxmlError:
        raise InputError(
            "The XML has a relative namespace name, which Canonical XML does not allow."
        ) from None


def of_element(element: Element, *, comments: bool = False) -> bytes:
    """An element with the namespaces and the xml: attributes that it inherits (Canonical XML §2.4)."""
    # In place, lxml gives some descendants an xmlns="" that they do not have.
    alone = _parsed(etree.tostring(element, with_tail=False))
    for ancestor in element.iterancestors():
        for name, value in ancestor.items():
            if namespace_of(str(name)) == XML_NAMESPACE and name not in alone.attrib:
                alone.set(name, value)
    return of_document(alone, comments=comments)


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
