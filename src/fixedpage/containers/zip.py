"""Reads and writes ZIP archives (PKWARE APPNOTE), trusting none of the sizes that they state."""

import struct
from collections.abc import Callable, Iterator
from itertools import pairwise
from threading import Lock
from typing import BinaryIO, NamedTuple

import deflate

from fixedpage import budget
from fixedpage.containers import ole
from fixedpage.errors import InputError, LimitError, OutputError
from fixedpage.limits import DEFAULT_LIMITS, STEPS_PER_INFLATED_BYTE, Limits

STORED, DEFLATED = 0, 8
ENCRYPTED, DATA_DESCRIPTOR, UTF8_NAME = 0x41, 0x08, 0x800

_LOCAL = struct.Struct("<4s5H3L2H")
_CENTRAL = struct.Struct("<4s6H3L5H2L")
_END = struct.Struct("<4s4H2LH")
_END64 = struct.Struct("<4sQ2H2L4Q")
_LOCATOR = struct.Struct("<4sLQL")
LOCAL_MAGIC, CENTRAL_MAGIC, END_MAGIC = b"PK\3\4", b"PK\1\2", b"PK\5\6"
_END64_MAGIC, _LOCATOR_MAGIC = b"PK\6\6", b"PK\6\7"
_IN_ZIP64 = 0xFFFFFFFF
_ZIP64_FIELD = 1
_FIRST_DOS_DATE = 0x21

_BEST_POSSIBLE_RATIO = 1032
# A small archive must not claim much memory, so beyond this share of `part_bytes` an entry has to
# be compressed no better than real images and fonts are.
_FREE_SHARE = 16
_PLAUSIBLE_RATIO = 20

EMPTY_ARCHIVE = _END.pack(END_MAGIC, 0, 0, 0, 0, 0, 0, 0)


class DirectoryError(InputError):
    """The central directory is missing or wrong. The entries themselves may be sound."""

    def __init__(self, message: str = "The ZIP archive is damaged: its directory cannot be read.") -> None:
        super().__init__(message)


class ZipEntry(NamedTuple):
    """One record of the central directory, with ZIP64 values filled in."""

    name: str
    size: int
    compressed_size: int
    crc: int
    method: int
    flags: int
    offset: int
    raw_name: bytes
    extra: bytes
    version_needed: int
    disk: int


class LocalHeader(NamedTuple):
    """The header in front of an entry's data, with ZIP64 values filled in."""

    raw_name: bytes
    size: int
    compressed_size: int
    crc: int
    method: int
    flags: int
    extra: bytes
    data_offset: int


class ZipReader:
    """The entries of an archive in directory order, duplicates included. The file must be seekable."""

    def __init__(self, file: BinaryIO, limits: Limits = DEFAULT_LIMITS) -> None:
        self.limits = limits
        self._file = file
        self._lock = Lock()
        self._length = file.seek(0, 2)
        self._read_directory()

    def _read_directory(self) -> None:
        start, size, shift, self.stated_count = self._locate_directory()
        self.entries = list(_directory(self.bytes_at(start, size), shift))
        self._ends = dict(pairwise([*sorted(entry.offset for entry in self.entries), start]))
        if len(self._ends) < len(self.entries):
            raise DirectoryError("The ZIP archive is damaged or malicious: its entries overlap.")
        for entry in self.entries:
            self._require_room(entry, entry.offset + _LOCAL.size)

    def read(self, entry: ZipEntry, limit: str = "part_bytes") -> bytes:
        """The entry's content, if it is within the limit of that name."""
        self.require_affordable(entry.name, entry.size, entry.compressed_size, limit)
        budget.spend(entry.size * STEPS_PER_INFLATED_BYTE, f"Inflating {entry.name}")
        if entry.flags & ENCRYPTED:
            raise InputError(f"The ZIP entry {entry.name} is encrypted with a password.")
        if entry.method not in (STORED, DEFLATED):
            raise InputError(
                f"The ZIP entry {entry.name} uses compression method {entry.method}; only Deflate is allowed."
            )
        data = self.raw(entry) if entry.method == STORED else _inflate(entry, self.raw(entry))
        if len(data) != entry.size:
            raise InputError(f"The ZIP entry {entry.name} is damaged: it does not have its stated size.")
        if deflate.crc32(data) != entry.crc:
            raise InputError(f"The ZIP entry {entry.name} is damaged: its checksum is wrong.")
        return data

    def require_affordable(self, name: str, size: int, compressed_size: int, limit: str) -> None:
        """Refuse content that is over the limit, or that is both large and compressed like a bomb."""
        self.limits.require(limit, size, f"The part {name}")
        if size > self.most_plausible(compressed_size):
            raise LimitError(
                f"The part {name} inflates from {compressed_size:,} to {size:,} bytes, like a ZIP bomb. "
                f"To read it, raise the limit 'part_bytes' to {size * _FREE_SHARE:,}."
            )

    def most_plausible(self, compressed_size: int) -> int:
        """The size past which an entry is taken for a bomb."""
        return max(self.limits.part_bytes // _FREE_SHARE, compressed_size * _PLAUSIBLE_RATIO)

    def is_packed(self, entry: ZipEntry) -> bool:
        """Whether the entry lies in the file, so that it has `raw` data."""
        return True

    def raw(self, entry: ZipEntry) -> bytes:
        """The entry's data, still compressed."""
        return self.bytes_at(self.local_header(entry).data_offset, entry.compressed_size)

    def local_header(self, entry: ZipEntry) -> LocalHeader:
        header = read_local_header(self.bytes_at, entry.offset)
        if header is None:
            raise InputError(f"The ZIP entry {entry.name} is damaged: its header is missing.")
        self._require_room(entry, header.data_offset)
        return header

    def bytes_at(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes of the archive itself."""
        if not 0 <= offset <= self._length:
            return b""
        with self._lock:
            self._file.seek(offset)
            return self._file.read(min(count, self._length - offset))

    def _require_room(self, entry: ZipEntry, data_offset: int) -> None:
        if data_offset + entry.compressed_size > self._ends[entry.offset]:
            raise DirectoryError(
                f"The ZIP archive is damaged or malicious: the entry {entry.name} overlaps what follows it."
            )

    def _locate_directory(self) -> tuple[int, int, int, int]:
        """Its start and size, how far bytes in front of the archive shift all offsets, and its count."""
        tail_start = max(0, self._length - _END.size - 0xFFFF)
        tail = self.bytes_at(tail_start, self._length)
        found = tail.rfind(END_MAGIC, 0, max(0, len(tail) - _END.size + len(END_MAGIC)))
        if found < 0:
            raise self._no_directory()
        _, disk, _, _, count, size, start, _ = _END.unpack_from(tail, found)
        end = tail_start + found
        locator = self.bytes_at(end - _LOCATOR.size, _LOCATOR.size)
        if locator.startswith(_LOCATOR_MAGIC):
            for candidate in (_LOCATOR.unpack(locator)[2], end - _LOCATOR.size - _END64.size):
                record = self.bytes_at(candidate, _END64.size)
                if len(record) == _END64.size and record.startswith(_END64_MAGIC):
                    end = candidate
                    _, _, _, _, disk, _, _, count, size, start = _END64.unpack(record)
                    break
        if disk not in (0, 0xFFFF):
            raise InputError("The file is one volume of a ZIP archive that was split across several.")
        if start + size > end:
            raise DirectoryError
        shift = 0 if self.bytes_at(start, 4) == CENTRAL_MAGIC else end - size - start
        if shift and self.bytes_at(0, 4) == LOCAL_MAGIC:
            # The record belongs to an archive that is stored inside this one.
            raise self._no_directory()
        return start + shift, size, shift, count

    def _no_directory(self) -> InputError:
        head = self.bytes_at(0, len(ole.MAGIC))
        if not head:
            return InputError("The file is empty.")
        if head == ole.MAGIC:
            window = 1 << 24
            ends = self.bytes_at(0, window) + self.bytes_at(max(window, self._length - window), window)
            return InputError(ole.describe_compound_file(ends))
        last_bytes = self.bytes_at(max(self._length - _END.size, 0), _END.size)
        if head.startswith(LOCAL_MAGIC) and not any(last_bytes):
            return DirectoryError("The ZIP archive ends in zeros, not in its directory: it is padded or cut.")
        if head.startswith(LOCAL_MAGIC):
            return DirectoryError(
                "The file is truncated: it starts as a ZIP archive, but is cut off before its directory ends."
            )
        return DirectoryError("The file is not a ZIP archive.")


def read_local_header(read: Callable[[int, int], bytes], offset: int) -> LocalHeader | None:
    """The header at an offset, if there is one. `read` is `ZipReader.bytes_at`."""
    fixed = read(offset, _LOCAL.size)
    if len(fixed) < _LOCAL.size or not fixed.startswith(LOCAL_MAGIC):
        return None
    _, _, flags, method, _, _, crc, compressed, size, name_length, extra_length = _LOCAL.unpack(fixed)
    rest = read(offset + _LOCAL.size, name_length + extra_length)
    name, extra = rest[:name_length], rest[name_length:]
    if _IN_ZIP64 in (size, compressed):
        size, compressed = _widened(extra, size, compressed)
    data_offset = offset + _LOCAL.size + name_length + extra_length
    return LocalHeader(name, size, compressed, crc, method, flags, extra, data_offset)


def entry_name(raw_name: bytes) -> str:
    try:
        return raw_name.decode()
    except UnicodeDecodeError:
        return raw_name.decode("cp437")


def _directory(data: bytes, shift: int) -> Iterator[ZipEntry]:
    position = 0
    while position < len(data):
        if not data.startswith(CENTRAL_MAGIC, position) or position + _CENTRAL.size > len(data):
            if data.startswith(b"PK\5\5", position):  # the archive's own digital signature
                return
            raise DirectoryError
        record = _CENTRAL.unpack_from(data, position)
        _, _, needed, flags, method, _, _, crc, compressed, size = record[:10]
        name_length, extra_length, comment_length, disk, _, _, offset = record[10:]
        name_start = position + _CENTRAL.size
        extra_start = name_start + name_length
        raw_name, extra = data[name_start:extra_start], data[extra_start : extra_start + extra_length]
        position = extra_start + extra_length + comment_length
        if _IN_ZIP64 in (size, compressed, offset):
            size, compressed, offset = _widened(extra, size, compressed, offset)
        name = entry_name(raw_name)
        offset += shift
        yield ZipEntry(name, size, compressed, crc, method, flags, offset, raw_name, extra, needed, disk)


def extra_fields(extra: bytes) -> Iterator[tuple[int, bytes]]:
    """The identifier and content of each field in a header's extra data."""
    position = 0
    while position + 4 <= len(extra):
        identifier, length = struct.unpack_from("<2H", extra, position)
        yield identifier, extra[position + 4 : position + 4 + length]
        position += 4 + length


def _widened(extra: bytes, *values: int) -> list[int]:
    """The values, with those that did not fit in 32 bits taken from the ZIP64 field."""
    field = dict(extra_fields(extra)).get(_ZIP64_FIELD, b"")
    wide = iter(struct.unpack_from(f"<{len(field) // 8}Q", field))
    return [next(wide, value) if value == _IN_ZIP64 else value for value in values]


def _inflate(entry: ZipEntry, raw: bytes) -> bytes:
    if entry.size > len(raw) * _BEST_POSSIBLE_RATIO:
        raise InputError(f"The ZIP entry {entry.name} is damaged: it does not have its stated size.")
    try:
        return bytes(deflate.deflate_decompress(raw, entry.size))
    except deflate.DeflateError:
        raise InputError(
            f"The ZIP entry {entry.name} is damaged: it does not inflate to its stated {entry.size:,} bytes."
        ) from None


class ZipWriter:
    """Writes an archive front to back without seeking. The same entries always give the same bytes."""

    def __init__(self, out: BinaryIO) -> None:
        self._out = out
        self._position = 0
        self._directory: list[bytes] = []

    def add(self, name: str, data: bytes, compress: bool = True) -> None:
        """Add an entry. It is stored if compressing would not make it smaller."""
        packed = deflate.deflate_compress(data, 6) if compress and data else data
        method, raw = (DEFLATED, packed) if len(packed) < len(data) else (STORED, data)
        self._entry(name, raw, method, deflate.crc32(data), len(data))

    def copy(self, reader: ZipReader, entry: ZipEntry, name: str | None = None) -> None:
        """Add an entry of another archive without inflating it."""
        if entry.flags & ENCRYPTED:
            raise InputError(f"The ZIP entry {entry.name} is encrypted with a password.")
        if reader.is_packed(entry):
            self._entry(name or entry.name, reader.raw(entry), entry.method, entry.crc, entry.size)
        else:
            self.add(name or entry.name, reader.read(entry))

    def close(self) -> None:
        """Write the directory. The file itself stays open."""
        start, count = self._position, len(self._directory)
        self._write(b"".join(self._directory))
        end = self._position
        size = end - start
        if count >= 0xFFFF or end >= _IN_ZIP64:
            self._write(_END64.pack(_END64_MAGIC, _END64.size - 12, 45, 45, 0, 0, count, count, size, start))
            self._write(_LOCATOR.pack(_LOCATOR_MAGIC, 0, end, 1))
        count = min(count, 0xFFFF)
        self._write(_END.pack(END_MAGIC, 0, 0, count, count, min(size, _IN_ZIP64), min(start, _IN_ZIP64), 0))

    def _entry(self, name: str, raw: bytes, method: int, crc: int, size: int) -> None:
        encoded = name.encode()
        if len(encoded) > 0xFFFF:
            raise OutputError(f"The name {name[:60]}... is too long for a ZIP archive.")
        offset, compressed = self._position, len(raw)
        version, local_extra, central_extra = 20, b"", b""
        if max(size, compressed, offset) >= _IN_ZIP64:
            version = 45
            local_extra = struct.pack("<2H2Q", _ZIP64_FIELD, 16, size, compressed)
            central_extra = struct.pack("<2H3Q", _ZIP64_FIELD, 24, size, compressed, offset)
            size = compressed = offset = _IN_ZIP64
        flags = 0 if name.isascii() else UTF8_NAME
        common = (version, flags, method, 0, _FIRST_DOS_DATE, crc, compressed, size, len(encoded))
        self._write(_LOCAL.pack(LOCAL_MAGIC, *common, len(local_extra)) + encoded + local_extra)
        self._write(raw)
        record = _CENTRAL.pack(CENTRAL_MAGIC, version, *common, len(central_extra), 0, 0, 0, 0, offset)
        self._directory.append(record + encoded + central_extra)

    def _write(self, data: bytes) -> None:
        self._out.write(data)
        self._position += len(data)
