"""Structure elements as they are written: bound to the content of the pages (ISO 32000-1 §14.7.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fixedpage.formats.pdf.write.marked_content import MarkedStream
from fixedpage.limits import MAX_ROLE_MAP_STEPS
from fixedpage.model import Dictionary
from fixedpage.model.values import as_text

GROUPING_ROLES = frozenset({"Document", "Part", "Art", "Sect", "Div"})
HEADING_ROLES = ("H1", "H2", "H3", "H4", "H5", "H6")
_STANDARD_ROLES = frozenset(
    [
        *GROUPING_ROLES,
        *("BlockQuote", "Caption", "TOC", "TOCI", "Index", "NonStruct", "Private", "P", "H", *HEADING_ROLES),
        *("L", "LI", "Lbl", "LBody", "Table", "TR", "TH", "TD", "THead", "TBody", "TFoot"),
        *("Span", "Quote", "Note", "Reference", "BibEntry", "Code", "Link", "Annot"),
        *("Ruby", "RB", "RT", "RP", "Warichu", "WT", "WP", "Figure", "Formula", "Form"),
    ]
)


class MarkedContentRef(NamedTuple):
    page: int
    stream: MarkedStream
    identifier: int


class AnnotationRef(NamedTuple):
    page: int
    annotation: object
    """A reference to it."""
    number: int
    """Its key in the parent tree."""


@dataclass(slots=True)
class Element:
    role: str
    children: list["Element | MarkedContentRef | AnnotationRef"] = field(default_factory=list)
    alt: str | None = None
    actual_text: str | None = None
    language: str | None = None
    row_span: int = 1
    column_span: int = 1
    extras: Dictionary | None = None
    attributes: list[Dictionary] | None = None
    """Attribute objects that come after those in `extras`, and win over them."""


def walk(elements: Sequence[Element]) -> Iterator[Element]:
    """Every element in reading order. Its children are looked at only once the caller has seen it."""
    pending = list(reversed(elements))
    while pending:
        yield (element := pending.pop())
        pending += [child for child in reversed(element.children) if isinstance(child, Element)]


def standard_role(role: str, role_map: Dictionary) -> str:
    """The standard structure type that a role stands for (ISO 32000-1 §14.8.4)."""
    for _ in range(MAX_ROLE_MAP_STEPS):
        if role in _STANDARD_ROLES:
            return role
        role = as_text(role_map.get(role))
    return "NonStruct"
