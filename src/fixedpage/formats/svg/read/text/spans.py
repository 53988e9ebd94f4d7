"""The data of one text while it is laid out: its characters, spans, pieces and runs of glyphs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.font_faces import Face
from fixedpage.geometry import Point

TEXT_PATH = SVG + "textPath"


class Cluster(NamedTuple):
    """Characters, perhaps none, and the glyph that an altGlyph element chose for them."""

    text: str
    glyph: int
    face: Face


@dataclass(slots=True)
class Run:
    """Glyphs of one face from left to right. Measures are in user units, with y running down."""

    piece: Piece
    face: Face
    ids: list[int]
    advances: list[float]
    texts: list[str]
    indexes: Sequence[int]
    """For each glyph, where its cluster starts among the characters."""
    offsets: list[Point] | None = None
    level: int = 0
    upright: bool = False
    """The glyphs stand upright in vertical text."""
    stretch: float = 1.0
    xs: list[float] = field(default_factory=list)
    ys: list[float] = field(default_factory=list)
    angles: list[float] | None = None
    tracking: float = 0.0
    """The letter-spacing that the advance of each cluster includes."""

    def keep(self, places: Sequence[int]) -> None:
        """Keep only these glyphs, in this order."""
        for name in ("ids", "advances", "texts", "indexes", "offsets", "xs", "ys", "angles"):
            if column := getattr(self, name):
                setattr(self, name, [column[at] for at in places])

    def cluster_ends(self) -> list[int]:
        """The last glyph of each cluster."""
        return [at for at, (index, after) in enumerate(pairwise([*self.indexes, -1])) if index != after]


@dataclass(slots=True, eq=False)
class Piece:
    """Characters directly inside one span."""

    span: Span
    start: int
    end: int
    clusters: Sequence[Cluster] | None = None
    """Glyphs that were chosen for it. One without text takes the place of one character."""
    runs: list[Run] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Span:
    """The text element, or an element inside it."""

    element: Element
    state: State
    parent: Span | None
    start: int
    end: int = 0
    parts: list[Span | Piece] = field(default_factory=list)

    def lineage(self) -> Iterator[Span]:
        """This span and those around it."""
        span: Span | None = self
        while span:
            yield span
            span = span.parent

    def pieces(self) -> Iterator[Piece]:
        for part in self.parts:
            yield from [part] if isinstance(part, Piece) else part.pieces()


@dataclass(slots=True)
class Text:
    """The positions have an entry for each character. Vertical text is held turned, as if horizontal."""

    characters: str
    spans: list[Span]
    """In document order, so the first is the text element."""
    pieces: list[Piece]
    breaks: set[int]
    """The spaces that stand for tbreak elements."""
    xs: list[float | None] = field(default_factory=list)
    ys: list[float | None] = field(default_factory=list)
    dxs: list[float] = field(default_factory=list)
    dys: list[float] = field(default_factory=list)
    angles: list[float] = field(default_factory=list)
    hanging: set[int] = field(default_factory=set)
    """The spaces at the ends of lines, which take no room."""
    anchor: float | None = None
    """Overrides text-anchor."""

    def clear_positions(self) -> None:
        count = len(self.characters)
        self.xs, self.ys = [None] * count, [None] * count
        self.dxs, self.dys, self.angles = [0.0] * count, [0.0] * count, [0.0] * count

    @property
    def is_vertical(self) -> bool:
        return bool(self.spans[0].state.style["writing-mode"])


def truncate(text: Text, count: int) -> None:
    """Keep only the first characters."""
    text.characters = text.characters[:count]
    text.pieces = [piece for piece in text.pieces if piece.start < count]
    parts: list[Span | Piece] = [*text.spans, *text.pieces]
    for part in parts:
        part.end = min(part.end, count)
