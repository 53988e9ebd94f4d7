"""XML files of Mars as trees whose tags are plain, and back."""

import zlib
from collections.abc import Iterable, Iterator
from typing import cast

from lxml import etree

from fixedpage.containers.xml import Element, serialize
from fixedpage.formats.mars.names import NAMESPACE, OWN_NAMESPACE, PDF

_OWN_PREFIX = {"fp": OWN_NAMESPACE}


def attributes(element: Element) -> dict[str, str]:
    return dict(cast(Iterable[tuple[str, str]], element.items()))


def own_elements(root: Element) -> Iterator[Element]:
    """The elements of Mars, without those inside foreign ones. Acrobat puts some in no namespace."""
    waiting = [root]
    while waiting:
        element = waiting.pop()
        yield element
        waiting += element.iterchildren(PDF + "*", "{}*", reversed=True)


def plain(root: Element) -> Element:
    """Take the namespace off the elements of Mars."""
    for element in own_elements(root):
        element.tag = element.tag.removeprefix(PDF)
    return root


def new_root(tag: str) -> Element:
    """Plain elements below it fall into its default namespace when they are written."""
    return etree.Element(tag, nsmap={None: NAMESPACE})  # type: ignore[dict-item]


def indent(element: Element, depth: int = 0) -> None:
    """Put each element of Mars on a line of its own. Inside foreign ones, space may have a meaning."""
    if len(element) and not element.tag.startswith("{"):
        element.text = inner = "\n" + "  " * (depth + 1)
        for child in element:
            indent(child, depth + 1)
            child.tail = inner
        element[-1].tail = inner[:-2]


def checksum(text: str) -> str:
    """Noted beside what was worked out from a text, so that a reader can tell if the text has been edited."""
    return f"{zlib.crc32(text.encode()) & 0xFFFFFF:06x}"


def as_file(root: Element) -> bytes:
    if root.xpath("*/@fp:*", namespaces=_OWN_PREFIX):
        # Declared once, on a new root. lxml's own way would drop the default namespace as unused.
        declaring = etree.Element(root.tag, attributes(root), nsmap=root.nsmap | _OWN_PREFIX)  # type: ignore[arg-type]
        declaring.extend(list(root))
        root = declaring
    indent(root)
    return serialize(root) + b"\n"
