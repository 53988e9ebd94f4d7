"""Parses XML that is not well-formed: mends its characters, and keeps what comes before any other fault."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Literal

from lxml import etree

from fixedpage import budget
from fixedpage.containers.xml import (
    DoctypeError,
    Element,
    ExcessError,
    XmlError,
    declared_encoding,
    parse_xml,
    parser_options,
    refuse_other_files,
    serialize,
    wide_encoding,
)
from fixedpage.errors import Diagnostic, Log
from fixedpage.limits import STEPS_PER_CONTENT_BYTE, STEPS_PER_XML_NODE, Limits

# The patterns are compiled when first needed, which for most runs is never.
_UNDECODED = "[\udc80-\udcff]"
_FIRST_UNDECODED = 0xDC80
_UNFINISHED_CHARACTER = "[\udcc2-\udcf4][\udc80-\udcbf]{0,2}\\Z"
_FORBIDDEN = "[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_VERBATIM = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)"
_AMPERSAND = rf"(?s){_VERBATIM}|&(?:#(\d{{1,12}});|#x([0-9A-Fa-f]{{1,12}});|([\w:.-]++);)?"
_INTERNAL_ENTITY = r"""<!ENTITY\s++([\w:.-]++)\s++["']"""
_PREDEFINED = frozenset({"amp", "lt", "gt", "quot", "apos"})
_DECLARED_ENCODING = r"""\A(<\?xml[^>]*?\sencoding\s*=\s*["'])[^"']*"""
_PADDING = "\0\x1a \t\r\n"
_CHUNK = 1 << 16


def salvage_xml(
    data: bytes,
    name: str,
    limits: Limits,
    log: Log,
    *,
    doctype: Literal["refuse", "internal"] = "refuse",
) -> Element:
    """Like `parse_xml`, which costs no more if the XML is sound. Raises if nothing can be saved."""
    parse = partial(parse_xml, name=name, limits=limits, doctype=doctype)
    try:
        return parse(data)
    except (DoctypeError, ExcessError):
        raise
    except XmlError:
        steps = (
            len(data) * STEPS_PER_CONTENT_BYTE + (data.count(b"&") + data.count(b"<!")) * STEPS_PER_XML_NODE
        )
        budget.spend(steps, f"Repairing {name}")
        text = _Text(data, name)
    root = _parse_start(text, parse, entities=doctype == "internal")
    for report in text.reports:
        log.add(report)
    return root


def well_formed_start(data: bytes, name: str, limits: Limits) -> bytes | None:
    """The start of a part whose damage is known already, with its elements closed. None if it has none."""
    with suppress(XmlError):
        return serialize(salvage_xml(data, name, limits, Log()))
    return None


class _Text:
    """XML as characters that XML allows, with a report of each repair."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.reports: list[Diagnostic] = []
        self._text = self._decoded(data).lstrip("\ufeff")
        unpadded = self._text.rstrip(_PADDING)
        if self._text[len(unpadded) :].strip():
            self.report("The padding after the XML was ignored.")
            self._text = unpadded
        self._entities = _PREDEFINED.union(re.findall(_INTERNAL_ENTITY, self._text))
        self._last_tag_end = self._text.rfind(">")
        self._text = re.sub(_AMPERSAND, self._reference, self._text)
        if found := re.search(_FORBIDDEN, self._text):
            line = self._text.count("\n", 0, found.start()) + 1
            what = f"U+{ord(found[0]):04X}"
            self.report(f"Characters that XML forbids, such as {what}, became spaces.", line, damage=True)
            # A space keeps the clusters of a text in step, and is harmless in markup too.
            self._text = re.sub(_FORBIDDEN, " ", self._text)

    def encoded(self) -> bytes:
        return re.sub(_DECLARED_ENCODING, r"\1UTF-8", self._text).encode(errors="replace")

    def report(self, message: str, line: int | None = None, *, damage: bool = False) -> None:
        report = Diagnostic(message, self.name, line, damage=damage)
        if report not in self.reports:
            self.reports.append(report)

    def _decoded(self, data: bytes) -> str:
        codec = wide_encoding(data) or _narrow_encoding(data)
        if codec != "utf-8":
            try:
                return data.decode(codec)
            except UnicodeError:
                self.report(f"Bytes that are not valid {codec.upper()} were replaced.", damage=True)
                return data.decode(codec, "replace")
            except LookupError:
                self.report("The encoding that the XML names is unknown, so it was read as UTF-8.")
        text = data.decode("utf-8", "surrogateescape")
        text = text[:-3] + re.sub(_UNFINISHED_CHARACTER, "", text[-3:])
        if not re.search(_UNDECODED, text):
            return text
        self.report("The XML is not valid UTF-8, and was read as Windows-1252.")
        characters = bytes(range(0x80, 0x100)).decode("cp1252", "replace")
        return text.translate(dict(enumerate(characters, _FIRST_UNDECODED)))

    def _reference(self, match: re.Match[str]) -> str:
        """What stands for a reference, or for an ampersand that starts none."""
        if match[0] == "&" and match.start() < self._last_tag_end:
            self.report("An & that is not escaped was taken as text.")
            return "&amp;"
        if match[3] and match[3] not in self._entities:
            self.report("Entities that the file itself does not define became spaces.", damage=True)
            return " "
        if match[1] is None and match[2] is None:
            return match[0]
        code = int(match[1]) if match[1] else int(match[2], 16)
        if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            return "\uffff"
        return chr(code) if re.match(_FORBIDDEN, chr(code)) else match[0]


def _narrow_encoding(data: bytes) -> str:
    declared = declared_encoding(data) or "utf-8"
    # Python has codecs, such as punycode, that no XML is in and that take long.
    is_charset = re.fullmatch(r"(iso|windows|cp|latin|koi|shift|euc|gb|big|mac)[\w-]*", declared, re.ASCII)
    return declared if is_charset else "utf-8"


def _parse_start(text: _Text, parse: Callable[[bytes], Element], *, entities: bool) -> Element:
    data = text.encoded()
    try:
        root = parse(data)
    except (DoctypeError, ExcessError):
        raise
    except XmlError as error:
        start, is_cut = _before_fault(data, entities=entities)
        if start is not None and not len(start) and is_cut and "Namespace" not in str(error):
            raise XmlError(f"{text.name} is not well-formed XML: it is cut short.", error.line) from None
        if start is None or not len(start):
            raise
        if is_cut:
            text.report("The XML is cut short. What came before the cut was kept.", error.line, damage=True)
        else:
            text.report(f"{error} What follows that place is lost.", error.line, damage=True)
        return parse(etree.tostring(start, encoding="utf-8"))
    if not text.reports:
        text.report("The XML is not in the encoding that it names, and was read as UTF-8.")
    return root


def _before_fault(data: bytes, *, entities: bool) -> tuple[Element | None, bool]:
    """The tree as far as it parses, and whether all that is wrong is that the data ends."""
    parser = etree.XMLPullParser(["start"], **parser_options(entities=entities))
    refuse_other_files(parser)
    root: Element | None = None
    is_cut = True
    # The parser takes a tag only once it is whole, so no element has just some of its attributes.
    for start in range(0, len(data), _CHUNK):
        try:
            parser.feed(data[start : start + _CHUNK])
        except etree.XMLSyntaxError:
            is_cut = False
        for _, element in parser.read_events():
            if root is None and isinstance(element, Element):
                root = element
        if not is_cut:
            break
    return root, is_cut
