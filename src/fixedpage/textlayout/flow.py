"""Telling where a block goes on in another column or on the next page."""

from __future__ import annotations

from fixedpage.textlayout.structure_places import HEADINGS
from fixedpage.textlayout.typed_blocks import Kind, TypedBlock

_SAME_SIZE_POINTS = 0.1
_MIN_WORDS = 5
"""In a line that is the whole of its block so far."""


def continues(before: TypedBlock, block: TypedBlock, is_on_later_page: bool) -> bool:
    """Whether two blocks are one. Without structure, a sentence must go on in another column."""
    one, other = before.passage, block.passage
    if not (one.lines and other.lines) or one.table or other.table or before.kind is Kind.CONTENTS_ENTRY:
        return False
    if one.place or other.place:
        return (
            one.place is other.place and one.place is not None and one.place.role in ("P", "LBody", *HEADINGS)
        )
    if before.kind not in (Kind.PARAGRAPH, Kind.ITEM) or block.kind is not Kind.PARAGRAPH:
        return False
    line = one.lines[-1]
    last, first = line.words[-1], other.lines[0].words[0]
    if len(one.lines) == 1 and (not is_on_later_page or len(line.words) < _MIN_WORDS):
        return False
    if (
        not (is_on_later_page or first.box.y0 < last.box.y0)
        or abs(first.size - last.size) > _SAME_SIZE_POINTS
    ):
        return False
    if not (last.text[-1].isalnum() or last.text[-1] in ",-"):
        return False
    # Before a name, only a full line and a wrapped rest show that the sentence goes on.
    is_full = len(one.lines) > 1 and one.box.width - line.box.width < first.advance + first.size
    return first.text[0].islower() or (
        is_on_later_page and is_full and len(other.lines) > 1 and last.text.islower()
    )
