"""Finding tables by geometry: first within lattices of rules, and then by alignment alone."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from operator import attrgetter

from fixedpage import budget
from fixedpage.limits import MAX_PASSAGES_COMPARED, MAX_TABLE_CELLS
from fixedpage.textlayout.linework import Linework
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.tables.aligned import FULL_RULE_SHARE, aligned_regions
from fixedpage.textlayout.tables.columns import Columns, aligned_columns
from fixedpage.textlayout.tables.grid import Grid, grid_of
from fixedpage.textlayout.tables.phrases import (
    WIDE_SPACE_EMS,
    Phrase,
    TextLine,
    are_two_numbers,
    with_signs_attached,
)
from fixedpage.textlayout.tables.plausibility import is_aligned_table, is_ruled_table
from fixedpage.textlayout.tables.ruled import is_only_header, labels_beside, ruled_grid
from fixedpage.textlayout.tables.rules import Lattice, all_rules, connected

_PADDING_EMS = 0.3
"""Around the text of a table that has no frame."""
_MIN_CELLS = 3

_middle = attrgetter("middle")


def find_grids(
    phrases: Sequence[Phrase], typed_rules: Sequence[Phrase], turned: Sequence[Phrase], linework: Linework
) -> list[Grid]:
    """The tables among phrases of one angle. Those of other angles, `turned`, can be in ruled cells."""
    rules = all_rules(linework, (phrase.as_ruling() for phrase in typed_rules))
    others = set(turned)
    free = sorted((*phrases, *turned), key=_middle)
    grids = []
    for lattice in connected(rules):
        budget.spend()
        box = lattice.box
        start, end = bisect_left(free, box.y0, key=_middle), bisect_right(free, box.y1, key=_middle)
        level = free[start:end]
        inside = [phrase for phrase in level if box.x0 < phrase.centre < box.x1]
        if len(inside) < _MIN_CELLS or is_only_header(
            inside, free[end : end + MAX_PASSAGES_COMPARED], lattice, box
        ):
            continue
        if labels := labels_beside(level, box):
            inside += labels
            box = box._replace(x0=min(label.left for label in labels))
        own = [phrase for phrase in inside if phrase not in others]
        grid = ruled_grid(own, [phrase for phrase in inside if phrase in others], lattice, box)
        if grid and is_ruled_table(grid, linework, rules, lattice, inside):
            grids.append(grid)
            taken = {piece for phrase in grid.phrases for piece in phrase.segment.pieces}
            free[start:end] = [phrase for phrase in level if phrase.segment.pieces[0] not in taken]
    rest = list(with_signs_attached((phrase for phrase in free if phrase not in others), rules.vertical))
    for side in _sides(rest, grids):
        found = (_aligned_grid(lines, rules, linework) for lines in aligned_regions(side, rules.horizontal))
        grids += filter(None, found)
    return grids


def _sides(phrases: list[Phrase], grids: Sequence[Grid]) -> list[list[Phrase]]:
    """The text to the right of each table, and all the rest. No other table reaches across one."""
    sides = []
    for grid in sorted(grids, key=lambda grid: -grid.xs[-1]):
        budget.spend()
        beside = [
            each for each in phrases if each.left > grid.xs[-1] and grid.ys[0] < each.middle < grid.ys[-1]
        ]
        if beside:
            sides.append(beside)
            taken = set(beside)
            phrases = [each for each in phrases if each not in taken]
    return [*sides, phrases]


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
