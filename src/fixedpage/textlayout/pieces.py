"""Pieces of text: glyphs that follow each other without a gap."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

from fixedpage.fonts.plain_text import plain_text
from fixedpage.geometry import Matrix, Point, Rect
from fixedpage.kernels import kernel
from fixedpage.textlayout.run_cutting import Cluster, evenly
from fixedpage.textlayout.scopes import Address
from fixedpage.textlayout.structure_places import Place


@kernel
@dataclass(slots=True, eq=False)
class Piece:
    """Glyphs of one run with no gap between them: a word, or part of one.

    `left`, `width` and `baseline` are in its frame: page space turned by `angle`, so that it is upright.
    """

    clusters: Sequence[Cluster]
    """From left to right, measured from `left`."""
    text: str
    left: float
    width: float
    baseline: float
    angle: float
    size: float
    em: float
    """The size along the baseline, which differs in text that is squeezed or stretched."""
    origin: Point
    slope: float
    """With `origin`, the true start and direction of the baseline in page space."""
    box: Rect
    font: str
    rtl: bool
    names: tuple[str, ...]
    """Of the groups around it, innermost first."""
    is_artifact: bool
    address: Address = ()
    """Of its run, or of the group or path that hides the run."""
    first_glyph: int = 0
    is_bold: bool = False
    is_italic: bool = False
    is_invisible: bool = False
    order: int = 0
    """Its position in the order of drawing."""
    space_before: bool = False
    space_after: bool = False
    is_cut: bool = False
    """A clip hides some of it, as that of a spreadsheet's cell does."""
    is_recognized: bool = False
    is_backwards: bool = False
    """It is in a right-to-left script, yet set from the left in the order of its spelling."""
    place: Place | None = None
    rank: int = 0
    """Its position in the structure's reading order."""
    bullet: Address | None = None
    """The picture or shape that stands before it as a bullet."""

    @property
    def right(self) -> float:
        return self.left + self.width


def direction(angle: float) -> Point:
    """The unit vector along a baseline."""
    if not angle:
        return 1.0, 0.0
    rotation = Matrix.rotation(angle)
    return rotation.a, rotation.b


def respelled(pieces: Sequence[Piece], text: str) -> list[Piece]:
    """Pieces that stand for `text`, whatever they show. It is spread over their first line."""
    text = plain_text(text).replace("\xad", "")
    if not pieces or not text.strip():
        return []
    line = [piece for piece in pieces if abs(piece.baseline - pieces[0].baseline) < pieces[0].size / 2]
    first, last = min(line, key=lambda piece: piece.left), max(line, key=lambda piece: piece.right)
    if len(pieces) == 1 and first.text == text:
        return [first]
    rtl = any(piece.rtl for piece in line)
    text = text[::-1] if rtl else text
    piece = copy(first)
    piece.text, piece.width, piece.rtl = text.strip(), last.right - first.left, rtl
    piece.clusters = evenly(piece.text, 0.0, piece.width)
    piece.box = Rect.around(corner for each in line for corner in each.box.corners)
    piece.space_before = first.space_before or text[0] == " "
    piece.space_after = last.space_after or text[-1] == " "
    return [piece]
