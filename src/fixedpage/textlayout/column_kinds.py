"""What a column of a page holds, which decides whether it is read down or across."""

from __future__ import annotations

from itertools import pairwise

from fixedpage.textlayout.characters import MARKER, UNSPACED
from fixedpage.textlayout.segments import Segment, rows_of

# What makes a column prose
_MIN_PROSE_LINES = 4
_MIN_PROSE_WIDTH_EMS = 8
_MAX_PROSE_LEADING_EMS = 2.1
_FULL_LINES_SHARE, _CLOSE_LINES_SHARE, _LOWER_CASE_LINES_SHARE = 0.55, 0.6, 0.25
_MIN_FULL_LINE_WORDS = 3
_FULL_LINE_WIDTH_SHARE = 0.7


def is_numeric(segment: Segment) -> bool:
    text = segment.text
    return sum(map(str.isalpha, text)) <= sum(map(str.isdigit, text))


def is_label(segment: Segment) -> bool:
    return segment.pieces[-1].text.endswith((":", "：")) or MARKER.fullmatch(segment.text) is not None


def is_prose(band: list[Segment]) -> bool:
    """Whether this is running text: lines of several words, most of which fill the column."""
    width = max(segment.right for segment in band) - min(segment.left for segment in band)
    if len(band) < _MIN_PROSE_LINES or width < _MIN_PROSE_WIDTH_EMS * band[0].size:
        return False
    rows = rows_of(band)
    full = [row for row in rows if is_full(row, width)]
    close = sum(b[0].baseline - a[0].baseline < _MAX_PROSE_LEADING_EMS * b[0].size for a, b in pairwise(rows))
    # The cells of a table begin alike, with a capital, and the lines of a paragraph mostly do not.
    continued = sum(not (row[0].text[0].isupper() or row[0].text[0].isdigit()) for row in rows)
    return (
        len(full) >= max(_MIN_PROSE_LINES, _FULL_LINES_SHARE * len(rows))
        and close >= _CLOSE_LINES_SHARE * len(rows)
        and continued >= _LOWER_CASE_LINES_SHARE * len(rows)
    )


def is_full(row: list[Segment], width: float) -> bool:
    words = sum(len(segment.pieces) for segment in row)
    is_wordy = words >= _MIN_FULL_LINE_WORDS or UNSPACED.search(row[0].text) is not None
    return (
        is_wordy
        and sum(s.right - s.left for s in row) > _FULL_LINE_WIDTH_SHARE * width
        and not is_numeric(row[0])
    )
