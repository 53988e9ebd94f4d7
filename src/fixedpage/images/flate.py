"""Deflating and inflating samples, by libdeflate."""

import zlib
from dataclasses import replace

import deflate

from fixedpage.color import ColorSpace, Indexed
from fixedpage.errors import InputError
from fixedpage.images.samples import Samples

BEST_RATIO = 1032
"""The most that deflate can shrink anything."""

_LEVEL = 3
_SMALL = 16 << 10  # no predictor could save enough here to pay for choosing one
_TRIAL_BYTES = 96 << 10
_NONE, _SUB, _UP = range(3)


def deflated(data: bytes | bytearray | memoryview) -> bytes:
    return bytes(deflate.zlib_compress(data, _LEVEL))


def inflate(stream: bytes | memoryview, size: int) -> bytes | bytearray:
    """The first `size` bytes of a zlib stream, which must have that many."""
    if size > len(stream) * BEST_RATIO:
        raise InputError("The image is cut short.")
    result: bytes | bytearray
    try:
        result = deflate.zlib_decompress(stream, size)
    except (deflate.DeflateError, ValueError, OverflowError):
        try:  # zlib, unlike libdeflate, can stop early, and takes a stream that lacks its end
            result = zlib.decompressobj().decompress(stream, size)
        except zlib.error:
            raise InputError("The image has damaged compressed data.") from None
    if len(result) < size:
        raise InputError("The image is cut short.")
    return result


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
