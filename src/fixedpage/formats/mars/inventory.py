"""Which files make up a document, by following every reference from the backbone (§4.7)."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, cast

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, local_name, parse_xml
from fixedpage.errors import InputError
from fixedpage.fonts.obfuscation import mars_obfuscate
from fixedpage.fonts.sfnt import SIGNATURES
from fixedpage.formats.mars import markup, names
from fixedpage.formats.mars.table.pages import EXTENSION_OWNER
from fixedpage.formats.svg.names import SVG, SVG_NAMESPACE, XLINK_HREF

_SOURCES = ("src", "LookupTableSrc", XLINK_HREF)
_TO_XML_NAMES = """Page Contents Annotations Destinations Structure Bookmarks Threads Font JavaScripts WebIds
    WebURLs AnnotationAppearances EmbeddedFiles ApplicationDatasets font-information TilePattern"""
_TO_XML = frozenset(_TO_XML_NAMES.split())
"""The elements whose source is an XML file of Mars."""
_URL = re.compile(r"url\(\s*['\"]?([^)'\"]*)")
_WORD = re.compile(r"[^\s()'\",;]+")
_OUTERMOST_SVG = "descendant-or-self::svg:*[not(parent::svg:*)]"
_IMPLICIT_PAGE_FILES = ("dests.xml", "struct.xml")
"""Acrobat writes these beside a page without naming them in it."""
_XML_STARTS = (b"<?xml", b"<svg", b"<font", b"<!", b"\xef\xbb\xbf<")

Parse = Callable[[str, bool], Element | None]
"""Gives the root of a file, or None if it has none. It is told if the file is a font, which may be no XML."""


class Reference(NamedTuple):
    element: Element
    uri: str
    is_xml: bool

    @property
    def is_font(self) -> bool:
        return local_name(self.element) == "font-face-uri"


def references(root: Element) -> Iterator[Reference]:
    """The addresses in a file. Those inside foreign elements count too."""
    is_resource_file = local_name(root) == "Resources"
    for element in root.iter():
        is_drawn = is_resource_file or root.tag.startswith(SVG) or element.tag.startswith(SVG)
        for name, text in markup.attributes(element).items():
            if name in _SOURCES or (name == "href" and element.tag.startswith(SVG)):
                is_form = "BBox" in element.attrib and not local_name(element).endswith("Shader")
                yield Reference(element, text, "#" in text or is_form or _is_to_xml(element))
            elif name == names.ENTRIES or ((name == "ref" or name.endswith("_ref")) and "#" in text):
                yield Reference(element, text, True)
            elif name == "Name" and is_drawn and _is_file_of_resource(element):
                yield Reference(element, text, False)
            elif "url(" in text and is_drawn:
                yield from (Reference(element, uri, True) for uri in _URL.findall(text))


def _mentions(root: Element) -> Iterator[Reference]:
    """Whatever else in a drawing could be an address. It is one only if there is such a file.

    Any attribute that names a colour space or a function may name one in another file (§12.2).
    """
    is_drawing = root.tag.startswith(SVG) or local_name(root) == "Resources"
    drawings = [root] if is_drawing else root.xpath(_OUTERMOST_SVG, namespaces={"svg": SVG_NAMESPACE})
    for drawing in cast(list[Element], drawings):
        for element in drawing.iter():
            texts = [text for text in markup.attributes(element).values() if "#" in text[1:]]
            if element.tag == SVG + "style":
                texts.append(element.text or "")
            for text in texts:
                yield from (Reference(element, uri, "#" in uri) for uri in [text, *_WORD.findall(text)])


def _is_to_xml(element: Element) -> bool:
    if "type" not in element.attrib:
        return local_name(element) in _TO_XML
    return any(above.get("Owner") == EXTENSION_OWNER for above in element.iterancestors())


def _is_file_of_resource(element: Element) -> bool:
    if local_name(element) != "File":
        return False
    return any(local_name(above).endswith(("Function", "Shader")) for above in element.iterancestors())


def relationships(container: ucf.Container) -> dict[str, str]:
    """The target pattern of each implicit relationship. The package may override those of Mars."""
    with suppress(InputError):
        return names.RELATIONSHIPS | container.relationships
    return names.RELATIONSHIPS


def reachable(container: ucf.Container, parse: Parse) -> set[str]:
    """The files of the document. `parse` is called once for each that may be XML."""
    patterns = {pattern: kind != names.METADATA for kind, pattern in relationships(container).items()}
    return follow(container, [names.BACKBONE], parse, patterns)


def follow(
    container: ucf.Container,
    starts: Iterable[str],
    parse: Parse,
    patterns: Mapping[str, bool],
    skips: Callable[[str, Reference], bool] = lambda name, reference: False,
) -> set[str]:
    """The XML files `starts`, and all that they lead to. `patterns` says of each if its files are XML."""
    found: set[str] = set()
    parsed: set[str] = set()
    pending = [(name, True, False) for name in starts]
    while pending:
        name, is_xml, is_font = pending.pop()
        if name not in container:
            continue
        if name not in found:
            found.add(name)
            pending += [(ucf.related_name(name, pattern), xml, False) for pattern, xml in patterns.items()]
        if not (is_xml or is_font) or name in parsed:
            continue
        parsed.add(name)
        if (root := parse(name, is_font)) is None:
            continue
        if local_name(root) == "Page":
            pending += [(container.resolve(name, usual), True, False) for usual in _IMPLICIT_PAGE_FILES]
        for reference in reversed([*references(root), *_mentions(root)]):
            if not skips(name, reference):
                with suppress(InputError):
                    pending.append(
                        (target(container, name, reference.uri), reference.is_xml, reference.is_font)
                    )
    return found


def target(container: ucf.Container, base: str, uri: str) -> str:
    """The file that an address names. Acrobat does not escape a number sign in the name of a file."""
    whole = container.resolve(base, uri)
    return whole if whole in container else container.resolve(base, uri.partition("#")[0])


def clear_font(data: bytes, document_id: str) -> bytes:
    """A font without its obfuscation (§10.5). One that was put in by hand may never have had any."""
    return data if is_clear_font(data) else mars_obfuscate(data, document_id)


def is_clear_font(data: bytes) -> bool:
    return data.startswith(SIGNATURES) or is_svg_font(data)


def is_svg_font(data: bytes) -> bool:
    return data.startswith(_XML_STARTS)


class Parser:
    """A `Parse` that raises `InputError` for a file that cannot be read."""

    def __init__(self, container: ucf.Container) -> None:
        self._container = container

    @cached_property
    def _document_id(self) -> str:
        return self._container.xml(names.BACKBONE).get("DocumentID", "")

    def __call__(self, name: str, is_font: bool = False) -> Element | None:
        if not is_font:
            return self._container.xml(name)
        data = self.font(name)
        return (
            parse_xml(data, name, self._container.limits, doctype="internal") if is_svg_font(data) else None
        )

    def font(self, name: str) -> bytes:
        return clear_font(self._container.read(name), self._document_id)

    def quietly(self, name: str, is_font: bool = False) -> Element | None:
        with suppress(InputError):
            return self(name, is_font)
        return None
