"""Markdown (CommonMark with pipe tables): headings, lists, tables, figures and links."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import BinaryIO, NamedTuple

from fixedpage.formats.text.markdown_figures import Figures
from fixedpage.formats.text.markdown_inline import Inline, escaped, guarded
from fixedpage.formats.text.pages import MissingText
from fixedpage.model import Document, WriteContext
from fixedpage.textlayout.blocks import Cell, Passage
from fixedpage.textlayout.characters import BULLETS, DASHES, joined
from fixedpage.textlayout.flow import continues
from fixedpage.textlayout.leaders import without_leader
from fixedpage.textlayout.lists import ListNesting, contents_entry, has_drawn_bullet
from fixedpage.textlayout.structure_places import Place
from fixedpage.textlayout.tables.continuation import JoinedTable, TablePart, table_parts
from fixedpage.textlayout.typed_blocks import BlockReader, Kind, TypedBlock

_NUMBERED = re.compile(r"\d{1,9}[.)]")
_DEEPEST_HEADING = 6
_SPARE_ROOM_EMS = 2
"""A line that leaves so much beyond the room for the next word was ended on purpose."""


class _Text(NamedTuple):
    """A block, with what it needs from its page."""

    block: TypedBlock
    inline: Inline

    @property
    def passage(self) -> Passage:
        return self.block.passage


_Unit = list[_Text] | JoinedTable
"""What becomes one block of Markdown."""


def write_markdown(
    document: Document,
    out: BinaryIO,
    context: WriteContext,
    *,
    images: Callable[[str, bytes], str] | None = None,
) -> None:
    """UTF-8. Paragraphs, lists and tables run on over the ends of pages.

    `images` saves a picture under a file name, and gives the address to link it by.
    """
    figures = Figures(images, context.log)
    before: bool | None = None
    for block, is_item in _Writer(figures).blocks(_units(document, context, figures)):
        separator = "" if before is None or (is_item and before) else "\n"
        out.write(f"{separator}{block}\n".encode())
        before = is_item


def _units(document: Document, context: WriteContext, figures: Figures) -> Iterator[_Unit]:
    # Places in the structure are told apart by identity, so all pages stay in this process.
    reader, missing, joiner = BlockReader(document), MissingText(), _Joiner()
    for index in range(document.page_count):
        page, blocks, text = reader.page(index)
        passages = [block.passage for block in blocks]
        missing.note(any(passage.lines for passage in passages), text.has_unknown_glyphs)
        inline = Inline(page)
        parts = table_parts(index, page.height, passages, partial(_cell, inline, figures))
        shown = [block for block in blocks if block.kind is not Kind.FIGURE or figures.shows(block.passage)]
        yield from joiner.add_page([_Text(block, inline) for block in shown], parts)
    yield from joiner.flush()
    missing.report(context.log)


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


class _Joiner:
    """Joins blocks that go on. What stands between their parts, such as a running head, waits."""

    def __init__(self) -> None:
        self._open: _Unit | None = None
        self._waiting: list[_Unit] = []

    def add_page(self, texts: list[_Text], parts: list[TablePart]) -> Iterator[_Unit]:
        tables = iter(parts)
        is_resumed = bool(parts) and isinstance(self._open, JoinedTable) and self._open.join(parts[0], "<br>")
        is_structured = any(text.passage.place for text in texts)
        tables_left = len(parts)
        for text in texts:
            if text.passage.table:
                part, tables_left = next(tables), tables_left - 1
                if not is_resumed:
                    yield from self._begin(JoinedTable(part))
                is_resumed = False
            elif is_resumed or (parts and not tables_left and _may_go_on(parts[-1], text)):
                self._waiting.append([text])
            else:
                yield from self._add(text, is_structured)

    def _add(self, text: _Text, is_structured: bool) -> Iterator[_Unit]:
        texts = self._open if isinstance(self._open, list) else []
        last = texts[-1] if texts else None
        if last and continues(last.block, text.block, last.inline is not text.inline):
            texts.append(text)
        elif (self._open and text.block.kind is Kind.RUNNING_HEAD) or (
            last and last.passage.place and is_structured and not text.passage.place
        ):
            self._waiting.append([text])
        elif last and _is_item(last) and _is_item(text) and all(map(_is_running_head, self._waiting)):
            yield texts
            self._open = [text]
        else:
            yield from self._begin([text])

    def _begin(self, unit: _Unit) -> Iterator[_Unit]:
        yield from self.flush()
        self._open = unit

    def flush(self) -> list[_Unit]:
        units = [self._open, *self._waiting] if self._open else self._waiting
        self._open, self._waiting = None, []
        return units


def _may_go_on(part: TablePart, following: _Text) -> bool:
    """Whether the last table of a page may go on, although this text follows it."""
    return part.closes_page or part.fills_page or (part.element is not None and not following.passage.place)


def _is_item(text: _Text) -> bool:
    return text.block.kind in (Kind.ITEM, Kind.CONTENTS_ENTRY)


def _is_running_head(unit: _Unit) -> bool:
    return isinstance(unit, list) and unit[0].block.kind is Kind.RUNNING_HEAD


class _Writer:
    """Writes blocks in turn, and remembers the list items that they stand in."""

    def __init__(self, figures: Figures) -> None:
        self._figures = figures
        self._items: list[tuple[Place | None, int]] = []
        """Each open item's place in the structure, and the width of its marker."""
        self._nesting = ListNesting()

    def blocks(self, units: Iterable[_Unit]) -> Iterator[tuple[str, bool]]:
        """The Markdown of each block, and whether it begins a list item."""
        for unit in units:
            if isinstance(unit, list) and _is_item(unit[0]):
                yield self._item(unit)
                continue
            self._items, self._nesting = [], ListNesting()
            if markdown := _pipe_table(unit.rows) if isinstance(unit, JoinedTable) else self._block(unit):
                yield markdown, False

    def _block(self, texts: list[_Text]) -> str:
        first = texts[0]
        if first.block.kind is Kind.FIGURE:
            return self._figures.markdown(first.passage)
        if first.block.kind is Kind.HEADING:
            title = joined([text.inline.text(text.passage.lines, with_bold=False) for text in texts])
            return "#" * min(first.block.level, _DEEPEST_HEADING) + " " + re.sub("#$", r"\#", title)
        if len(texts) == 1 and _has_meant_breaks(first.passage):
            return "\\\n".join(guarded(first.inline.text([line])) for line in first.passage.lines)
        return guarded(_running(texts))

    def _item(self, texts: list[_Text]) -> tuple[str, bool]:
        passage = texts[0].passage
        items = [place for place in passage.place.lineage() if place.role == "LI"] if passage.place else []
        if items:
            self._items = [entry for entry in self._items if entry[0] in items]
            if self._items and self._items[-1][0] is items[-1]:
                return self._indent() + guarded(_running(texts)), False
        else:
            del self._items[self._nesting.depth(passage.lines[0]) - 1 :]
        if texts[0].block.kind is Kind.CONTENTS_ENTRY:
            marker, content = "-", _contents_entry(texts[0])
        else:
            marker, skip = _marker(passage)
            content = _running(texts, skip)
        markdown = f"{self._indent()}{marker} {guarded(content)}".rstrip()
        self._items.append((items[-1] if items else None, len(marker) + 1))
        # A list that does not begin at 1 cannot interrupt a paragraph (CommonMark §5.3).
        follows = len(self._items) == 1 or marker in ("-", "1.", "1)")
        return markdown, follows

    def _indent(self) -> str:
        return " " * sum(width for _, width in self._items)


def _marker(passage: Passage) -> tuple[str, int]:
    """The Markdown marker of an item, and how many characters of its text that replaces."""
    if has_drawn_bullet(passage.lines[0]):
        return "-", 0
    first = passage.lines[0].words[0].text
    if _NUMBERED.fullmatch(first) and first.isascii():
        return first, len(first)
    is_bullet = first.startswith(tuple(BULLETS)) or first in DASHES or "\ue000" <= first <= "\uf8ff"
    return "-", int(is_bullet)


def _contents_entry(text: _Text) -> str:
    entry = contents_entry(text.passage.text)
    if entry is None:
        return _running([text])
    title, page = entry
    return f"{text.inline.text(text.passage.lines, end=len(title))} … {escaped(page)}"


def _running(texts: list[_Text], skip: int = 0) -> str:
    first, *others = texts
    rest = (text.inline.text(text.passage.lines) for text in others)
    return joined([first.inline.text(first.passage.lines, skip), *rest])


def _pipe_table(rows: list[list[str]]) -> str:
    """Markdown has no spans, and no table without a head, so the first row is one."""
    head, *body = [row for row in rows if any(row)] or rows
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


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
