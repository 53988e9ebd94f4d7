"""Lists that the structure does not state: their markers, their nesting, and lists of contents."""

from __future__ import annotations

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fixedpage.limits import MAX_PASSAGES_COMPARED, MAX_RULINGS_PER_PAGE
from fixedpage.textlayout.artwork import Artwork, Picture, Shape
from fixedpage.textlayout.blocks import Line, Passage, Word
from fixedpage.textlayout.characters import BULLETS, DASHES, MARKER
from fixedpage.textlayout.leaders import PAGE_NUMBER, without_leader
from fixedpage.textlayout.linework import Mark, marks_among
from fixedpage.textlayout.scopes import Address
from fixedpage.textlayout.segments import Segment, rows_of

_MARKER_GAP_EMS = 0.65
"""A dash or an initial with a wider gap after it is a marker."""
_MARKER_GAP_RATIO = 1.2
"""To the gap after the next word."""
_TYPED_BULLETS = ("-", "–")
_ALIGNED_POINTS = 1.0
_INITIAL = re.compile(r"[A-Za-z]\.")
_MIN_BULLET_EMS, _MAX_BULLET_EMS = 0.15, 1.4
_MAX_BULLET_POINTS = 40
_MAX_BULLET_ASPECT = 1.7
_MAX_BULLET_GAP_EMS = 3.5
_MIN_CONTENTS_ENTRIES = 3
"""Where they have no leaders."""
_TRAILING_PAGE_NUMBER = re.compile(rf"(?<![^\W_])(?:{PAGE_NUMBER.pattern})$")


def begins_item(line: Line, first_words: Counter[str]) -> bool:
    """`first_words` has those of the lines around, which tell "B." in a list from an initial."""
    first, *others = line.words[:2]
    if first.text[0] in BULLETS or has_drawn_bullet(line):
        return True
    if not others:
        return False
    if _INITIAL.fullmatch(first.text):
        letter = first.text[0]
        neighbours = {f"{chr(ord(letter) - 1)}.", f"{chr(ord(letter) + 1)}.", f"{letter}{letter}."}
        return _stands_apart(line.words) or not neighbours.isdisjoint(first_words)
    if first.text in DASHES:
        return _stands_apart(line.words) or (first.text in _TYPED_BULLETS and first_words[first.text] > 1)
    return MARKER.fullmatch(first.text) is not None


def _stands_apart(words: Sequence[Word]) -> bool:
    """Whether the gap after the first word is wide, and no mere space of a justified line."""
    gap, *following = (
        math.dist(one.origin, other.origin) - one.advance for one, other in pairwise(words[:3])
    )
    return gap > max([_MARKER_GAP_EMS * words[0].size, *(_MARKER_GAP_RATIO * space for space in following)])


def drawn_bullet(line: Line) -> Address | None:
    return next((piece.bullet for piece in line.words[0]._pieces if piece.bullet), None)


def has_drawn_bullet(line: Line) -> bool:
    return drawn_bullet(line) is not None


def note_drawn_bullets(segments: Sequence[Segment], artwork: Artwork) -> None:
    """Find the small pictures and shapes that stand alone before a line, and tell its first piece."""
    drawn: list[Shape | Picture] = [*artwork.shapes[:MAX_RULINGS_PER_PAGE], *artwork.pictures]
    marks = sorted(marks_among(drawn, _MAX_BULLET_POINTS, _MAX_BULLET_ASPECT)) if segments else []
    if not marks:
        return
    rows = rows_of(segment for segment in segments if not segment.angle)
    middles = [mark.middle for mark in marks]
    has_list = False
    for number, row in enumerate(rows):
        top, bottom = row[0].top, row[0].bottom
        level = marks[bisect_left(middles, top) : bisect_left(middles, bottom)][:MAX_PASSAGES_COMPARED]
        for at, segment in enumerate(row if level else ()):
            reach = _MAX_BULLET_GAP_EMS * segment.size
            if segment.pieces[-1].rtl:
                piece, low, high = segment.pieces[-1], segment.right, segment.right + reach
                is_free = at + 1 == len(row) or row[at + 1].left > high
            else:
                piece, low, high = segment.pieces[0], segment.left - reach, segment.left
                is_free = not at or row[at - 1].right < low
            near = [mark for mark in level if low < mark.box.x0 and mark.box.x1 < high]
            if is_free and near and _is_bullet(near, segment.size) and piece.text[0] not in BULLETS:
                piece.bullet = near[-1].address
                if number and not has_list:
                    _note_merged_bullet(rows[number - 1][0], segment, near[-1], artwork)
                has_list = True


def _note_merged_bullet(above: Segment, item: Segment, bullet: Mark, artwork: Artwork) -> None:
    """A printer driver may merge the first bullet into the strips of an image, which then begin with it."""
    if abs(above.left - item.left) > _ALIGNED_POINTS or above.size != item.size:
        return
    for box, _, _, address in artwork.pictures:
        is_level = above.top <= box.y0 and box.y1 <= above.bottom
        if is_level and abs(box.x0 - bullet.box.x0) < _ALIGNED_POINTS:
            above.pieces[0].bullet = address


def _is_bullet(marks: list[Mark], size: float) -> bool:
    """Several marks are one bullet if they lie on each other, as a fill and its outline do."""
    box = marks[0].box
    for mark in marks[1:]:
        if not mark.box.intersection(box):
            return False
        box = box.union(mark.box)
    return _MIN_BULLET_EMS * size < max(box.width, box.height) < _MAX_BULLET_EMS * size


class Indent(NamedTuple):
    """Where an item begins, in its own direction of writing, and the size of its text."""

    start: float
    size: float

    @classmethod
    def of(cls, line: Line) -> Indent:
        return cls(-line.box.x1 if line.rtl else line.box.x0, line.words[0].size)


class ListNesting:
    """Tells how deep each of a run of items is, from where it begins."""

    def __init__(self) -> None:
        self._starts: list[float] = []

    def depth(self, indent: Indent) -> int:
        """From 1, for the next item."""
        self._starts = [outer for outer in self._starts if outer < indent.start - indent.size]
        self._starts.append(indent.start)
        return len(self._starts)


def contents_entry(text: str) -> tuple[str, str] | None:
    """The title and the page number, if a leader or a tab parts them."""
    number = _TRAILING_PAGE_NUMBER.search(text, max(len(text) - len("lxxxviii"), 0))
    if not number:
        return None
    rest = text[: number.start()]
    title = without_leader(rest.rstrip()) if rest.strip() else ""
    has_leader = len(title) < len(rest.rstrip())
    return (title, number[0]) if any(map(str.isalpha, title)) and (has_leader or rest[-1] == "\t") else None


def with_contents_entries(passages: Sequence[Passage]) -> list[Passage]:
    """With each entry of a list of contents as a passage of its own, whose role is TOCI."""
    entries = {
        id(line): entry
        for passage in passages
        if passage.role in ("P", "LI", "TOCI")
        for line in passage.lines
        if (entry := contents_entry(line.text))
    }
    pages = [int(page) for _, page in entries.values() if page.isdecimal()]
    is_in_order = len(entries) >= _MIN_CONTENTS_ENTRIES and pages == sorted(pages)
    result = []
    for passage in passages:
        lines: list[Line] = []
        for line in passage.lines if entries else ():
            lines.append(line)
            if id(line) in entries and (is_in_order or "\t" not in line.text[-len("\t9999") :]):
                result.append(passage._replace(role="TOCI", lines=lines))
                lines = []
        if not entries or len(lines) == len(passage.lines):
            result.append(passage)
        elif lines:
            result.append(passage._replace(lines=lines))
    return result
