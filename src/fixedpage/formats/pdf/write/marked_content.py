"""Ties what is drawn to the structure tree, and marks the rest as artifacts (ISO 32000-1 §14.7, §14.8)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fixedpage.model import Group, Node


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
