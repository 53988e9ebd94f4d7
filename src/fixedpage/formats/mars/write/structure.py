"""The structure tree, broken up among the pages (§16.3)."""

from collections.abc import Sequence
from typing import NamedTuple

from lxml import etree

from fixedpage.formats.mars.table.binding_shorthand import name
from fixedpage.formats.mars.table.structure import ELEMENT
from fixedpage.formats.mars.write.package import Part
from fixedpage.formats.mars.write.pages import WrittenPage
from fixedpage.model import ContentRef, Dictionary, Name, ObjectRef, PageRef, StructureElement
from fixedpage.model.typed_values import without

_TAG = name("Tag")


class _Ancestor(NamedTuple):
    """An element that is being written, and the pages that list it so far."""

    element: StructureElement
    path: str
    pages: set[int]


class Structure:
    def __init__(self, elements: Sequence[StructureElement]) -> None:
        self._elements = elements
        self.roles: dict[int, dict[str, str]] = {}
        """By page, the role of the element that holds each named group."""
        self._pages: Sequence[WrittenPage] = ()
        self._parts: dict[int, Part] = {}
        self._page = 0
        """Where the last content was. Elements without any go there too."""
        pending = list(elements)
        while pending:
            element = pending.pop()
            for child in element.children:
                if isinstance(child, StructureElement):
                    pending.append(child)
                elif isinstance(child, ContentRef):
                    self.roles.setdefault(child.page, {})[child.name] = element.role

    def write(self, pages: Sequence[WrittenPage]) -> None:
        self._pages = pages
        for number, element in enumerate(self._elements, 1):
            self._element([_Ancestor(element, f"/{number}", set())])

    def _element(self, lineage: list[_Ancestor]) -> None:
        own, count = lineage[-1], 0
        for child in own.element.children:
            if isinstance(child, StructureElement):
                count += 1
                self._element([*lineage, _Ancestor(child, f"{own.path}/{count}", set())])
                continue
            for file, id in self._targets(child):
                count += 1
                self._page = child.page
                part = self._listed(lineage)
                etree.SubElement(part.root, "MCR", Path=f"{own.path}/{count}", ref=f"{part.link(file)}#{id}")
        if not own.pages:
            if isinstance(page := (own.element.extras or {}).get("Pg"), PageRef) and 0 <= page.page < len(
                self._pages
            ):
                self._page = page.page
            self._listed(lineage)

    def _targets(self, content: ContentRef | ObjectRef) -> list[tuple[str, str]]:
        """The file and the id of each element that the content has become."""
        page = self._pages[content.page]
        if isinstance(content, ContentRef):
            return [(page.contents, id) for id in page.marks.get(content.name, ())]
        place = page.info.package.place_of(content.annotation)
        return [(place.file, page.info.package.id_of(place))] if place else []

    def _listed(self, lineage: list[_Ancestor]) -> Part:
        """The file of the current page, with these elements in it. The first file has all that is known."""
        if self._page not in self._parts:
            self._parts[self._page] = self._pages[self._page].part("Structure", "struct.xml")
        part = self._parts[self._page]
        for element, path, pages in lineage:
            if self._page not in pages:
                entry = etree.SubElement(part.root, "Elem", Path=path)
                _TAG.write(Name(element.role), entry, part)
                if not pages:
                    if "Pg" in (element.extras or {}):
                        entry.set("Page_src", part.link(self._pages[self._page].info.name))
                    ELEMENT.write(_entries(element), entry, part)
                pages.add(self._page)
        return part


def _entries(element: StructureElement) -> Dictionary:
    counts = {"RowSpan": element.row_span, "ColSpan": element.column_span}
    spans: Dictionary = {key: count for key, count in counts.items() if count > 1}
    return {
        "A": {"O": Name("Table"), **spans} if spans else None,
        **without(element.extras or {}, {"Pg"}),
        "Lang": element.language,
        "Alt": element.alt,
        "ActualText": element.actual_text,
    }
