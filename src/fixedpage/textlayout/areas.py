"""The text in an area of a page. A word counts if its middle is there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from fixedpage.geometry import Rect
from fixedpage.textlayout.blocks import Block, Line, PageLayout, Passage, Table, enclosing


def words_in(area: Rect, lines: Iterable[Line]) -> str:
    """With a space between each two."""
    return " ".join(line.text.replace("\t", " ") for line in _lines_in(area, lines))


def layout_in(area: Rect, layout: PageLayout) -> PageLayout:
    blocks = []
    for block in layout.blocks:
        if lines := list(_lines_in(area, block.lines)):
            blocks.append(Block(block.role, lines, block.box, block.table and _table_in(area, block.table)))
    return layout._replace(blocks=blocks)


def _is_centred_in(box: Rect, area: Rect) -> bool:
    return area.x0 <= (box.x0 + box.x1) / 2 <= area.x1 and area.y0 <= (box.y0 + box.y1) / 2 <= area.y1


def _lines_in(area: Rect, lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        if line.box.y0 > area.y1 or area.y0 > line.box.y1:
            continue
        words = iter(line.words)
        fields = [
            [word for _, word in zip(text.split(), words, strict=False)] for text in line.text.split("\t")
        ]
        kept = [[word for word in field if _is_centred_in(word.box, area)] for field in fields]
        if shown := [word for field in kept for word in field]:
            text = "\t".join(" ".join(word.text for word in field) for field in kept if field)
            yield line._replace(words=shown, box=enclosing(word.box for word in shown), text=text)


def _table_in(area: Rect, table: Table) -> Table:
    """The rows and columns that have text in the area, and the columns that lie in it."""
    cells = [
        cell._replace(passages=[Passage("P", list(_lines_in(area, cell.lines)))]) for cell in table.cells
    ]
    rows = _numbered([cell.row for cell in cells if cell.lines])
    columns = _numbered([cell.column for cell in cells if cell.lines or _is_centred_in(cell.box, area)])
    kept = [
        cell._replace(row=rows[cell.row], column=columns[cell.column], row_span=1, column_span=1)
        for cell in cells
        if cell.lines
    ]
    return Table(kept, table.box, len(rows), len(columns))


def _numbered(indices: Sequence[int]) -> dict[int, int]:
    return {index: number for number, index in enumerate(sorted(set(indices)))}
