"""Where in a document's structure the content of each page stands."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import count

from fixedpage.limits import MAX_ROLE_MAP_STEPS
from fixedpage.model import ContentRef, Document, StructureElement
from fixedpage.model.values import as_dictionary, as_text

HEADINGS = ("H", "H1", "H2", "H3", "H4", "H5", "H6", "Title")
CELLS = ("TD", "TH")
PARAGRAPHS = frozenset({*HEADINGS, "P", "LI", "LBody", "Lbl", "Caption", "TOCI", "BibEntry", *CELLS})
"""The roles whose own content is one block."""

# What runs on within the text around it (ISO 32000-1 §14.8.4.4).
_INLINE = frozenset(
    {"Span", "Quote", "Reference", "Code", "Link", "Annot", "Ruby", "RB", "RT", "RP", "Warichu", "WT", "WP"}
    | {"Em", "Strong", "Sub", "Formula", "Form", "NonStruct", "Lbl"}
)
_BLOCKS = PARAGRAPHS | {
    *("Document", "Part", "Art", "Sect", "Div", "BlockQuote", "TOC", "Index", "Private", "Note", "Aside"),
    *("L", "Table", "TR", "THead", "TBody", "TFoot", "Figure", "Artifact"),
}


@dataclass(slots=True, eq=False)
class Place:
    """A block-level element, with its role mapped to a standard one."""

    role: str
    element: StructureElement
    parent: Place | None
    number: int
    """It tells places apart in any process."""
    children: list[Place] = field(default_factory=list)

    def within(self, *roles: str) -> Place | None:
        """The innermost place with one of these roles: this one, or one around it."""
        place: Place | None = self
        while place and place.role not in roles:
            place = place.parent
        return place

    def lineage(self) -> list[Place]:
        """The places around this one from the outermost, and itself."""
        places = [self]
        while parent := places[-1].parent:
            places.append(parent)
        return places[::-1]


@dataclass(slots=True)
class Entry:
    """A named group of a page, in its place."""

    name: str
    place: Place
    is_label: bool
    replaced: StructureElement | None
    """The outermost element around it that has an actual text."""


class Places:
    """The entries of each page in reading order."""

    def __init__(self, document: Document) -> None:
        self.pages: dict[int, list[Entry]] = {}
        self.first_pages: dict[int, int] = {}
        """By its `id`, the page that gets the actual text of an element."""
        self.has_headings = False
        self._numbers = count()
        self._roles = as_dictionary(as_dictionary(document.extras.get("StructTreeRoot")).get("RoleMap"))
        for element in document.structure:
            self._add(element, None, False, None)

    def _role(self, role: str) -> str:
        for _ in range(MAX_ROLE_MAP_STEPS):
            if role in _BLOCKS or role in _INLINE or role not in self._roles:
                break
            role = as_text(self._roles[role])
        return role

    def _add(
        self,
        element: StructureElement,
        outer: Place | None,
        is_label: bool,
        replaced: StructureElement | None,
    ) -> None:
        role = self._role(element.role)
        self.has_headings = self.has_headings or role in HEADINGS
        runs_on = role in _INLINE or role not in _BLOCKS
        if outer and runs_on and outer.role in PARAGRAPHS:
            place = outer
        else:
            place = Place(role, element, outer, next(self._numbers))
            if outer:
                outer.children.append(place)
        is_label = is_label or role == "Lbl"
        replaced = replaced or (element if element.actual_text else None)
        for child in element.children:
            if isinstance(child, StructureElement):
                self._add(child, place, is_label, replaced)
            elif isinstance(child, ContentRef):
                self.pages.setdefault(child.page, []).append(Entry(child.name, place, is_label, replaced))
                if replaced:
                    self.first_pages.setdefault(id(replaced), child.page)
