"""Writes TIFF 6.0 with Deflate, a page at a time and without seeking, which Pillow cannot."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import deflate

from fixedpage.errors import OutputError

_STRIP_BYTES = 1 << 18
_LEVEL = 4
_SHORT, _LONG, _RATIONAL = 3, 4, 5
_LARGEST_FILE = 0xFFFF_FFFF

_Field = tuple[int, int, Sequence[int]]


class Frame(NamedTuple):
    width: int
    height: int
    channels: int
    """Gray or RGB, with alpha if the number is even."""
    rows_per_strip: int
    strips: list[bytes]
    dpi: float


def rows_per_strip(row_bytes: int) -> int:
    return max(1, _STRIP_BYTES // row_bytes)


def strips(pixels: bytes | bytearray, size: int) -> list[bytes]:
    """The pixels in compressed pieces of `size` bytes."""
    view = memoryview(pixels)
    return [bytes(deflate.zlib_compress(view[at : at + size], _LEVEL)) for at in range(0, len(view), size)]


def assemble(frames: Iterable[Frame], count: int) -> Iterator[bytes]:
    """The pieces of a file of `count` frames. Each directory comes before its strips."""
    yield b"II*\0\x08\0\0\0"
    position = 8
    for index, each in enumerate(frames):
        start = position + len(_directory(_fields(each, 0, index, count), 0, 0))
        data = b"".join(each.strips)
        data += b"\0" * (len(data) % 2)
        end = start + len(data)
        if end > _LARGEST_FILE:
            raise OutputError(
                "A TIFF file holds at most 4 GiB. Put {page} in the name to get a file per page."
            )
        yield _directory(_fields(each, start, index, count), position, end if index < count - 1 else 0)
        yield data
        position = end


def _fields(frame: Frame, start: int, index: int, count: int) -> list[_Field]:
    sizes = [len(strip) for strip in frame.strips]
    resolution = [min(max(round(frame.dpi * 1000), 1), _LARGEST_FILE), 1000]
    fields: list[_Field] = [
        (256, _LONG, [frame.width]),
        (257, _LONG, [frame.height]),
        (258, _SHORT, [8] * frame.channels),  # BitsPerSample
        (259, _SHORT, [8]),  # Compression: Deflate
        (262, _SHORT, [2 if frame.channels > 2 else 1]),  # PhotometricInterpretation
        (273, _LONG, list(accumulate(sizes[:-1], initial=start))),  # StripOffsets
        (277, _SHORT, [frame.channels]),
        (278, _LONG, [frame.rows_per_strip]),
        (279, _LONG, sizes),
        (282, _RATIONAL, resolution),
        (283, _RATIONAL, resolution),
        (296, _SHORT, [2]),  # ResolutionUnit: inch
    ]
    if count <= 0xFFFF:
        fields.append((297, _SHORT, [index, count]))  # PageNumber
    if frame.channels % 2 == 0:
        fields.append((338, _SHORT, [2]))  # ExtraSamples: unassociated alpha
    return fields


def _directory(fields: list[_Field], position: int, following: int) -> bytes:
    """An image file directory, and after it the values that do not fit into their entries."""
    entries, values = struct.pack("<H", len(fields)), b""
    for tag, kind, numbers in fields:
        value = struct.pack(f"<{len(numbers)}{'H' if kind == _SHORT else 'L'}", *numbers)
        if len(value) > 4:
            value, values = struct.pack("<L", position + 6 + 12 * len(fields) + len(values)), values + value
        entries += struct.pack("<HHL4s", tag, kind, 1 if kind == _RATIONAL else len(numbers), value)
    return entries + struct.pack("<L", following) + values
