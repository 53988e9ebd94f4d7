"""The substitutions in an OpenType GSUB table, without the features and contexts that call for them."""

from collections.abc import Iterator
from typing import NamedTuple

from fixedpage.fonts.sfnt import numbers, u16
from fixedpage.limits import MAX_GSUB_ENTRIES

_SINGLE, _MULTIPLE, _ALTERNATE, _LIGATURE, _EXTENSION = 1, 2, 3, 4, 7


class Substitution(NamedTuple):
    """The glyphs `before` may be replaced by the glyphs `after`."""

    before: tuple[int, ...]
    after: tuple[int, ...]


class _TooLong(Exception):
    """The table's offsets lead to the same data over and over."""


def substitutions(table: bytes) -> list[Substitution]:
    """Every substitution. There are none if the table is too long to be read to its end."""
    try:
        return list(_Reader(table).substitutions())
    except _TooLong:
        return []


class _Reader:
    def __init__(self, table: bytes) -> None:
        self._table = table
        self._entries_left = MAX_GSUB_ENTRIES

    def substitutions(self) -> Iterator[Substitution]:
        """Contextual lookups only call others, so they add nothing."""
        table = self._table
        lookup_list = u16(table, 8)
        if not lookup_list:
            return
        for lookup in self._offsets(lookup_list, 0):
            for subtable in self._offsets(lookup, 4):
                kind, start = u16(table, lookup), subtable
                if kind == _EXTENSION:
                    kind = u16(table, subtable + 2)
                    start += int.from_bytes(table[subtable + 4 : subtable + 8])
                if kind == _SINGLE:
                    yield from self._singles(start)
                elif kind in (_MULTIPLE, _ALTERNATE, _LIGATURE):
                    for glyph, entry in zip(self._coverage(start), self._offsets(start, 4), strict=False):
                        yield from self._entry(kind, glyph, entry)

    def _singles(self, start: int) -> Iterator[Substitution]:
        covered = self._coverage(start)
        if u16(self._table, start) == 1:
            delta = u16(self._table, start + 4)
            replacements = [(glyph + delta) & 0xFFFF for glyph in covered]
        else:
            replacements = self._array(start + 4)
        for glyph, replacement in zip(covered, replacements, strict=False):
            yield Substitution((glyph,), (replacement,))

    def _entry(self, kind: int, glyph: int, start: int) -> Iterator[Substitution]:
        if kind == _MULTIPLE:
            yield Substitution((glyph,), tuple(self._array(start)))
        elif kind == _ALTERNATE:
            for alternate in self._array(start):
                yield Substitution((glyph,), (alternate,))
        else:
            for ligature in self._offsets(start, 0):
                others = self._numbers(ligature + 4, u16(self._table, ligature + 2) - 1)
                yield Substitution((glyph, *others), (u16(self._table, ligature),))

    def _coverage(self, subtable: int) -> list[int]:
        start = subtable + u16(self._table, subtable + 2)
        if u16(self._table, start) == 1:
            return self._array(start + 2)
        ranges = self._numbers(start + 4, 3 * u16(self._table, start + 2))
        glyphs: list[int] = []
        for first, last in zip(ranges[::3], ranges[1::3], strict=False):
            self._spend(last - first)
            glyphs += range(first, last + 1)
        return glyphs

    def _offsets(self, start: int, count_at: int) -> list[int]:
        """Where the offsets in the structure at `start` lead."""
        return [start + offset for offset in self._array(start + count_at)]

    def _array(self, at: int) -> list[int]:
        """The numbers that follow their count."""
        return self._numbers(at + 2, u16(self._table, at))

    def _numbers(self, at: int, count: int) -> list[int]:
        self._spend(count)
        return numbers("H", self._table[at : at + 2 * max(count, 0)]).tolist()

    def _spend(self, count: int) -> None:
        self._entries_left -= 1 + max(count, 0)
        if self._entries_left < 0:
            raise _TooLong
