"""Tables without a lattice of rules: runs of lines whose gaps line up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from fixedpage import budget
from fixedpage.textlayout.segments import rows_of
from fixedpage.textlayout.tables.phrases import Phrase, TextLine
from fixedpage.textlayout.tables.prose import prose_in
from fixedpage.textlayout.tables.rows import MAX_LEADING_EMS, has_sums
from fixedpage.textlayout.tables.rules import Rules

FULL_RULE_SHARE = 0.85
"""Of a table's width, what a rule covers that goes right across it."""
_MAX_STEP_EMS = 4.2
"""From one line of a table to the next."""
_MAX_HEADER_STEP_EMS = 2.2
_HEADER_MARGIN_EMS = 2
"""How far a heading may stand under the top rule, or reach past the last column."""
_MIN_GAP_EMS = 0.2
_MAX_LOOSE_LINES = 5
"""How many lines with one phrase, or that span columns, may follow each other within a table."""
_BLOCKED_SHARE = 1 / 3
"""Of the gaps, how many a row may close with cells that span."""
_WIDE_SHARE = 0.7
"""A line that begins in the first column and takes up more of the width is not of the table."""
_HEADING_SIZE_RATIO, _SMALLER_RATIO = 1.25, 0.95
_MAX_RUNNING_LINES = 2
_SET_OFF_RATIO = 1.4
"""To the usual step from line to line."""

_Gap = tuple[float, float]


class _Fit(NamedTuple):
    gaps: list[_Gap]
    """What is left of the gaps."""
    blocked: int
    """How many of them the line closes."""


def aligned_regions(phrases: Sequence[Phrase], rules: Rules) -> Iterator[list[TextLine]]:
    """Each grows up and down from the line with the most phrases that is still free."""
    all_lines = rows_of(phrases)
    if sum(len(line) > 1 for line in all_lines) <= 1:
        return
    prose = prose_in(all_lines, rules)
    lines = rows_of(phrase for phrase in phrases if phrase not in prose) if prose else all_lines
    barriers = Rules(phrase.as_ruling() for phrase in prose)
    free = [True] * len(lines)
    for seed in sorted(range(len(lines)), key=lambda number: -len(lines[number])):
        if len(lines[seed]) == 1:
            return
        if free[seed]:
            region = _Region(lines, free, seed, rules, barriers)
            free[region.first : region.last + 1] = [False] * (region.last + 1 - region.first)
            own = lines[region.first : region.last + 1]
            if own[0][0] in all_lines[0]:
                own = own[_running_lines(own, lines[seed]) :]
            if own[-1][0] in all_lines[-1]:
                own = own[: len(own) - _running_lines(own[::-1], lines[seed])]
            if len(own) > 1:
                yield own


def _running_lines(lines: Sequence[TextLine], fullest: TextLine) -> int:
    """How many lines at the page's edge are a running head or foot: set off, and unlike the rest."""
    steps = [abs(one[0].baseline - other[0].baseline) for one, other in pairwise(lines)]
    for count, step in enumerate(steps[:_MAX_RUNNING_LINES], 1):
        line, following = lines[count - 1], lines[count]
        if step > max(_MAX_HEADER_STEP_EMS * line[0].size, _SET_OFF_RATIO * median_low(steps)):
            is_smaller = line[0].size < _SMALLER_RATIO * following[0].size
            is_plainer = following[0].is_bold and not line[0].is_bold
            is_unlike = is_smaller or is_plainer or len(line) < len(fullest) - 1
            return count if is_unlike and not has_sums(line) else 0
    return 0


class _Region:
    def __init__(
        self, lines: list[TextLine], free: list[bool], seed: int, rules: Rules, barriers: Rules
    ) -> None:
        self._lines, self._free, self._rules, self._barriers = lines, free, rules, barriers
        line = lines[seed]
        self.first = self.last = seed
        self._gaps = [(one.right, other.left) for one, other in pairwise(line)]
        self._left, self._right = line[0].left, line[-1].right
        self._size = max(phrase.size for phrase in line)
        self._grow_down()
        self._grow_up()

    def _grow_down(self) -> None:
        for number in self._onwards(self.last, 1):
            line = self._lines[number]
            if self._begins_another(number):
                return
            if self._take_row(line) or (number == self.last + 1 and self._ends_cell(number)):
                self.last = number
            elif number - self.last > _MAX_LOOSE_LINES:
                return

    def _grow_up(self) -> None:
        in_header = self._is_header(self.first)
        for number in self._onwards(self.first, -1):
            line, below = self._lines[number], self._lines[number + 1]
            if in_header and not self._is_more_header(number):
                return
            is_spanner = number == self.first - 1 and self._is_spanner(line, below)
            if self._take_row(line) or is_spanner or (in_header and self._fit(line).blocked == 0):
                self.first = number
                in_header = in_header or self._is_header(number)
            elif self.first - number > _MAX_LOOSE_LINES:
                return

    def _onwards(self, number: int, step: int) -> Iterator[int]:
        """The numbers of the next lines in one direction, up to something that no table goes past."""
        while 0 <= number + step < len(self._lines) and self._free[number + step]:
            before, line = self._lines[number], self._lines[number + step]
            low, high = sorted((before[0].baseline, line[0].baseline))
            if high - low > _MAX_STEP_EMS * self._size or line[0].is_caption:
                return
            if self._barriers.cover(low, high, self._left, self._right):
                return
            if self._is_wide(line[0]) or all(p.size > _HEADING_SIZE_RATIO * self._size for p in line):
                return
            budget.spend()
            number += step
            yield number

    def _is_wide(self, phrase: Phrase) -> bool:
        is_wide = phrase.width > _WIDE_SHARE * (self._right - self._left)
        return is_wide and phrase.left < self._gaps[0][0] and phrase.right > self._gaps[0][1]

    def _fit(self, line: TextLine) -> _Fit:
        gaps: list[_Gap] = []
        blocked, at = 0, 0
        for gap in self._gaps:
            start, parts = gap[0], []
            while at < len(line) and line[at].left < gap[1]:
                parts.append((start, line[at].left))
                start = max(start, line[at].right)
                if start > gap[1]:
                    break
                at += 1
            parts.append((start, gap[1]))
            parts = [(low, high) for low, high in parts if high - low > _MIN_GAP_EMS * self._size]
            blocked += not parts
            gaps += parts or [gap]
        return _Fit(gaps, blocked)

    def _take_row(self, line: TextLine) -> bool:
        """Whether a line has phrases in several of the columns. If so, it narrows the gaps."""
        within = [phrase for phrase in line if phrase.left < self._right and self._left < phrase.right]
        if len(line) == 1 or not within:
            return False
        fit = self._fit(line)
        # The first line may have had a gap too many, within a justified heading.
        is_record = fit.blocked == 1 < len(self._gaps) and line[-1].is_amount
        if fit.blocked > _BLOCKED_SHARE * len(self._gaps) and not is_record:
            return False
        if not fit.blocked:
            self._gaps = fit.gaps
        self._left, self._right = min(self._left, line[0].left), max(self._right, line[-1].right)
        return True

    def _has_rule(self, above: TextLine, below: TextLine) -> bool:
        return self._rules.longest(above[0].baseline, below[0].top, self._left, self._right) > FULL_RULE_SHARE

    def _ends_cell(self, number: int) -> bool:
        """Whether a line with one phrase is the end of a cell of the last row."""
        above, line = self._lines[number - 1], self._lines[number]
        phrase = line[0]
        if phrase.baseline - above[0].baseline > MAX_LEADING_EMS * phrase.size or self._has_rule(above, line):
            return False
        is_within = self._left - phrase.size < phrase.left < self._right and not self._fit(line).blocked
        return is_within and (phrase.runs_on or phrase.left > self._gaps[0][0])

    def _is_header(self, number: int) -> bool:
        """Whether a line has words over most columns, and figures follow."""
        line = self._lines[number]
        if 2 * len(line) <= len(self._gaps) + 1 or len(line) == 1 or any(p.is_amount for p in line):
            return False
        following = self._lines[number + 1 : number + 1 + _MAX_LOOSE_LINES]
        numbers = [phrase for below in following for phrase in below[1:] if phrase.is_amount]
        is_over_figures = any(
            one.left < other.right and other.left < one.right for one in numbers for other in line
        )
        return is_over_figures and not line[0].runs_on

    def _begins_another(self, number: int) -> bool:
        """Whether a line is a new header, after some figures and a space."""
        line, last = self._lines[number], self._lines[self.last]
        if line[0].baseline - last[0].baseline < _MAX_HEADER_STEP_EMS * self._size:
            return False
        return any(phrase.is_amount for phrase in last) and self._is_header(number)

    def _is_more_header(self, number: int) -> bool:
        """Whether a line that stands above a header is part of it."""
        line, below = self._lines[number], self._lines[number + 1]
        if below[0].baseline - line[0].baseline > _MAX_HEADER_STEP_EMS * self._size:
            return False
        is_in_first_column = len(line) == 1 and line[0].left < self._gaps[0][0]
        if self._has_rule(line, below):
            return self._is_under_rule(line) and not is_in_first_column
        if not is_in_first_column or self._is_under_rule(line):
            return True
        return below[0].left < self._gaps[0][0] and below[0].runs_on

    def _is_under_rule(self, line: TextLine) -> bool:
        top = line[0].top
        return (
            self._rules.cover(top - _HEADER_MARGIN_EMS * self._size, top, self._left, self._right)
            > FULL_RULE_SHARE
        )

    def _is_spanner(self, line: TextLine, below: TextLine) -> bool:
        """Whether a line has headings over some of the columns after the first."""
        if below[0].baseline - line[0].baseline > _MAX_HEADER_STEP_EMS * self._size:
            return False
        if line[-1].right > self._right + _HEADER_MARGIN_EMS * self._size:
            return False
        if len(line) > 1:
            return line[1].left > self._gaps[0][0]
        is_underlined = self._rules.cover(line[0].baseline, below[0].top, line[0].left, line[0].right) > 0
        if self._has_rule(line, below):
            return self._is_under_rule(line) and line[0].left > self._gaps[0][0]
        return line[0].left > self._gaps[0][0] and (
            is_underlined or self._is_under_rule(line) or not self._fit(line).blocked
        )
