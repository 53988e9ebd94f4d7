"""Telling from geometry where one paragraph ends and the next begins."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fixedpage.textlayout.blocks import Line
from fixedpage.textlayout.characters import BULLETS
from fixedpage.textlayout.lines import TAB_EMS, line_of
from fixedpage.textlayout.lists import begins_item, has_drawn_bullet
from fixedpage.textlayout.reading_order import Row, is_right_to_left
from fixedpage.textlayout.segments import GUTTER_EMS

_MAX_LEADING_EMS, _MAX_ROW_STEP_EMS = 2.6, 4.0
"""From one baseline to the next, within a paragraph and within a table."""
_MAX_SIZE_RATIO = 1.17
"""Between two lines of one paragraph."""
_PARAGRAPH_SPACE_EMS, _TIGHT_LEADING_EMS = 0.25, 1.25
"""So much more than the leading around parts paragraphs, unless the lines are still tight."""
_DOUBLE_LEADING_EMS = 1.9
_TABLE_SPACE_RATIO = 1.6
"""So many times the usual step from row to row parts two tables."""
_EVEN_GAPS_RATIO, _MAX_JUSTIFIED_GAP_EMS = 1.2, 6
_MARGIN_TOLERANCE_EMS = 0.25
_LAST_LINE_ROOM_EMS = 3
"""What the last line of a paragraph leaves free, beyond the room for the next word."""
_MIN_INDENT_EMS, _MAX_INDENT_EMS = 0.7, 6
_SENTENCE_ENDS = tuple('.!?:"”’»)。！？」')


class _Measured(NamedTuple):
    """A line, mirrored if need be so that it is read from `start` to `end`."""

    line: Line
    start: float
    end: float
    baseline: float
    size: float
    is_artifact: bool
    is_item: bool

    @property
    def is_row(self) -> bool:
        return "\t" in self.line.text


def paragraphs(rows: Sequence[Row]) -> Iterator[tuple[str, list[Line]]]:
    """The role and the lines of each block, from rows in reading order."""
    markers = Counter(row[0].pieces[0].text for row in rows)
    for flow in _rejoined(_flows(rows)):
        for block in _blocks(_measured(flow, markers)):
            yield _role(block), [line.line for line in block]


def _role(block: list[_Measured]) -> str:
    if all(line.is_artifact for line in block):
        return "Artifact"
    return "LI" if block[0].is_item else "P"


def _flows(rows: Sequence[Row]) -> list[list[Row]]:
    """The runs of rows that each stand close under the one before."""
    flows: list[list[Row]] = []
    for row in rows:
        if flows and _flows_on(flows[-1][-1], row):
            flows[-1].append(row)
        else:
            flows.append([row])
    return flows


def _rejoined(flows: list[list[Row]]) -> Iterator[list[Row]]:
    """Text that goes round a caption or a quotation is read to its end first, if it is drawn so."""
    waiting = {min(segment.order for segment in flow[0]): flow for flow in flows}
    turns = sorted(segment.order for flow in flows for row in flow for segment in row)
    next_drawn = dict(pairwise(turns))
    for turn in list(waiting):
        if turn not in waiting:
            continue
        flow = waiting.pop(turn)
        while len(flow) > 1:
            last = max(segment.order for segment in flow[-1])
            following = waiting.get(next_drawn.get(last, -1))
            if not following or not _flows_on(flow[-1], following[0]):
                break
            flow += waiting.pop(next_drawn[last])
        yield flow


def _baseline_and_size(row: Row) -> tuple[float, float]:
    """Those of the widest segment."""
    widest = max(row, key=lambda segment: segment.right - segment.left)
    return widest.baseline, widest.size


def _flows_on(above: Row, below: Row) -> bool:
    """Whether one line stands close under another, in much the same size."""
    (upper, size), (lower, other_size) = _baseline_and_size(above), _baseline_and_size(below)
    overlap = min(above[-1].right, below[-1].right) - max(above[0].left, below[0].left)
    are_rows = len(above) > 1 < len(below)
    alike = max(size, other_size) < _MAX_SIZE_RATIO * min(size, other_size) or are_rows
    widest_step = _MAX_ROW_STEP_EMS if are_rows else _MAX_LEADING_EMS
    return alike and overlap > 0 and 0 < lower - upper < widest_step * size


def _measured(flow: list[Row], markers: Counter[str]) -> list[_Measured]:
    rtl = is_right_to_left(segment for row in flow for segment in row)
    measured = []
    for at, row in enumerate(flow):
        left, right = row[0].left, max(segment.right for segment in row)
        line = line_of(row, rtl, _tab_ems(flow, at))
        start, end = (-right, -left) if rtl else (left, right)
        is_artifact = all(piece.is_artifact for segment in row for piece in segment.pieces)
        measured.append(
            _Measured(line, start, end, *_baseline_and_size(row), is_artifact, begins_item(line, markers))
        )
    return measured


def _tab_ems(flow: list[Row], at: int) -> float:
    """How many ems part the cells of a line. Where a row next to it has the same gaps, every gap does."""
    row, around = flow[at], flow[max(at - 2, 0) : at] + flow[at + 1 : at + 3]
    if len(row) == 1 or _is_stretched(row, around):
        return math.inf
    return GUTTER_EMS if any(_lines_up(row, near) for near in around) else TAB_EMS


def _lines_up(row: Row, other: Row) -> bool:
    return len(row) == len(other) and all(
        max(a.right, c.right) < min(b.left, d.left) and d.left - c.right > TAB_EMS * c.size
        for (a, b), (c, d) in zip(pairwise(row), pairwise(other), strict=True)
    )


def _is_stretched(row: Row, around: list[Row]) -> bool:
    """Whether a line owes its wide gaps to justification: they are alike, and it ends at the margin."""
    gaps = [other.left - one.right for one, other in pairwise(row)]
    if max(gaps) > min(min(gaps) * _EVEN_GAPS_RATIO, _MAX_JUSTIFIED_GAP_EMS * row[0].size):
        return False
    is_sentence = 2 * sum(segment.text.islower() for segment in row) > len(row) and all(
        one.pieces[-1].space_after and other.pieces[0].space_before for one, other in pairwise(row)
    )
    return any(
        (is_sentence or len(near) == 1)
        and near[0].left < row[0].right
        and abs(near[-1].right - row[-1].right) < _MARGIN_TOLERANCE_EMS * row[0].size
        for near in around
    )


def _blocks(lines: list[_Measured]) -> Iterator[list[_Measured]]:
    steps = [below.baseline - above.baseline for above, below in pairwise(lines)]
    margin = max(line.end for line in lines)
    block = lines[:1]
    for at, (above, line) in enumerate(pairwise(lines)):
        size = line.size
        leading = min(steps[max(at - 2, 0) : at + 3])
        is_spaced = (
            steps[at] > leading + _PARAGRAPH_SPACE_EMS * size and steps[at] > _TIGHT_LEADING_EMS * size
        )
        # The line above ended although the next word had room on it.
        fell_short = margin - above.end > line.line.words[0].advance + size
        if above.is_row and line.is_row:
            breaks = is_spaced and steps[at] > _TABLE_SPACE_RATIO * leading
        elif steps[at] > _DOUBLE_LEADING_EMS * size and (fell_short or len(lines) == 2):
            breaks = True
        else:
            following = lines[at + 2] if at + 2 < len(lines) else None
            breaks = (
                is_spaced
                or _breaks_at_list(block, line, following, fell_short)
                or _is_indented(block, line, following, fell_short)
                or (fell_short and _has_ended(block, line, margin))
            )
        if breaks:
            yield block
            block = []
        block.append(line)
    yield block


def _has_ended(block: list[_Measured], line: _Measured, margin: float) -> bool:
    """Whether a short line is a heading in a font of its own, or the last of a paragraph of full lines."""
    above = block[-1]
    if len(block) == 1:
        fonts = {word.font for word in above.line.words}
        return not above.is_item and fonts.isdisjoint(word.font for word in line.line.words)
    is_full = margin - block[-2].end < above.line.words[0].advance + line.size
    room = margin - above.end - line.line.words[0].advance
    return is_full and room > _LAST_LINE_ROOM_EMS * line.size and above.line.text.endswith(_SENTENCE_ENDS)


def _breaks_at_list(
    block: list[_Measured], line: _Measured, following: _Measured | None, fell_short: bool
) -> bool:
    if block[0].is_item and not line.is_item:
        is_outdented = len(block) > 1 and line.start < block[-1].start - line.size / 2
        return is_outdented or (fell_short and line.start < block[0].start + line.size / 2)
    in_list = block[0].is_item or (following is not None and following.is_item)
    has_bullet = line.line.text[0] in BULLETS or has_drawn_bullet(line.line)
    is_announced = fell_short or block[-1].line.text.endswith(":")
    return line.is_item and (has_bullet or in_list or is_announced)


def _is_indented(
    block: list[_Measured], line: _Measured, following: _Measured | None, fell_short: bool
) -> bool:
    """Whether this is the indented first line of a paragraph, and not a centred or hanging one."""
    above = block[-1]
    indent = line.start - above.start
    is_centred = abs(line.start + line.end - above.start - above.end) < line.size / 2
    returns = following is None or following.start < line.start - line.size / 2
    ended = above.line.text.endswith(_SENTENCE_ENDS)
    if (
        is_centred
        or above.is_item
        or above.is_row
        or not _MIN_INDENT_EMS * line.size < indent < _MAX_INDENT_EMS * line.size
    ):
        return False
    return (ended and fell_short) or (returns and (fell_short or (ended and len(block) > 1)))
