"""Finding tables by geometry: first within lattices of rules, and then by alignment alone."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from operator import attrgetter
from statistics import median

from fixedpage.geometry import Rect
from fixedpage.limits import MAX_TABLE_CELLS
from fixedpage.textlayout.linework import Linework
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.tables.aligned import FULL_RULE_SHARE, aligned_regions
from fixedpage.textlayout.tables.columns import Columns, aligned_columns, ruled_columns
from fixedpage.textlayout.tables.grid import Grid, grid_of
from fixedpage.textlayout.tables.phrases import (
    WIDE_SPACE_EMS,
    Phrase,
    TextLine,
    are_two_numbers,
    text_lines,
    with_signs_attached,
)
from fixedpage.textlayout.tables.plausibility import is_aligned_table, is_ruled_table
from fixedpage.textlayout.tables.rules import TOUCH_POINTS, Lattice, Rules, all_rules, connected

_MIN_CELL_EMS = 0.7
"""Rules that are closer together have no cell between them."""
_PADDING_EMS = 0.3
"""Around the text of a table that has no frame."""
_MIN_NOTE_WORDS = 12
_MIN_CELLS = 3


def find_grids(phrases: Sequence[Phrase], turned: Sequence[Phrase], linework: Linework) -> list[Grid]:
    """The tables among phrases of one angle. Those of other angles, `turned`, can be in ruled cells."""
    rules = all_rules(linework, (phrase.as_ruling() for phrase in phrases if phrase.is_typed_rule))
    upright = {phrase for phrase in phrases if not phrase.is_typed_rule}
    free = sorted((*(phrase for phrase in phrases if phrase in upright), *turned), key=attrgetter("middle"))
    grids = []
    for lattice in connected(rules):
        box = lattice.box
        start = bisect_left(free, box.y0, key=attrgetter("middle"))
        end = bisect_right(free, box.y1, key=attrgetter("middle"))
        inside = [phrase for phrase in free[start:end] if box.x0 < phrase.centre < box.x1]
        grid = _ruled_grid(inside, upright, lattice) if len(inside) >= _MIN_CELLS else None
        if grid and is_ruled_table(grid, linework, rules, lattice, inside):
            grids.append(grid)
            taken = {id(piece) for phrase in grid.phrases for piece in phrase.segment.pieces}
            free[start:end] = [each for each in free[start:end] if id(each.segment.pieces[0]) not in taken]
    rest = list(with_signs_attached((phrase for phrase in free if phrase in upright), rules.vertical))
    for side in _sides(rest, grids):
        found = (_aligned_grid(lines, rules, linework) for lines in aligned_regions(side, rules.horizontal))
        grids += filter(None, found)
    return grids


def _sides(phrases: list[Phrase], grids: Sequence[Grid]) -> list[list[Phrase]]:
    """The text to the right of each table, and all the rest. No other table reaches across one."""
    sides = []
    for grid in sorted(grids, key=lambda grid: -grid.xs[-1]):
        beside = [
            each for each in phrases if each.left > grid.xs[-1] and grid.ys[0] < each.middle < grid.ys[-1]
        ]
        if beside:
            sides.append(beside)
            taken = set(beside)
            phrases = [each for each in phrases if each not in taken]
    return [*sides, phrases]


def _ruled_grid(inside: Sequence[Phrase], upright: set[Phrase], lattice: Lattice) -> Grid | None:
    box = lattice.box
    least = _MIN_CELL_EMS * median(phrase.size for phrase in inside)
    phrases = [phrase for phrase in inside if phrase not in upright]
    is_cut = partial(_has_rule_between, lattice.vertical)
    parts = [part for each in inside if each in upright for part in each.cut(is_cut)]
    phrases += with_signs_attached(parts, lattice.vertical)
    phrases, box = _without_titles(phrases, lattice, box)
    downs = [rule for rule in lattice.vertical if min(rule.end, box.y1) - max(rule.start, box.y0) > least]
    xs = _distinct([box.x0, *(rule.at for rule in downs), box.x1], least)
    if len(xs) <= 2 or not phrases:
        return None
    acrosses = [rule.at for rule in lattice.horizontal.between(box.y0, box.y1) if _spans_a_column(rule, xs)]
    ys = _distinct([box.y0, *acrosses, box.y1], least)
    lines = text_lines(phrases)
    columns = ruled_columns(lines, _without_margins(xs, phrases))
    if len(ys) < 2 or len(columns) * len(lines) > MAX_TABLE_CELLS:
        return None
    return grid_of(phrases, columns, ys, lattice)


def _has_rule_between(rules: Rules, one: Piece, other: Piece) -> bool:
    slack = one.em / 10
    return rules.cover(one.right - slack, other.left + slack, one.baseline - one.size / 2, one.baseline) == 1


def _spans_a_column(rule: tuple[float, float, float], xs: Sequence[float]) -> bool:
    """Whether it reaches from one vertical rule to another, as an underline does not."""
    _, start, end = rule
    return bisect_right(xs, end + TOUCH_POINTS) - bisect_left(xs, start - TOUCH_POINTS) > 1


def _distinct(positions: Iterable[float], least: float) -> list[float]:
    """The middle of each cluster of positions."""
    clusters: list[list[float]] = []
    for position in sorted(positions):
        if not clusters or position - clusters[-1][0] > least:
            clusters.append([])
        clusters[-1].append(position)
    return [(cluster[0] + cluster[-1]) / 2 for cluster in clusters]


def _without_margins(xs: list[float], phrases: Sequence[Phrase]) -> list[float]:
    """The edges, less those of empty columns that are too narrow for a word."""
    columns, size = Columns(xs), phrases[0].size
    used = {columns.at(phrase.centre) for phrase in phrases}
    kept = [right for at, (left, right) in enumerate(pairwise(xs)) if at in used or right - left > 2 * size]
    return [xs[0], *kept[:-1], xs[-1]]


def _without_titles(phrases: list[Phrase], lattice: Lattice, box: Rect) -> tuple[list[Phrase], Rect]:
    """Leave out a caption or notes that share the table's frame, above or below all its inner rules."""
    margin = 2 * phrases[0].size
    inner = lattice.vertical.between(box.x0 + margin, box.x1 - margin)
    if not inner:
        return phrases, box
    top, bottom = min(rule.start for rule in inner), max(rule.end for rule in inner)
    if _is_title(text_lines(phrase for phrase in phrases if phrase.middle < top)):
        box = box._replace(y0=top)
    if _is_title(text_lines(phrase for phrase in phrases if phrase.middle > bottom)):
        box = box._replace(y1=bottom)
    return [phrase for phrase in phrases if box.y0 <= phrase.middle <= box.y1], box


def _is_title(lines: Sequence[TextLine]) -> bool:
    if any(line[0].is_caption for line in lines):
        return True
    words = sum(line[0].word_count for line in lines)
    return words >= _MIN_NOTE_WORDS and 2 * sum(len(line) == 1 for line in lines) > len(lines)


def _aligned_grid(lines: list[TextLine], rules: Lattice, linework: Linework) -> Grid | None:
    phrases = [phrase for line in lines for phrase in line]
    padding = _PADDING_EMS * phrases[0].size
    left, right = min(phrase.left for phrase in phrases), max(phrase.right for phrase in phrases)
    columns = aligned_columns(lines, left - padding, right + padding)
    if len(columns) < 2 or len(columns) * len(lines) > MAX_TABLE_CELLS:
        return None
    is_cut = partial(_has_edge_between, columns)
    phrases = [part for phrase in phrases for part in phrase.cut(is_cut)]
    ys = [lines[0][0].top - padding]
    for above, below in pairwise(lines):
        if rules.horizontal.cover(above[0].baseline, below[0].top, left, right) > FULL_RULE_SHARE:
            ys.append((above[0].bottom + below[0].top) / 2)
    ys.append(lines[-1][0].bottom + padding)
    grid = grid_of(phrases, columns, ys, rules)
    return grid if is_aligned_table(grid, linework, rules, is_ruled=len(ys) > 2) else None


def _has_edge_between(columns: Columns, one: Piece, other: Piece) -> bool:
    if other.left - one.right > WIDE_SPACE_EMS * one.em:
        return columns.at(one.right) != columns.at(other.left)
    centres = (one.left + one.right) / 2, (other.left + other.right) / 2
    return columns.at(centres[0]) != columns.at(centres[1]) and are_two_numbers(one, other)
