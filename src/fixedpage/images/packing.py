"""Between rows of packed bytes and arrays of samples [height, width, channels]."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from fixedpage import budget
from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, ColorSpace
from fixedpage.color.arrays import Array
from fixedpage.errors import FixedPageError, InputError
from fixedpage.images.flate import Deflater
from fixedpage.images.samples import Planes, Samples

_BAND_PIXELS = 1 << 15
_LANE_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}


@contextmanager
def decoding(what: str) -> Iterator[None]:
    """Around a codec, each of which has its own exceptions for bad data."""
    try:
        yield
    except FixedPageError:
        raise
    except Exception as error:
        raise InputError(f"The image has damaged {what} data.") from error


def bands(pixels: Array) -> Iterator[slice]:
    """Runs of rows that are small enough for floating-point work."""
    count = max(_BAND_PIXELS // pixels.shape[1], 1)
    for start in range(0, len(pixels), count):
        budget.spend(what="Converting an image")
        yield slice(start, start + count)


def rows_of(data: bytes | bytearray | memoryview, height: int, row_bytes: int) -> Array:
    if len(data) < height * row_bytes:
        raise InputError("The image is cut short.")
    return np.frombuffer(data, np.uint8, height * row_bytes).reshape(height, row_bytes)


def unpack(rows: Array, width: int, channels: int, bits: int) -> Array:
    """Samples of up to 16 bits, the highest bit first."""
    count = width * channels
    values: Array
    if bits == 8:
        values = rows
    elif bits == 16:
        values = np.ascontiguousarray(rows).view(">u2").astype(np.uint16)
    elif bits == 1:
        values = np.unpackbits(rows, axis=1, count=count)
    else:
        values = np.zeros((len(rows), count), np.uint8 if bits < 8 else np.uint16)
        for band in bands(values):
            digits = np.unpackbits(rows[band], axis=1, count=count * bits)
            for place in range(bits):
                values[band] = values[band] << 1 | digits[:, place::bits]
    return values.reshape(len(rows), width, channels)


def pack(pixels: Array, bits: int, space: ColorSpace) -> Samples:
    """The inverse of `unpack`, for 1, 2, 4, 8 or 16 bits."""
    height, width = pixels.shape[:2]
    if bits >= 8:
        rows = pixels.astype(f">u{bits // 8}", copy=False)
    else:
        values, share = pixels.reshape(height, -1).astype(np.uint8, copy=False), 8 // bits
        rows = np.zeros((height, -(-values.shape[1] // share)), np.uint8)
        for place in range(share):
            column = values[:, place::share]
            rows[:, : column.shape[1]] |= column << (8 - bits * (place + 1))
    return Samples(width, height, bits, space, rows.tobytes())


def pack_bands(parts: Iterable[Array], width: int, height: int) -> Samples:
    """Bands of 8-bit gray or RGB as one plane, which is compressed if there are several."""
    stream = Deflater()
    for pixels in parts:
        band = pack(pixels, 8, DEVICE_RGB if pixels.shape[2] == 3 else DEVICE_GRAY)
        stream.add(band.data)
    if band.height == height:
        return band
    return Samples(width, height, 8, band.space, stream.finish(), "flate")


def rescale(values: Array, bits: int, new_bits: int) -> Array:
    """Samples at another depth of at most 16 bits."""
    if bits == new_bits:
        return values
    levels = (
        np.linspace(0, (1 << new_bits) - 1, 1 << bits)
        .round()
        .astype(np.uint8 if new_bits <= 8 else np.uint16)
    )
    result = np.empty(values.shape, levels.dtype)
    for band in bands(values):
        result[band] = levels.take(values[band], mode="clip")
    return result


def resize(pixels: Array, width: int, height: int) -> Array:
    """The nearest samples."""
    if pixels.shape[:2] == (height, width):
        return pixels
    rows, columns = (
        (np.arange(new) * 2 + 1) * old // (2 * new)
        for new, old in zip((height, width), pixels.shape, strict=False)
    )
    return np.asarray(pixels[rows][:, columns])


def split_planes(
    pixels: Array, bits: int, space: ColorSpace, alpha: int | None = None, *, premultiplied: bool = False
) -> Planes:
    """The first channels as colour, and channel `alpha` as its own plane unless it is all opaque."""
    color, top = pixels[..., : space.channels], (1 << bits) - 1
    if alpha is None or pixels[..., alpha].min() == top:
        return Planes(pack(color, bits, space))
    cover = pixels[..., alpha, None]
    if premultiplied:
        color = color.copy()
        for band in bands(color):  # what is superluminous is clipped, as XPS §18.4.1 allows
            divisor = np.maximum(cover[band], 1).astype(np.uint32)
            color[band] = np.minimum((color[band].astype(np.uint32) * top + divisor // 2) // divisor, top)
    return Planes(pack(color, bits, space), pack(cover, bits, DEVICE_GRAY))


def unfilter(data: bytes | bytearray | memoryview, height: int, step: int) -> Array:
    """Rows of bytes from rows that start with a PNG filter type. `step` is the bytes in a pixel."""
    from PIL import Image

    rows = rows_of(data, height, len(data) // height)
    size = rows.shape[1] - 1
    width = -(-size // step)
    with decoding("PNG"):
        if step in _LANE_MODES and size == width * step:
            mode = _LANE_MODES[step]
            image = Image.frombytes(mode, (width, height), zlib.compress(data, 0), "zip", mode)
            return np.asarray(image).reshape(height, size)
    result = np.empty((height, size), np.uint8)
    for lane in range(min(step, size)):  # each byte of a pixel is filtered on its own
        result[:, lane::step] = unfilter(
            np.hstack([rows[:, :1], rows[:, 1 + lane :: step]]).tobytes(), height, 1
        )
    return result
