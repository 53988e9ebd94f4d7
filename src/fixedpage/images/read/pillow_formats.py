"""GIF, BMP and WebP, which Pillow reads, and images that are already Pillow's."""

from collections.abc import Callable
from io import BytesIO

import numpy as np
from PIL import BmpImagePlugin, GifImagePlugin, WebPImagePlugin
from PIL.Image import Image

from fixedpage.color import Indexed, Profile
from fixedpage.images.cost import charge
from fixedpage.images.file import DEFAULT_DPI, Header, resolution
from fixedpage.images.packing import decoding, split_planes
from fixedpage.images.read.color_space import choose_space
from fixedpage.images.samples import Planes, Samples

# Opening by class leaves the limit on pixels to `Limits` rather than to Pillow's own.
_PLUGINS: dict[bytes, Callable[[BytesIO], Image]] = {
    b"GI": GifImagePlugin.GifImageFile,
    b"BM": BmpImagePlugin.BmpImageFile,
    b"RI": WebPImagePlugin.WebPImageFile,
}
_GRAY_MODES = ("1", "L", "LA", "La", "I", "I;16", "I;16L", "I;16B", "F")


def _open(data: bytes) -> Image:
    with decoding("header"):
        return _PLUGINS[data[:2]](BytesIO(data))


def _channels(image: Image) -> int:
    if image.mode in _GRAY_MODES:
        return 1
    return 4 if image.mode == "CMYK" else 3


def header(data: bytes) -> Header:
    image = _open(data)
    with decoding("header"):
        return Header(*image.size, pillow_dpi(image), image.has_transparency_data, _channels(image))


def planes(data: bytes, profile: Profile | None) -> Planes:
    image = _open(data)
    charge(image.width * image.height * (1 if image.mode in ("1", "L", "P") else 4), copies=4)
    if image.has_transparency_data:
        charge(image.width * image.height * 4, copies=4, steps_per_byte=0)
    with decoding("pixel"):
        image.load()
        return pillow_planes(image, profile)


def is_animated(data: bytes) -> bool:
    with decoding("frame"):
        return bool(getattr(_open(data), "is_animated", False))


def pillow_dpi(image: Image) -> tuple[float, float]:
    return resolution(*map(float, image.info.get("dpi", DEFAULT_DPI))) or DEFAULT_DPI


def pillow_planes(image: Image, profile: Profile | None) -> Planes:
    channels = _channels(image)
    space = choose_space(channels, profile, None if image.mode == "LAB" else image.info.get("icc_profile"))
    if image.mode.startswith("I"):
        return split_planes(np.asarray(image).clip(0, 65535)[..., None], 16, space)
    if image.has_transparency_data:
        return split_planes(np.asarray(image.convert("LA" if channels == 1 else "RGBA")), 8, space, -1)
    if image.mode == "P":
        space = Indexed(space, bytes(image.getpalette() or bytes(3)))
    elif image.mode not in ("1", "L", "RGB", "CMYK"):
        image = image.convert("L" if channels == 1 else "RGB")
    return Planes(Samples(*image.size, 1 if image.mode == "1" else 8, space, image.tobytes()))
