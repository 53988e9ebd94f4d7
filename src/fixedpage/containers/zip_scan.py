"""Finds the entries of a ZIP archive by their local headers, for when its directory is of no use."""

import re
import struct
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from fixedpage.containers.zip import (
    CENTRAL_MAGIC,
    DATA_DESCRIPTOR,
    END_MAGIC,
    LOCAL_MAGIC,
    STORED,
    LocalHeader,
    ZipEntry,
    entry_name,
    read_local_header,
)

ReadBytes = Callable[[int, int], bytes]
"""Gives up to so many bytes from an offset."""

_MAGIC = re.compile(rb"PK(?:\x03\x04|\x01\x02|\x05\x06)")
_CHUNK = 1 << 20
_DESCRIPTOR_MAGIC = b"PK\7\10"
_DESCRIPTORS = (struct.Struct("<3L"), struct.Struct("<L2Q"))  # the second is that of ZIP64
_LONGEST_DESCRIPTOR = 24
_LONGEST_NAME = 4096
_VERSION_NEEDED = 20


class Scan(NamedTuple):
    entries: list[ZipEntry]
    ends: dict[int, int]
    """Where the data of each entry ends, by the offset of its header."""
    cut: set[int]
    """The offsets of the entries that end too soon, or whose checksum is lost."""
    is_complete: bool
    """The entries follow one another without a gap up to the start of a directory."""
    end_record: int | None
    """The offset of the last record that ends an archive."""


class _Descriptor(NamedTuple):
    crc: int
    compressed_size: int
    size: int
    end: int


def scan(read: ReadBytes, length: int) -> Scan:
    """Entries never overlap, and the time taken is linear in the length of the file."""
    records = _records(read, length)
    end_record = max((offset for offset, magic in records.items() if magic == END_MAGIC), default=None)
    # A cut may fall inside the signature of a record.
    boundaries = sorted({*records, length - _partial_magic(read(max(length - 3, 0), 3)), length})
    descriptors = _descriptors(read, boundaries)
    entries: list[ZipEntry] = []
    ends, cut = {}, set()
    position, has_gap = 0, False
    for offset, magic in records.items():
        if offset < position or magic != LOCAL_MAGIC:
            continue
        header = read_local_header(read, offset)
        if header is None or not 0 < len(header.raw_name) <= _LONGEST_NAME or header.data_offset > length:
            continue
        if entries and offset > position:
            has_gap = True
        start = header.data_offset
        if descriptor := header.flags & DATA_DESCRIPTOR and descriptors.get(start):
            crc, compressed_size, size, position = descriptor
            header = header._replace(crc=crc, compressed_size=compressed_size, size=size)
        else:
            header, position, is_cut = _without_descriptor(read, header, boundaries)
            if is_cut:
                cut.add(offset)
        entries.append(_entry(header, offset))
        ends[offset] = start + header.compressed_size
    is_complete = not has_gap and not cut and records.get(position) == CENTRAL_MAGIC
    return Scan(entries, ends, cut, is_complete, end_record)


def _records(read: ReadBytes, length: int) -> dict[int, bytes]:
    """Every signature of a record by its offset, in order. Some may be chance bytes inside an entry."""
    found = {}
    for start in range(0, length, _CHUNK):
        for magic in _MAGIC.finditer(read(start, _CHUNK + len(LOCAL_MAGIC) - 1)):
            found[start + magic.start()] = magic[0]
    return found


def _partial_magic(tail: bytes) -> int:
    """How many of the file's last bytes are the start of a signature."""
    for start in (b"PK\3", b"PK\1", b"PK", b"P"):
        if tail.endswith(start):
            return len(start)
    return 0


def _descriptors(read: ReadBytes, boundaries: list[int]) -> dict[int, _Descriptor]:
    """What would be a data descriptor before each record, by where the data that it describes would start."""
    found: dict[int, _Descriptor] = {}
    for end in boundaries:
        before = read(max(end - _LONGEST_DESCRIPTOR, 0), min(end, _LONGEST_DESCRIPTOR))
        for layout in _DESCRIPTORS:
            if len(before) >= layout.size:
                crc, compressed_size, size = layout.unpack(before[-layout.size :])
                data_end = end - layout.size
                if before[: -layout.size].endswith(_DESCRIPTOR_MAGIC):
                    data_end -= len(_DESCRIPTOR_MAGIC)
                found.setdefault(data_end - compressed_size, _Descriptor(crc, compressed_size, size, end))
    return found


def _without_descriptor(
    read: ReadBytes, header: LocalHeader, boundaries: list[int]
) -> tuple[LocalHeader, int, bool]:
    """The header with the size of the data that is there, where that ends, and whether it is cut."""
    start, length = header.data_offset, boundaries[-1]
    stated_end = start + header.compressed_size
    has_sizes = header.compressed_size or not header.flags & DATA_DESCRIPTOR
    if has_sizes and stated_end <= length and _next(boundaries, stated_end) == stated_end:
        return header, stated_end, False
    # The records of an archive that is stored inside this one are not this one's.
    holds_archive = header.method == STORED and read(start, len(LOCAL_MAGIC)) == LOCAL_MAGIC
    end = length if holds_archive else _next(boundaries, start)
    if has_sizes and stated_end <= end:
        return header, stated_end, False
    available = end - start
    return header._replace(compressed_size=available, size=header.size or available), end, True


def _next(boundaries: list[int], offset: int) -> int:
    return boundaries[bisect_left(boundaries, offset)]


def _entry(header: LocalHeader, offset: int) -> ZipEntry:
    return ZipEntry(
        name=entry_name(header.raw_name),
        size=header.size,
        compressed_size=header.compressed_size,
        crc=header.crc,
        method=header.method,
        flags=header.flags,
        offset=offset,
        raw_name=header.raw_name,
        extra=header.extra,
        version_needed=_VERSION_NEEDED,
        disk=0,
    )
