"""Which files make up a document, by following every reference from the backbone (§4.7)."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars import markup, names
from fixedpage.formats.mars.table.pages import EXTENSION_OWNER
from fixedpage.formats.svg.names import XLINK_HREF

_SOURCES = ("src", "LookupTableSrc", XLINK_HREF)
_TO_XML_NAMES = """Page Contents Annotations Destinations Structure Bookmarks Threads Font JavaScripts WebIds
    WebURLs AnnotationAppearances EmbeddedFiles ApplicationDatasets font-information TilePattern"""
_TO_XML = frozenset(_TO_XML_NAMES.split())
"""The elements whose source is an XML file of Mars."""
_URL = re.compile(r"url\(\s*['\"]?([^)'\"]*)")
_IMPLICIT_PAGE_FILES = ("dests.xml", "struct.xml")
"""Acrobat writes these beside a page without naming them in it."""


class Reference(NamedTuple):
    element: Element
    uri: str
    is_xml: bool


def references(root: Element) -> Iterator[Reference]:
    """The addresses in a file. Those inside foreign elements count too."""
    for element in root.iter():
        for name, text in markup.attributes(element).items():
            if name in _SOURCES:
                is_form = "BBox" in element.attrib and not local_name(element).endswith("Shader")
                is_xml = "#" in text or is_form or _is_to_xml(element)
                yield Reference(element, text, is_xml and local_name(element) != "font-face-uri")
            elif (name == "ref" or name.endswith("_ref")) and "#" in text:
                yield Reference(element, text, True)
            elif name == "Name" and text.startswith("/") and _is_file_of_resource(element):
                yield Reference(element, text, False)
            elif "url(" in text and root.tag.endswith(("svg", "Resources")):
                yield from (Reference(element, uri, True) for uri in _URL.findall(text))


def _is_to_xml(element: Element) -> bool:
    if "type" not in element.attrib:
        return local_name(element) in _TO_XML
    return any(above.get("Owner") == EXTENSION_OWNER for above in element.iterancestors())


def _is_file_of_resource(element: Element) -> bool:
    if local_name(element) != "File":
        return False
    return any(local_name(above).endswith(("Function", "Shader")) for above in element.iterancestors())


def reachable(container: ucf.Container, parse: Callable[[str], Element | None]) -> set[str]:
    """The files of the document. `parse` is called once for each that is XML, and gives None if it fails."""
    patterns = {names.METADATA_TARGET: False, names.ANNOTATION_TARGET: True}
    with suppress(InputError):
        patterns |= {pattern: kind != "metadata" for kind, pattern in container.relationships.items()}
    found: set[str] = set()
    parsed: set[str] = set()
    pending = [(names.BACKBONE, True)]
    while pending:
        name, is_xml = pending.pop()
        if name not in container:
            continue
        if name not in found:
            found.add(name)
            pending += [(ucf.related_name(name, pattern), follow) for pattern, follow in patterns.items()]
        if is_xml and name not in parsed:
            parsed.add(name)
            if (root := parse(name)) is not None:
                pending += reversed(list(_targets(container, name, root)))
    return found


def _targets(container: ucf.Container, name: str, root: Element) -> Iterator[tuple[str, bool]]:
    for _, uri, is_xml in references(root):
        with suppress(InputError):
            yield target(container, name, uri), is_xml
    if local_name(root) == "Page":
        yield from ((container.resolve(name, usual), True) for usual in _IMPLICIT_PAGE_FILES)


def target(container: ucf.Container, base: str, uri: str) -> str:
    """The file that an address names. Acrobat does not escape a number sign in the name of a file."""
    whole = container.resolve(base, uri)
    return whole if whole in container else container.resolve(base, uri.partition("#")[0])
