"""Between JBIG2 files and the bare segments that PDF embeds (ITU-T T.88 §7.2, annex D)."""

import struct
from typing import NamedTuple

from fixedpage.color import DEVICE_GRAY
from fixedpage.errors import InputError
from fixedpage.images import Samples

SIGNATURE = b"\x97JB2\r\n\x1a\n"
_PAGE_INFORMATION, _END_OF_PAGE, _END_OF_STRIPE, _END_OF_FILE = 48, 49, 50, 51
_UNKNOWN = 0xFFFFFFFF
_SEQUENTIAL, _UNCOUNTED = 1, 2
_LONG_COUNT, _LONG_PAGE_NUMBER, _TYPE_BITS = 7, 0x40, 0x3F


class _Segment(NamedTuple):
    number: int
    type: int
    page: int
    header: bytes
    length: int
    data: bytes = b""


def _header(data: bytes, start: int) -> _Segment:
    number, flags, count = struct.unpack_from(">IBB", data, start)
    count, at = count >> 5, start + 6
    if count == _LONG_COUNT:
        count = struct.unpack_from(">I", data, start + 5)[0] & 0x1FFFFFFF
        at = start + 9 + (count + 8) // 8
    at += count * _reference_size(number)
    layout = struct.Struct(">II" if flags & _LONG_PAGE_NUMBER else ">BI")
    page, length = layout.unpack_from(data, at)
    return _Segment(number, flags & _TYPE_BITS, page, data[start : at + layout.size], length)


def _reference_size(number: int) -> int:
    """The bytes with which the segment of this number refers to another (§7.2.5)."""
    if number <= 256:
        return 1
    return 2 if number <= 65536 else 4


def _segments(data: bytes, *, is_sequential: bool = True) -> list[_Segment]:
    """A segment of unknown length takes all that is left. Raises `struct.error` if a header is cut short."""
    segments: list[_Segment] = []
    at = 0
    while at < len(data) and not (segments and segments[-1].type == _END_OF_FILE):
        segment = _header(data, at)
        at += len(segment.header)
        if is_sequential:
            segment = segment._replace(data=data[at : at + segment.length])
            at += segment.length
        segments.append(segment)
    if not is_sequential:  # The data of all segments follows the last header.
        for index, segment in enumerate(segments):
            segments[index] = segment._replace(data=data[at : at + segment.length])
            at += segment.length
    return segments


def as_file(shared: bytes, own: bytes) -> bytes | None:
    """None if the segments cannot be told apart."""
    try:
        segments = [
            each
            for each in _segments(shared) + _segments(own)
            if each.type not in (_END_OF_PAGE, _END_OF_FILE)
        ]
    except struct.error:
        return None
    page = next((each.page for each in segments if each.type == _PAGE_INFORMATION), 0)
    last = max((each.number for each in segments), default=0)
    if not 0 < page < 256 or last > _UNKNOWN - 2 or any(len(each.data) != each.length for each in segments):
        return None
    ending = struct.pack(">IBBBIIBBBI", last + 1, _END_OF_PAGE, 0, page, 0, last + 2, _END_OF_FILE, 0, 0, 0)
    return b"".join(
        [SIGNATURE, struct.pack(">BI", _SEQUENTIAL, 1), *(s.header + s.data for s in segments), ending]
    )


def read(data: bytes, name: str) -> Samples:
    """The first page of a file."""
    try:
        flags = data[len(SIGNATURE)]
        start = len(SIGNATURE) + (1 if flags & _UNCOUNTED else 5)
        segments = _segments(data[start:], is_sequential=bool(flags & _SEQUENTIAL))
        first = next(each for each in segments if each.type == _PAGE_INFORMATION)
        own = [each for each in segments if each.page == first.page and each.type != _END_OF_PAGE]
        width, height = struct.unpack_from(">II", first.data)
        if height == _UNKNOWN:
            height = max(int.from_bytes(each.data[:4]) + 1 for each in own if each.type == _END_OF_STRIPE)
    except (struct.error, IndexError, StopIteration, ValueError):
        raise InputError(f"{name} is a damaged JBIG2 file.") from None
    shared = b"".join(s.header + s.data for s in segments if not s.page and s.type != _END_OF_FILE)
    joined = b"".join(each.header + each.data for each in own)
    return Samples(width, height, 1, DEVICE_GRAY, joined, "jbig2", {"JBIG2Globals": shared} if shared else {})
