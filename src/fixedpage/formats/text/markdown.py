"""Markdown (CommonMark with pipe tables): headings, lists, tables, figures and links."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, zip_longest
from statistics import median_low
from typing import BinaryIO, NamedTuple

from fixedpage.compose.view import derived
from fixedpage.fonts.plain_text import plain_text
from fixedpage.formats.text.markdown_inline import Inline, escaped, guarded
from fixedpage.formats.text.markdown_tables import aligned_cells, grid, pipe_table
from fixedpage.formats.text.pages import read_pages
from fixedpage.model import Bookmark, Destination, Document, NamedDestination, Page, WriteContext
from fixedpage.textlayout.characters import BULLETS, DASHES, joined
from fixedpage.textlayout.passages import Passage
from fixedpage.textlayout.structure_places import CELLS, HEADINGS, Place, Places

_NUMBERED = re.compile(r"\d{1,9}[.)]")
_HEADING_SIZES = (1.8, 1.4, 1.15)
"""How many times larger than the body of its page an untagged heading of each level is, at least."""


class _Text(NamedTuple):
    """A passage, with what it needs from its page."""

    passage: Passage
    inline: Inline
    level: int | None
    """Of the heading that it seems to be."""

    def markdown(self, skip: int = 0) -> str:
        if self.passage.description:
            return f"![{escaped(self.passage.description)}]()"
        return self.inline.text(self.passage.lines, skip).replace("\t", " ")


def write_markdown(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """UTF-8. Paragraphs, lists and tables run on over the ends of pages."""
    before: bool | None = None
    for block, is_item in _Blocks().of(_reunited(_texts(document, context))):
        separator = "" if before is None or (is_item and before) else "\n"
        out.write(f"{separator}{block}\n".encode())
        before = is_item


def _texts(document: Document, context: WriteContext) -> Iterator[list[_Text]]:
    levels: dict[tuple[int, str], int] = {}
    _note_levels(document, document.outline, 1, levels)
    by_size = not levels and not derived(document, Places).has_headings

    def of_page(index: int, page: Page, passages: list[Passage]) -> list[_Text]:
        inline = Inline(page)
        keys = ((index, _key(line.text for line in passage.lines)) for passage in passages)
        found = _levels_by_size(passages) if by_size else (levels.pop(key, None) for key in keys)
        return [_Text(passage, inline, level) for passage, level in zip(passages, found, strict=True)]

    # Places in the structure are told apart by identity, so all pages stay in this process.
    return read_pages(document, context._replace(parallel=None), of_page)


def _levels_by_size(passages: Sequence[Passage]) -> Iterator[int | None]:
    """A few words in large letters, followed by smaller text, are a heading."""
    sizes = [[word.size for line in passage.lines for word in line.words] for passage in passages]
    body = median_low([size for own in sizes for size in own] or [0.0])
    for passage, own, following in zip_longest(passages, sizes, sizes[1:]):
        text = " ".join(line.text for line in passage.lines[:4])
        is_short = len(passage.lines) <= 3 and "\t" not in text and sum(map(str.isalpha, text)) > 1
        if is_short and following and following[0] < min(own) and not passage.lines[0].angle:
            yield next((at for at, ratio in enumerate(_HEADING_SIZES, 1) if min(own) >= ratio * body), None)
        else:
            yield None


def _note_levels(
    document: Document, bookmarks: Sequence[Bookmark], level: int, levels: dict[tuple[int, str], int]
) -> None:
    """XPS has no headings in its structure, but a paragraph that an outline entry repeats is one."""
    for bookmark in bookmarks:
        target = bookmark.target
        if isinstance(target, NamedDestination):
            target = document.destinations.get(target.name)
        if isinstance(target, Destination) and (key := _key([plain_text(bookmark.title)])):
            levels.setdefault((target.page, key), level)
        _note_levels(document, bookmark.children, level + 1, levels)


def _key(texts: Iterable[str]) -> str:
    """What is left of a heading without its number, spaces and case."""
    return "".join("".join(texts).split()).lstrip("0123456789.").casefold()


def _outermost_table(text: _Text) -> Place | None:
    place = text.passage.place
    if not place or not place.within(*CELLS):
        return None
    return next((outer for outer in place.lineage() if outer.role == "Table"), None)


def _unit(text: _Text) -> object:
    """What the texts of one Markdown block have in common."""
    passage = text.passage
    is_paragraph = passage.place and passage.place.role in ("P", "LBody", *HEADINGS)
    return _outermost_table(text) or (passage.place if is_paragraph else None)


def _continues(before: _Text, text: _Text) -> bool:
    """Whether two texts are one block. Without structure, a sentence must go on in another column."""
    if before.passage.place or text.passage.place:
        return _unit(text) is _unit(before) is not None
    if not before.passage.role == text.passage.role == "P" or len(before.passage.lines) < 2:
        return False
    last, first = before.passage.lines[-1].words[-1], text.passage.lines[0].words[0]
    is_unfinished = last.text[-1].isalnum() or last.text[-1] in ",-"
    is_higher = first.box.y0 < last.box.y0 or text.inline is not before.inline
    return is_unfinished and is_higher and first.text[0].islower() and abs(first.size - last.size) < 0.1


def _reunited(pages: Iterable[list[_Text]]) -> Iterator[list[_Text]]:
    """The texts of each block. Running heads and feet wait while a block goes on over the end of a page."""
    block: list[_Text] = []
    waiting: list[_Text] = []
    for page in pages:
        is_structured = any(text.passage.place for text in page)
        for text in page:
            if block and _continues(block[-1], text):
                block.append(text)
            elif block and _unit(block[0]) and is_structured and not text.passage.place:
                waiting.append(text)
            else:
                yield from filter(None, [block, *([each] for each in waiting)])
                block, waiting = [text], []
    yield from filter(None, [block, *([each] for each in waiting)])


class _Blocks:
    """Writes blocks in turn, and remembers the list items that they stand in."""

    def __init__(self) -> None:
        self._items: list[tuple[object, float, int]] = []
        """Each open item: what it is known by, where it begins on the page, and the width of its marker."""

    def of(self, blocks: Iterable[list[_Text]]) -> Iterator[tuple[str, bool]]:
        """The Markdown of each block, and whether it begins a list item."""
        for texts in blocks:
            passage = texts[0].passage
            table = _outermost_table(texts[0])
            level = None if table else _heading_level(texts[0])
            if (
                not table
                and not level
                and (passage.role == "LI" or (passage.place and passage.place.within("LI")))
            ):
                yield self._item(texts)
                continue
            self._items.clear()
            if table:
                yield _table(table, texts), False
            elif level:
                yield f"{'#' * min(level, 6)} " + re.sub("#$", r"\#", _running(texts)), False
            elif len(texts) == 1 and _has_meant_breaks(passage):
                yield _rows(texts[0]), False
            else:
                yield guarded(_running(texts)), False

    def _item(self, texts: list[_Text]) -> tuple[str, bool]:
        passage = texts[0].passage
        items = [place for place in passage.place.lineage() if place.role == "LI"] if passage.place else []
        start = 0.0
        if items:
            self._items = [entry for entry in self._items if entry[0] in items]
            if self._items and self._items[-1][0] is items[-1]:
                return self._indent() + guarded(_running(texts)), False
        else:
            line = passage.lines[0]
            start = -line.box.x1 if line.rtl else line.box.x0
            self._items = [entry for entry in self._items if entry[1] < start - line.words[0].size]
        marker, skip = _marker(passage)
        markdown = f"{self._indent()}{marker} {guarded(_running(texts, skip))}".rstrip()
        self._items.append((items[-1] if items else None, start, len(marker) + 1))
        # A list that does not begin at 1 cannot interrupt a paragraph (CommonMark §5.3).
        follows = len(self._items) == 1 or marker in ("-", "1.", "1)")
        return markdown, follows

    def _indent(self) -> str:
        return " " * sum(width for _, _, width in self._items)


def _marker(passage: Passage) -> tuple[str, int]:
    """The Markdown marker of an item, and how many characters of its text that replaces."""
    first = passage.lines[0].words[0].text if passage.lines else ""
    if _NUMBERED.fullmatch(first) and first.isascii():
        return first, len(first)
    is_bullet = first.startswith(tuple(BULLETS)) or first in DASHES or "\ue000" <= first <= "\uf8ff"
    return "-", int(is_bullet)


def _heading_level(text: _Text) -> int | None:
    role, place = text.passage.role, text.passage.place
    if role == "H" and place:
        return max(sum(outer.role == "Sect" for outer in place.lineage()), 1)
    if role in HEADINGS:
        return int(role[1]) if role[1:].isdigit() else 1
    return text.level


def _running(texts: list[_Text], skip: int = 0) -> str:
    return joined([texts[0].markdown(skip), *(text.markdown() for text in texts[1:])])


def _table(table: Place, texts: list[_Text]) -> str:
    """A table inside a cell is written as that cell's text."""

    def cell_of(text: _Text) -> Place:
        lineage = text.passage.place.lineage() if text.passage.place else []
        return next((place for place in lineage if place.role in CELLS), table)

    cells: dict[Place, list[str]] = {}
    for cell, group in groupby(texts, cell_of):
        cells.setdefault(cell, []).extend(text.markdown() for text in group)
    rows = grid(table, {cell: "<br>".join(parts) for cell, parts in cells.items()})
    return pipe_table(rows) if rows else guarded(_running(texts))


def _has_meant_breaks(passage: Passage) -> bool:
    """Whether the lines are rows, or mostly end where the next word had room, as in an address."""
    lines = passage.lines
    if any("\t" in line.text for line in lines):
        return True
    if len(lines) < 2 or passage.place or lines[0].angle:
        return False
    width = passage.box.width
    short = sum(
        width - line.box.width > below.words[0].advance + 2 * below.words[0].size
        for line, below in pairwise(lines)
    )
    return 2 * short >= len(lines) - 1


def _rows(text: _Text) -> str:
    """A table if the lines have cells that line up, and else line by line."""
    lines = text.passage.lines
    if 2 * sum("\t" in line.text for line in lines) > len(lines) > 1 and (rows := aligned_cells(lines)):
        return pipe_table([[text.inline.text([cell]) if cell else "" for cell in row] for row in rows])
    return "\\\n".join(guarded(text.inline.text([line]).replace("\t", " ")) for line in lines)
