"""Colours in the syntaxes of XPS §15.2."""

import math
from collections.abc import Iterable, Sequence

from fixedpage.color import (
    DEVICE_CMYK,
    LINEAR_RGB,
    Color,
    DeviceN,
    IccBased,
    Indexed,
    Profile,
    Separation,
    cmyk_profile,
)
from fixedpage.color.srgb import clamp, srgb_to_lab, xyz_to_lab
from fixedpage.errors import Log
from fixedpage.formats.xps.write.resources import Resources

_CLASSES = ("scnr", "mntr", "prtr", "spac")  # M8.13
_CHANNELS = range(3, 9)
_UNNOTICED = 1.0  # a distance in CIELAB
_PROCESS_INKS = {"Cyan", "Magenta", "Yellow", "Black", "All", "None"}


def color_text(color: Color, resources: Resources, log: Log) -> str:
    """ContextColor or scRGB where sRGB would lose something of the colour, and else sRGB."""
    space, components, alpha = color.space, color.components, clamp(color.alpha)
    while isinstance(space, Indexed | Separation | DeviceN):
        if isinstance(space, Indexed):
            components = space.entry(round(clamp(components[0], *space.ranges[0])))
            space = space.base
            continue
        if not _PROCESS_INKS.issuperset(space.names if isinstance(space, DeviceN) else [space.name]):
            log.warn("Spot colours were replaced by their process equivalents.")
        components = tuple(space.tint(*map(clamp, components)))
        space = space.alternate
    profile = (
        space.profile if isinstance(space, IccBased) else cmyk_profile() if space is DEVICE_CMYK else None
    )
    if profile and _can_name(profile, len(components)) and not _is_within_srgb(profile, components, color):
        uri = resources.profile(profile)
        return f"ContextColor {uri} {_decimals([alpha, *map(clamp, components)])}"
    if space == LINEAR_RGB and any(not 0 <= value <= 1 for value in components):
        return f"sc#{_decimals([alpha, *components])}"
    opacity = round(alpha * 255)
    return (color.hex if opacity == 255 else f"#{opacity:02x}{color.hex[1:]}").upper()


def _can_name(profile: Profile, channels: int) -> bool:
    """XPS 1.0 wants three channels or more, and only those of a device run from 0 to 1."""
    fits = channels == profile.channels and channels in _CHANNELS and profile.signature not in ("Lab", "XYZ")
    return fits and profile.device_class in _CLASSES and not profile.is_srgb


def _is_within_srgb(profile: Profile, components: Sequence[float], color: Color) -> bool:
    """Then an RGB profile adds nothing. MuPDF would ignore it, and libgxps would give up the page."""
    if profile.signature != "RGB":
        return False
    import numpy as np

    from fixedpage.color.transform import to_xyz

    xyz = to_xyz(profile, None, np.clip([components], 0.0, 1.0))[0].tolist()
    return math.dist(xyz_to_lab(xyz), srgb_to_lab(color.rgb)) < _UNNOTICED


def _decimals(values: Iterable[float]) -> str:
    """Colours may have no exponents."""
    return ",".join(f"{value:.5f}".rstrip("0").rstrip(".") for value in values)
