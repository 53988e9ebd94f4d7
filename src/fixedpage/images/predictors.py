"""Decoding raw samples, and Flate data with its predictors (ISO 32000-1 §7.4.4.4), a band at a time."""

from collections.abc import Iterator

import numpy as np

from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.flate import BAND_BYTES, inflate_bands
from fixedpage.images.packing import pack, rows_of, unfilter, unpack
from fixedpage.images.samples import DEPTHS, Samples

_TIFF_PREDICTOR, _FIRST_PNG_PREDICTOR = 2, 10


def decode_bands(samples: Samples) -> Iterator[Array]:
    """Raw or Flate samples from the top, as arrays [rows, width, channels]."""
    width, channels = samples.width, samples.space.channels
    count = max(BAND_BYTES // (width * channels), 1)
    for rows in _rows(samples):
        for start in range(0, len(rows), count):
            band = rows[start : start + count]
            charge(len(band) * width * channels, copies=4)
            yield unpack(band, width, channels, samples.bits)


def _rows(samples: Samples) -> Iterator[Array]:
    """Bands of rows of packed bytes."""
    height, row_bytes = samples.height, samples.row_bytes
    if samples.encoding == "raw":
        yield rows_of(samples.data, height, row_bytes)
    elif samples.number("Predictor", 1) < _TIFF_PREDICTOR:
        for data in inflate_bands(samples.data, height, row_bytes):
            yield rows_of(data, len(data) // row_bytes, row_bytes)
    else:
        # The predictor's rows need not be the image's.
        left, rest = height, np.empty(0, np.uint8)
        for band in _unpredicted(samples):
            flat = np.concatenate([rest, band.reshape(-1)]) if len(rest) else band.reshape(-1)
            count = min(len(flat) // row_bytes, left)
            yield flat[: count * row_bytes].reshape(count, row_bytes)
            left, rest = left - count, flat[count * row_bytes :]


def _unpredicted(samples: Samples) -> Iterator[Array]:
    size = samples.height * samples.row_bytes
    columns, colors = samples.number("Columns", 1), samples.number("Colors", 1)
    bits = samples.number("BitsPerComponent", 8)
    row_bytes = (columns * colors * bits + 7) // 8
    if min(columns, colors) < 1 or bits not in DEPTHS or row_bytes > 2 * size + 64:
        raise InputError("The image has impossible predictor parameters.")
    count = -(-size // row_bytes)
    if samples.number("Predictor", 1) >= _FIRST_PNG_PREDICTOR:
        yield from _unfiltered(samples.data, count, row_bytes, (colors * bits + 7) // 8)
        return
    for data in inflate_bands(samples.data, count, row_bytes):
        charge(len(data) * 8 // bits, copies=3)
        steps = unpack(rows_of(data, len(data) // row_bytes, row_bytes), columns, colors, bits)
        sums = steps.cumsum(axis=1, dtype=steps.dtype) & (1 << bits) - 1
        yield np.frombuffer(pack(sums, bits, samples.space).data, np.uint8)


def _unfiltered(stream: bytes, height: int, row_bytes: int, step: int) -> Iterator[Array]:
    above = b""  # the last row of the band before, with the filter type "none"
    for data in inflate_bands(stream, height, row_bytes + 1):
        charge(len(data), copies=5, steps_per_byte=0)
        filtered = above + data if above else data
        rows = unfilter(filtered, len(filtered) // (row_bytes + 1), step)
        yield rows[1:] if above else rows
        above = b"\0" + rows[-1].tobytes()
