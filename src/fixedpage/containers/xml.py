"""Parses untrusted XML without ever reading outside it, and writes XML as text."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, Literal, TypeAlias

from lxml import etree

from fixedpage import budget
from fixedpage.errors import InputError, LimitError
from fixedpage.limits import DEFAULT_LIMITS, MAX_XML_ATTRIBUTES, STEPS_PER_XML_NODE, Limits

Element: TypeAlias = etree._Element

XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_SMALL_PART_BYTES = 4 << 20
_USUAL_BYTES_PER_NODE = 64
_PARSER_DEPTH = 2048  # libxml2 goes no deeper
_DECLARED = re.compile(rb"""(?:\xef\xbb\xbf)?<\?xml[^>]*?\sencoding\s*=\s*["']([^"']*)""")
_ALL_BUT_TAG_SIGNS = bytes(range(256)).translate(None, b"<=")
_WIDE_STARTS = (
    (b"\xff\xfe\0\0", "utf-32"),
    (b"\0\0\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
)


class XmlError(InputError):
    """The XML is not well-formed."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class DoctypeError(XmlError):
    """The XML has a document type declaration where none is allowed."""


class ExcessError(XmlError):
    """The XML would cost out of all proportion to its size."""


class _Nothing(etree.Resolver):
    """Answers every request for another file. Without ids, libxml2 asks for a DTD in spite of `load_dtd`."""

    def resolve(self, system_url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string(" ", context)  # type: ignore[call-arg]


def parse_xml(
    data: bytes,
    name: str,
    limits: Limits = DEFAULT_LIMITS,
    *,
    doctype: Literal["refuse", "internal"] = "refuse",
    indentation: bool = True,
) -> Element:
    """The root element, without comments and processing instructions. `name` is for messages.

    With `doctype="internal"`, entities that the document itself defines are expanded; libxml2 bounds
    their growth. Markup that has no text parses more quickly without its `indentation`.
    """
    limits.require("xml_bytes", len(data), name)
    data, encoding = _as_parser_input(data, name)
    if len(data) > 4 * limits.nodes:
        limits.require("nodes", data.count(b"<") - data.count(b"</"), name)
    charge_for_parsing(data, name)
    if _has_crowded_tag(data):
        raise _too_many_attributes(name)
    try:
        root = _parse(data, encoding, entities=doctype == "internal", indentation=indentation)
    except etree.XMLSyntaxError as error:
        if doctype == "refuse" and b"<!DOCTYPE" in data:
            raise _doctype_error(data, name) from None
        raise _explained(error, name, limits) from None
    has_doctype = root.getroottree().docinfo.internalDTD is not None
    if has_doctype and doctype == "refuse":
        raise _doctype_error(data, name)
    if has_doctype and root.xpath(f"boolean(//*/@*[{MAX_XML_ATTRIBUTES + 1}])"):  # entities can hide them
        raise _too_many_attributes(name)
    if limits.depth < _PARSER_DEPTH and _deeper_than(limits.depth)(root):
        raise limits.exceeded("depth", name)
    return root


def charge_for_parsing(data: bytes, name: str) -> None:
    """A tree takes many times the memory of its markup. Small parts are not worth counting through."""
    nodes = len(data) / _USUAL_BYTES_PER_NODE
    if len(data) > _SMALL_PART_BYTES:
        nodes = data.count(b"<") + data.count(b"=")
    budget.spend(nodes * STEPS_PER_XML_NODE, name)


def _has_crowded_tag(data: bytes) -> bool:
    """Whether a tag has too many attributes. Parsing and listing them takes time by their number squared."""
    if b"=" * (MAX_XML_ATTRIBUTES + 1) not in data.translate(None, _ALL_BUT_TAG_SIGNS):
        return False
    attribute = rb"""\s++[^\s<>=]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+')"""
    return re.search(rb"<[^\s<>]++(?:%s){%d}" % (attribute, MAX_XML_ATTRIBUTES + 1), data) is not None


def _too_many_attributes(name: str) -> ExcessError:
    return ExcessError(f"{name} has an element with more than {MAX_XML_ATTRIBUTES:,} attributes.")


def parser_options(*, entities: bool) -> dict[str, Any]:
    """What every parser of ours is given. It also needs `refuse_other_files`."""
    return {
        "resolve_entities": "internal" if entities else False,
        "load_dtd": False,
        "no_network": True,
        "huge_tree": True,
        "remove_comments": True,
        "remove_pis": True,
        "collect_ids": False,  # or a bad xml:id would refuse the whole file
    }


def refuse_other_files(parser: etree.XMLParser) -> None:
    parser.resolvers.add(_Nothing())


def _parse(
    data: bytes, encoding: str | None, *, entities: bool, indentation: bool, recover: bool = False
) -> Element:
    options = parser_options(entities=entities)
    parser = etree.XMLParser(encoding=encoding, recover=recover, remove_blank_text=not indentation, **options)
    refuse_other_files(parser)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        # libxml2 minds spaces in namespace names, which printer drivers write and XML itself allows.
        faults = {entry.type_name for entry in parser.error_log.filter_from_errors()}
        if recover or faults != {"WAR_NS_URI"}:
            raise
        return _parse(data, encoding, entities=entities, indentation=indentation, recover=True)
    # lxml overlooks a namespace error if a warning follows it, and libxml2 logs only the first hundred.
    for entry in parser.error_log.filter_from_errors():
        if entry.type_name.startswith("NS_ERR"):
            raise etree.XMLSyntaxError(entry.message, entry.type, entry.line, entry.column)  # type: ignore[call-arg]
    if recover and root.xpath("boolean((//* | //@*)[contains(local-name(), ':')])"):
        raise etree.XMLSyntaxError("A namespace prefix is not defined", 0, 1, 1)  # type: ignore[call-arg, arg-type]
    return root


def wide_encoding(data: bytes) -> str | None:
    """The codec of XML in UTF-16 or UTF-32, told from its first bytes."""
    for start, codec in _WIDE_STARTS:
        if data.startswith(start):
            return codec
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else None


def declared_encoding(data: bytes) -> str | None:
    """The encoding that the XML declaration names, in lower case."""
    head = data[:1024]
    if codec := wide_encoding(head):
        head = head.decode(codec, "ignore").encode()
    match = _DECLARED.match(head)
    return match[1].decode("latin-1").lower() if match else None


def _as_parser_input(data: bytes, name: str) -> tuple[bytes, str | None]:
    """The bytes to parse, and the encoding that overrides their declaration, which is often wrong."""
    if codec := wide_encoding(data):
        try:
            return data.decode(codec).encode(), "utf-8"
        except UnicodeDecodeError:
            raise XmlError(f"{name} is not well-formed XML: it is not valid {codec[:6].upper()}.") from None
    return data, "utf-8" if (declared_encoding(data) or "").startswith("utf-16") else None


def _doctype_error(data: bytes, name: str) -> DoctypeError:
    line = data.count(b"\n", 0, max(0, data.find(b"<!DOCTYPE"))) + 1
    return DoctypeError(f"{name} has a document type declaration (DTD), which is not allowed.", line)


def _explained(error: etree.XMLSyntaxError, name: str, limits: Limits) -> XmlError | LimitError:
    reason = re.sub(r",? line \d+, column \d+$", "", error.msg or "it is empty").strip().rstrip(".")
    if "Excessive depth" in reason:
        if limits.depth < _PARSER_DEPTH:
            return limits.exceeded("depth", name)
        return LimitError(f"{name} is nested more than {_PARSER_DEPTH:,} deep, the most that can be parsed.")
    if "amplification" in reason:
        return ExcessError(
            f"{name} has entities that expand out of all proportion to its size.", error.lineno
        )
    reason = " ".join(reason.split())[:200]
    return XmlError(f"{name} is not well-formed XML: {reason} (line {error.lineno}).", error.lineno or None)


@lru_cache(maxsize=4)
def _deeper_than(depth: int) -> etree.XPath:
    return etree.XPath(f"boolean({'/*' * (depth + 1)})")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def namespace_of(name: str) -> str:
    """The namespace in a tag or attribute name of lxml's form, `{namespace}local`."""
    return name[1 : name.rindex("}")] if name[0] == "{" else ""


def line_of(element: Element) -> int | None:
    line: int | None = element.sourceline  # type: ignore[assignment]
    return line


def serialize(element: Element) -> bytes:
    """The element as a document in UTF-8."""
    return DECLARATION.encode() + etree.tostring(element, encoding="utf-8", with_tail=False)


_FORBIDDEN = dict.fromkeys(
    [*range(9), 11, 12, *range(14, 32), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF], "\N{REPLACEMENT CHARACTER}"
)
_TEXT_ESCAPES = _FORBIDDEN | str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_ATTRIBUTE_ESCAPES = _TEXT_ESCAPES | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def escape_text(text: str) -> str:
    """Text for element content. Each character that XML forbids becomes U+FFFD, so lengths are kept."""
    return text.translate(_TEXT_ESCAPES)


def escape_attribute(text: str) -> str:
    """Text for an attribute in double quotes, which the caller adds. White space survives parsing."""
    return text.translate(_ATTRIBUTE_ESCAPES)


def element_xml(tag: str, attributes: Mapping[str, object], content: str = "") -> str:
    """An element around `content`, which is markup. An attribute whose value is None is left out."""
    pairs = (
        f' {name}="{escape_attribute(str(value))}"' for name, value in attributes.items() if value is not None
    )
    return enclosed(tag, "".join(pairs), content)


def enclosed(tag: str, attributes: str, content: str) -> str:
    """An element whose attributes are markup already."""
    return f"<{tag}{attributes}>{content}</{tag}>" if content else f"<{tag}{attributes}/>"
