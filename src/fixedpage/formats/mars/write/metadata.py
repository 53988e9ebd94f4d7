"""A document's properties as XMP, which is all that Mars has for them (§15, §B.3.5)."""

from lxml import etree

from fixedpage.containers.xml import Element, parse_xml, serialize
from fixedpage.errors import InputError
from fixedpage.formats.mars import xmp
from fixedpage.formats.mars.table.strings import spell_tag, xml_text
from fixedpage.formats.pdf.write import metadata
from fixedpage.limits import Limits
from fixedpage.model import Properties

_FIELDS = ("title", "author", "subject", "keywords", "created", "modified", "application", "producer")
_ALWAYS_MADE = {"format": None, "Producer": "producer"}


def packet(properties: Properties, limits: Limits) -> bytes | None:
    """The document's own packet, without its wrapper, and with whatever only its Info dictionary said."""
    if properties == Properties(language=properties.language):
        return None
    root = _parsed(properties.xmp, limits)
    if root is None:
        root = parse_xml(metadata.xmp(properties), "XMP")
    else:
        _update(root, properties, xmp.properties(serialize(root), limits))
    stated = xmp.properties(serialize(root), limits).other or {}
    if other := {key: text for key, text in (properties.other or {}).items() if stated.get(key) != text}:
        description = etree.Element(xmp.DESCRIPTION, {xmp.RDF + "about": ""}, nsmap={"pdfx": xmp.CUSTOM})
        for key, text in other.items():
            etree.SubElement(description, f"{{{xmp.CUSTOM}}}{spell_tag(key)}").text = xml_text(text)
        _add(root, description)
    return serialize(root) + b"\n"


def _parsed(data: bytes | None, limits: Limits) -> Element | None:
    try:
        root = parse_xml((data or b"").rstrip(b"\0"), "XMP", limits)
    except InputError:
        return None
    return root if next(root.iter(xmp.RDF + "RDF"), None) is not None else None


def _update(root: Element, wanted: Properties, stated: Properties) -> None:
    news = {
        field: value
        for field in _FIELDS
        if (value := getattr(wanted, field)) not in (None, getattr(stated, field))
    }
    if not news:
        return
    description = next(parse_xml(metadata.xmp(Properties(**news)), "XMP").iter(xmp.DESCRIPTION))
    for found in list(description):
        if _ALWAYS_MADE.get(etree.QName(found).localname, next(iter(news))) not in news:
            description.remove(found)
    _add(root, description)


def _add(root: Element, description: Element) -> None:
    """Add properties in place of any with the same names."""
    tags = {found.tag for found in description}
    for old in root.iter(xmp.DESCRIPTION):
        for tag in tags.intersection(old.keys()):
            del old.attrib[tag]
        for found in [found for found in old if found.tag in tags]:
            old.remove(found)
    next(root.iter(xmp.RDF + "RDF")).append(description)
