"""Undo stream filters within a bound on the result (ISO 32000-1 §7.4). Image filters stay as they are."""

import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import accumulate, zip_longest
from typing import NamedTuple

from fixedpage import budget
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.tokens import from_hex
from fixedpage.limits import STEPS_PER_INFLATED_BYTE, Limits
from fixedpage.model.typed_values import as_integer, as_name, one_or_many
from fixedpage.model.values import Dictionary, Stream, as_dictionary

IMAGE_FILTERS = frozenset({"DCTDecode", "JPXDecode", "JBIG2Decode", "CCITTFaxDecode"})
_ABBREVIATIONS = {
    "AHx": "ASCIIHexDecode",
    "A85": "ASCII85Decode",
    "LZW": "LZWDecode",
    "Fl": "FlateDecode",
    "RL": "RunLengthDecode",
    "CCF": "CCITTFaxDecode",
    "DCT": "DCTDecode",
}
_CHUNK = 1 << 14
_FIRST_PNG_PREDICTOR = 10
_UP = 2
_SMALL_TABLE = 1 << 19  # up to here, a loop in Python is quicker than importing pikepdf


class Filter(NamedTuple):
    name: str
    parameters: Dictionary


class Decoded(NamedTuple):
    data: bytes
    rest: Filter | None = None
    """The filter in which `data` is still encoded."""
    fault: str | None = None
    """What is wrong with the stream, as the end of a sentence about it."""


class _Corrupt(Exception):
    """A decoder can go no further."""

    fault = "is corrupt or cut short, and only its start was read"


class _WrongChecksum(_Corrupt):
    fault = "does not match its checksum, so some of what was read from it may be wrong"


class _NoChecksum(_Corrupt):
    fault = "lacks its checksum, so some of what was read from it may be wrong"


def decode(stream: Stream, limits: Limits, limit: str, what: str, *, keep_flate: bool = False) -> Decoded:
    """Decode up to an image filter, or with `keep_flate` up to a Flate filter that comes last."""
    data, fault = stream.data, None
    chain = filters(stream.entries)
    for step in chain:
        if step.name in IMAGE_FILTERS or (keep_flate and step is chain[-1] and step.name == "FlateDecode"):
            return Decoded(data, step, fault)
        if step.name not in _DECODERS:
            raise InputError(f"{what} has the unknown filter {step.name}.")
        pieces, size = [], 0
        try:
            for piece in _DECODERS[step.name](data, step.parameters):
                limits.require(limit, size := size + len(piece), what)
                budget.spend(len(piece) * STEPS_PER_INFLATED_BYTE, what)
                pieces.append(piece)
        except _Corrupt as error:
            fault = fault or error.fault
        data = b"".join(pieces)
        if step.name in ("FlateDecode", "LZWDecode") and as_integer(step.parameters.get("Predictor")) > 1:
            data = _unpredict(data, step.parameters, what)
    return Decoded(data, None, fault)


def filters(entries: Dictionary) -> list[Filter]:
    names = [as_name(name) for name in one_or_many(entries.get("Filter"))]
    parameters = one_or_many(entries.get("DecodeParms", entries.get("DP")))[: len(names)]
    return [
        Filter(_ABBREVIATIONS.get(name, name), as_dictionary(given))
        for name, given in zip_longest(names, parameters)
        if name != "Crypt"  # the data has been decrypted already
    ]


def crypt_filter(entries: Dictionary) -> str | None:
    """The name of the crypt filter that a stream chooses for itself, if it does (§7.4.10)."""
    if [as_name(name) for name in one_or_many(entries.get("Filter"))][:1] != ["Crypt"]:
        return None
    parameters = one_or_many(entries.get("DecodeParms")) or [None]
    return as_name(as_dictionary(parameters[0]).get("Name"))


def measure_flate(data: bytes | memoryview, most: int) -> tuple[int, int, bool]:
    """Inflate to nowhere, up to about `most` bytes: how many went in and came out, and if all was sound."""
    inflater, used, size = zlib.decompressobj(), 0, 0
    try:
        while used < len(data) and size <= most and not inflater.eof:
            size += len(inflater.decompress(chunk := data[used : used + _CHUNK]))
            used += len(chunk) - len(inflater.unused_data)
    except zlib.error:
        return used, size, False
    return used, size, inflater.eof or size > most


def _flate(data: bytes, _: Dictionary) -> Iterator[bytes]:
    # Inflating the bare stream forgives a wrong header, as viewers do, and keeps what a bad checksum covers.
    data = data.lstrip(b"\r\n")
    inflater, checksum = zlib.decompressobj(-zlib.MAX_WBITS), zlib.adler32(b"")
    for start in range(2, len(data), _CHUNK):
        chunk, before = data[start : start + _CHUNK], inflater.copy()
        try:
            piece = inflater.decompress(chunk)
        except zlib.error:
            yield from _up_to_fault(before.decompress, chunk)
            raise _Corrupt from None
        yield piece
        checksum = zlib.adler32(piece, checksum)
        if inflater.eof:
            end = start + len(chunk) - len(inflater.unused_data)
            _check(data[end : end + 4], checksum.to_bytes(4))
            return
    # A writer that flushes its compressor without finishing it has lost nothing.
    if len(data) > 2 and not data.rstrip(b"\r\n").endswith(b"\0\0\xff\xff"):
        raise _Corrupt


def _check(stated: bytes, actual: bytes) -> None:
    """Compare Adler-32 checksums (RFC 1950). A Length that is a little short may cost the end of one."""
    if not stated.strip(b"\r\n"):
        raise _NoChecksum
    if not actual.startswith(stated):
        raise _WrongChecksum


def _up_to_fault(inflate: Callable[[bytes], bytes], chunk: bytes) -> Iterator[bytes]:
    with suppress(zlib.error):
        for at in range(len(chunk)):
            yield inflate(chunk[at : at + 1])


def _lzw(data: bytes, parameters: Dictionary) -> Iterator[bytes]:
    early = as_integer(parameters.get("EarlyChange"), 1)
    table = [bytes([byte]) for byte in range(256)] + [b"", b""]
    bits = count = 0
    width, previous = 9, b""
    out = bytearray()
    for byte in data:
        bits, count = bits << 8 | byte, count + 8
        if count < width:
            continue
        count -= width
        code, bits = bits >> count, bits & ((1 << count) - 1)
        if code == 257:
            break
        if code == 256 or len(out) > _CHUNK:
            yield bytes(out)
            out.clear()
        if code == 256:
            del table[258:]
            width, previous = 9, b""
            continue
        if code >= len(table) + bool(previous):
            yield bytes(out)
            raise _Corrupt
        entry = table[code] if code < len(table) else previous + previous[:1]
        if previous and len(table) < 4096:
            table.append(previous + entry[:1])
        width = min(12, (len(table) + early).bit_length())
        out += entry
        previous = entry
    yield bytes(out)


def _ascii85(data: bytes, _: Dictionary) -> Iterator[bytes]:
    from base64 import a85decode

    text = re.sub(rb"[\0\s]+", b"", data).removeprefix(b"<~").partition(b"~")[0]
    position = 0
    while position < len(text):
        groups = re.compile(rb"(?:z|[!-u]{5}){1,4096}|[!-u]{1,4}\Z").match(text, position)
        if groups is None:
            raise _Corrupt
        try:
            yield a85decode(groups[0])
        except ValueError:
            raise _Corrupt from None
        position = groups.end()


def _ascii_hex(data: bytes, _: Dictionary) -> Iterator[bytes]:
    yield from_hex(data.partition(b">")[0])


def _run_length(data: bytes, _: Dictionary) -> Iterator[bytes]:
    at = 0
    while at < len(data) and (length := data[at]) != 128:
        if length < 128:
            yield data[at + 1 : (at := at + length + 2)]
        else:
            yield data[at + 1 : (at := at + 2)] * (257 - length)


def _unpredict(data: bytes, parameters: Dictionary, what: str) -> bytes:
    defaults = {"Predictor": 1, "Colors": 1, "BitsPerComponent": 8, "Columns": 1}
    given = {key: as_integer(parameters.get(key), default) for key, default in defaults.items()}
    if not data:
        return data
    row_bits = given["Colors"] * given["BitsPerComponent"] * given["Columns"]
    if min(given.values()) > 0 and row_bits <= 8 * max(len(data), _CHUNK):
        if given["Predictor"] >= _FIRST_PNG_PREDICTOR and (rows := _undo_up(data, (row_bits + 7) // 8)):
            return rows
        import pikepdf

        # qpdf undoes predictors only behind a filter, so the data is wrapped in one that stores it.
        try:
            with pikepdf.new() as scratch:
                stream = scratch.make_stream(
                    zlib.compress(data, 0),
                    Filter=pikepdf.Name.FlateDecode,
                    DecodeParms=pikepdf.Dictionary({f"/{key}": value for key, value in given.items()}),
                )
                return stream.read_bytes()
        except (pikepdf.PdfError, RuntimeError, ValueError):
            pass
    raise InputError(f"{what} has a predictor that does not fit its data.")


def _undo_up(data: bytes, row_bytes: int) -> bytes | None:
    """A small table whose rows all use PNG's Up filter, as in cross-reference streams. None for any other."""
    stride = row_bytes + 1
    if len(data) > _SMALL_TABLE or len(data) % stride or set(data[::stride]) != {_UP}:
        return None
    rows = bytearray(len(data) // stride * row_bytes)
    for column in range(row_bytes):
        rows[column::row_bytes] = bytes(total & 0xFF for total in accumulate(data[column + 1 :: stride]))
    return bytes(rows)


_DECODERS: dict[str, Callable[[bytes, Dictionary], Iterator[bytes]]] = {
    "FlateDecode": _flate,
    "LZWDecode": _lzw,
    "ASCII85Decode": _ascii85,
    "ASCIIHexDecode": _ascii_hex,
    "RunLengthDecode": _run_length,
}
