"""Decoding a plane of samples in each of PDF's image encodings."""

from collections.abc import Callable

import numpy as np

from fixedpage.color import Indexed
from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.images import bilevel
from fixedpage.images.flate import inflate
from fixedpage.images.packing import decoding, pack, rescale, resize, rows_of, unfilter, unpack
from fixedpage.images.read import jp2, jpeg
from fixedpage.images.samples import Encoding, Samples

_DEPTHS = (1, 2, 4, 8, 16)


def decode(samples: Samples) -> Array:
    if samples.bits not in _DEPTHS or min(samples.width, samples.height, samples.space.channels) < 1:
        raise InputError("The image has an impossible size or depth.")
    pixels = _DECODERS[samples.encoding](samples)
    channels = samples.space.channels
    if pixels.shape[2] == 1 and channels == 3:
        pixels = pixels.repeat(3, axis=2)
    if pixels.shape[2] < channels:
        raise InputError("The image has fewer channels than its colour space.")
    return resize(pixels[..., :channels], samples.width, samples.height)


def _raw(samples: Samples, data: bytes | bytearray | memoryview | None = None) -> Array:
    rows = rows_of(samples.data if data is None else data, samples.height, samples.row_bytes)
    return unpack(rows, samples.width, samples.space.channels, samples.bits)


def _flate(samples: Samples) -> Array:
    size = samples.height * samples.row_bytes
    predictor = samples.number("Predictor", 1)
    if predictor < 2:
        return _raw(samples, inflate(samples.data, size))
    # The predictor's rows need not be the image's.
    columns, colors = samples.number("Columns", 1), samples.number("Colors", 1)
    bits = samples.number("BitsPerComponent", 8)
    row_bytes = (columns * colors * bits + 7) // 8
    if min(columns, colors) < 1 or bits not in _DEPTHS or row_bytes > 2 * size + 64:
        raise InputError("The image has impossible predictor parameters.")
    count = -(-size // row_bytes)
    if predictor >= 10:
        rows = unfilter(inflate(samples.data, count * (row_bytes + 1)), count, (colors * bits + 7) // 8)
        return _raw(samples, rows.reshape(-1).data)
    steps = unpack(rows_of(inflate(samples.data, count * row_bytes), count, row_bytes), columns, colors, bits)
    sums = steps.cumsum(axis=1, dtype=steps.dtype) & (1 << bits) - 1
    return _raw(samples, pack(sums, bits, samples.space).data)


def _require_declared_size(samples: Samples, width: int, height: int) -> None:
    """Only the declared size has been held against the limits."""
    if width * height > 4 * samples.width * samples.height + (1 << 20):
        raise InputError("The image is far larger than it is declared to be.")


def _jpeg(samples: Samples) -> Array:
    import imagecodecs

    frame = jpeg.parse(samples.data)
    _require_declared_size(samples, frame.width, frame.height)
    data = jpeg.complete(samples.data, frame)
    transformed = frame.is_transformed(samples.number("ColorTransform", -1))
    stored, wanted = {
        3: ("YCbCr" if transformed else "RGB", "RGB"),
        4: ("YCCK" if transformed else "CMYK", "CMYK"),
    }.get(frame.channels, (None, None))
    with decoding("JPEG"):
        pixels = imagecodecs.jpeg8_decode(data, colorspace=stored, outcolorspace=wanted)
    return rescale(np.atleast_3d(pixels), frame.bits, samples.bits)


def _jpx(samples: Samples) -> Array:
    header = jp2.header(samples.data)
    _require_declared_size(samples, header.width, header.height)
    pixels, bits = jp2.decode(samples.data)
    if isinstance(samples.space, Indexed):
        return pixels.clip(0, (1 << min(samples.bits, 8)) - 1).astype(np.uint8)
    return rescale(pixels, bits, samples.bits)


_DECODERS: dict[Encoding, Callable[[Samples], Array]] = {
    "raw": _raw,
    "flate": _flate,
    "jpeg": _jpeg,
    "jpx": _jpx,
    "jbig2": bilevel.jbig2,
    "ccitt": bilevel.ccitt,
}
