"""Telling where a block goes on in another column or on the next page."""

from __future__ import annotations

from typing import NamedTuple

from fixedpage.textlayout.blocks import Word
from fixedpage.textlayout.structure_places import HEADINGS
from fixedpage.textlayout.typed_blocks import Kind, TypedBlock

_SAME_SIZE_POINTS = 0.1
_MIN_WORDS = 5
"""In a line that is the whole of its block so far."""


class _EndWord(NamedTuple):
    text: str
    size: float
    top: float
    advance: float


class Ends(NamedTuple):
    """How a block of text begins and ends, which is all that it takes to join it to another."""

    kind: Kind
    place: int | None
    """The number of its place in the structure."""
    is_running_text: bool
    """That place is a paragraph or a heading."""
    first: _EndWord
    last: _EndWord
    line_count: int
    last_line_words: int
    last_line_room: float


def ends_of(block: TypedBlock) -> Ends | None:
    """None for a figure or a table."""
    passage = block.passage
    if not passage.lines or passage.table:
        return None
    place, last_line = passage.place, passage.lines[-1]
    return Ends(
        kind=block.kind,
        place=place.number if place else None,
        is_running_text=place is not None and place.role in ("P", "LBody", *HEADINGS),
        first=_end_word(passage.lines[0].words[0]),
        last=_end_word(last_line.words[-1]),
        line_count=len(passage.lines),
        last_line_words=len(last_line.words),
        last_line_room=passage.box.width - last_line.box.width,
    )


def _end_word(word: Word) -> _EndWord:
    return _EndWord(word.text, word.size, word.box.y0, word.advance)


def continues(one: Ends | None, other: Ends | None, is_on_later_page: bool) -> bool:
    """Whether two blocks are one. Without structure, a sentence must go on in another column."""
    if not (one and other) or one.kind is Kind.CONTENTS_ENTRY:
        return False
    if one.place is not None or other.place is not None:
        return one.place == other.place and one.is_running_text
    if one.kind not in (Kind.PARAGRAPH, Kind.ITEM) or other.kind is not Kind.PARAGRAPH:
        return False
    last, first = one.last, other.first
    if one.line_count == 1 and (not is_on_later_page or one.last_line_words < _MIN_WORDS):
        return False
    if not (is_on_later_page or first.top < last.top) or abs(first.size - last.size) > _SAME_SIZE_POINTS:
        return False
    if not (last.text[-1].isalnum() or last.text[-1] in ",-"):
        return False
    if first.text[0].islower():
        return True
    # Before a name, only a full line and a wrapped rest show that the sentence goes on.
    is_full = one.line_count > 1 and one.last_line_room < first.advance + first.size
    return is_on_later_page and is_full and other.line_count > 1 and last.text.islower()
