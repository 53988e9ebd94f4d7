"""Which lines of a table make one row, and which rows are its header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from fixedpage.textlayout.reading_order import is_right_to_left
from fixedpage.textlayout.tables.columns import Columns
from fixedpage.textlayout.tables.phrases import Phrase, TextLine
from fixedpage.textlayout.tables.rules import Rules

MAX_LEADING_EMS = 1.55
"""From one baseline to the next within a cell."""
_TIGHT_SHARE = 0.87
"""Of the usual step from row to row: lines that are closer are in one row."""
_MAX_HEADER_LINES = 8
_MIN_RULED_ROWS, _MIN_LATTICE_ROWS = 4, 3
"""A table with so many ruled bands is taken to have a rule under every row, unless one band is most of it."""
_SHORT_BAND_LINES = 3
_CENTS = re.compile(r"\d[.,]\d\d(?!\d)")
_HEADING_LINES = 2
"""So many more texts than numbers a column of numbers may have."""
_SPARE_EMS = 1.3
"""A line with less room than this beyond the next word may still have been full."""

Band = list[TextLine]
"""The lines between two horizontal rules, or those of one row."""


def rows_of_bands(bands: Sequence[Band], columns: Columns, rules: Rules) -> tuple[list[list[Band]], int]:
    """The rows of each band, and how many rows at the top were read as a header."""
    rtl = is_right_to_left(phrase.segment for band in bands for line in band for phrase in line)
    if rtl:
        bands = [[line[::-1] for line in band] for band in bands]
    filled = [band for band in bands if band]
    splitter = _Splitter(filled, columns, rtl)
    header_lines = _header_length(filled, splitter)
    rows: list[list[Band]] = []
    header_rows = 0
    for band in bands:
        header: list[Band] = []
        if band is filled[0] and header_lines:
            header, band = _levels(band[:header_lines], columns, rules), band[header_lines:]
            header_rows = len(header)
        rows.append(header + splitter.rows(band))
    return rows, header_rows


def _header_length(bands: Sequence[Band], splitter: _Splitter) -> int:
    """How many lines of the first band are header: all, or those above the first line of figures."""
    lines = bands[0]
    records = [at for at, line in enumerate(lines) if splitter.is_record(line)]
    # A header may number its columns, but has no sums of money under their names.
    is_data = any(has_sums(lines[at]) and len(lines[at - 1]) >= len(lines[at]) for at in records if at)
    if len(bands) > 1 and len(records) <= 1 and len(lines) <= _MAX_HEADER_LINES and not is_data:
        return len(lines)
    length = records[0] if records else 0
    keyed = [at for at in range(length) if splitter.has_key(lines[at])]
    for above, at in pairwise(keyed):
        first, key = lines[above][0], lines[at][0]
        if (first.is_bold and not key.is_bold) or (key.text[0].isdigit() and not first.text[0].isdigit()):
            length = min(length, at)
    while length and splitter.is_label(lines[length - 1]):
        length -= 1
    is_all_text = (
        sum(at < length and len(lines[at]) > 1 and not lines[at][0].runs_on for at in keyed) > _HEADING_LINES
    )
    return 0 if length > _MAX_HEADER_LINES or is_all_text else length


def has_sums(line: TextLine) -> bool:
    """Whether it has amounts with two decimals after its first phrase."""
    return any(phrase.is_amount and _CENTS.search(phrase.text) for phrase in line[1:])


def _levels(lines: Band, columns: Columns, rules: Rules) -> list[Band]:
    """The rows of a header. A heading over several others is in a row above them."""
    levels = [[lines[0]]]
    for above, below in pairwise(lines):
        if any(_is_over_several(phrase, below, columns, rules) for phrase in above):
            levels.append([])
        levels[-1].append(below)
    return levels


def _is_over_several(phrase: Phrase, below: TextLine, columns: Columns, rules: Rules) -> bool:
    for rule in rules.between(phrase.baseline, below[0].top):
        if rule.start < phrase.centre < rule.end and rule.end - rule.start > phrase.width + phrase.size:
            return True
    taken = columns.of(phrase)
    return len({start for other in below if (start := columns.of(other).start) in taken}) > 1


class _Splitter:
    """Parts the lines of a band into rows."""

    def __init__(self, bands: Sequence[Band], columns: Columns, rtl: bool) -> None:
        self._columns = columns
        lines = [line for band in bands for line in band]
        self._key = (max if rtl else min)(columns.of(line[0]).start for line in lines)
        """The column that names the rows."""
        longest = max(map(len, bands))
        has_rules = len(bands) >= (_MIN_LATTICE_ROWS if columns.ruled else _MIN_RULED_ROWS)
        self._has_ruled_rows = has_rules and longest <= max(len(lines) / 2, _SHORT_BAND_LINES)
        self._widths = [0.0] * len(columns)
        leads = [0] * len(columns)
        """How many more numbers than texts each column has."""
        for line in lines:
            for phrase in line:
                if len(taken := columns.of(phrase)) == 1:
                    self._widths[taken[0]] = max(self._widths[taken[0]], phrase.width)
                    leads[taken[0]] += 1 if phrase.is_number else -1
        self._numeric = {column for column, lead in enumerate(leads) if lead >= -_HEADING_LINES}
        self._row_step = self._usual_step(bands)

    def has_key(self, line: TextLine) -> bool:
        return self._columns.of(line[0]).start == self._key

    def is_label(self, line: TextLine) -> bool:
        return len(line) == 1 and self.has_key(line)

    def is_record(self, line: TextLine) -> bool:
        """Whether a line names something and gives figures for it."""
        is_named = self.has_key(line) or (not line[0].is_number and has_sums(line))
        return is_named and any(phrase.is_amount for phrase in line[1:])

    def rows(self, band: Band) -> list[Band]:
        if not band:
            return []
        if self._has_ruled_rows and not self._has_several_records(band):
            return [band]
        rows = [[band[0]]]
        for line in band[1:]:
            if not self._continues(rows[-1], line):
                rows.append([])
            rows[-1].append(line)
        return rows

    def _has_several_records(self, band: Band) -> bool:
        records = [line for line in band if self.is_record(line) and not line[0].runs_on]
        return any(self._figures(one) & self._figures(other) for one, other in pairwise(records))

    def _figures(self, line: TextLine) -> set[int]:
        """The columns of numbers, other than the key, in which a line has one."""
        columns = {self._columns.of(phrase).start for phrase in line if phrase.is_number}
        return (columns & self._numeric) - {self._key}

    def _usual_step(self, bands: Sequence[Band]) -> float:
        """From the last line of a row to the first of the next, where that is most plainly a new row."""
        steps = [
            below[0].baseline - above[0].baseline
            for band in bands
            for above, below in pairwise(band)
            if len(below) > 1 and self.has_key(below) and not any(phrase.runs_on for phrase in below)
        ]
        return median_low(steps) if steps else 0.0

    def _continues(self, row: Band, line: TextLine) -> bool:
        """Whether a line belongs to the row above it."""
        figures, figures_above = (
            self._figures(line),
            {column for each in row for column in self._figures(each)},
        )
        step, size = line[0].baseline - row[-1][0].baseline, line[0].size
        if figures & figures_above:
            return False
        if step < size:  # Cells of different heights are centred on each other.
            return True
        if step > MAX_LEADING_EMS * size or (figures and figures_above):
            return False
        above = {self._columns.of(phrase).start: phrase for each in row for phrase in each}
        words = [phrase for phrase in line if self._columns.of(phrase).start not in figures]
        pairs = [(above.get(self._columns.of(phrase).start), phrase) for phrase in words]
        if any(one and one.is_bold != other.is_bold for one, other in pairs):
            return False
        if step < _TIGHT_SHARE * self._row_step:
            return True
        if not self.has_key(line):
            if not any(one for one, _ in pairs):
                return False
            return len(words) == 1 or any(one and self._wraps(one, other) for one, other in pairs)
        if line[0].is_number:
            return False
        # Where all begins in lower case, that shows nothing, and only a line with gaps in it goes on.
        if row[0][0].runs_on and len(line) >= len(above) > 1:
            return False
        if len(line) > 1 and " " not in above.get(self._key, line[0]).text:
            return False
        return all(one and self._wraps(one, other) for one, other in pairs)

    def _wraps(self, above: Phrase, below: Phrase) -> bool:
        """Whether one phrase goes on in the other, for want of room."""
        if above.text.endswith(":"):
            return False
        first_word = below.width * len(below.text.partition(" ")[0]) / len(below.text)
        room = self._widths[self._columns.of(above).start] - above.width
        is_unfinished = above.text.endswith((",", "-", "/", "&"))
        return (below.runs_on or is_unfinished) and room < first_word + _SPARE_EMS * below.size
