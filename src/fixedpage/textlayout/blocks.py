"""The text of a page as blocks, lines and words. Everything is in page space."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fixedpage.geometry import Point, Rect
from fixedpage.textlayout.artwork import Picture
from fixedpage.textlayout.characters import joined
from fixedpage.textlayout.leaders import without_leader
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.run_cutting import Cluster
from fixedpage.textlayout.structure_places import Place


@dataclass(frozen=True, slots=True)
class Word:
    """What stands between two spaces or line ends."""

    text: str
    """In logical order."""
    box: Rect
    """In points from the top left of the page."""
    font: str
    size: float
    """The font size in points, as it appears on the page."""
    origin: Point = (0.0, 0.0)
    """Where its baseline begins. That is the left end, seen upright, for right-to-left text too."""
    advance: float = 0.0
    """The length of its baseline."""
    _clusters: Sequence[Cluster] = field(default=(), repr=False, compare=False)
    """In logical order, measured from `origin`."""
    recognized: bool = False
    """It was read from how the page looks."""
    _pieces: Sequence[Piece] = field(default=(), repr=False, compare=False)


class Line(NamedTuple):
    """Words on one baseline, in the order in which they are read."""

    words: Sequence[Word]
    box: Rect
    text: str
    """The words with a space between them, or a tab between the cells of a row."""
    rtl: bool = False
    angle: float = 0.0
    """The direction of the baseline in degrees, clockwise: 90 runs down the page."""


class Passage(NamedTuple):
    """A block of text with its place in the structure. A figure has no lines."""

    role: str
    lines: Sequence[Line]
    place: Place | None = None
    description: str = ""
    table: Table | None = None
    pictures: Sequence[Picture] = ()

    @property
    def box(self) -> Rect:
        if self.table:
            return self.table.box
        return enclosing([*(line.box for line in self.lines), *(picture.box for picture in self.pictures)])

    @property
    def text(self) -> str:
        """As running text."""
        return joined([line.text for line in self.lines])

    @property
    def pieces(self) -> list[Piece]:
        return [piece for line in self.lines for word in line.words for piece in word._pieces]


class Cell(NamedTuple):
    """`row` and `column` count from 0 within the part of its table that is on its page."""

    row: int
    column: int
    row_span: int
    column_span: int
    passages: Sequence[Passage]
    box: Rect
    place: Place | None = None

    @property
    def rows(self) -> range:
        return range(self.row, self.row + self.row_span)

    @property
    def columns(self) -> range:
        return range(self.column, self.column + self.column_span)

    @property
    def lines(self) -> list[Line]:
        return [line for passage in self.passages for line in passage.lines]

    @property
    def text(self) -> str:
        """With a line feed between its lines."""
        return without_leader("\n".join(line.text.replace("\t", " ") for line in self.lines))


class Table(NamedTuple):
    """A table, or the part of one that is on a page."""

    cells: Sequence[Cell]
    """Row by row. They cover the table, so empty ones are among them."""
    box: Rect
    row_count: int
    column_count: int
    header_rows: int = 0

    @property
    def rows(self) -> list[list[str]]:
        """The text of each cell at its top left, and "" in the rest of what it spans."""
        rows = [[""] * self.column_count for _ in range(self.row_count)]
        for cell in self.cells:
            rows[cell.row][cell.column] = cell.text
        return rows


class Block(NamedTuple):
    """A paragraph, heading, list item, table or figure."""

    role: str
    """One of PDF's standard structure types: P, H1, LI, Table, Figure..., or Artifact."""
    lines: Sequence[Line]
    box: Rect
    table: Table | None = None

    @property
    def text(self) -> str:
        """A row of a table is one line, with a tab after each column but the last."""
        if self.table and self.table.column_count > 1:
            rows = ([joined(text.split("\n")) for text in row] for row in self.table.rows)
            return "\n".join("\t".join(row) for row in rows)
        return "\n".join(line.text for line in self.lines)


class PageLayout(NamedTuple):
    """The text of one page, in reading order."""

    width: float
    height: float
    blocks: Sequence[Block]

    @property
    def text(self) -> str:
        """Lines end with a line feed. An empty line parts the blocks, unless both are list items."""
        parts = [block.text + "\n" for block in self.blocks[:1]]
        for before, block in pairwise(self.blocks):
            parts.append(("" if before.role == block.role == "LI" else "\n") + block.text + "\n")
        return "".join(parts)

    @property
    def lines(self) -> list[Line]:
        return [line for block in self.blocks for line in block.lines]

    @property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words]

    @property
    def tables(self) -> list[Table]:
        return [block.table for block in self.blocks if block.table]


def enclosing(boxes: Iterable[Rect]) -> Rect:
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    return Rect(min(x0), min(y0), max(x1), max(y1))
