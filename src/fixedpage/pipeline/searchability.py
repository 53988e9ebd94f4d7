"""Finds the pages that cannot be searched, as they pass on their way to a writer."""

from collections.abc import Iterable
from typing import Literal

from fixedpage import budget
from fixedpage.compose.view import DocumentView
from fixedpage.limits import STEPS_PER_PAGE
from fixedpage.model import Glyphs, Group, Node, Page, Path, Tile

Content = Literal["text", "graphics", "blank"]


class TextCensus(DocumentView):
    """`page_records` says what each page that has been loaded holds, in whichever process that was."""

    def page(self, index: int) -> Page:
        page = self.source.page(index)
        budget.spend(STEPS_PER_PAGE)
        self.page_records[index] = _content(page.children, set())
        return page

    def pages_with(self, content: Content) -> list[int]:
        return sorted(index for index, found in self.page_records.items() if found == content)


def _content(nodes: Iterable[Node], tiles_seen: set[int]) -> Content:
    found: Content = "blank"
    for node in nodes:
        inner: Content = "graphics"
        if type(node) is Glyphs:
            if "".join(node.texts).strip():
                return "text"
            if all(node.texts):
                continue
        elif type(node) is Group:
            inner = _content(node.children, tiles_seen)
            if node.semantics and node.semantics.actual_text:
                return "text"
        elif type(node) is Path and type(node.fill) is Tile and id(node.fill.children) not in tiles_seen:
            tiles_seen.add(id(node.fill.children))
            inner = _content(node.fill.children, tiles_seen)
        if inner == "text":
            return inner
        if inner == "graphics":
            found = inner
    return found
