"""The containers of OpenType tables: plain sfnt, collections and WOFF."""

import struct
import sys
import zlib
from array import array
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from fixedpage.errors import InputError
from fixedpage.limits import MAX_WOFF_BYTES

Tables = dict[str, bytes]

TRUETYPE = b"\0\1\0\0"
PLAIN_SIGNATURES = (TRUETYPE, b"OTTO", b"true", b"ttcf")
SIGNATURES = (*PLAIN_SIGNATURES, b"wOFF", b"wOF2")


@contextmanager
def parsing(name: str) -> Iterator[None]:
    """Turns what goes wrong in reading binary data into an `InputError` about the font called `name`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name} {error}") from None
    except (struct.error, zlib.error, LookupError, ValueError, ArithmeticError) as error:
        raise InputError(f"{name} is truncated or corrupt.") from error


def u16(data: bytes, at: int) -> int:
    """The unsigned number at an offset, or 0 beyond the end."""
    return int.from_bytes(data[at : at + 2])


def i16(data: bytes, at: int) -> int:
    """The signed number at an offset, or 0 beyond the end."""
    return int.from_bytes(data[at : at + 2], signed=True)


def numbers(code: str, data: bytes) -> "array[int]":
    """Big-endian data as an array of that type code. An incomplete last item is dropped."""
    values = array(code)
    values.frombytes(data[: len(data) - len(data) % values.itemsize])
    if sys.byteorder == "little":
        values.byteswap()
    return values


def patched(data: bytes, at: int, layout: str, *values: int) -> bytes:
    """A copy with the values packed at an offset."""
    patch = struct.pack(">" + layout, *values)
    return data[:at] + patch + data[at + len(patch) :]


def face_count(data: bytes) -> int:
    """How many faces a font file holds."""
    return int.from_bytes(data[8:12]) if data[:4] == b"ttcf" else 1


def face_offset(data: bytes, index: int) -> int:
    """Where the directory of a face begins."""
    return int.from_bytes(data[12 + 4 * index : 16 + 4 * index]) if data[:4] == b"ttcf" else 0


def directory(data: bytes, start: int = 0) -> dict[str, tuple[int, int]]:
    """The offset and length of each table, in the order of the directory at `start`."""
    spans: dict[str, tuple[int, int]] = {}
    count = min(u16(data, start + 4), (len(data) - start - 12) // 16, 256)
    for at in range(start + 12, start + 12 + 16 * count, 16):
        tag, offset, length = struct.unpack_from(">4s4xII", data, at)
        if tag.isascii() and tag.decode().isprintable():
            spans.setdefault(tag.decode(), (offset, length))
    return spans


def is_tidy(data: bytes) -> bool:
    """Whether this is a lone sfnt whose directory is sorted, aligned, complete and in bounds."""
    spans = directory(data)
    return (
        data[:4] == (b"OTTO" if "CFF " in spans else TRUETYPE)
        and len(spans) == u16(data, 4)
        and list(spans) == sorted(spans)
        and all(offset % 4 == 0 and offset + length <= len(data) for offset, length in spans.values())
    )


def read_tables(data: bytes, index: int = 0) -> Tables:
    """The tables of one face. Those that run past the end are cut short. Call it within `parsing`."""
    if not 0 <= index < face_count(data):
        raise InputError(f"has no face number {index}.")
    if data[:4] == b"wOFF":
        return _read_woff(data)
    if data[:4] == b"wOF2":
        from fixedpage.fonts.woff2 import read_woff2

        return read_woff2(data, MAX_WOFF_BYTES)
    spans = directory(data, face_offset(data, index))
    if not spans.keys() & {"head", "CFF "}:
        raise InputError("is not an OpenType font.")
    return {tag: data[at : at + length] for tag, (at, length) in spans.items() if at <= len(data)}


def _read_woff(data: bytes) -> Tables:
    tables, total = {}, 0
    for at in range(44, 44 + 20 * u16(data, 12), 20):
        tag, offset, stored, length = struct.unpack_from(">4sIII", data, at)
        total += max(length, stored)
        if total > MAX_WOFF_BYTES:
            raise InputError("claims a size that no font has.")
        table = data[offset : offset + stored]
        tables[tag.decode("ascii")] = (
            zlib.decompressobj().decompress(table, length) if stored < length else table
        )
    return tables


def _padded(table: bytes) -> bytes:
    return table + bytes(-len(table) % 4)


def checksum(table: bytes) -> int:
    return sum(numbers("I", _padded(table))) & 0xFFFFFFFF


def search_fields(count: int, size: int) -> tuple[int, int, int]:
    """The searchRange, entrySelector and rangeShift for `count` records of `size` bytes."""
    power = max(count.bit_length() - 1, 0)
    return size << power, power, max(count * size - (size << power), 0)


def write_sfnt(tables: Mapping[str, bytes]) -> bytes:
    """A font file with these tables and correct checksums."""
    ordered = dict(sorted(tables.items()))
    if "head" in ordered:
        ordered["head"] = patched(ordered["head"], 8, "I", 0)
    header = b"OTTO" if "CFF " in ordered else TRUETYPE
    header += struct.pack(">4H", len(ordered), *search_fields(len(ordered), 16))
    offset, total = 12 + 16 * len(ordered), 0
    for tag, table in ordered.items():
        own = checksum(table)
        header += struct.pack(">4sIII", tag.encode(), own, offset, len(table))
        offset += len(table) + -len(table) % 4
        total += own
    if "head" in ordered:
        ordered["head"] = patched(ordered["head"], 8, "I", (0xB1B0AFBA - total - checksum(header)) % 2**32)
    return header + b"".join(map(_padded, ordered.values()))


def woff(data: bytes) -> bytes:
    """An sfnt as a WOFF 1.0 file."""
    tables = sorted(read_tables(data).items())
    entries, bodies = [], []
    offset, sfnt_size = 44 + 20 * len(tables), 12 + 16 * len(tables)
    for tag, table in tables:
        stored = min(table, zlib.compress(table), key=len)
        own = checksum(patched(table, 8, "I", 0) if tag == "head" else table)
        entries.append(struct.pack(">4s4I", tag.encode(), offset, len(stored), len(table), own))
        bodies.append(_padded(stored))
        offset += len(bodies[-1])
        sfnt_size += len(_padded(table))
    header = struct.pack(">4s4sIH2xIH22x", b"wOFF", data[:4], offset, len(tables), sfnt_size, 1)
    return b"".join([header, *entries, *bodies])
