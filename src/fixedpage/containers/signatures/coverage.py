"""What a signature claims to cover."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fixedpage.containers.opc import Relationship


class Selector(NamedTuple):
    """The relationships that a relationships transform lets through. A type of None stands for all."""

    ids: frozenset[str] = frozenset()
    types: frozenset[str | None] = frozenset()

    def selects(self, id: str, type: str) -> bool:
        return id in self.ids or type in self.types or None in self.types


@dataclass
class Coverage:
    parts: dict[str, None] = field(default_factory=dict)
    """In order, and without relationships parts."""
    selectors: dict[str, Selector] = field(default_factory=dict)
    """By the source of the relationships."""

    def covers(self, source: str, relationship: Relationship) -> bool:
        return self.selectors.get(source, Selector()).selects(relationship.id, relationship.type)
