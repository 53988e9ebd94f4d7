"""A page as lines of fixed-width text, in which spaces keep the columns where they are."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from statistics import median

from fixedpage.limits import MAX_TEXT_COLUMNS
from fixedpage.textlayout.blocks import Line, PageLayout
from fixedpage.textlayout.pieces import direction
from fixedpage.textlayout.segments import on_one_line

_GUTTER_CHARACTERS = 2
_LEADING_EMS = 1.25
_MAX_EMPTY_LINES = 4


@dataclass(slots=True)
class _Field:
    """Words with single spaces between them, in the frame of their line."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    row: int = 0
    anchor: int = 0
    """Where on the page, in characters, it lines up with others."""
    is_flush_right: bool = False


def spaced_text(layout: PageLayout) -> str:
    """Text at other angles follows that at the page's main angle."""
    lines = layout.lines
    angles = Counter[float]()
    for line in lines:
        angles[line.angle] += len(line.text)
    frames = ([line for line in lines if line.angle == angle] for angle, _ in angles.most_common())
    return "\n".join(_frame_text([field for line in frame for field in _fields(line)]) for frame in frames)


def _fields(line: Line) -> Iterator[_Field]:
    cos, sin = direction(line.angle)
    at = 0
    for text in line.text.split("\t"):
        words = line.words[at : at + len(text.split())]
        at += len(words)
        if words:
            starts = [word.origin[0] * cos + word.origin[1] * sin for word in words]
            right = max(start + word.advance for start, word in zip(starts, words, strict=True))
            main = max(words, key=attrgetter("advance"))
            yield _Field(text, min(starts), right, main.origin[1] * cos - main.origin[0] * sin, main.size)


def _width(text: str) -> int:
    """In the columns of a terminal."""
    if text.isascii():
        return len(text)
    shown = (character for character in text if not unicodedata.combining(character))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in shown)


def _frame_text(fields: list[_Field]) -> str:
    if not fields:
        return ""
    row_count = _number_rows(fields)
    _set_anchors(fields)
    rows: list[list[str]] = [[] for _ in range(row_count)]
    pens = [0] * row_count
    # Text that is longer in fixed width pushes all that lines up to the right of it along.
    for anchor, run in groupby(sorted(fields, key=attrgetter("anchor", "left")), attrgetter("anchor")):
        aligned = list(run)
        column = max(anchor, *(_free_from(pens[field.row]) + _lead(field) for field in aligned))
        for field in aligned:
            start = max(min(column, MAX_TEXT_COLUMNS) - _lead(field), _free_from(pens[field.row]))
            rows[field.row].append(" " * (start - pens[field.row]) + field.text)
            pens[field.row] = start + _width(field.text)
    return "".join("".join(row) + "\n" for row in rows)


def _free_from(pen: int) -> int:
    return pen + _GUTTER_CHARACTERS if pen else 0


def _lead(field: _Field) -> int:
    """The characters before its anchor."""
    return _width(field.text) if field.is_flush_right else 0


def _number_rows(fields: Sequence[_Field]) -> int:
    """Give each field its row, with empty ones for the space between. Gives the number of rows."""
    ordered = sorted(fields, key=attrgetter("baseline"))
    first, row = ordered[0], 0
    for field in ordered:
        if not on_one_line(first, field):
            leading = _LEADING_EMS * max(first.size, field.size)
            row += min(max(round((field.baseline - first.baseline) / leading), 1), _MAX_EMPTY_LINES + 1)
            first = field
        field.row = row
    return row + 1


def _set_anchors(fields: Sequence[_Field]) -> None:
    """A field keeps the edge that more others share."""
    margin = min(field.left for field in fields)
    extent = max(field.right for field in fields) - margin
    usual = median((field.right - field.left) / max(_width(field.text), 1) for field in fields)
    pitch = max(usual, extent / MAX_TEXT_COLUMNS) or 1.0
    lefts = _clustered([field.left for field in fields], pitch / 2)
    rights = _clustered([field.right for field in fields], pitch / 2)
    left_counts, right_counts = Counter(lefts), Counter(rights)
    for field, left, right in zip(fields, lefts, rights, strict=True):
        field.is_flush_right = right_counts[right] > left_counts[left]
        field.anchor = round(((right if field.is_flush_right else left) - margin) / pitch)


def _clustered(positions: Sequence[float], tolerance: float) -> list[float]:
    """Each position as the least of those that are nearly the same."""
    least: dict[float, float] = {}
    start = min(positions)
    for position in sorted(positions):
        if position - start > tolerance:
            start = position
        least[position] = start
    return [least[position] for position in positions]
