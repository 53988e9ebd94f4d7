"""Decoding a plane of samples in each of PDF's image encodings."""

from collections.abc import Callable, Iterator

import numpy as np

from fixedpage.color import Indexed
from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.images import bilevel
from fixedpage.images.cost import charge
from fixedpage.images.flate import BAND_BYTES
from fixedpage.images.packing import rescale, resize
from fixedpage.images.predictors import decode_bands
from fixedpage.images.read import jp2, jpeg
from fixedpage.images.samples import DEPTHS, Encoding, Samples

_COPIES_MADE = 3  # of a whole array, by those who ask for one


def decode(samples: Samples) -> Array:
    """The stored values, 0 to 2**bits - 1, as [height, width, channels] of uint8 or uint16.

    `samples.decode` is not applied. Raises `InputError` if the data is broken.
    """
    charge(_decoded_size(samples), copies=_COPIES_MADE, steps_per_byte=0)
    parts = list(decode_in_bands(samples))
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def decode_in_bands(samples: Samples) -> Iterator[Array]:
    """The same from the top, in bands of rows. Raw and Flate samples are never in memory as a whole."""
    if samples.bits not in DEPTHS or min(samples.width, samples.height, samples.space.channels) < 1:
        raise InputError("The image has an impossible size or depth.")
    if samples.encoding not in _CODECS:
        yield from decode_bands(samples)
        return
    pixels = _CODECS[samples.encoding](samples)
    channels = samples.space.channels
    if pixels.shape[2] == 1 and channels == 3:
        pixels = np.broadcast_to(pixels, (*pixels.shape[:2], 3))
    if pixels.shape[2] < channels:
        raise InputError("The image has fewer channels than its colour space.")
    pixels = resize(pixels[..., :channels], samples.width, samples.height)
    count = max(BAND_BYTES // (samples.width * channels), 1)
    for start in range(0, samples.height, count):
        yield pixels[start : start + count]


def _decoded_size(samples: Samples) -> int:
    return samples.width * samples.height * samples.space.channels * -(-samples.bits // 8)


def _require_declared_size(samples: Samples, width: int, height: int) -> None:
    """Only the declared size has been held against the limits."""
    if width * height > 4 * samples.width * samples.height + (1 << 20):
        raise InputError("The image is far larger than it is declared to be.")


def _jpeg(samples: Samples) -> Array:
    frame = jpeg.parse(samples.data)
    _require_declared_size(samples, frame.width, frame.height)
    return jpeg.decode(samples, frame)


def _jpx(samples: Samples) -> Array:
    header = jp2.header(samples.data)
    _require_declared_size(samples, header.width, header.height)
    pixels, bits = jp2.decode(samples.data)
    if isinstance(samples.space, Indexed):
        return pixels.clip(0, (1 << min(samples.bits, 8)) - 1).astype(np.uint8)
    return rescale(pixels, bits, samples.bits)


_CODECS: dict[Encoding, Callable[[Samples], Array]] = {
    "jpeg": _jpeg,
    "jpx": _jpx,
    "jbig2": bilevel.jbig2,
    "ccitt": bilevel.ccitt,
}
