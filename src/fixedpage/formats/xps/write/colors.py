"""Colours in the syntaxes of XPS §15.2."""

import math
from collections.abc import Iterable, Sequence

from fixedpage.color import LINEAR_RGB, CalRGB, Color, DeviceN, IccBased, Indexed, Lab, Profile, Separation
from fixedpage.color.srgb import XYZ_TO_LINEAR, apply, clamp, srgb_to_lab, xyz_to_lab
from fixedpage.errors import Log
from fixedpage.formats.xps.names import XPS
from fixedpage.formats.xps.write.cmyk import (
    OPTION_HINT,
    ink_profile,
    is_allowed,
    process_components,
    process_space,
)
from fixedpage.formats.xps.write.named_colors import has_spot_colors, unclipped_xyz
from fixedpage.formats.xps.write.resources import Resources

_NOTICED = 2.0  # a distance in CIELAB
_INKLESS = ("GRAY", "RGB", "Lab", "XYZ")
_LEAST_CHANNELS_IN_XPS = 3  # S8.4


def color_text(color: Color, resources: Resources, log: Log) -> str:
    """ContextColor for CMYK, scRGB for what was given so, and else sRGB.

    Any other ContextColor conforms too, but is written only if `resources.named_colors` asks for it,
    because MuPDF misreads it and libgxps gives up the page.
    """
    alpha, keeps_all = clamp(color.alpha), resources.named_colors is not None
    if text := _named_color(color, resources):
        return text
    space = process_space(color.space, log, offer_option=not keeps_all)
    components = process_components(color.space, color.components)
    if (profile := ink_profile(space)) and len(components) == profile.channels:
        return _context_color(profile, alpha, components, resources)
    if space == LINEAR_RGB and any(not 0 <= value <= 1 for value in components):
        return f"sc#{_decimals([alpha, *components])}"
    if keeps_all and isinstance(space, IccBased) and is_allowed(space.profile) and not space.profile.is_srgb:
        shares = [
            (value - low) / (high - low) for value, (low, high) in zip(components, space.ranges, strict=False)
        ]
        return _context_color(space.profile, alpha, shares, resources)

    xyz = _beyond_srgb(space, components, color) if isinstance(space, IccBased | Lab | CalRGB) else None
    if xyz and keeps_all:
        return f"sc#{_decimals([alpha, *apply(XYZ_TO_LINEAR, xyz)])}"
    if xyz or (isinstance(space, IccBased) and space.profile.signature not in _INKLESS):
        message = "Colours that are neither CMYK nor within sRGB became the nearest sRGB colours."
        log.warn(message if keeps_all else f"{message} {OPTION_HINT}")
    opacity = round(alpha * 255)
    return (color.hex if opacity == 255 else f"#{opacity:02x}{color.hex[1:]}").upper()


def _named_color(color: Color, resources: Resources) -> str | None:
    """Its profile has only the inks that the colour uses, so that the table can be a fine one."""
    space, tints = color.space, color.components
    if resources.named_colors is None:
        return None
    if isinstance(space, Indexed):
        tints = space.entry(round(clamp(tints[0], *space.ranges[0])))
        space = space.base
    if not isinstance(space, Separation | DeviceN) or not has_spot_colors(space):
        return None
    used = tuple(channel for channel, tint in enumerate(tints) if tint > 0) or (0,)
    profile = resources.named_colors.profile(space, used)
    if profile is None:
        return None
    return _context_color(profile, clamp(color.alpha), [tints[channel] for channel in used], resources)


def _context_color(profile: Profile, alpha: float, components: Sequence[float], resources: Resources) -> str:
    channels = list(map(clamp, components))
    if resources.dialect is XPS:
        channels += [0.0] * (_LEAST_CHANNELS_IN_XPS - len(channels))
    return f"ContextColor {resources.profile(profile)} {_decimals([alpha, *channels])}"


def _beyond_srgb(
    space: IccBased | Lab | CalRGB, components: Sequence[float], color: Color
) -> list[float] | None:
    """The colour's XYZ, if sRGB has nothing near it."""
    if space == LINEAR_RGB or (isinstance(space, IccBased) and space.profile.is_srgb):
        return None
    if all(0 < value < 1 for value in color.rgb):
        return None
    from fixedpage.color.arrays import floats

    xyz: list[float] = unclipped_xyz(space, floats([components]))[0].tolist()
    return xyz if math.dist(xyz_to_lab(xyz), srgb_to_lab(color.rgb)) > _NOTICED else None


def _decimals(values: Iterable[float]) -> str:
    """Colours may have no exponents."""
    return ",".join(f"{value:.5f}".rstrip("0").rstrip(".") for value in values)
