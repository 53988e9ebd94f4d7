"""XML of other namespaces, which PDF keeps as strings in a UserXML dictionary (§B.3.1)."""

from lxml import etree

from fixedpage.containers.xml import Element, escape_attribute, namespace_of, parse_xml
from fixedpage.errors import InputError
from fixedpage.formats.mars import markup
from fixedpage.formats.mars.names import NAMESPACE, OWN, PDF
from fixedpage.formats.svg.names import SVG, XML_ID
from fixedpage.model import Dictionary, Value
from fixedpage.model.values import as_dictionary, as_text

_ELEMENTS, _ATTRIBUTES = "XMLExtension", "XMLExtensionAttrs"
_FORM_HOLDERS = ("Graphic", "Normal", "Rollover", "Down")


def _is_foreign(name: str) -> bool:
    return name.startswith("{") and not name.startswith((PDF, OWN)) and name != XML_ID


def _is_drawing(element: Element) -> bool:
    """SVG inside the element of a form is its content (§9)."""
    holder = element.getparent()
    return (
        element.tag.startswith(SVG)
        and holder is not None
        and (holder.tag in _FORM_HOLDERS or "BBox" in holder.attrib)
    )


def _spelled(element: Element) -> str:
    try:
        return etree.tostring(element, method="c14n", exclusive=True).decode()
    except etree.LxmlError:  # Canonical XML has no form for a relative namespace name
        return etree.tostring(element, encoding="unicode", with_tail=False)


def collect(element: Element) -> Dictionary:
    """The entry that keeps an element's foreign attributes and children, if it has any."""
    kept: Dictionary = {}
    if children := [found for found in element if _is_foreign(found.tag) and not _is_drawing(found)]:
        kept[_ELEMENTS] = "".join(map(_spelled, children))
    if attributes := {name: text for name, text in markup.attributes(element).items() if _is_foreign(name)}:
        prefixes = {uri: prefix for prefix, uri in element.nsmap.items() if prefix}
        uris = dict.fromkeys(map(namespace_of, attributes))
        words = [f'xmlns:{prefixes[uri]}="{escape_attribute(uri)}"' for uri in uris if uri in prefixes]
        for name, text in attributes.items():
            prefix = prefixes.get(namespace_of(name), "xml")
            words.append(f'{prefix}:{name.rpartition("}")[2]}="{escape_attribute(text)}"')
        kept[_ATTRIBUTES] = " ".join(words)
    return {"UserXML": kept} if kept else {}


def restore(entries: Dictionary, element: Element) -> Dictionary:
    """Put kept XML back into an element, and return the other entries.

    The clause's example has the strings in the dictionary itself, so they are looked for there too.
    """
    holders: list[tuple[Value, set[str]]] = [(entries.get("UserXML"), {"UserXML"})]
    holders.append(
        ({key: entries[key] for key in (_ELEMENTS, _ATTRIBUTES) if key in entries}, {_ELEMENTS, _ATTRIBUTES})
    )
    for holder, keys in holders:
        if (parsed := _parsed(as_dictionary(holder))) is not None:
            element.attrib.update(dict(parsed.items()))
            element.extend(list(parsed))
            entries = {key: value for key, value in entries.items() if key not in keys}
    return entries


def _parsed(kept: Dictionary) -> Element | None:
    """None unless all is well-formed and foreign: a PDF must not smuggle in markup of Mars itself."""
    if not kept or not kept.keys() <= {_ELEMENTS, _ATTRIBUTES}:
        return None
    text = f'<x xmlns="{NAMESPACE}" {as_text(kept.get(_ATTRIBUTES))}>{as_text(kept.get(_ELEMENTS))}</x>'
    try:
        root = parse_xml(text.encode(errors="replace"), "UserXML")
    except InputError:
        return None
    return root if all(map(_is_foreign, [*markup.attributes(root), *(found.tag for found in root)])) else None
