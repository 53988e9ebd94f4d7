"""The text of a page as blocks, lines and words. Everything is in page space."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fixedpage.geometry import Point, Rect

Cluster = tuple[str, float, float]
"""The text of a glyph, or of several that go together, and where along the baseline it begins and ends."""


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


class Line(NamedTuple):
    """Words on one baseline, in the order in which they are read."""

    words: Sequence[Word]
    box: Rect
    text: str
    """The words with a space between them, or a tab between the cells of a row."""
    rtl: bool = False
    angle: float = 0.0
    """The direction of the baseline in degrees, clockwise: 90 runs down the page."""


class Block(NamedTuple):
    """A paragraph, heading, list item, table or figure."""

    role: str
    """One of PDF's standard structure types: P, H1, LI, Table, Figure..., or Artifact."""
    lines: Sequence[Line]
    box: Rect

    @property
    def text(self) -> str:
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
