"""The text of a page as blocks, lines and words, in reading order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from fixedpage.model import Document, Page
from fixedpage.textlayout.blocks import Block, Line, PageLayout, Word
from fixedpage.textlayout.lines import enclosing
from fixedpage.textlayout.passages import Passage, read_page
from fixedpage.textlayout.pieces import direction
from fixedpage.textlayout.structure_places import CELLS, Place

__all__ = ["Block", "Line", "PageLayout", "Word", "layout_of", "page_layout"]

_LEVEL_CELLS_EMS = 0.7
"""Cells whose baselines differ by less are on one line."""


def page_layout(document: Document, index: int, page: Page | None = None) -> PageLayout:
    """Lay out the text of a page. Pass `page` if it is loaded already."""
    page = page or document.page(index)
    return layout_of(page, read_page(document, index, page).passages)


def layout_of(page: Page, passages: Sequence[Passage]) -> PageLayout:
    blocks = []
    for table, group in groupby((passage for passage in passages if passage.lines), _table_of):
        if table:
            lines = [line for _, row in groupby(group, _row_of) for line in _row_lines(row)]
            blocks.append(Block("Table", lines, enclosing(line.box for line in lines)))
        else:
            blocks += [Block(passage.role, passage.lines, passage.box) for passage in group]
    return PageLayout(page.width, page.height, blocks)


def _table_of(passage: Passage) -> Place | None:
    cell = passage.place and passage.place.within(*CELLS)
    return cell and cell.within("Table")


def _row_of(passage: Passage) -> Place | None:
    return passage.place and passage.place.within("TR")


def _row_lines(passages: Iterator[Passage]) -> list[Line]:
    """The cells of a row in turn. One that begins level with the end of the one before goes on its line."""
    lines: list[list[Line]] = []
    for passage in passages:
        first, *others = passage.lines
        if lines and _are_level(lines[-1][-1], first):
            lines[-1].append(first)
        else:
            lines.append([first])
        lines += [[line] for line in others]
    return [
        cells[0]._replace(
            words=[word for cell in cells for word in cell.words],
            box=enclosing(cell.box for cell in cells),
            text="\t".join(cell.text for cell in cells),
        )
        for cells in lines
    ]


def _are_level(one: Line, other: Line) -> bool:
    cos, sin = direction(one.angle)
    (x0, y0), (x1, y1) = one.words[0].origin, other.words[0].origin
    return (
        one.angle == other.angle
        and abs((y1 - y0) * cos - (x1 - x0) * sin) < _LEVEL_CELLS_EMS * one.words[0].size
    )
