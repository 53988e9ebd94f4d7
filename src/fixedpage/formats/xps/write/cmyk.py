"""CMYK with its profile: the one colour beyond sRGB that every consumer draws (XPS §15.2.3, §15.3.4)."""

import io
from collections.abc import Sequence

from fixedpage.color import (
    DEVICE_CMYK,
    ColorSpace,
    DeviceN,
    IccBased,
    Indexed,
    Profile,
    Separation,
    cmyk_profile,
)
from fixedpage.color.srgb import clamp
from fixedpage.errors import Log
from fixedpage.formats.xps.write.named_colors import MAX_CHANNELS, has_spot_colors
from fixedpage.images import ImageFile, Samples
from fixedpage.images.file import DEFAULT_DPI

OPTION_HINT = "--context-colors keeps them, but not every viewer can show the result."

_CLASSES = ("scnr", "mntr", "prtr", "spac")  # M8.13
_TIFF_TAGS = {317: 2, 332: 1, 334: 4}  # Predictor, InkSet, NumberOfInks


def process_space(space: ColorSpace | None, log: Log, *, offer_option: bool) -> ColorSpace | None:
    """The space beneath any palette and spot colours."""
    while isinstance(space, Indexed | Separation | DeviceN):
        if isinstance(space, Indexed):
            space = space.base
            continue
        if has_spot_colors(space):
            message = "Spot colours were replaced by their process equivalents."
            log.warn(f"{message} {OPTION_HINT}" if offer_option else message)
        space = space.alternate
    return space


def process_components(space: ColorSpace | None, components: Sequence[float]) -> Sequence[float]:
    """The same colour in the `process_space`."""
    if isinstance(space, Indexed):
        return process_components(space.base, space.entry(round(clamp(components[0], *space.ranges[0]))))
    if isinstance(space, Separation | DeviceN):
        return process_components(space.alternate, space.tint(*map(clamp, components)))
    return components


def is_allowed(profile: Profile) -> bool:
    """Whether XPS may hold the profile (M8.12, M8.13)."""
    return profile.device_class in _CLASSES and profile.channels <= MAX_CHANNELS


def ink_profile(space: ColorSpace | None) -> Profile | None:
    """The profile of a CMYK space."""
    if isinstance(space, IccBased) and space.profile.signature == "CMYK":
        return space.profile if is_allowed(space.profile) else None
    return cmyk_profile() if space is DEVICE_CMYK else None


def has_plain_inks(samples: Samples) -> bool:
    """Whether `tiff` takes these samples, given that their process space is CMYK."""
    return ink_profile(samples.space) is not None or (samples.space.channels == 1 and samples.bits <= 8)


def tiff(samples: Samples, profile: Profile, factor: int) -> ImageFile:
    """Each pixel is repeated `factor` times each way. CMYK JPEG is not to be used (S2.7)."""
    import numpy as np
    from PIL import Image

    from fixedpage.images.decode import decode

    ranges = (samples.decode or samples.default_decode)[: 2 * samples.space.channels]
    levels = np.linspace(ranges[::2], ranges[1::2], 1 << samples.bits)
    if samples.space.channels == 1:
        levels = np.array([process_components(samples.space, level) for level in levels.tolist()])
    tables, stored = (levels.clip(0, 1) * 255 + 0.5).astype(np.uint8), decode(samples)
    plates = [Image.fromarray(tables[:, ink][stored[..., ink % stored.shape[2]]]) for ink in range(4)]
    pixels, file = Image.merge("CMYK", plates), io.BytesIO()
    pixels.resize((pixels.width * factor, pixels.height * factor), Image.Resampling.NEAREST).save(
        file, "TIFF", compression="tiff_lzw", dpi=DEFAULT_DPI, icc_profile=profile.data, tiffinfo=_TIFF_TAGS
    )
    return ImageFile(file.getvalue(), "tiff")
