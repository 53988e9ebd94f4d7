"""Tables within a lattice of rules."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from fixedpage.geometry import Rect
from fixedpage.limits import MAX_TABLE_CELLS
from fixedpage.textlayout.linework import Ruling
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.run_cutting import SPACE_EMS
from fixedpage.textlayout.segments import rows_of
from fixedpage.textlayout.tables.columns import Columns, ruled_columns
from fixedpage.textlayout.tables.grid import Grid, grid_of
from fixedpage.textlayout.tables.phrases import Phrase, TextLine, with_signs_attached
from fixedpage.textlayout.tables.rules import TOUCH_POINTS, Lattice, Rules

_MIN_CELL_EMS = 0.7
"""Rules that are closer together have no cell between them."""
_MIN_EMPTY_COLUMN_EMS = 2
"""An empty column that is narrower is a margin."""
_KERNING_EMS = 0.1
_MIN_NOTE_WORDS = 12
_MAX_HEADER_RULES = 4
_MAX_BODY_STEP_EMS = 2.5


def ruled_grid(
    phrases: Sequence[Phrase], turned: Sequence[Phrase], lattice: Lattice, box: Rect
) -> Grid | None:
    """The grid of the text in a box. `turned` has that at other angles."""
    is_cut = partial(_has_rule_between, lattice.vertical)
    parts = [part for phrase in phrases for part in phrase.cut(is_cut)]
    phrases, box = _without_titles([*with_signs_attached(parts, lattice.vertical), *turned], lattice, box)
    if not phrases:
        return None
    size = sorted(phrase.size for phrase in phrases)[len(phrases) // 2]
    least = _MIN_CELL_EMS * size
    downs = [rule for rule in lattice.vertical if min(rule.end, box.y1) - max(rule.start, box.y0) > least]
    weights = _weights(downs, box.x0, box.x1)
    xs = _distinct(weights, least)
    if len(xs) <= 2:
        return None
    acrosses = [rule for rule in lattice.horizontal.between(box.y0, box.y1) if _spans_a_column(rule, xs)]
    ys = _distinct(_weights(acrosses, box.y0, box.y1), least)
    lines = rows_of(phrases)
    columns = ruled_columns(lines, _without_margins(xs, weights, phrases, size))
    if len(ys) < 2 or len(columns) * len(lines) > MAX_TABLE_CELLS:
        return None
    # A spreadsheet that is printed with its headings and no grid shows its columns only at the top.
    faint = [x for x in xs if weights[x] < box.height / 2]
    is_cut = partial(_are_in_two_cells, faint)
    phrases = [
        part
        for phrase in phrases
        for part in (phrase.cut(is_cut) if faint and phrase not in turned else [phrase])
    ]
    return grid_of(phrases, columns, ys, lattice)


def labels_beside(level: Iterable[Phrase], box: Rect) -> list[Phrase]:
    """The names of the rows, where rules frame only the figures. `level` has all text at that height."""
    lines = [line for line in rows_of(level) if any(box.x0 < each.centre < box.x1 for each in line)]
    labels = []
    for line in lines:
        outside = [phrase for phrase in line if phrase.right < box.x0]
        if outside and line[len(outside)].is_amount and not outside[-1].is_number and not outside[-1].runs_on:
            labels.append(outside[-1])
    return labels if len(labels) > max(len(lines) / 2, 1) else []


def is_only_header(inside: Sequence[Phrase], below: Sequence[Phrase], lattice: Lattice, box: Rect) -> bool:
    """Whether the rules have only words in them, and the figures follow without rules."""
    if len(lattice.horizontal) > _MAX_HEADER_RULES or any(phrase.is_amount for phrase in inside):
        return False
    near = [
        phrase
        for phrase in below
        if box.x0 < phrase.centre < box.x1 and phrase.baseline - box.y1 < _MAX_BODY_STEP_EMS * phrase.size
    ]
    return any(phrase.is_amount for line in rows_of(near) for phrase in line[1:])


def _has_rule_between(rules: Rules, one: Piece, other: Piece) -> bool:
    slack = _KERNING_EMS * one.em
    return (
        rules.cover(one.right - slack, other.left + slack, one.baseline - one.size / 2, one.baseline) > 1 / 2
    )


def _are_in_two_cells(edges: Sequence[float], one: Piece, other: Piece) -> bool:
    """Whether two runs with no space character between them meet at an edge."""
    if one.address == other.address or one.space_after or other.space_before:
        return False
    is_parted = one.is_cut or other.is_cut or other.left - one.right > SPACE_EMS * one.em
    low, high = min(one.right, other.left) - one.em / 2, other.left + _KERNING_EMS * one.em
    return is_parted and bisect_left(edges, low) < bisect_right(edges, high)


def _spans_a_column(rule: Ruling, xs: Sequence[float]) -> bool:
    """Whether it reaches from one vertical rule to another, as an underline does not."""
    return bisect_right(xs, rule.end + TOUCH_POINTS) - bisect_left(xs, rule.start - TOUCH_POINTS) > 1


def _weights(rules: Iterable[Ruling], low: float, high: float) -> dict[float, float]:
    """How much rule there is at each position. The table's sides are among the positions."""
    weights = {low: 0.0, high: 0.0}
    for rule in rules:
        weights[rule.at] = weights.get(rule.at, 0.0) + rule.end - rule.start
    return weights


def _distinct(weights: Mapping[float, float], least: float) -> list[float]:
    """Of positions that are too close together, the one with the most rule."""
    kept: list[float] = []
    for position in sorted(weights, key=lambda position: -weights[position]):
        if bisect_left(kept, position - least) == bisect_right(kept, position + least):
            insort(kept, position)
    return kept


def _without_margins(
    xs: list[float], weights: Mapping[float, float], phrases: Sequence[Phrase], size: float
) -> list[float]:
    """A narrow column with no text loses the weaker of its edges."""
    columns = Columns(xs)
    used = {columns.at(phrase.centre) for phrase in phrases}
    kept = xs[:1]
    for at, x in enumerate(xs[1:]):
        if at in used or x - xs[at] > _MIN_EMPTY_COLUMN_EMS * size:
            kept.append(x)
        elif weights[x] > weights[kept[-1]]:
            kept[-1] = x
    return kept if len(kept) > 1 else xs


def _without_titles(phrases: list[Phrase], lattice: Lattice, box: Rect) -> tuple[list[Phrase], Rect]:
    """Leave out a caption or notes that share the table's frame, above or below all its inner rules."""
    margin = _MIN_EMPTY_COLUMN_EMS * phrases[0].size
    inner = lattice.vertical.between(box.x0 + margin, box.x1 - margin)
    if not inner:
        return phrases, box
    top, bottom = min(rule.start for rule in inner), max(rule.end for rule in inner)
    if _is_title(rows_of(phrase for phrase in phrases if phrase.middle < top)):
        box = box._replace(y0=top)
    if _is_title(rows_of(phrase for phrase in phrases if phrase.middle > bottom)):
        box = box._replace(y1=bottom)
    return [phrase for phrase in phrases if box.y0 <= phrase.middle <= box.y1], box


def _is_title(lines: Sequence[TextLine]) -> bool:
    if any(line[0].is_caption for line in lines):
        return True
    words = sum(line[0].word_count for line in lines)
    return words >= _MIN_NOTE_WORDS and 2 * sum(len(line) == 1 for line in lines) > len(lines)
