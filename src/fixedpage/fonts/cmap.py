"""The cmap table: reading its subtables, choosing among them, and writing one."""

import struct
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, islice

from fixedpage.fonts.sfnt import numbers, search_fields, u16
from fixedpage.limits import MAX_CMAP_CHARACTERS, MAX_CMAP_SUBTABLES

Encoding = tuple[int, int]
"""A platform id and an encoding id."""
_Pairs = Iterator[Iterable[tuple[int, int]]]

SYMBOL = (3, 0)

# XPS table 9-8, with the codec that leads from Unicode to each subtable's codes.
_PREFERENCE: dict[Encoding, str | None] = {
    (3, 10): None,
    (3, 1): None,
    (3, 5): "cp949",
    (3, 4): "cp950",
    (3, 3): "gbk",
    (3, 2): "cp932",
    SYMBOL: None,
    **{(0, encoding): None for encoding in (4, 6, 3, 2, 1, 0)},
    (1, 0): "mac_roman",
}


def subtable_offsets(table: bytes) -> dict[Encoding, int]:
    """Where each subtable in a format that maps characters begins."""
    offsets: dict[Encoding, int] = {}
    for at in range(4, min(4 + 8 * min(u16(table, 2), MAX_CMAP_SUBTABLES), len(table) - 7), 8):
        platform, encoding, offset = struct.unpack_from(">HHI", table, at)
        if 0 < offset <= len(table) - 6 and u16(table, offset) in _FORMATS:
            offsets.setdefault((platform, encoding), offset)
    return offsets


def read_subtable(table: bytes, offset: int, glyph_count: int) -> dict[int, int]:
    """Code to glyph, for as much of the subtable as is there."""
    mapping: dict[int, int] = {}
    pairs = chain.from_iterable(_FORMATS[u16(table, offset)](table[offset:]))
    with suppress(struct.error):
        mapping.update(islice(pairs, MAX_CMAP_CHARACTERS))
    return {code: glyph for code, glyph in mapping.items() if 0 < glyph < glyph_count and code < 0x110000}


def _format_0(data: bytes) -> _Pairs:
    yield enumerate(data[6:262])


def _indexed(data: bytes, at: int, first: int, count: int, delta: int) -> Iterable[tuple[int, int]]:
    glyphs = numbers("H", data[at : at + 2 * count])
    return enumerate([glyph and (glyph + delta) & 0xFFFF for glyph in glyphs] if delta else glyphs, first)


def _format_2(data: bytes) -> _Pairs:
    for high, key in enumerate(numbers("H", data[6:518])):
        first, count, delta, offset = struct.unpack_from(">4H", data, 518 + key)
        at = 524 + key + offset
        if key:
            yield _indexed(data, at, high << 8 | first, min(count, 256), delta)
        elif first <= high < first + count:
            yield _indexed(data, at + 2 * (high - first), high, 1, delta)


def _format_4(data: bytes) -> _Pairs:
    size = u16(data, 6) & ~1
    columns = [numbers("H", data[at : at + size]) for at in (14, 16 + size, 16 + 2 * size, 16 + 3 * size)]
    for row, (last, first, delta, offset) in enumerate(zip(*columns, strict=False)):
        if first > last or first == 0xFFFF:
            continue
        if offset:
            yield _indexed(data, 16 + 3 * size + 2 * row + offset, first, last + 1 - first, delta)
        else:
            yield ((code, (code + delta) & 0xFFFF) for code in range(first, last + 1))


def _format_6(data: bytes) -> _Pairs:
    yield _indexed(data, 10, u16(data, 6), u16(data, 8), 0)


def _format_10(data: bytes) -> _Pairs:
    first, count = struct.unpack_from(">II", data, 12)
    yield _indexed(data, 20, first, count, 0)


def _format_12(data: bytes) -> _Pairs:
    step = u16(data, 0) == 12  # Format 13 gives a whole range one glyph.
    for row in range(struct.unpack_from(">I", data, 12)[0]):
        first, last, glyph = struct.unpack_from(">III", data, 16 + 12 * row)
        yield ((code, glyph + (code - first) * step) for code in range(first, last + 1))


_FORMATS: dict[int, Callable[[bytes], _Pairs]] = {
    0: _format_0,
    2: _format_2,
    4: _format_4,
    6: _format_6,
    10: _format_10,
    12: _format_12,
    13: _format_12,
}


class CharacterMap:
    """The one subtable that XPS §9.1.7.5 selects. `codes` is in that subtable's own `encoding`."""

    def __init__(self, table: bytes, glyph_count: int) -> None:
        offsets = subtable_offsets(table)
        self.encoding = next((encoding for encoding in _PREFERENCE if encoding in offsets), (3, 1))
        offset = offsets.get(self.encoding)
        self.codes = read_subtable(table, offset, glyph_count) if offset else {}
        self._codec = _PREFERENCE[self.encoding]

    @property
    def is_unicode(self) -> bool:
        return not self._codec and self.encoding != SYMBOL

    @property
    def is_symbol(self) -> bool:
        return self.encoding == SYMBOL

    def glyph(self, character: str) -> int:
        if self._codec:
            return self.codes.get(_encoded(character, self._codec), 0)
        code = ord(character)
        if code in self.codes or self.encoding != SYMBOL:
            return self.codes.get(code, 0)
        # [M2.57]: a character code in place of its private-use code point, or the other way round.
        if code >> 8 in (0, 0xF0):
            code &= 0xFF
        elif (code := _encoded(character, "cp1252")) < 0:
            return 0
        return next(filter(None, (self.codes.get(base + code) for base in (0xF000, 0, 0xF100, 0xF200))), 0)

    def by_code_point(self) -> dict[int, int]:
        """Code point to glyph. The codes of a symbol font stay as they are."""
        if not self._codec:
            return self.codes
        texts = {
            code.to_bytes(1 + (code > 0xFF)).decode(self._codec, "replace"): glyph
            for code, glyph in self.codes.items()
            if code <= 0xFFFF
        }
        return {ord(text): glyph for text, glyph in texts.items() if len(text) == 1 and text != "\ufffd"}


def _encoded(character: str, codec: str) -> int:
    code = character.encode(codec, "ignore")
    return int.from_bytes(code) if code else -1


def write_cmap(mapping: Mapping[int, int], *, symbol: bool = False) -> bytes:
    """A table with a (3,1) subtable, or (3,0) for `symbol`, and a (3,10) one if that cannot hold all."""
    pairs = sorted((code, glyph) for code, glyph in mapping.items() if glyph and 0 <= code < 0x110000)
    basic, complete = _write_format_4(_runs(pair for pair in pairs if pair[0] < 0xFFFF))
    subtables = {0 if symbol else 1: basic}
    if not complete or (pairs and pairs[-1][0] > 0xFFFF):
        groups = b"".join(struct.pack(">III", *run) for run in _runs(pairs))
        subtables[10] = struct.pack(">H2xI4xI", 12, 16 + len(groups), len(groups) // 12) + groups
    header, offset = struct.pack(">HH", 0, len(subtables)), 4 + 8 * len(subtables)
    for encoding, subtable in subtables.items():
        header += struct.pack(">HHI", 3, encoding, offset)
        offset += len(subtable)
    return header + b"".join(subtables.values())


def _runs(pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The first code, last code and first glyph of each stretch in which both count up."""
    runs: list[list[int]] = []
    for code, glyph in pairs:
        if runs and runs[-1][1] == code - 1 and runs[-1][2] + code - runs[-1][0] == glyph:
            runs[-1][1] = code
        else:
            runs.append([code, code, glyph])
    return runs


def _write_format_4(runs: list[list[int]]) -> tuple[bytes, bool]:
    """The subtable, and whether its 16-bit length had room for every run."""
    room = (0xFFFF - 16) // 8 - 1
    firsts, lasts, glyphs = zip(*runs[:room], [0xFFFF, 0xFFFF, 0], strict=True)
    deltas = [(glyph - first) & 0xFFFF for first, glyph in zip(firsts, glyphs, strict=True)]
    count = len(firsts)
    values = (4, 16 + 8 * count, 0, 2 * count, *search_fields(count, 2), *lasts, 0, *firsts, *deltas)
    return struct.pack(f">{len(values)}H{2 * count}x", *values), len(runs) <= room
