"""The cross-reference sections of a file, which say where its objects are (ISO 32000-1 §7.5.4 to §7.5.8)."""

import re
from bisect import bisect_right
from itertools import chain
from typing import NamedTuple

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.body import OBJECT_HEADER, Body, Span, read_object
from fixedpage.formats.pdf.read.filters import decode
from fixedpage.formats.pdf.read.object_syntax import parse_object
from fixedpage.limits import MIN_PDF_OBJECTS, Limits
from fixedpage.memo import Memo
from fixedpage.model.typed_values import as_name
from fixedpage.model.values import Dictionary, Ref, Stream, Value

_TAIL_BYTES = 1 << 16
_FIRST_WINDOW = 1 << 10
_STARTXREF = re.compile(rb"startxref[\0\s]+(\d{1,15})[\0\s%]")
_TABLE = re.compile(rb"[\0\s]*+xref")
_ROW = re.compile(rb"[\0\s]*+(\d{1,15})[ \t]++(\d{1,10})(?:[ \t]*+([fn]))?")
_TRAILER = re.compile(rb"[\0\s]*+trailer")
_AT_OFFSET, _COMPRESSED = 1, 2  # types of entry (table 18)
_WIDEST_FIELD = 16


class Plain(NamedTuple):
    """The entry of an object that lies in the file itself."""

    offset: int
    generation: int


class Compressed(NamedTuple):
    """The entry of an object that lies in an object stream."""

    stream: int
    generation: int = 0


Entry = Plain | Compressed


class BrokenTable(Exception):
    """The cross-reference sections cannot be trusted."""


def most_objects(body: Body) -> int:
    """No real file has more objects than bytes."""
    return max(body.size, MIN_PDF_OBJECTS)


class CrossReferences:
    """All sections of a file as one table, in which the latest entry for a number counts."""

    def __init__(self, body: Body, limits: Limits) -> None:
        self._body = body
        self._limits = limits
        self._rows_left = most_objects(body)
        self._bytes_left = body.size + _TAIL_BYTES
        self._inflated = 0
        self._offsets = {body.size}
        self._seen: set[int] = set()
        """The offsets of the sections."""
        self.entries: dict[int, Entry | None] = {}
        """By object number. A free one has None."""
        self.trailers: list[bytes] = []
        """Text that starts with the dictionary of each section, the earliest first."""
        offset: Value = self._last_section()
        while isinstance(offset, int) and offset:
            if offset in self._seen:
                raise BrokenTable
            offset = self._read_section(offset).get("Prev")
        if not self.trailers or not isinstance(offset, int | None):
            raise BrokenTable
        self.trailers.reverse()
        self._starts = sorted(self._offsets)

    def span(self, entry: Plain) -> Span:
        following = min(bisect_right(self._starts, entry.offset), len(self._starts) - 1)
        return Span(entry.offset, self._starts[following], entry.generation)

    def _last_section(self) -> int:
        tail = self._body.read(max(self._body.size - _TAIL_BYTES, 0), self._body.size)
        found = _STARTXREF.match(tail + b"\n", max(tail.rfind(b"startxref"), 0))
        if found is None or b" obj" in tail[found.end() :]:  # an update has lost its own section
            raise BrokenTable
        return int(found[1])

    def _read_section(self, offset: int) -> Dictionary:
        is_table = _TABLE.match(self._body.read(offset, offset + _FIRST_WINDOW))
        return self._read_table(offset) if is_table else self._read_stream(offset)

    def _text(self, offset: int, *closings: bytes) -> bytes:
        """From a section's start up to and including the first keyword that can close it."""
        self._offsets.add(offset)
        self._seen.add(offset)
        window = _FIRST_WINDOW
        while True:
            text = self._body.read(offset, offset + window)
            ends = [text.find(closing) + len(closing) for closing in closings if closing in text]
            if ends or len(text) < window:
                break
            window *= 4
        text = text[: min(ends, default=len(text))]
        self._bytes_left -= len(text)
        if self._bytes_left < 0:  # sections overlap
            raise BrokenTable
        return text

    def _read_table(self, offset: int) -> Dictionary:
        text = self._text(offset, b"startxref", b"%%EOF", b" obj")
        position = text.index(b"xref") + len(b"xref")
        number = remaining = 0
        free = []
        while row := _ROW.match(text, position):
            position = row.end()
            if row[3] is None and not remaining:
                number, remaining = int(row[1]), int(row[2])
                continue
            if row[3] is None or not remaining:
                raise BrokenTable
            if row[3] == b"n" and int(row[1]):
                self._add(number, Plain(int(row[1]), int(row[2])))
            else:
                free.append(number)
            number += 1
            remaining -= 1
        keyword = _TRAILER.match(text, position)
        if keyword is None or remaining:
            raise BrokenTable
        trailer = parse_object(text, keyword.end(), _unresolved).value
        if not isinstance(trailer, dict):
            raise BrokenTable
        # A hybrid file hides its compressed objects from old readers by calling them free (§7.5.8.4).
        if isinstance(hidden := trailer.get("XRefStm"), int) and hidden not in self._seen:
            self._read_stream(hidden)
            self.trailers.pop()
        for number in free:
            self._add(number, None)
        self.trailers.append(text[keyword.end() :])
        return trailer

    def _read_stream(self, offset: int) -> Dictionary:
        text = self._text(offset, b"endstream")
        header = OBJECT_HEADER.match(text)
        if header is None:
            raise BrokenTable
        stream = read_object(text, header.end(), _unresolved, lambda length: length).value
        if not isinstance(stream, Stream) or as_name(stream.entries.get("Type")) != "XRef":
            raise BrokenTable
        try:
            data, rest, fault = decode(stream, self._limits, "xml_bytes", "A cross-reference stream")
        except InputError:
            raise BrokenTable from None
        self._inflated += len(data)
        self._limits.require("xml_bytes", self._inflated, "The cross-reference table")
        if rest or fault:
            raise BrokenTable
        self._read_rows(stream.entries, data)
        self.trailers.append(text[header.end() :])
        return stream.entries

    def _read_rows(self, entries: Dictionary, data: bytes) -> None:
        widths = _naturals(entries.get("W"))
        index = _naturals(entries.get("Index", [0, entries.get("Size")]))
        if len(widths) < 3 or len(index) % 2 or not 0 < max(widths) <= _WIDEST_FIELD:
            raise BrokenTable
        row_bytes, count = sum(widths), sum(index[1::2])
        if count * row_bytes > len(data) or count > self._rows_left:
            raise BrokenTable
        second, third, end = widths[0], sum(widths[:2]), sum(widths[:3])
        runs = (range(first, first + size) for first, size in zip(index[::2], index[1::2], strict=True))
        in_stream = Memo(Compressed)  # the objects of one stream share their entry
        for at, number in zip(range(0, len(data), row_bytes), chain.from_iterable(runs), strict=False):
            row = data[at : at + end]
            kind = int.from_bytes(row[:second]) if second else _AT_OFFSET
            place = int.from_bytes(row[second:third])
            if kind == _AT_OFFSET and place:
                self._add(number, Plain(place, int.from_bytes(row[third:])))
            else:
                self._add(number, in_stream[place] if kind == _COMPRESSED else None)

    def _add(self, number: int, entry: Entry | None) -> None:
        self._rows_left -= 1
        self.entries.setdefault(number, entry)
        if isinstance(entry, Plain):
            self._offsets.add(entry.offset)


def _unresolved(number: int, generation: int) -> Ref:
    """No object can be loaded while the table is being read."""
    return Ref(str(number))


def _naturals(value: Value) -> list[int]:
    if not isinstance(value, list):
        raise BrokenTable
    numbers = [item for item in value if isinstance(item, int) and item >= 0]
    if len(numbers) < len(value):
        raise BrokenTable
    return numbers
