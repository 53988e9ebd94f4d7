"""Reading order from geometry: a page is cut into columns, and those into rows, until lines are left.

White space says where a cut is possible. Whether it parts columns, which are read one after the
other, or the cells of rows, is told from the text on each side and from the order of drawing.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from operator import attrgetter
from statistics import median

from fixedpage.limits import MAX_COLUMN_NESTING
from fixedpage.textlayout.characters import RIGHT_TO_LEFT
from fixedpage.textlayout.column_kinds import is_full, is_label, is_numeric, is_prose
from fixedpage.textlayout.segments import (
    GUTTER_EMS,
    Segment,
    apart,
    gaps_between,
    letters_of,
    on_one_line,
    rows_of,
)

Row = list[Segment]
Span = tuple[float, float]

_MAX_CELL_LINES = 12
_HEAD_GAP_EMS = 1.6
"""A first or last line that stands further from the others is read by itself."""
_ALIGNED_SHARE = 0.6
"""Two columns are aligned if more than this share of the shorter one's lines have a neighbour."""
_LABELS_SHARE, _NUMBERS_SHARE = 0.6, 0.7
"""How much of a column must be labels, or numbers, for it to be read across."""
_SAME_LEADING_RATIO = 1.15


def reading_order(segments: Sequence[Segment]) -> list[Row]:
    """The lines of segments that all have one angle."""
    if len(segments) < 2:
        return [list(segments)] if segments else []
    strips = _strips(segments)
    # Running heads and feet would otherwise pass for the ends of columns.
    head = strips.pop(0) if len(strips) > 2 and _stands_apart(strips[0], strips[1]) else []
    foot = strips.pop() if len(strips) > 2 and _stands_apart(strips[-1], strips[-2]) else []
    return [row for part in (head, _flattened(strips), foot) if part for row in _read(part, 0)]


def is_right_to_left(segments: Iterable[Segment]) -> bool:
    letters = letters_of(segments)
    count = 0 if letters.isascii() else len(RIGHT_TO_LEFT.findall(letters))
    return count > 0 and 2 * count > sum(map(str.isalpha, letters))


def _flattened(parts: Iterable[list[Segment]]) -> list[Segment]:
    return [segment for part in parts for segment in part]


def _stands_apart(strip: list[Segment], neighbour: list[Segment]) -> bool:
    gap = max(_vertical_gap(strip, neighbour), _vertical_gap(neighbour, strip))
    return len(rows_of(strip)) == 1 and gap > _HEAD_GAP_EMS * min(strip[0].size, neighbour[0].size)


def _vertical_gap(above: list[Segment], below: list[Segment]) -> float:
    return min(segment.top for segment in below) - max(segment.bottom for segment in above)


def _read(segments: list[Segment], depth: int) -> list[Row]:
    rows = rows_of(segments)
    if len(rows) == 1 or depth > MAX_COLUMN_NESTING:
        return rows
    gutter = GUTTER_EMS * median(segment.size for segment in segments)
    bands = _bands(segments, gutter)
    if len(bands) == 1:
        parts = list(_sections(_strips(segments), gutter))
    elif not (parts := _columns(bands, rows)):
        return _row_by_row(segments, bands)
    if len(parts) == 1:
        return rows
    return [row for part in parts for row in _read(part, depth + 1)]


def _strips(segments: Iterable[Segment]) -> list[list[Segment]]:
    """The groups of segments that white space parts from top to bottom."""
    return apart(segments, "top", "bottom", 0.0)


def _bands(segments: Iterable[Segment], gutter: float) -> list[list[Segment]]:
    """The groups of segments that gutters part from left to right."""
    return apart(segments, "left", "right", gutter)


def _crossings(parts: Sequence[list[Segment]]) -> list[int]:
    """For each boundary between parts, how often the drawing goes from one side of it to the other."""
    drawn = sorted((segment.order, number) for number, part in enumerate(parts) for segment in part)
    return _covered(((min(a, b), max(a, b)) for (_, a), (_, b) in pairwise(drawn)), len(parts))


def _covered(spans: Iterable[tuple[int, int]], count: int) -> list[int]:
    """For each boundary between `count` parts, how many spans from one part to another go over it."""
    steps = [0] * count
    for first, last in spans:
        steps[first] += 1
        steps[last] -= 1
    return list(accumulate(steps))[:-1]


def _cut(parts: Sequence[list[Segment]], boundaries: Iterable[bool]) -> list[list[Segment]]:
    """The parts, merged except at these boundaries."""
    merged = [list(parts[0])]
    for part, is_cut in zip(parts[1:], boundaries, strict=True):
        if is_cut:
            merged.append([])
        merged[-1] += part
    return merged


def _strips_drawn_in_order(segments: list[Segment]) -> list[list[Segment]]:
    """The strips, merged wherever the drawing goes back and forth between them."""
    strips = _strips(segments)
    return _cut(strips, (count <= 1 for count in _crossings(strips)))


def _columns(bands: list[list[Segment]], rows: list[Row]) -> list[list[Segment]]:
    """The parts to read one after the other, or none if these bands are the columns of a table."""
    band_of = {id(segment): number for number, band in enumerate(bands) for segment in band}
    spans = [(band_of[id(row[0])], band_of[id(row[-1])]) for row in rows]
    shared = _covered(spans, len(bands))
    on_left = _covered(((first, len(bands) - 1) for first, _ in spans), len(bands))
    on_right = _covered(((0, last) for _, last in spans), len(bands))
    crossings = _crossings(bands)
    prose = [is_prose(band) for band in bands]
    tabular = _one_side_mostly(bands, is_numeric, _NUMBERS_SHARE)
    beside = _side_by_side(bands)

    cuts, line_by_line = [], False
    for at, band in enumerate(bands[:-1]):
        fewer = min(on_left[at], on_right[at])
        aligned = shared[at] > _ALIGNED_SHARE * fewer
        labels = aligned and _share(band, is_label) > _LABELS_SHARE
        drawn_apart = crossings[at] < fewer or (crossings[at] <= 2 and not aligned)
        flowing = prose[at] and prose[at + 1] and beside[at]
        line_by_line = line_by_line or (flowing and not drawn_apart)
        reads_across = labels or (aligned and tabular[at])
        cuts.append(flowing or (drawn_apart and beside[at] and not reads_across))
    if not any(cuts):
        return []
    if any(clean := [cut and count <= 1 for cut, count in zip(cuts, crossings, strict=True)]):
        cuts = clean
    elif not line_by_line and len(parts := _strips_drawn_in_order(_flattened(bands))) > 1:
        # Boxes or cells of several lines, drawn across and then down.
        return parts
    columns = _cut(bands, cuts)
    return columns[::-1] if is_right_to_left(_flattened(bands)) else columns


def _side_by_side(bands: list[list[Segment]]) -> list[bool]:
    """For each gutter, whether what is left of it stands beside what is right of it, not above or below."""

    def widened(one: Span, other: Span) -> Span:
        return min(one[0], other[0]), max(one[1], other[1])

    extents = [(min(s.top for s in band), max(s.bottom for s in band)) for band in bands]
    left, right = accumulate(extents[:-1], widened), list(accumulate(extents[:0:-1], widened))[::-1]
    return [a[0] < b[1] and b[0] < a[1] for a, b in zip(left, right, strict=True)]


def _one_side_mostly(bands: list[list[Segment]], test: Callable[[Segment], bool], share: float) -> list[bool]:
    """For each gutter, whether at least this share of one of its sides passes the test."""
    passed = list(accumulate(sum(map(test, band)) for band in bands))
    total = list(accumulate(map(len, bands)))
    return [
        count >= share * size or passed[-1] - count >= share * (total[-1] - size)
        for count, size in zip(passed[:-1], total, strict=False)
    ]


def _share(band: list[Segment], test: Callable[[Segment], bool]) -> float:
    return sum(map(test, band)) / len(band)


def _row_by_row(segments: list[Segment], bands: list[list[Segment]]) -> list[Row]:
    """Row by row. Where the drawing or the text shows that cells have several lines, each is read whole."""
    band_of = {id(segment): number for number, band in enumerate(bands) for segment in band}

    def cells_of(part: list[Segment]) -> list[list[Segment]]:
        ordered = sorted(part, key=lambda segment: band_of[id(segment)], reverse=is_right_to_left(part))
        return [list(cell) for _, cell in groupby(ordered, lambda segment: band_of[id(segment)])]

    def is_drawn_by_cell(part: list[Segment]) -> bool:
        turns = [band_of[id(b)] - band_of[id(a)] for a, b in pairwise(sorted(part, key=attrgetter("order")))]
        # A whole table that is drawn column by column looks like one row of tall cells.
        is_row = len(parts) > 1 or min(map(len, cells_of(part))) == 1
        in_turn = all(turn >= 0 for turn in turns) or all(turn <= 0 for turn in turns)
        return is_row and in_turn and 1 < len(rows_of(part)) <= _MAX_CELL_LINES

    parts = _strips_drawn_in_order(segments)
    lines: list[Row] = []
    for by_cell, group in groupby(parts, is_drawn_by_cell):
        rows = list(group)
        rows = rows if by_cell else _close_together(_flattened(rows))
        for row in rows:
            cells = cells_of(row)
            if by_cell or (len(rows) > 1 and _are_wrapped(cells)):
                lines += _cell_by_cell(cells)
            else:
                lines += rows_of(row)
    return lines


def _close_together(segments: list[Segment]) -> list[list[Segment]]:
    """Groups of lines that are closer to each other than to the others."""
    rows = rows_of(segments)
    steps = [below[0].baseline - above[0].baseline for above, below in pairwise(rows)]
    widest = _SAME_LEADING_RATIO * min(steps, default=0.0)
    return _cut(rows, (step > widest for step in steps))


def _are_wrapped(cells: list[list[Segment]]) -> bool:
    """Whether the cells begin on one line, and one is a sentence that wraps to more lines than the rest."""
    *others, tallest = sorted(map(rows_of, cells), key=len)
    width = max(row[-1].right - row[0].left for row in tallest)
    return (
        1 < len(tallest) <= _MAX_CELL_LINES
        and all(len(rows) < len(tallest) and on_one_line(rows[0][0], tallest[0][0]) for rows in others)
        and all(is_full(row, width) for row in tallest[:-1])
        and 2 * sum(row[0].text[0].islower() for row in tallest[1:]) >= len(tallest) - 1
        and not any(row[0].pieces[0].space_before for rows in (*others, tallest) for row in rows)
        and not any(is_numeric(row[0]) for rows in others for row in rows[1:])
    )


def _cell_by_cell(cells: list[list[Segment]]) -> list[Row]:
    """A cell that begins level with the end of the one before goes on its line."""
    lines: list[Row] = []
    for row in (row for cell in cells for row in rows_of(cell)):
        if lines and on_one_line(lines[-1][0], row[0]):
            lines[-1] += row
        else:
            lines.append(row)
    return [sorted(line, key=attrgetter("left")) for line in lines]


def _sections(strips: list[list[Segment]], gutter: float) -> Iterator[list[Segment]]:
    """Strips one below the other, gathered for as long as some gutter runs through them all."""
    done = at = 0
    while at < len(strips):
        # The lines of two columns may alternate, so that no one strip has both.
        end = at + 1
        gaps = gaps_between(strips[at], gutter)
        if not gaps and end < len(strips):
            gaps, end = gaps_between(strips[at] + strips[end], gutter), end + 1
        if not gaps:
            at += 1
            continue
        while end < len(strips) and (narrowed := _narrowed(gaps, strips[end], gutter)):
            gaps, end = narrowed, end + 1
        while at > done and (narrowed := _narrowed(gaps, strips[at - 1], gutter)):
            gaps, at = narrowed, at - 1
        yield from strips[done:at]
        yield _flattened(strips[at:end])
        done = at = end
    yield from strips[done:]


def _narrowed(gaps: list[Span], strip: list[Segment], gutter: float) -> list[Span]:
    """What is left of the gaps beside the text of another strip."""
    gaps = list(gaps)
    for segment in strip:
        first = bisect_right(gaps, segment.left, key=lambda gap: gap[1])
        last = bisect_right(gaps, segment.right, key=lambda gap: gap[0])
        if first < last:
            ends = [(gaps[first][0], segment.left), (segment.right, gaps[last - 1][1])]
            gaps[first:last] = [(low, high) for low, high in ends if high - low > gutter]
    return gaps
