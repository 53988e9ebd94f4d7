"""Searches a whole file for its objects, where its cross-reference table is lost or wrong."""

import re
from typing import NamedTuple

from fixedpage.formats.pdf.read.body import Body, Span, data_end, data_start

_LANDMARK = re.compile(rb"obj|stream|trailer|xref")
_NUMBERS_BEFORE = re.compile(rb"(\d{1,10})[\0\s]+(\d{1,5})[\0\s]*\Z")
_LONGEST_HEADER = 32
_DIRECT_LENGTH = re.compile(rb"/Length\s+(\d{1,12})\s*[/>]")


class Survey(NamedTuple):
    """What a search of the whole file finds. Of objects with the same number, the last counts."""

    spans: dict[int, Span]
    """In the order of the file."""
    object_streams: set[int]
    trailers: list[bytes]
    """Text that starts with the dictionary of a trailer or cross-reference stream."""
    is_truncated: bool
    """No cross-reference section follows the last object."""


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
                position = data_end(data, data_start(data, position), length) or len(data)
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
