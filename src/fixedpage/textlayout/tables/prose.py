"""Running text, which is no part of a table although it may stand in columns or beside one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from fixedpage import budget
from fixedpage.limits import MAX_PASSAGES_COMPARED
from fixedpage.textlayout.segments import on_one_line
from fixedpage.textlayout.tables.phrases import Phrase, TextLine
from fixedpage.textlayout.tables.rules import Rules

_MIN_LINES = 4
_MAX_CELL_LINES = 12
_MIN_WORDS = 3
_MIN_WIDTH_EMS = 7
_MAX_LEADING_EMS = 2.2
_MAX_INDENT_EMS = 2.5
_FULL_SHARE = 0.7
"""Of the column's width, what a line takes up that does not end its paragraph."""
_RUN_ON_SHARE = 0.4
"""Of the lines of running text, at least so many begin with no capital or digit."""
_MAX_BLANK_EMS = 4
"""Between the paragraphs and headings of one column."""


def prose_in(lines: Sequence[TextLine], rules: Rules) -> set[Phrase]:
    """The phrases of paragraphs, and the headings and short paragraphs in the same column as those."""
    numbers = {phrase: number for number, line in enumerate(lines) for phrase in line}
    paragraphs = [stack for stack in _stacks(lines) if _is_running_text(stack)]
    in_paragraphs = {phrase for paragraph in paragraphs for phrase in paragraph}
    prose: set[Phrase] = set()
    for paragraph in paragraphs:
        budget.spend()
        first, last = numbers[paragraph[0]], numbers[paragraph[-1]]
        left, right = min(each.left for each in paragraph), max(each.right for each in paragraph)
        beside = [p for line in lines[first : last + 1] for p in line if p.right < left or p.left > right]
        if beside and _is_cell(paragraph, beside, in_paragraphs, rules):
            continue
        if beside and 2 * sum(_precedes_amount(each, lines[numbers[each]]) for each in paragraph) > len(
            paragraph
        ):
            continue
        prose.update(paragraph)
        if beside:
            above = (lines[number] for number in range(first - 1, -1, -1))
            _add_column(prose, paragraph[0], above, left, right, rules)
            _add_column(prose, paragraph[-1], islice(lines, last + 1, None), left, right, rules)
    return prose


def _stacks(lines: Sequence[TextLine]) -> list[list[Phrase]]:
    """The runs of wordy phrases that stand under one another and are about as wide."""
    stacks: list[list[Phrase]] = []
    growing: list[list[Phrase]] = []
    for line in lines:
        for phrase in line:
            if phrase.width < _MIN_WIDTH_EMS * phrase.size or phrase.word_count < _MIN_WORDS:
                continue
            for stack in growing:
                if _follows(stack[-1], phrase):
                    stack.append(phrase)
                    break
            else:
                stacks.append([phrase])
                growing = [stacks[-1], *growing[:MAX_PASSAGES_COMPARED]]
    return stacks


def _follows(above: Phrase, below: Phrase) -> bool:
    if not 0 < below.baseline - above.baseline < _MAX_LEADING_EMS * below.size:
        return False
    is_aligned = (
        min(abs(above.left - below.left), abs(above.right - below.right)) < _MAX_INDENT_EMS * below.size
    )
    return is_aligned and min(above.width, below.width) > _FULL_SHARE * max(above.width, below.width)


def _is_running_text(stack: list[Phrase]) -> bool:
    running_on = sum(not _begins_sentence(phrase) for phrase in stack[1:])
    return len(stack) >= _MIN_LINES and running_on >= _RUN_ON_SHARE * len(stack)


def _begins_sentence(phrase: Phrase) -> bool:
    return phrase.text[0].isupper() or phrase.text[0].isdigit()


def _precedes_amount(phrase: Phrase, line: TextLine) -> bool:
    following = next((other for other in line if other.left > phrase.right), None)
    return following is not None and following.is_amount


def _is_cell(paragraph: list[Phrase], beside: list[Phrase], in_paragraphs: set[Phrase], rules: Rules) -> bool:
    """Whether a paragraph begins level with a short text beside it, or under a rule that both share."""
    first = paragraph[0]
    level = [phrase for phrase in beside if on_one_line(phrase, first)]
    if not level:
        return False
    if len(paragraph) <= _MAX_CELL_LINES:
        for rule in rules.between(first.top - first.size, first.top):
            if all(rule.start < phrase.centre < rule.end for phrase in (first, *level)):
                return True
    starts = [phrase for phrase in paragraph if phrase is first or not phrase.runs_on]
    at_starts = sum(
        any(on_one_line(phrase, start) for start in starts[:MAX_PASSAGES_COMPARED]) for phrase in beside
    )
    return in_paragraphs.isdisjoint(beside) and 2 * at_starts >= len(beside)


def _add_column(
    prose: set[Phrase], end: Phrase, lines: Iterator[TextLine], left: float, right: float, rules: Rules
) -> None:
    """Follow a column up or down from the end of a paragraph, for as long as it has one phrase on a line."""
    left, right = left - end.size, right + end.size
    for line in lines:
        low, high = sorted((end.middle, line[0].middle))
        if high - low > _MAX_BLANK_EMS * end.size or rules.cover(low, high, left, right) > _FULL_SHARE:
            return
        within = [phrase for phrase in line if phrase.left < right and left < phrase.right]
        if not within:
            continue
        end = within[0]
        if len(within) > 1 or end in prose or end.left < left or end.right > right:
            return
        prose.add(end)
