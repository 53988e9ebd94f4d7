"""Indirect objects as they lie in the file: found by their offsets, or by searching (ISO 32000-1 §7.3.10)."""

import os
import re
from collections.abc import Callable
from typing import BinaryIO, NamedTuple

from fixedpage.formats.pdf.read.object_syntax import Reference, parse_object
from fixedpage.model.values import Stream, Value

OBJECT_HEADER = re.compile(rb"[\0\s]*+(\d{1,10})[\0\s]++(\d{1,5})[\0\s]*+obj")

_AFTER_STREAM_KEYWORD = re.compile(rb"[ \t]*+(?:\r\n|\n|\r)|")
_ENDSTREAM = re.compile(rb"[\0\s]{0,64}endstream")
_END_OF_DATA = re.compile(rb"end(?:stream|obj)")
_LANDMARK = re.compile(rb"obj|stream|trailer|xref")
_NUMBERS_BEFORE = re.compile(rb"(\d{1,10})[\0\s]+(\d{1,5})[\0\s]*\Z")
_LONGEST_HEADER = 32
_DIRECT_LENGTH = re.compile(rb"/Length\s+(\d{1,12})\s*[/>]")


class Span(NamedTuple):
    """Where an object lies. It may end before `end`."""

    start: int
    end: int
    generation: int


class IndirectObject(NamedTuple):
    value: Value
    fault: str | None
    is_complete: bool
    """It does not run on past the end of its text."""


class Survey(NamedTuple):
    """What a search of the whole file finds. Of objects with the same number, the last counts."""

    spans: dict[int, Span]
    """In the order of the file."""
    object_streams: set[int]
    trailers: list[bytes]
    """Text that starts with the dictionary of a trailer or cross-reference stream."""
    is_truncated: bool
    """No cross-reference section follows the last object."""


class Body:
    """The bytes of a file, from its header on: offsets count from there."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.seek(0)
        self._origin = max(file.read(1024).find(b"%PDF-"), 0)
        self.size = file.seek(0, os.SEEK_END) - self._origin

    def read(self, start: int, end: int) -> bytes:
        if not 0 <= start < min(end, self.size):
            return b""
        self._file.seek(self._origin + start)
        return self._file.read(min(end, self.size) - start)


def read_object(
    text: bytes,
    start: int,
    reference: Reference,
    length_of: Callable[[Value], Value],
    decrypt: Callable[[bytes], bytes] | None = None,
) -> IndirectObject:
    """The object whose header ends at `start`. `length_of` resolves the Length of a stream."""
    value, keyword, end, fault = parse_object(text, start, reference, decrypt)
    if keyword != b"stream" or not isinstance(value, dict):
        return IndirectObject(value, fault, bool(keyword))
    first = _data_start(text, end)
    length = length_of(value.get("Length"))
    last = _data_end(text, first, length if isinstance(length, int) else None)
    if last is None:
        return IndirectObject(Stream(value, text[first:]), fault or "it is cut short", False)
    return IndirectObject(Stream(value, text[first:last]), fault, True)


def _data_start(text: bytes, after_keyword: int) -> int:
    line_end = _AFTER_STREAM_KEYWORD.match(text, after_keyword)
    return line_end.end() if line_end else after_keyword


def _data_end(text: bytes, start: int, length: int | None) -> int | None:
    """Where a stream's data ends: after its stated length, or if that is wrong before the next keyword."""
    if length is not None and length >= 0 and _ENDSTREAM.match(text, start + length):
        return start + length
    keyword = _END_OF_DATA.search(text, start)
    if keyword is None:
        return None
    end = keyword.start()
    # Of CR LF the first may be data, and a decoder minds a missing byte more than a spare one.
    return end - 1 if text.endswith((b"\n", b"\r"), start, end) else end


def survey(body: Body) -> Survey:
    """Search a file whose cross-reference table is of no use."""
    data = body.read(0, body.size)
    starts: list[tuple[int, int | None, int]] = []
    """The offset of each object, with its number and generation, and of each trailer, with None."""
    stream_starts: dict[int, int] = {}
    position = last_section = 0
    while landmark := _LANDMARK.search(data, position):
        at, position = landmark.span()
        if data.endswith(b"end", 0, at):
            continue
        if landmark[0] == b"obj":
            if numbers := _NUMBERS_BEFORE.search(data, max(at - _LONGEST_HEADER, 0), at):
                starts.append((numbers.start(), int(numbers[1]), int(numbers[2])))
        elif landmark[0] == b"stream":
            follows_dictionary = data[max(at - _LONGEST_HEADER, 0) : at].rstrip().endswith(b">>")
            if follows_dictionary and starts and starts[-1][0] not in stream_starts:
                stream_starts[starts[-1][0]] = at
                stated = _DIRECT_LENGTH.search(data, starts[-1][0], at)
                length = int(stated[1]) if stated else None
                position = _data_end(data, _data_start(data, position), length) or len(data)
        elif data[at - 1 : at].isspace() or data.endswith((b"endobj", b"start"), 0, at):
            last_section = at
            if landmark[0] == b"trailer":
                starts.append((position, None, 0))
    return _surveyed(data, starts, stream_starts, last_section)


def _surveyed(
    data: bytes, starts: list[tuple[int, int | None, int]], stream_starts: dict[int, int], last_section: int
) -> Survey:
    spans: dict[int, Span] = {}
    object_streams, trailers = set(), []
    last_object = 0
    ends = [start for start, _, _ in starts[1:]] + [len(data)]
    for (start, number, generation), end in zip(starts, ends, strict=False):
        if number is None:
            trailers.append(data[start:end])
            continue
        last_object = start
        spans.pop(number, None)
        spans[number] = Span(start, end, generation)
        head = data[start : stream_starts.get(start, start)]
        if b"/ObjStm" in head:
            object_streams.add(number)
        elif b"/XRef" in head:
            trailers.append(head.partition(b"obj")[2])
            last_section = max(last_section, start)
    return Survey(spans, object_streams, trailers, last_section < last_object)
