"""Image files: their formats, and what their headers say."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

ImageFormat = Literal["png", "jpeg", "tiff", "jxr", "jp2", "gif", "bmp", "webp"]

DEFAULT_DPI = (96.0, 96.0)

_FORMATS: dict[ImageFormat, tuple[str, str, bytes]] = {
    "png": ("image/png", "png", rb"\x89PNG\r\n\x1a\n"),
    "jpeg": ("image/jpeg", "jpg", rb"\xff\xd8\xff"),
    "tiff": ("image/tiff", "tif", rb"II[*+]\x00|MM\x00[*+]"),
    "jxr": ("image/vnd.ms-photo", "wdp", rb"II\xbc"),
    "jp2": ("image/jp2", "jp2", rb"\x00\x00\x00\x0cjP  |\xff\x4f\xff\x51"),
    "gif": ("image/gif", "gif", rb"GIF8[79]a"),
    "bmp": ("image/bmp", "bmp", rb"BM"),
    "webp": ("image/webp", "webp", rb"(?s)RIFF....WEBP"),
}


@dataclass(frozen=True, slots=True)
class ImageFile:
    data: bytes = field(repr=False)
    format: ImageFormat

    @property
    def media_type(self) -> str:
        return _FORMATS[self.format][0]

    @property
    def extension(self) -> str:
        """The usual file extension, without a dot."""
        return _FORMATS[self.format][1]


class Header(NamedTuple):
    """What is known of an image without decoding it."""

    width: int
    height: int
    dpi: tuple[float, float]
    has_alpha: bool
    channels: int
    """How many channels a profile for it must have."""


def resolution(x: float, y: float) -> tuple[float, float] | None:
    """Dots per inch, or None if a file gives none. A direction that is absent or zero gets 96."""
    has_x, has_y = 1e-6 < x < 1e9, 1e-6 < y < 1e9
    if not (has_x or has_y):
        return None
    return x if has_x else DEFAULT_DPI[0], y if has_y else DEFAULT_DPI[1]


def detect(data: bytes) -> ImageFormat | None:
    """The format that the first bytes announce."""
    return next((name for name, (_, _, magic) in _FORMATS.items() if re.match(magic, data)), None)
