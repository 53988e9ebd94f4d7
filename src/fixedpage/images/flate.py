"""Deflating and inflating samples, by libdeflate."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

import deflate

from fixedpage.color import ColorSpace, Indexed
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.samples import Samples
from fixedpage.limits import STEPS_PER_STREAMED_BYTE

BEST_RATIO = 1032
"""The most that deflate can shrink anything."""

BAND_BYTES = 32 << 20
"""Samples of more bytes than this are worked on in bands of this size."""

_LEVEL, _STREAMING_LEVEL = 3, 1
_SMALL = 16 << 10  # no predictor could save enough here to pay for choosing one
_TRIAL_BYTES = 96 << 10
_NONE, _SUB, _UP = range(3)


def deflated(data: bytes | bytearray | memoryview) -> bytes:
    return bytes(deflate.zlib_compress(data, _LEVEL))


def inflate(stream: bytes | memoryview, size: int) -> bytes | bytearray:
    """The first `size` bytes of a zlib stream, which must have that many, and the right checksum."""
    _require_room(stream, size)
    result: bytes | bytearray
    try:
        result = deflate.zlib_decompress(stream, size)
    except (deflate.DeflateError, ValueError, OverflowError):
        return b"".join(_by_zlib(stream, size, size))
    if len(result) < size:
        raise InputError("The image is cut short.")
    return result


def inflate_bands(stream: bytes | memoryview, height: int, row_bytes: int) -> Iterator[bytes | bytearray]:
    """The same for `height` rows, in bands of whole rows. A wrong checksum raises after the last."""
    size = height * row_bytes
    _require_room(stream, size)
    if size <= BAND_BYTES:
        yield inflate(stream, size)
    else:
        yield from _by_zlib(stream, size, max(BAND_BYTES // row_bytes, 1) * row_bytes)


def _require_room(stream: bytes | memoryview, size: int) -> None:
    if size > len(stream) * BEST_RATIO:
        raise InputError("The image is cut short.")


def _by_zlib(stream: bytes | memoryview, size: int, band: int) -> Iterator[bytes]:
    """zlib, unlike libdeflate, can stop and go on, and takes a stream that lacks its end."""
    inflater = zlib.decompressobj()
    rest = stream
    try:
        for start in range(0, size, band):
            wanted = min(band, size - start)
            charge(wanted, steps_per_byte=STEPS_PER_STREAMED_BYTE)
            data = inflater.decompress(rest, wanted)
            rest = inflater.unconsumed_tail
            if len(data) < wanted:
                raise InputError("The image is cut short.")
            yield data
        # Some writers store more rows than they declare. Damage too can make a stream longer.
        is_damaged = bool(inflater.decompress(rest, BAND_BYTES)) and not inflater.eof
    except zlib.error:
        is_damaged = True
    if is_damaged:
        raise InputError("The image has damaged compressed data.")


class Deflater:
    """A zlib stream that is made band by band. A lone band goes to libdeflate, which is quicker."""

    def __init__(self) -> None:
        self._waiting: bytes | bytearray | memoryview | None = None
        self._compressor = zlib.compressobj(_STREAMING_LEVEL)
        self._parts: list[bytes] = []

    def add(self, band: bytes | bytearray | memoryview) -> None:
        if self._waiting is not None:
            self._parts.append(self._compressor.compress(self._waiting))
        self._waiting = band

    def finish(self) -> bytes:
        last = self._waiting or b""
        if not self._parts:
            return deflated(last)
        return b"".join([*self._parts, self._compressor.compress(last), self._compressor.flush()])


def predicted(width: int, height: int, bits: int, space: ColorSpace, stream: bytes) -> Samples:
    """Samples whose data is a zlib stream of rows with PNG's filters."""
    parameters = {"Predictor": 15, "Colors": space.channels, "BitsPerComponent": bits, "Columns": width}
    return Samples(width, height, bits, space, stream, "flate", dict(parameters))


def compress(samples: Samples) -> Samples:
    """Raw samples as flate, with a predictor if that pays. Encoded samples stay as they are."""
    if samples.encoding != "raw":
        return samples
    size = samples.row_bytes * samples.height
    if len(samples.data) < size:
        raise InputError("The image is cut short.")
    kind = best_filter(samples)
    if kind == _NONE:
        return replace(
            samples, data=deflated(memoryview(samples.data)[:size]), encoding="flate", parameters={}
        )
    result = predicted(
        samples.width, samples.height, samples.bits, samples.space, filtered_stream(samples, kind)
    )
    return replace(result, decode=samples.decode)


def best_filter(samples: Samples) -> int:
    """Which of PNG's three quickest filter types does best on a few rows of raw samples."""
    if samples.bits < 8 or len(samples.data) <= _SMALL or isinstance(samples.space, Indexed):
        return _NONE
    count = min(max(_TRIAL_BYTES // 3 // samples.row_bytes, 2), samples.height)
    starts = {(samples.height - count) * quarter // 4 for quarter in (1, 2, 3)}

    def trial_size(kind: int) -> int:
        return sum(len(deflated(_filtered(samples, kind, start, count))) for start in starts)

    return min((_NONE, _SUB, _UP), key=trial_size)


def filtered_stream(samples: Samples, kind: int) -> bytes:
    """Raw samples as a zlib stream of rows that all have this filter type."""
    return deflated(_filtered(samples, kind, 0, samples.height))


def _filtered(samples: Samples, kind: int, start: int, count: int) -> memoryview:
    import numpy as np

    size, step = samples.row_bytes, samples.space.channels * samples.bits // 8
    rows = np.frombuffer(samples.data, np.uint8, count * size, start * size).reshape(count, size)
    result = np.empty((count, size + 1), np.uint8)
    result[:, 0], result[:, 1:] = kind, rows
    if kind == _SUB:
        result[:, 1 + step :] -= rows[:, :-step]
    elif kind == _UP:
        result[1:, 1:] -= rows[:-1]
    return result.reshape(-1).data
