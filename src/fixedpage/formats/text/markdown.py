"""Markdown (CommonMark with pipe tables): the blocks of all pages, joined where they go on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from fixedpage.formats.text.markdown_inline import guarded
from fixedpage.formats.text.markdown_pages import Block, Item, MarkdownPage, SaveImage, markdown_pages
from fixedpage.formats.text.pages import MissingText
from fixedpage.model import Document, WriteContext
from fixedpage.textlayout.characters import joined
from fixedpage.textlayout.flow import continues
from fixedpage.textlayout.lists import ListNesting
from fixedpage.textlayout.tables.continuation import JoinedTable, TablePart
from fixedpage.textlayout.typed_blocks import Kind

_DEEPEST_HEADING = 6

_Unit = list[Block] | JoinedTable
"""What becomes one block of Markdown."""


def write_markdown(
    document: Document, out: BinaryIO, context: WriteContext, *, images: SaveImage | None = None
) -> None:
    """UTF-8. Paragraphs, lists and tables run on over the ends of pages."""
    missing = MissingText(context)
    before: bool | None = None
    for block, is_item in _Writer().blocks(_units(markdown_pages(document, context, images), missing)):
        separator = "" if before is None or (is_item and before) else "\n"
        out.write(f"{separator}{block}\n".encode())
        before = is_item
    missing.report()


def _units(pages: Iterable[MarkdownPage], missing: MissingText) -> Iterator[_Unit]:
    joiner = _Joiner()
    for page in pages:
        missing.note(any(block.kind is not Kind.FIGURE for block in page.blocks), page.has_unknown_glyphs)
        yield from joiner.add_page(page.blocks, page.tables)
    yield from joiner.flush()


class _Joiner:
    """Joins blocks that go on. What stands between their parts, such as a running head, waits."""

    def __init__(self) -> None:
        self._open: _Unit | None = None
        self._waiting: list[_Unit] = []

    def add_page(self, blocks: list[Block], parts: list[TablePart]) -> Iterator[_Unit]:
        tables = iter(parts)
        is_resumed = bool(parts) and isinstance(self._open, JoinedTable) and self._open.join(parts[0], "<br>")
        is_structured = any(block.is_tagged for block in blocks)
        tables_left = len(parts)
        for block in blocks:
            if block.kind is Kind.TABLE:
                part, tables_left = next(tables), tables_left - 1
                if not is_resumed:
                    yield from self._begin(JoinedTable(part))
                is_resumed = False
            elif is_resumed or (parts and not tables_left and _may_go_on(parts[-1], block)):
                self._waiting.append([block])
            else:
                yield from self._add(block, is_structured)

    def _add(self, block: Block, is_structured: bool) -> Iterator[_Unit]:
        blocks = self._open if isinstance(self._open, list) else []
        last = blocks[-1] if blocks else None
        is_stray = last and last.is_tagged and is_structured and not block.is_tagged
        if last and continues(last.ends, block.ends, last.page != block.page):
            blocks.append(block)
        elif is_stray or (self._open and block.kind is Kind.RUNNING_HEAD):
            self._waiting.append([block])
        elif last and last.item and block.item and all(map(_is_running_head, self._waiting)):
            yield blocks
            self._open = [block]
        else:
            yield from self._begin([block])

    def _begin(self, unit: _Unit) -> Iterator[_Unit]:
        yield from self.flush()
        self._open = unit

    def flush(self) -> list[_Unit]:
        units = [self._open, *self._waiting] if self._open else self._waiting
        self._open, self._waiting = None, []
        return units


def _may_go_on(part: TablePart, following: Block) -> bool:
    """Whether the last table of a page may go on, although this text follows it."""
    return part.closes_page or part.fills_page or (part.element is not None and not following.is_tagged)


def _is_running_head(unit: _Unit) -> bool:
    return isinstance(unit, list) and unit[0].kind is Kind.RUNNING_HEAD


class _Writer:
    """Writes blocks in turn, and remembers the list items that they stand in."""

    def __init__(self) -> None:
        self._items: list[tuple[int | None, int]] = []
        """Each open item's place in the structure, and the width of its marker."""
        self._nesting = ListNesting()

    def blocks(self, units: Iterable[_Unit]) -> Iterator[tuple[str, bool]]:
        """The Markdown of each block, and whether it begins a list item."""
        for unit in units:
            if isinstance(unit, list) and unit[0].item:
                yield self._item(unit[0].item, [block.text for block in unit])
                continue
            self._items, self._nesting = [], ListNesting()
            if markdown := _pipe_table(unit.rows) if isinstance(unit, JoinedTable) else _block(unit):
                yield markdown, False

    def _item(self, item: Item, texts: list[str]) -> tuple[str, bool]:
        if item.places:
            self._items = [entry for entry in self._items if entry[0] in item.places]
            if self._items and self._items[-1][0] == item.places[-1]:
                return self._indent() + guarded(joined(texts)), False
        else:
            del self._items[self._nesting.depth(item.indent) - 1 :]
        markdown = f"{self._indent()}{item.marker} {guarded(joined([item.content, *texts[1:]]))}".rstrip()
        self._items.append((item.places[-1] if item.places else None, len(item.marker) + 1))
        # A list that does not begin at 1 cannot interrupt a paragraph (CommonMark §5.3).
        follows = len(self._items) == 1 or item.marker in ("-", "1.", "1)")
        return markdown, follows

    def _indent(self) -> str:
        return " " * sum(width for _, width in self._items)


def _block(blocks: list[Block]) -> str:
    first, text = blocks[0], joined([block.text for block in blocks])
    if first.kind is Kind.FIGURE:
        return first.text
    if first.kind is Kind.HEADING:
        return "#" * min(first.level, _DEEPEST_HEADING) + " " + re.sub("#$", r"\#", text)
    if len(blocks) == 1 and first.with_breaks is not None:
        return first.with_breaks
    return guarded(text)


def _pipe_table(rows: list[list[str]]) -> str:
    """Markdown has no spans, and no table without a head, so the first row is one."""
    head, *body = [row for row in rows if any(row)] or rows
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))
