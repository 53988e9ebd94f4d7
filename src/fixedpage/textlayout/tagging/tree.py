"""One structure tree from a document's own and from the elements that were inferred for its pages."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fixedpage.model import ContentRef, ObjectRef, StructureElement
from fixedpage.textlayout.structure_places import Place
from fixedpage.textlayout.tagging.page_tags import PageTags

_GROUPING = ("Document", "Part", "Art", "Sect", "Div")
"""New elements go only into these, and so never into a paragraph, list or table."""
_DEEPEST_HEADING = 6

_Child = StructureElement | ContentRef | ObjectRef


def merged_structure(
    own: Sequence[StructureElement], pages: Iterable[PageTags], has_headings: bool
) -> list[StructureElement]:
    """A tree with one Document at its root. `has_headings` tells whether the document's own has any."""
    additions = _Additions(has_headings)
    for tags in pages:
        additions.add_page(tags)
    root = own[0] if len(own) == 1 and own[0].role == "Document" else StructureElement("Document", list(own))
    children = [*additions.before[id(root)], *additions.within(root), *additions.after[id(root)]]
    return [replace(root, children=[*additions.at_start, *children])]


class _Additions:
    """What is to go before and after content, and the document's own elements by their `id`."""

    def __init__(self, has_headings: bool) -> None:
        self.at_start: list[_Child] = []
        self.before: dict[object, list[_Child]] = defaultdict(list)
        self.after: dict[object, list[_Child]] = defaultdict(list)
        self._has_headings = has_headings
        self._open_levels: list[int] = []
        self._seen: set[int] = set()
        self._latest = self.at_start
        """What follows the last element that was met."""

    def add_page(self, tags: PageTags) -> None:
        for ref, words in tags.before.items():
            self.before[ref] += words
        for ref, words in tags.after.items():
            self.after[ref] += words
        at_top: list[_Child] | None = []
        for item in tags.sequence:
            if isinstance(item, StructureElement):
                (self._latest if at_top is None else at_top).append(self._levelled(item))
                continue
            key = id(_outermost_block(item).element)
            if at_top:
                (self.after if key in self._seen else self.before)[key] += at_top
            at_top, self._latest = None, self.after[key]
            self._seen.add(key)
        self._latest += at_top or ()

    def _levelled(self, element: StructureElement) -> StructureElement:
        """Headings begin at H1 and skip no level. Where the document has its own, there are no others."""
        if heading := re.fullmatch(r"H(\d+)", element.role):
            level = int(heading[1])
            self._open_levels = [*(outer for outer in self._open_levels if outer < level), level]
            element.role = "P" if self._has_headings else f"H{min(len(self._open_levels), _DEEPEST_HEADING)}"
        return element

    def within(self, element: StructureElement) -> list[_Child]:
        """The children of one of the document's own elements, with the additions."""
        children: list[_Child] = []
        for child in element.children:
            if isinstance(child, StructureElement):
                key: object = id(child)
                child = replace(child, children=self.within(child))
            else:
                key = child if isinstance(child, ContentRef) else None
            children += [*self.before.pop(key, ()), child, *self.after.pop(key, ())]
        return children


def _outermost_block(place: Place) -> Place:
    return next((outer for outer in place.lineage() if outer.role not in _GROUPING), place)
