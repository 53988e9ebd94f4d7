"""Ties what is drawn to the structure tree, and marks the rest as artifacts (ISO 32000-1 §14.7, §14.8)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.model import Group, Node, Semantics


class MarkedStream(NamedTuple):
    """The names that a stream's marked-content identifiers stand for, in their order."""

    number: int
    """Its key in the parent tree."""
    form_key: str | None
    """The object that holds the stream, unless that is the page."""
    names: list[str]


class PageMarks:
    """What the structure tree refers to on one page."""

    def __init__(self, roles: Mapping[str, str], nodes: Sequence[Node], first_form: int, stride: int) -> None:
        """The page's forms get the parent-tree keys `first_form`, `first_form + stride` and so on."""
        self.roles = roles
        """The role of the structure element that holds each name."""
        self.streams: list[MarkedStream] = []
        self.descriptions: dict[str, str] = {}
        self.holders: set[int] = set()
        """The ids of the groups that have such content somewhere inside."""
        self._next_form = first_form
        self._stride = stride
        self._survey(nodes)

    def form_number(self) -> int:
        """A key in the parent tree that no other page can take."""
        self._next_form += self._stride
        return self._next_form - self._stride

    def _survey(self, nodes: Sequence[Node]) -> bool:
        found = False
        for node in nodes:
            if type(node) is Group:
                if self._survey(node.children):
                    self.holders.add(id(node))
                    found = True
                if (semantics := node.semantics) and semantics.name in self.roles:
                    found = True
                    if semantics.name and semantics.alt:
                        self.descriptions[semantics.name] = semantics.alt
        return found


def begin_marked_content(content: ContentStream, semantics: Semantics, *, is_point: bool) -> int:
    """Mark a group's layer, language and descriptions. Gives the number of sequences left open."""
    purpose = content.file.purpose
    if not purpose.keeps_meaning:
        return 0
    tags: list[tuple[str, object]] = []
    if semantics.layer and not purpose.archival:
        layer = semantics.layer
        tags.append(("OC", content.file.objects.add(layer) if isinstance(layer, dict) else layer))
    if semantics.marked:
        tags.append(semantics.marked)
    alt = None if semantics.name else semantics.alt  # otherwise it goes to the structure element
    if semantics.language or semantics.actual_text is not None or alt:
        tags.append(("Span", {"Lang": semantics.language, "ActualText": semantics.actual_text, "Alt": alt}))
    plain, with_properties = ("MP", "DP") if is_point else ("BMC", "BDC")
    for tag, properties in tags:
        operator = content.properties(properties) + with_properties if properties else plain
        content.emit(f"{syntax.name(tag)} {operator}")
    return 0 if is_point else len(tags)
