"""From the bytes of an SVG file to its elements."""

import re
from typing import NamedTuple

from fixedpage.containers.xml import Element, XmlError, declared_encoding, parse_xml, wide_encoding
from fixedpage.containers.xml_salvage import salvage_xml
from fixedpage.errors import Log
from fixedpage.formats.svg.names import SVG, XLINK_HREF, XLINK_NAMESPACE, XML_BASE, XML_ID
from fixedpage.formats.svg.read.loader import inflated
from fixedpage.limits import MAX_UNDECLARED_PREFIXES, Limits

_PROLOG_BYTES = 1 << 16
_INSTRUCTION = re.compile(r"<!--.*?(?:-->|$)|<\?xml-stylesheet\s([^>]*)|<[\w:]", re.DOTALL)
_PSEUDO_ATTRIBUTE = re.compile(r"""\b([a-z]++)\s*=\s*["']([^"']*)""")
_ROOT_START = re.compile(rb"<svg(?=\s)")
_AFTER_DOCTYPE = re.compile(rb"\]\s*+>")
_START_TAG = re.compile(rb"<([\w:.-]++)([^<>]*+)")
_UNDECLARED = re.compile(r"Namespace prefix ([a-zA-Z][-a-zA-Z0-9_]*) ")
_LATIN_1 = ("iso-8859-1", "latin1", "latin-1")
_WINDOWS_ONLY = re.compile(rb"[\x80-\x9f]")
_ABSOLUTE = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|//")
_ORIGIN = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*://[^/]*")
_BEFORE_DECLARATION = re.compile(rb"(?>\xef\xbb\xbf|\s)++(?=<\?xml\s)")


class Markup(NamedTuple):
    root: Element
    sheets: tuple[tuple[str, str], ...] = ()
    """The address and the media of each xml-stylesheet instruction."""
    faults: tuple[str, ...] = ()
    """What had to be put right."""
    size: int = 0
    """In bytes, once inflated."""


def parse_markup(data: bytes, name: str, limits: Limits, log: Log | None = None) -> Markup:
    """Parse a file, which may be compressed. The namespaces that SVG's DTD supplies may be left out.

    With a `log`, what can be saved of a damaged file is.
    """
    data = inflated(data, name, limits, log)
    faults = []
    if (start := _BEFORE_DECLARATION.match(data)) and start[0] != b"\xef\xbb\xbf":
        data = data[start.end() :]
        faults.append("The XML declaration is not at the very start.")
    if declared_encoding(data) in _LATIN_1 and data.startswith(b"<?xml ") and _WINDOWS_ONLY.search(data):
        # Windows programs mean their own code page by this name, and browsers read it so.
        data = re.sub(rb"""(encoding\s*=\s*["'])[^"']*""", rb"\1UTF-8", data, count=1)
        data = data.decode("cp1252", "replace").encode()
    root = _parse_declaring(data, name, limits, faults, log)
    if root.tag == "svg":
        faults.append("The svg element is in no namespace.")
    if root.tag in ("svg", SVG + "svg"):
        # libxml2 also leaves the elements that come from an entity without a namespace.
        for element in list(root.iter("{}*")):
            element.tag = SVG + element.tag
    return Markup(root, _style_sheets(data), tuple(faults), len(data))


def _parse_declaring(data: bytes, name: str, limits: Limits, faults: list[str], log: Log | None) -> Element:
    """Editors and scripts that tidy a file often drop the declarations of prefixes that it still uses."""
    while True:
        try:
            return parse_xml(data, name, limits, doctype="internal")
        except XmlError as error:
            if not (undeclared := _UNDECLARED.search(str(error))) or len(faults) > MAX_UNDECLARED_PREFIXES:
                if log:
                    return salvage_xml(data, name, limits, log, doctype="internal")
                raise
            prefix = undeclared[1]
            if (declared := _declared_in_entities(data, prefix)) != data:
                data = declared
                continue
            namespace = XLINK_NAMESPACE if prefix == "xlink" else f"urn:undeclared:{prefix}"
            data = _ROOT_START.sub(f'<svg xmlns:{prefix}="{namespace}"'.encode(), data, count=1)
            faults.append(f"The prefix {prefix} is not declared.")


def _declared_in_entities(data: bytes, prefix: str) -> bytes:
    """libxml2 reads an entity apart from where it is used, so its tags must declare a prefix again."""
    name = re.escape(prefix.encode())
    root = _AFTER_DOCTYPE.search(data)
    declared = root and re.compile(rb"""xmlns:%s\s*=\s*["']([^"'&%%<\\]*)""" % name).search(data, root.end())
    if not root or not declared:
        return data
    attribute = b" xmlns:%s=&#34;%s&#34;" % (prefix.encode(), declared[1])

    def declare(tag: re.Match[bytes]) -> bytes:
        is_lacking = b"%s:" % prefix.encode() in tag[0] and b"xmlns:%s" % prefix.encode() not in tag[0]
        return b"<" + tag[1] + attribute + tag[2] if is_lacking else tag[0]

    return _START_TAG.sub(declare, data[: root.start()]) + data[root.start() :]


def _style_sheets(data: bytes) -> tuple[tuple[str, str], ...]:
    sheets = []
    for match in _INSTRUCTION.finditer(
        data[:_PROLOG_BYTES].decode(wide_encoding(data) or "utf-8", "replace")
    ):
        if match[0][1] not in "!?":
            break
        given = dict(_PSEUDO_ATTRIBUTE.findall(match[1] or ""))
        if (
            "href" in given
            and given.get("type", "text/css") == "text/css"
            and given.get("alternate") != "yes"
        ):
            sheets.append((given["href"], given.get("media", "")))
    return tuple(sheets)


def href(element: Element) -> str:
    """The address that an element refers to, with xml:base applied (SVG Tiny 1.2 §5.10.1)."""
    address = (element.get("href") or element.get(XLINK_HREF) or "").strip()
    if not address or address.startswith("#"):
        return address
    for holder in (element, *element.iterancestors()):
        if (base := holder.get(XML_BASE)) and not _ABSOLUTE.match(address):
            address = _joined(base, address)
    return address


def _joined(base: str, address: str) -> str:
    match = _ORIGIN.match(base)
    origin = match[0] if match else ""
    if address.startswith("/"):
        return origin + address
    if base == origin:
        return f"{base}/{address}"
    return base[: base.rfind("/") + 1] + address


def identifier(element: Element) -> str | None:
    return element.get(XML_ID) or element.get("id")


def text_of(element: Element) -> str:
    """All text inside an element, as it stands."""
    return "".join(map(str, element.itertext()))
