"""Telling tables from what only looks like one: charts, diagrams, lists, contents and text in columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter

from fixedpage.geometry import Rect
from fixedpage.textlayout.characters import BULLETS, DASHES, MARKER
from fixedpage.textlayout.leaders import PAGE_NUMBER
from fixedpage.textlayout.linework import Linework
from fixedpage.textlayout.reading_order import is_right_to_left
from fixedpage.textlayout.segments import rows_of
from fixedpage.textlayout.tables.grid import Grid, GridCell
from fixedpage.textlayout.tables.phrases import Phrase
from fixedpage.textlayout.tables.rules import Lattice, Rules

_MIN_RULED_FILL, _MIN_ALIGNED_FILL = 0.2, 0.4
"""The share of the cells that have text."""
_MAJORITY_SHARE = 0.7
_MIN_ROWS, _MIN_WORD_LIST_ROWS = 3, 4
_MIN_DRAWING_EMS = 2.5
"""A smaller figure may be an icon in a cell."""
_DRAWN_SHARE = 0.15
"""Of the area, what the curves and slanted lines of a chart take up."""
_MAX_STRUCK_SHARE = 0.2
"""Of the phrases, how many a line may run through or into."""
_MAX_STRAYS_PER_CELL = 6
"""Lines within a table that are none of its rules, as of underlines and check boxes."""
_EVEN_GAPS_RATIO = 1.3
_ALIGNED_EMS, _FLUSH_EMS = 0.6, 0.2
_RUN_ON_SHARE = 0.35
"""Of the lines of running text, so many begin in lower case at least."""
_MIN_LINE_WORDS = 4
_PAGE_HEADINGS = ("page", "seite", "página", "pagina")
_SECTION_NUMBER = re.compile(r"(?:\w+ )?(?:[\dA-Z]{1,3}|[IVX]+)(?:[.-]\d+)*[.:]?")


def is_ruled_table(
    grid: Grid, linework: Linework, rules: Lattice, lattice: Lattice, uncut: Sequence[Phrase]
) -> bool:
    """`lattice` has its own among all `rules`, and `uncut` its text as it was before they parted it."""
    struck = sum(_is_struck(phrase, lattice.vertical) for phrase in uncut)
    if struck > _MAX_STRUCK_SHARE * len(uncut):
        return False
    filled, rows = grid.filled, _full_rows(grid)
    strays = _count_within(_box(grid), rules) - len(lattice.horizontal) - len(lattice.vertical)
    if strays > _MAX_STRAYS_PER_CELL * len(filled):
        return False
    if not rows or len({cell.rows.start for cell in filled}) == 1:
        return False
    cells_by_column = Counter(cell.columns.start for cell in filled)
    if len(rows) == 1 and sum(count > 1 for count in cells_by_column.values()) <= 1:
        return False
    return len(filled) >= _MIN_RULED_FILL * len(grid.cells) and not _is_drawing(grid, linework)


def is_aligned_table(grid: Grid, linework: Linework, rules: Lattice, is_ruled: bool) -> bool:
    """`is_ruled` tells whether some rule goes right across it."""
    rows, filled = _full_rows(grid), grid.filled
    columns = _columns(grid)
    if is_right_to_left(phrase.segment for phrase in grid.phrases):
        rows, columns = [row[::-1] for row in rows], columns[::-1]
    has_figures = any(_mostly([_is_number(cell) for cell in column[1:]]) for column in columns[1:])
    has_header = is_ruled or _has_bold_header(rows)
    least = _least_rows(len(columns), has_figures or has_header)
    if len(rows) < least or len(filled) < _MIN_ALIGNED_FILL * len(grid.cells):
        return False
    if _is_list(rows) or _is_contents(rows) or not _are_aligned(columns):
        return False
    if not has_figures and (_is_running_text(rows) or (not is_ruled and _is_drawn_by_column(grid))):
        return False
    return not (_is_drawing(grid, linework) or _has_stray_rules(grid, rules))


def _least_rows(column_count: int, has_figures_or_header: bool) -> int:
    """The fewer other signs of a table there are, the more rows it takes."""
    signs = (column_count > 2) + has_figures_or_header
    return _MIN_WORD_LIST_ROWS - signs


def _mostly(answers: Sequence[bool]) -> bool:
    return bool(answers) and sum(answers) >= _MAJORITY_SHARE * len(answers)


def _text(cell: GridCell) -> str:
    return " ".join(phrase.text for phrase in cell.phrases)


def _is_number(cell: GridCell) -> bool:
    return cell.phrases[0].is_number


def _full_rows(grid: Grid) -> list[list[GridCell]]:
    """The cells with text of each row that has several."""
    rows: dict[int, list[GridCell]] = {}
    for cell in grid.filled:
        rows.setdefault(cell.rows.start, []).append(cell)
    return [row for row in rows.values() if len(row) > 1]


def _columns(grid: Grid) -> list[list[GridCell]]:
    columns: list[list[GridCell]] = [[] for _ in grid.xs[1:]]
    for cell in grid.filled:
        if len(cell.columns) == 1:
            columns[cell.columns.start].append(cell)
    return columns


def _has_bold_header(rows: list[list[GridCell]]) -> bool:
    bold = [all(cell.phrases[0].is_bold for cell in row) for row in rows[:2]]
    return bold == [True, False]


def _are_aligned(columns: list[list[GridCell]]) -> bool:
    """A column that is empty but for its heading and one cell tells nothing."""
    telling = [column for column in columns if len(column) >= _MIN_ROWS]
    return _mostly([_is_aligned(column) for column in (telling if len(telling) > 1 else columns)])


def _is_aligned(column: list[GridCell]) -> bool:
    """Whether half of a column's cells share their left edge, right edge or centre with the next."""
    pairs = list(pairwise(cell.phrases[0] for cell in column))
    for edge in map(attrgetter, ("left", "right", "centre")):
        aligned = sum(abs(edge(above) - edge(below)) < _ALIGNED_EMS * below.size for above, below in pairs)
        if aligned and 2 * aligned >= len(pairs):
            return True
    return False


def _is_list(rows: list[list[GridCell]]) -> bool:
    """Markers, labels or the numbers of notes and sections, each with one text."""
    if not _mostly([len(row) == 2 for row in rows]):
        return False
    answers = []
    for first, second, *_ in rows:
        key = _text(first)
        is_marker = key in DASHES or key[0] in BULLETS or MARKER.match(key) is not None or len(key) == 1
        is_numbered = _SECTION_NUMBER.fullmatch(key.strip("[]().")) is not None and not key.isalpha()
        is_numbered = is_numbered and not _is_number(second) and not _has_bold_header(rows)
        answers.append((is_marker and not _is_number(second)) or is_numbered or key.endswith((":", "：")))
    return _mostly(answers) and answers[0]


def _is_contents(rows: list[list[GridCell]]) -> bool:
    """Titles, perhaps numbered, each with a page number that is no less than the one before."""
    pages, leaders = [], 0
    for *title, page in rows:
        if len(title) == 2 and _SECTION_NUMBER.fullmatch(_text(title[0])):
            del title[0]
        if len(title) == 1 and not _is_number(title[0]) and PAGE_NUMBER.fullmatch(_text(page)):
            pages.append(int(_text(page)) if _text(page).isdecimal() else 0)
            leaders += title[0].phrases[-1].right < title[0].phrases[-1].segment.right
    heading = rows[0][-1]
    is_other_heading = (
        not PAGE_NUMBER.fullmatch(_text(heading)) and _text(heading).casefold() not in _PAGE_HEADINGS
    )
    if is_other_heading and not leaders:
        return False
    return len(pages) >= _MAJORITY_SHARE * len(rows) and pages == sorted(pages)


def _is_running_text(rows: list[list[GridCell]]) -> bool:
    """Whether the rows are lines that justification has pulled apart, or paragraphs side by side."""
    firsts = [row[0].phrases[0] for row in rows]
    if sum(phrase.runs_on for phrase in firsts) < _RUN_ON_SHARE * len(rows):
        return False
    ends = [max(phrase.right for phrase in row[-1].phrases) for row in rows]
    is_flush = _mostly([max(ends) - end < _ALIGNED_EMS * firsts[0].size for end in ends])
    starts = [row[-1].phrases[0].left for row in rows]
    has_ragged_column = max(starts) - min(starts) > _FLUSH_EMS * firsts[0].size
    is_justified = is_flush and (has_ragged_column or 2 * sum(map(_has_even_gaps, rows)) >= len(rows))
    return is_justified or 2 * sum(phrase.word_count >= _MIN_LINE_WORDS for phrase in firsts) >= len(rows)


def _has_even_gaps(row: list[GridCell]) -> bool:
    line = rows_of(phrase for cell in row for phrase in cell.phrases)[0]
    gaps = [other.left - one.right for one, other in pairwise(line)]
    return not gaps or max(gaps) <= _EVEN_GAPS_RATIO * min(gaps)


def _count_within(box: Rect, rules: Lattice) -> int:
    across = sum(
        box.x0 < rule.end and rule.start < box.x1 for rule in rules.horizontal.between(box.y0, box.y1)
    )
    return across + sum(
        box.y0 < rule.end and rule.start < box.y1 for rule in rules.vertical.between(box.x0, box.x1)
    )


def _is_struck(phrase: Phrase, vertical: Rules) -> bool:
    margin = phrase.size / 2
    return (
        not phrase.is_number
        and vertical.cover(phrase.left + margin, phrase.right - margin, phrase.top, phrase.bottom)
        > _MAJORITY_SHARE
    )


def _is_drawn_by_column(grid: Grid) -> bool:
    """Whether each column is drawn whole before the next, as blocks of text side by side are."""
    drawn = sorted(
        (phrase.segment.order, cell.columns.start) for cell in grid.cells for phrase in cell.phrases
    )
    return sum(one[1] != other[1] for one, other in pairwise(drawn)) < len(grid.xs) - 1


def _box(grid: Grid) -> Rect:
    return Rect(grid.xs[0], grid.ys[0], grid.xs[-1], grid.ys[-1])


def _is_drawing(grid: Grid, linework: Linework) -> bool:
    """Whether curves and slanted lines take up much of it."""
    box = _box(grid)
    least = _MIN_DRAWING_EMS * grid.filled[0].phrases[0].size
    area = 0.0
    for other in linework.others:
        shared = other.intersection(box)
        if shared and max(shared.width, shared.height) > least and not other.contains(box):
            area += shared.width * shared.height
    return area > _DRAWN_SHARE * box.width * box.height


def _has_stray_rules(grid: Grid, rules: Lattice) -> bool:
    """Whether lines run on the level of its text, as a chart's grid does, or in its gaps, as bars do."""
    box, phrases = _box(grid), grid.phrases
    level = 0
    for phrase in phrases:
        margin = (phrase.bottom - phrase.top) / 5
        level += rules.horizontal.cover(phrase.top + margin, phrase.bottom - margin, box.x0, box.x1) > 0
    uprights = {
        round(rule.at)
        for rule in rules.vertical.between(box.x0, box.x1)
        if rule.start < box.y1 and box.y0 < rule.end
    }
    return level > _MAX_STRUCK_SHARE * len(phrases) or len(uprights) > 2 * len(grid.xs)
