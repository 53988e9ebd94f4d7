"""Links, bookmarks and named destinations (§5.4, §6.4), once the frames of all pages are known."""

from collections.abc import Sequence

from lxml import etree

from fixedpage.formats.mars.table import actions
from fixedpage.formats.mars.table.binding_shorthand import string
from fixedpage.formats.mars.table.catalog import BOOKMARK
from fixedpage.formats.mars.table.destinations import VIEW
from fixedpage.formats.mars.write.package import Part
from fixedpage.formats.mars.write.pages import WrittenPage
from fixedpage.formats.pdf.write.navigation import ascii_address, destination_value, is_allowed
from fixedpage.model import Bookmark, Destination, Dictionary, Document, Name, PageRef, Target, Uri, Value

_PRINT_FLAG = 4


def write(document: Document, backbone: Part, pages: Sequence[WrittenPage]) -> None:
    writer = _Writer(document, backbone, pages)
    writer.links()
    writer.destinations()
    if document.outline:
        part = backbone.package.part("/bookmarks.xml", "Bookmarks")
        BOOKMARK.write({"Kids": writer.bookmarks(document.outline)[0]}, part.root, part)
        etree.SubElement(backbone.root, "Bookmarks", src=backbone.link(part.name))


class _Writer:
    def __init__(self, document: Document, backbone: Part, pages: Sequence[WrittenPage]) -> None:
        self._named, self._version, self._pages = document.destinations, backbone.version, pages
        self._log = backbone.package.context.log

    def _view(self, destination: Destination) -> list[Value]:
        view = destination_value(destination, self._pages[destination.page].frame)
        return view if VIEW.fits(view) else [PageRef(destination.page), Name("Fit")]

    def _action(self, target: Target | None) -> Value:
        if isinstance(target, Destination):
            return actions.go_to(self._view(target))
        if not is_allowed(target, self._log):
            return None
        if isinstance(target, Uri):
            return {"S": Name("URI"), "URI": ascii_address(target)}
        return actions.go_to(target.name) if target and target.name in self._named else None

    def links(self) -> None:
        for page in self._pages:
            for link in page.links:
                if action := self._action(link.target):
                    rect: Value = [round(value, 2) for value in link.rect.transformed(page.frame.from_page)]
                    page.annotate(
                        {"Subtype": Name("Link"), "Rect": rect, "F": _PRINT_FLAG, "BS": {"W": 0}, "A": action}
                    )

    def destinations(self) -> None:
        parts: dict[int, Part] = {}
        for name, destination in self._named.items():
            if destination.page not in parts:
                parts[destination.page] = self._pages[destination.page].part("Destinations", "dests.xml")
            part = parts[destination.page]
            element = etree.SubElement(part.root, "Dest")
            string("Name").write(name, element, part)
            VIEW.write(self._view(destination), element, part)

    def bookmarks(self, bookmarks: Sequence[Bookmark]) -> tuple[list[Value], int]:
        """Their entries, and how many of them and their descendants show."""
        items: list[Value] = []
        showing = len(bookmarks)
        for bookmark in bookmarks:
            kids, count = self.bookmarks(bookmark.children)
            entries: Dictionary = {"Title": bookmark.title, "A": self._action(bookmark.target), "Kids": kids}
            if kids and self._version == "0.8":
                entries["Open"] = bookmark.is_open
            elif kids:
                entries["Count"] = count if bookmark.is_open else -count
            showing += count if bookmark.is_open else 0
            items.append(entries | (bookmark.extras or {}))
        return items, showing
