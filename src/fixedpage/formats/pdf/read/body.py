"""Indirect objects as they lie in the file, at known offsets (ISO 32000-1 §7.3.10)."""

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
    first = data_start(text, end)
    length = length_of(value.get("Length"))
    last = data_end(text, first, length if isinstance(length, int) else None)
    if last is None:
        return IndirectObject(Stream(value, text[first:]), fault or "it is cut short", False)
    return IndirectObject(Stream(value, text[first:last]), fault, True)


def data_start(text: bytes, after_keyword: int) -> int:
    line_end = _AFTER_STREAM_KEYWORD.match(text, after_keyword)
    return line_end.end() if line_end else after_keyword


def data_end(text: bytes, start: int, length: int | None) -> int | None:
    """Where a stream's data ends: after its stated length, or if that is wrong before the next keyword."""
    if length is not None and length >= 0 and _ENDSTREAM.match(text, start + length):
        return start + length
    keyword = _END_OF_DATA.search(text, start)
    if keyword is None:
        return None
    end = keyword.start()
    # Of CR LF the first may be data, and a decoder minds a missing byte more than a spare one.
    return end - 1 if text.endswith((b"\n", b"\r"), start, end) else end
