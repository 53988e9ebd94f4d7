"""What each block of a page is: the step of text layout that Markdown and inferred tags share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from fixedpage.compose.view import derived
from fixedpage.model import Document, Page
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.figures import with_figures
from fixedpage.textlayout.headings import Headings
from fixedpage.textlayout.lists import has_drawn_bullet, with_contents_entries
from fixedpage.textlayout.passages import PageText, read_page
from fixedpage.textlayout.running_heads import NEARBY_PAGES, Candidate, candidates, running_among
from fixedpage.textlayout.structure_places import Places


class Kind(Enum):
    HEADING = auto()
    PARAGRAPH = auto()
    ITEM = auto()
    CONTENTS_ENTRY = auto()
    TABLE = auto()
    FIGURE = auto()
    RUNNING_HEAD = auto()
    """Or a running foot, or whatever else the document marks as an artifact."""


class TypedBlock(NamedTuple):
    kind: Kind
    passage: Passage
    level: int = 0
    """Of a heading, from 1."""


class TypedPage(NamedTuple):
    page: Page
    blocks: list[TypedBlock]
    """In reading order."""
    text: PageText
    """What the blocks were made from."""


class BlockReader:
    """Gives the typed blocks of any page. They do not depend on which pages were asked for before."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._read_ahead: dict[int, tuple[Page, PageText]] = {}
        self._candidates: dict[int, dict[int, Candidate]] = {}

    def page(self, index: int) -> TypedPage:
        page, text = self._read_ahead.pop(index) if index in self._read_ahead else self._read(index)
        self._read_ahead = {at: read for at, read in self._read_ahead.items() if at - index in NEARBY_PAGES}
        running = running_among(index, self._candidates_of)
        return TypedPage(page, list(typed_blocks(self._document, index, text, running)), text)

    def _read(self, index: int) -> tuple[Page, PageText]:
        page = self._document.page(index)
        text = read_page(self._document, index, page)
        self._candidates[index] = candidates(text.passages, page.height)
        return page, text

    def _candidates_of(self, index: int) -> dict[int, Candidate]:
        if index not in self._candidates and 0 <= index < self._document.page_count:
            self._read_ahead[index] = self._read(index)
        return self._candidates.get(index, {})


def typed_blocks(
    document: Document, index: int, text: PageText, running: Iterable[int]
) -> Iterator[TypedBlock]:
    """`running` has the positions of the running heads among the page's passages."""
    passages = list(text.passages)
    for at in running:
        passages[at] = passages[at]._replace(role="Artifact")
    passages = with_contents_entries(passages)
    body = [passage for passage in passages if passage.lines and passage.role != "Artifact"]
    levels = dict(zip(map(id, body), derived(document, Headings).levels(index, body), strict=True))
    entries = derived(document, Places).pages.get(index, [])
    for passage in with_figures(passages, text.artwork, entries):
        if level := levels.get(id(passage)):
            yield TypedBlock(Kind.HEADING, passage, level)
        else:
            yield TypedBlock(kind_of(passage), passage)


def kind_of(passage: Passage) -> Kind:
    """Of a passage that is no heading."""
    if passage.table:
        return Kind.TABLE
    if not passage.lines:
        return Kind.FIGURE
    if passage.role == "Artifact":
        return Kind.RUNNING_HEAD
    if passage.role == "TOCI":
        return Kind.CONTENTS_ENTRY
    is_in_list = passage.place is not None and passage.place.within("LI") is not None
    if passage.role == "LI" or is_in_list or has_drawn_bullet(passage.lines[0]):
        return Kind.ITEM
    return Kind.PARAGRAPH
