"""Decoding raw samples, and Flate data with its predictors (ISO 32000-1 §7.4.4.4)."""

from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.images.flate import inflate
from fixedpage.images.packing import pack, rows_of, unfilter, unpack
from fixedpage.images.samples import DEPTHS, Samples

_TIFF_PREDICTOR, _FIRST_PNG_PREDICTOR = 2, 10


def decode_raw(samples: Samples, data: bytes | bytearray | memoryview | None = None) -> Array:
    rows = rows_of(samples.data if data is None else data, samples.height, samples.row_bytes)
    return unpack(rows, samples.width, samples.space.channels, samples.bits)


def decode_flate(samples: Samples) -> Array:
    size = samples.height * samples.row_bytes
    predictor = samples.number("Predictor", 1)
    if predictor < _TIFF_PREDICTOR:
        return decode_raw(samples, inflate(samples.data, size))
    # The predictor's rows need not be the image's.
    columns, colors = samples.number("Columns", 1), samples.number("Colors", 1)
    bits = samples.number("BitsPerComponent", 8)
    row_bytes = (columns * colors * bits + 7) // 8
    if min(columns, colors) < 1 or bits not in DEPTHS or row_bytes > 2 * size + 64:
        raise InputError("The image has impossible predictor parameters.")
    count = -(-size // row_bytes)
    if predictor >= _FIRST_PNG_PREDICTOR:
        rows = unfilter(inflate(samples.data, count * (row_bytes + 1)), count, (colors * bits + 7) // 8)
        return decode_raw(samples, rows.reshape(-1).data)
    steps = unpack(rows_of(inflate(samples.data, count * row_bytes), count, row_bytes), columns, colors, bits)
    sums = steps.cumsum(axis=1, dtype=steps.dtype) & (1 << bits) - 1
    return decode_raw(samples, pack(sums, bits, samples.space).data)
