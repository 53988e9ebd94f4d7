"""Hyperlinks, the names that they lead to, and the outline (XPS §16.1.1, §16.2)."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from urllib.parse import quote

from fixedpage.containers.opc import relative
from fixedpage.containers.xml import element_xml, enclosed
from fixedpage.errors import Log
from fixedpage.formats.xps.write import part_names
from fixedpage.formats.xps.write.markup import TO_UNITS, TRANSPARENT, figures
from fixedpage.formats.xps.write.structure import NAME_PREFIX
from fixedpage.geometry import Geometry, Rect
from fixedpage.model import Bookmark, Destination, Document, Link, NamedDestination, Target, Uri

_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9_]")
_LONE_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")
_SERVER = re.compile(r"(?:[^/?#]*//(?:[^/?#@]*@)?\[[0-9A-Fa-f:.]+\])?")


class Navigation:
    """Every place that is linked to becomes a named element, which all consumers can find."""

    def __init__(self, document: Document, log: Log) -> None:
        self._log = log
        self._anchors: dict[int, dict[str, Destination]] = {}
        self._names: dict[object, str] = {}
        self._suffixes: dict[str, Iterator[int]] = {}
        self._taken: set[str] = set()
        for name, destination in document.destinations.items():
            self._names[name] = self._anchor(name, destination)

    def _anchor(self, wish: str, destination: Destination) -> str:
        name = stem = _NOT_IN_NAME.sub("_", wish)
        if not stem or stem[0].isdigit() or stem.startswith(NAME_PREFIX):
            name = stem = "_" + stem
        while name in self._taken:
            name = f"{stem}_{next(self._suffixes.setdefault(stem, count(2)))}"
        self._taken.add(name)
        self._anchors.setdefault(destination.page, {})[name] = destination
        return name

    def _uri(self, source: str, target: Target | None) -> str | None:
        if isinstance(target, Uri):
            if target.is_safe or target.is_nearby_document:
                return _escaped(target.address)
            self._log.warn("A link that is not a web or mail address was left out.")
            return None
        key = target.name if isinstance(target, NamedDestination) else target and target[:3]
        if isinstance(target, Destination) and key not in self._names:
            self._names[key] = self._anchor(f"Page{target.page + 1}", target)
        return f"{relative(source, part_names.DOCUMENT)}#{self._names[key]}" if key in self._names else None

    def links(self, index: int, links: Sequence[Link]) -> str:
        """The areas that can be clicked. Ask for those of all pages, and the outline, before any anchors."""
        markup = []
        for link in links:
            if uri := self._uri(part_names.page(index), link.target):
                attributes = {"Data": _area(link.rect), "Fill": TRANSPARENT, "FixedPage.NavigateUri": uri}
                markup.append(element_xml("Path", attributes) + "\n")
        return "".join(markup)

    def outline(self, bookmarks: Sequence[Bookmark], language: str) -> str:
        entries = "".join(self._entries(bookmarks, 1))
        outline = element_xml("DocumentOutline", {"xml:lang": language}, entries)
        return entries and enclosed("DocumentStructure.Outline", "", outline)

    def _entries(self, bookmarks: Sequence[Bookmark], level: int) -> Iterator[str]:
        for bookmark in bookmarks:
            # An entry must lead somewhere, so a mere heading leads where its first entry does.
            leader = bookmark
            while not (uri := self._uri(part_names.STRUCTURE, leader.target)) and leader.children:
                leader = leader.children[0]
            target = uri or self._uri(part_names.STRUCTURE, Destination(0))
            attributes = {"OutlineLevel": level, "OutlineTarget": target, "Description": bookmark.title}
            yield element_xml("OutlineEntry", attributes) + "\n"
            yield from self._entries(bookmark.children, level + 1)

    def anchors(self, index: int) -> str:
        """The named elements of a page. A name with none stands for the top of the page (M9.6)."""
        return "".join(
            element_xml("Path", {"Name": name, "Data": _area(Rect.sized(x or 0, y or 0, 1, 1))}) + "\n"
            for name, (_, x, y, _) in self._anchors.get(index, {}).items()
            if x is not None or y is not None
        )

    def link_targets(self, index: int) -> str:
        targets = "".join(element_xml("LinkTarget", {"Name": name}) for name in self._anchors.get(index, ()))
        return targets and enclosed("PageContent.LinkTargets", "", targets)


def _area(rect: Rect) -> str:
    return figures(Geometry.rectangle(rect.transformed(TO_UNITS)))


def _escaped(address: str) -> str:
    """The address as a well-formed URI, which has one fragment at most and brackets only around a host."""
    address = _LONE_PERCENT.sub("%25", address.strip())
    host = _SERVER.match(address)
    start = host.end() if host else 0
    steps = (quote(step, "%/:?@!$&'()*+,;=", errors="replace") for step in address[start:].split("#", 1))
    return address[:start] + "#".join(steps)
