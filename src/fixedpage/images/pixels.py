"""From planes to 8-bit sRGB pixels. Floating-point work is done a band of rows at a time."""

from collections.abc import Iterable, Iterator
from io import BytesIO

import numpy as np
from PIL import Image

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, IccBased, Indexed
from fixedpage.color.arrays import Array, clamp
from fixedpage.color.transform import ABSOLUTE, RELATIVE, black_point, intent_number
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.decode import decode, decode_in_bands
from fixedpage.images.packing import bands, rescale, resize
from fixedpage.images.samples import Planes, Samples

_FEW_PIXELS = 1 << 16  # up to here our own transform is done before LittleCMS has built its tables


def to_pillow(planes: Planes, *, smooth: bool = True) -> Image.Image:
    color, has_alpha = planes.color, bool(planes.alpha or planes.color_key)
    is_gray = color.space.channels == 1 and not has_alpha and not isinstance(color.space, Indexed)
    charge(color.width * color.height, copies=(1 if is_gray else 4) + 2 * has_alpha)
    image = _assembled(color, srgb_bands(planes))
    if planes.alpha:
        alpha = _assembled(planes.alpha, _alpha_bands(planes.alpha))
    elif key := planes.color_key:
        alpha = _assembled(color, (keyed_alpha(stored, key) for stored in decode_in_bands(color)))
    else:
        return image
    size = max(image.width, alpha.width), max(image.height, alpha.height)
    if size[0] * size[1] > 4 * (image.width * image.height + alpha.width * alpha.height):
        size = image.size  # one plane is wide and the other tall
    resampling = Image.Resampling.BILINEAR if smooth else Image.Resampling.NEAREST
    if image.mode != "RGB":
        image = image.convert("RGB")
    if image.size != size:
        charge(size[0] * size[1], copies=9)
        image = image.resize(size, resampling)
    image.putalpha(alpha if alpha.size == size else alpha.resize(size, resampling))
    return image


def srgb_bands(planes: Planes) -> Iterator[Array]:
    """The colour plane from the top, as [rows, width, 3], or as [rows, width, 1] if it has only grays."""
    color, space = planes.color, planes.color.space
    if planes.alpha and len(planes.matte or ()) == space.channels and not isinstance(space, Indexed):
        yield _without_matte(color, decode(color), planes.alpha, np.array(planes.matte, np.float32))
        return
    for stored in decode_in_bands(color):
        yield _to_srgb(color, stored)


def _assembled(samples: Samples, parts: Iterable[Array]) -> Image.Image:
    """The bands of a plane as one image."""
    whole, top = None, 0
    for part in map(_image, parts):
        if part.height == samples.height:
            whole = part
        else:
            if whole is None:
                charge(samples.width * samples.height, copies=1 if part.mode == "L" else 4, steps_per_byte=0)
                whole = Image.new(part.mode, (samples.width, samples.height))
            whole.paste(part, (0, top))
        top += part.height
    assert whole
    return whole


def _image(pixels: Array) -> Image.Image:
    return Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)


def _bytes(values: Array) -> Array:
    scaled: Array = clamp(values) * 255 + 0.5
    return scaled.astype(np.uint8)


def _alpha_bands(samples: Samples) -> Iterator[Array]:
    return (band[..., :1] for band in srgb_bands(Planes(samples)))


def keyed_alpha(stored: Array, key: tuple[int, ...]) -> Array:
    if len(key) != 2 * stored.shape[2]:
        raise InputError("The image has a colour key that does not fit its channels.")
    alpha = np.empty((*stored.shape[:2], 1), np.uint8)
    for band in bands(stored):
        outside = (stored[band] < key[::2]) | (stored[band] > key[1::2])
        alpha[band] = outside.any(axis=2, keepdims=True) * 255
    return alpha


def _components(samples: Samples, stored: Array) -> Array:
    """Stored values as components of the samples' space."""
    ranges = samples.decode or samples.default_decode
    if len(ranges) < 2 * samples.space.channels:
        raise InputError("The image has a decode array that does not fit its channels.")
    low, high = (
        np.array(ranges[: 2 * samples.space.channels]).clip(-1e9, 1e9).astype(np.float32).reshape(-1, 2).T
    )
    return np.asarray(low + stored * ((high - low) / ((1 << samples.bits) - 1)))


def _to_srgb(color: Samples, stored: Array) -> Array:
    space = color.space
    is_srgb = space in (DEVICE_GRAY, DEVICE_RGB) or (isinstance(space, IccBased) and space.profile.is_srgb)
    if is_srgb and color.has_default_decode:
        return rescale(stored, color.bits, 8)
    if space.channels == 1:
        return _by_palette(color, stored)
    managed = _by_littlecms(color, stored)
    if managed is not None:
        return managed
    result = np.empty((len(stored), color.width, 3), np.uint8)
    for band in bands(stored):
        result[band] = _bytes(space.to_srgb_array(_components(color, stored[band])))
    return result


def _by_palette(color: Samples, stored: Array) -> Array:
    palette = _bytes(color.space.to_srgb_array(_components(color, np.arange(1 << color.bits)[:, None])))
    if (palette == palette[:, :1]).all():
        palette = palette[:, :1]
    result = np.empty((len(stored), color.width, palette.shape[1]), np.uint8)
    for band in bands(stored):
        result[band] = palette.take(stored[band, :, 0], axis=0, mode="clip")
    return result


def _without_matte(color: Samples, stored: Array, alpha: Samples, matte: Array) -> Array:
    """ISO 32000-1 §11.6.5.3."""
    cover = resize(np.concatenate(list(_alpha_bands(alpha))), color.width, color.height)
    result = np.empty((len(stored), color.width, 3), np.uint8)
    for band in bands(stored):
        share = np.maximum(cover[band], 1) / np.float32(255)
        result[band] = _bytes(
            color.space.to_srgb_array(matte + (_components(color, stored[band]) - matte) / share)
        )
    return result


def _by_littlecms(color: Samples, stored: Array) -> Array | None:
    """A large RGB or CMYK image by Pillow's colour engine, which is quicker. None for any other."""
    space = color.space
    inverted = color.decode == (1.0, 0.0) * space.channels
    if not isinstance(space, IccBased) or space.profile.signature not in ("RGB", "CMYK"):
        return None
    intent = intent_number(space.intent)
    if (
        color.width * color.height <= _FEW_PIXELS
        or intent == ABSOLUTE
        or not (inverted or color.has_default_decode)
    ):
        return None
    from PIL import ImageCms

    compensate = intent == RELATIVE and black_point(space.profile, intent) > 0
    flags = ImageCms.Flags.HIGHRESPRECALC | (ImageCms.Flags.BLACKPOINTCOMPENSATION if compensate else 0)
    mode = space.profile.signature
    try:
        source, target = ImageCms.ImageCmsProfile(BytesIO(space.profile.data)), ImageCms.createProfile("sRGB")
        transform = ImageCms.buildTransform(source, target, mode, "RGB", ImageCms.Intent(intent), flags)
    except (OSError, ImageCms.PyCMSError):
        return None
    result = np.empty((len(stored), color.width, 3), np.uint8)
    for band in bands(stored):
        values = rescale(stored[band], color.bits, 8)
        image = Image.frombytes(mode, (color.width, len(values)), (~values if inverted else values).tobytes())
        result[band] = np.asarray(transform.apply(image))
    return result
