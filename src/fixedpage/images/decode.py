"""Decoding a plane of samples in each of PDF's image encodings."""

from collections.abc import Callable

import numpy as np

from fixedpage.color import Indexed
from fixedpage.color.arrays import Array
from fixedpage.errors import InputError
from fixedpage.images import bilevel
from fixedpage.images.packing import rescale, resize
from fixedpage.images.predictors import decode_flate, decode_raw
from fixedpage.images.read import jp2, jpeg
from fixedpage.images.samples import DEPTHS, Encoding, Samples


def decode(samples: Samples) -> Array:
    """The stored values, 0 to 2**bits - 1, as [height, width, channels] of uint8 or uint16.

    `samples.decode` is not applied. Raises `InputError` if the data is broken.
    """
    if samples.bits not in DEPTHS or min(samples.width, samples.height, samples.space.channels) < 1:
        raise InputError("The image has an impossible size or depth.")
    pixels = _DECODERS[samples.encoding](samples)
    channels = samples.space.channels
    if pixels.shape[2] == 1 and channels == 3:
        pixels = pixels.repeat(3, axis=2)
    if pixels.shape[2] < channels:
        raise InputError("The image has fewer channels than its colour space.")
    return resize(pixels[..., :channels], samples.width, samples.height)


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


_DECODERS: dict[Encoding, Callable[[Samples], Array]] = {
    "raw": decode_raw,
    "flate": decode_flate,
    "jpeg": _jpeg,
    "jpx": _jpx,
    "jbig2": bilevel.jbig2,
    "ccitt": bilevel.ccitt,
}
