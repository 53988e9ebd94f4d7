"""Where one column of a table ends and the next begins."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter

from fixedpage.kernels import kernel
from fixedpage.textlayout.segments import rows_of
from fixedpage.textlayout.tables.phrases import Phrase, TextLine

_OVERHANG_EMS = 0.3
"""Text that reaches no further over the edge of a column is still within it."""
_MIN_SUBCOLUMN_LINES = 3


@kernel
class Columns:
    """The edges of a table's columns, from its left side to its right."""

    def __init__(self, edges: list[float], ruled: Iterable[float] = ()) -> None:
        self.edges = edges
        self.ruled = set(ruled)
        """The edges that are rules, for some of their length at least."""

    def __len__(self) -> int:
        return len(self.edges) - 1

    def at(self, x: float) -> int:
        return bisect_right(self.edges, x, 1, len(self.edges) - 1) - 1

    def of(self, phrase: Phrase) -> range:
        """The columns that a phrase takes up."""
        left, right, last = phrase.left, phrase.right, len(self.edges) - 1
        overhang = min(_OVERHANG_EMS * phrase.size, (right - left) / 2)
        second = bisect_right(self.edges, left + overhang, 1, last)
        return range(second - 1, bisect_right(self.edges, right - overhang, second, last))


@dataclass(slots=True)
class _Stack:
    """Phrases that stand above one another."""

    left: float
    right: float
    lines: set[int]

    def absorb(self, other: _Stack) -> None:
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.lines |= other.lines


def aligned_columns(lines: Sequence[TextLine], left: float, right: float) -> Columns:
    """The columns that white space alone parts."""
    return Columns([left, *_edges(_stacks(lines)), right])


def ruled_columns(lines: Sequence[TextLine], rules: list[float]) -> Columns:
    """The columns between these rules. Where rules only part groups, white space does the rest."""
    ruled = Columns(rules)
    contents: list[list[Phrase]] = [[] for _ in range(len(ruled))]
    for line in lines:
        for phrase in line:
            if len(taken := ruled.of(phrase)) == 1:
                contents[taken[0]].append(phrase)
    edges = list(rules)
    for phrases in contents:
        own = rows_of(phrases)
        split = [line for line in own if any(phrase.is_number for phrase in line[1:])]
        if len(split) >= max(_MIN_SUBCOLUMN_LINES, len(own) / 2):
            edges += _edges(_stacks(own))
    return Columns(sorted(edges), rules)


def _edges(stacks: Sequence[_Stack]) -> list[float]:
    return [(one.right + other.left) / 2 for one, other in pairwise(stacks)]


def _stacks(lines: Sequence[TextLine]) -> list[_Stack]:
    """Narrow phrases come first, so that a wide one finds the columns that it spans already there."""
    stacks: list[_Stack] = []
    spanning: list[Phrase] = []
    numbered = [(phrase, number) for number, line in enumerate(lines) if len(line) > 1 for phrase in line]
    for phrase, number in sorted(numbered, key=lambda entry: entry[0].width):
        first = bisect_right(stacks, phrase.left, key=attrgetter("right"))
        end = max(bisect_left(stacks, phrase.right, key=attrgetter("left")), first)
        met = stacks[first:end]
        if any(one.lines & other.lines for one, other in pairwise(met)):
            spanning.append(phrase)
            continue
        own = _Stack(phrase.left, phrase.right, {number})
        if met:
            own, met[0] = met[0], own
        for stack in met:
            own.absorb(stack)
        stacks[first:end] = [own]
    return _without_accidents(stacks, spanning)


def _without_accidents(stacks: list[_Stack], spanning: Sequence[Phrase]) -> list[_Stack]:
    """Two stacks are one column if more lines bridge their gap than have it, or if one heads the other."""
    kept = stacks[:1]
    for stack in stacks[1:]:
        before = kept[-1]
        bridges = sum(phrase.left < before.right and stack.left < phrase.right for phrase in spanning)
        if bridges > min(len(before.lines), len(stack.lines)) or _heads(before, stack, stacks):
            before.absorb(stack)
        else:
            kept.append(stack)
    return kept


def _heads(one: _Stack, other: _Stack, stacks: Sequence[_Stack]) -> bool:
    """Whether one is a heading that is aligned otherwise than its column, the other."""
    upper, lower = sorted((one, other), key=lambda stack: min(stack.lines))
    is_stub = lower is stacks[0]
    return not is_stub and len(upper.lines) == 1 < len(lower.lines) and max(upper.lines) < min(lower.lines)
