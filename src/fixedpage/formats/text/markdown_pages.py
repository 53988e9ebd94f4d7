"""The Markdown of each page by itself, which any process can write. `markdown` joins the pages."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from fixedpage.formats.text.markdown_figures import Figures
from fixedpage.formats.text.markdown_inline import Inline, escaped, guarded
from fixedpage.model import Document, WriteContext
from fixedpage.textlayout.blocks import Cell, Passage
from fixedpage.textlayout.characters import BULLETS, DASHES
from fixedpage.textlayout.flow import Ends, ends_of
from fixedpage.textlayout.leaders import without_leader
from fixedpage.textlayout.lists import Indent, contents_entry, has_drawn_bullet
from fixedpage.textlayout.passages import read_page
from fixedpage.textlayout.running_heads import NEARBY_PAGES, Candidate, candidates, running_among
from fixedpage.textlayout.tables.continuation import TablePart, table_parts
from fixedpage.textlayout.typed_blocks import Kind, TypedBlock, typed_blocks

_NUMBERED = re.compile(r"\d{1,9}[.)]")
_SPARE_ROOM_EMS = 2
"""A line that leaves so much beyond the room for the next word was ended on purpose."""

SaveImage = Callable[[str, bytes], str]
"""Saves a picture under a file name, and gives the address to link it by."""


class Item(NamedTuple):
    marker: str
    content: str
    """What follows the marker."""
    indent: Indent
    places: list[int]
    """The numbers of the structure's list items that it stands in, from the outermost."""


class Block(NamedTuple):
    kind: Kind
    level: int
    page: int
    is_tagged: bool
    ends: Ends | None
    text: str = ""
    """As running text. A table's is in its `TablePart`."""
    with_breaks: str | None = None
    """The same in its own lines, where those are meant."""
    item: Item | None = None


class MarkdownPage(NamedTuple):
    page: int
    blocks: list[Block]
    tables: list[TablePart]
    has_unknown_glyphs: bool
    candidates: dict[int, Candidate]
    running: set[int]
    """The candidates that were taken for running heads."""


def markdown_pages(
    document: Document, context: WriteContext, images: SaveImage | None
) -> Iterator[MarkdownPage]:
    """A page is written before its neighbours are known, and again if they show other running heads."""
    if images:
        context = context._replace(parallel=None)  # only this process can save them
    writer = _PageWriter(images, document, context)
    seen: dict[int, dict[int, Candidate]] = {}
    waiting: deque[MarkdownPage] = deque()

    def checked(draft: MarkdownPage) -> MarkdownPage:
        running = running_among(draft.page, lambda index: seen.get(index, {}))
        return draft if running == draft.running else writer(draft.page, running)

    for draft in context.map_pages(document, partial(_PageWriter, images)):
        seen[draft.page] = draft.candidates
        waiting.append(draft)
        if len(waiting) > max(NEARBY_PAGES):
            yield checked(waiting.popleft())
    yield from map(checked, waiting)


class _PageWriter:
    def __init__(self, images: SaveImage | None, document: Document, context: WriteContext) -> None:
        self._document = document
        self._figures = Figures(images, context.log)
        self._latest: dict[int, dict[int, Candidate]] = {}
        """The candidates of the last few pages that it has written."""

    def __call__(self, index: int, running: set[int] | None = None) -> MarkdownPage:
        page = self._document.page(index)
        text = read_page(self._document, index, page)
        own = candidates(text.passages, page.height)
        if running is None:
            running = self._likely_running(index, own)
        typed = list(typed_blocks(self._document, index, text, running))
        inline, figures = Inline(page), self._figures
        passages = [each.passage for each in typed]
        tables = table_parts(index, page.height, passages, partial(_cell, inline, figures))
        blocks = list(_blocks(typed, index, inline, figures))
        return MarkdownPage(index, blocks, tables, text.has_unknown_glyphs, own, running)

    def _likely_running(self, index: int, own: dict[int, Candidate]) -> set[int]:
        earlier = list(self._latest)[-max(NEARBY_PAGES) :]
        self._latest = {each: self._latest[each] for each in earlier} | {index: own}
        return running_among(index, self._latest.__getitem__, [each - index for each in earlier])


def _blocks(typed: Iterable[TypedBlock], index: int, inline: Inline, figures: Figures) -> Iterator[Block]:
    for each in typed:
        kind, passage, level = each
        block = Block(kind, level, index, passage.place is not None, ends_of(each))
        if kind is Kind.TABLE:
            yield block
        elif kind is Kind.FIGURE:
            if figures.shows(passage):
                yield block._replace(text=figures.markdown(passage))
        elif kind is Kind.HEADING:
            yield block._replace(text=inline.text(passage.lines, with_bold=False))
        elif kind in (Kind.ITEM, Kind.CONTENTS_ENTRY):
            yield block._replace(text=inline.text(passage.lines), item=_item(each, inline))
        elif _has_meant_breaks(passage):
            with_breaks = "\\\n".join(guarded(inline.text([line])) for line in passage.lines)
            yield block._replace(text=inline.text(passage.lines), with_breaks=with_breaks)
        else:
            yield block._replace(text=inline.text(passage.lines))


def _item(block: TypedBlock, inline: Inline) -> Item:
    passage = block.passage
    if block.kind is Kind.CONTENTS_ENTRY:
        marker, content = "-", _contents_entry(passage, inline)
    else:
        marker, skip = _marker(passage)
        content = inline.text(passage.lines, skip)
    lineage = passage.place.lineage() if passage.place else []
    places = [place.number for place in lineage if place.role == "LI"]
    return Item(marker, content, Indent.of(passage.lines[0]), places)


def _marker(passage: Passage) -> tuple[str, int]:
    """The Markdown marker of an item, and how many characters of its text that replaces."""
    if has_drawn_bullet(passage.lines[0]):
        return "-", 0
    first = passage.lines[0].words[0].text
    if _NUMBERED.fullmatch(first) and first.isascii():
        return first, len(first)
    is_bullet = first.startswith(tuple(BULLETS)) or first in DASHES or "\ue000" <= first <= "\uf8ff"
    return "-", int(is_bullet)


def _contents_entry(passage: Passage, inline: Inline) -> str:
    entry = contents_entry(passage.text)
    if entry is None:
        return inline.text(passage.lines)
    title, page = entry
    return f"{inline.text(passage.lines, end=len(title))} … {escaped(page)}"


def _cell(inline: Inline, figures: Figures, cell: Cell) -> str:
    """A table inside a cell is written as that cell's text."""
    parts: list[str] = []
    for passage in cell.passages:
        if passage.table:
            parts += [_cell(inline, figures, inner) for inner in passage.table.cells]
        elif passage.lines:
            end = len(without_leader(passage.text))
            parts.append(inline.text(passage.lines, end=end, with_bold=cell.row > 0))
        else:
            parts.append(figures.markdown(passage))
    return "<br>".join(filter(None, parts))


def _has_meant_breaks(passage: Passage) -> bool:
    """Whether the lines have tabs, or mostly end where the next word had room, as in an address."""
    lines = passage.lines
    if any("\t" in line.text for line in lines):
        return True
    if len(lines) < 2 or passage.place or lines[0].angle:
        return False
    width = passage.box.width
    short = sum(
        width - line.box.width > below.words[0].advance + _SPARE_ROOM_EMS * below.words[0].size
        for line, below in pairwise(lines)
    )
    return 2 * short >= len(lines) - 1
