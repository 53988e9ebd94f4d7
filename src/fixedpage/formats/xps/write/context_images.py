"""Images that keep their own channels, with a profile beside them (XPS §15.3.5 to §15.3.8)."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from fixedpage.color import DeviceN, IccBased, Indexed, Profile, Separation
from fixedpage.formats.xps.write import cmyk
from fixedpage.formats.xps.write.named_colors import NamedColors, has_spot_colors
from fixedpage.images import Bitmap, ImageFile, Planes, Samples
from fixedpage.images.file import DEFAULT_DPI

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

_MAX_PNG_CHANNELS = 3


def associated_profile(planes: Planes, named_colors: NamedColors, *, is_redrawn: bool) -> Profile | None:
    """The profile to write the image with, if the usual way would lose its colours."""
    space = planes.color.space
    space = space.base if isinstance(space, Indexed) else space
    if planes.matte:
        return None
    if isinstance(space, Separation | DeviceN) and has_spot_colors(space):
        # No image format has two channels.
        return named_colors.profile(space, tuple(range(space.channels)), padding=int(space.channels == 2))
    is_masked = bool(planes.alpha or planes.color_key)
    if profile := cmyk.ink_profile(space):
        return profile if is_masked else None
    if isinstance(space, IccBased) and space.profile.signature == "RGB" and not space.profile.is_srgb:
        return space.profile if (is_masked or is_redrawn) and cmyk.is_allowed(space.profile) else None
    return None


def in_own_channels(bitmap: Bitmap, planes: Planes, profile: Profile, factor: int) -> ImageFile:
    """PNG or JPEG XR without loss, in 8 bits. Each pixel is repeated `factor` times each way."""
    import numpy as np
    from PIL import Image

    plates = [Image.fromarray(levels) for levels in _levels(planes.color)]
    plates += [Image.new("L", plates[0].size)] * (profile.channels - len(plates))
    size = plates[0].width * factor, plates[0].height * factor
    if bitmap.has_alpha:
        plates.append(bitmap.pillow().convert("RGBA").getchannel("A"))
        size = max(size[0], plates[-1].width), max(size[1], plates[-1].height)
    pixels = np.dstack([np.asarray(plate.resize(size, Image.Resampling.NEAREST)) for plate in plates])

    if profile.channels <= _MAX_PNG_CHANNELS:
        file = io.BytesIO()
        Image.fromarray(pixels[..., 0] if len(plates) == 1 else pixels).save(file, "PNG")
        return ImageFile(file.getvalue(), "png")
    import imagecodecs

    data = imagecodecs.jpegxr_encode(
        pixels,
        level=1.0,
        photometric="cmyk" if profile.channels == 4 else None,
        hasalpha=bitmap.has_alpha,
        resolution=DEFAULT_DPI,
    )
    return ImageFile(bytes(data), "jxr")


def _levels(samples: Samples) -> list[Array]:
    """For each channel beneath any palette, its amounts from 0 to 255."""
    import numpy as np

    from fixedpage.images.decode import decode

    space, stored = samples.space, decode(samples)
    ranges = (samples.decode or samples.default_decode)[: 2 * space.channels]
    amounts = np.linspace(ranges[::2], ranges[1::2], 1 << samples.bits)
    if isinstance(space, Indexed):
        indices = amounts[:, 0].round().clip(*space.ranges[0]).astype(int)
        amounts = np.array([space.entry(index) for index in indices.tolist()])
    tables = (amounts.clip(0, 1) * 255 + 0.5).astype(np.uint8)
    return [table[stored[..., channel % stored.shape[2]]] for channel, table in enumerate(tables.T)]
