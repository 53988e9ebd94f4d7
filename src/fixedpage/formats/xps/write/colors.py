"""Colours in the syntaxes of XPS §15.2."""

import math
from collections.abc import Iterable, Sequence

from fixedpage.color import LINEAR_RGB, Color, IccBased, Profile
from fixedpage.color.srgb import clamp, srgb_to_lab, xyz_to_lab
from fixedpage.errors import Log
from fixedpage.formats.xps.write.cmyk import ink_profile, process_components, process_space
from fixedpage.formats.xps.write.resources import Resources

_NOTICED = 2.0  # a distance in CIELAB


def color_text(color: Color, resources: Resources, log: Log) -> str:
    """ContextColor for CMYK, scRGB for what was given so, and else sRGB.

    Any other ContextColor would conform, but MuPDF misreads it and libgxps gives up the page.
    """
    space, alpha = process_space(color.space, log), clamp(color.alpha)
    components = process_components(color.space, color.components)
    if (profile := ink_profile(space)) and len(components) == profile.channels:
        return f"ContextColor {resources.profile(profile)} {_decimals([alpha, *map(clamp, components)])}"
    if space == LINEAR_RGB and any(not 0 <= value <= 1 for value in components):
        return f"sc#{_decimals([alpha, *components])}"
    if isinstance(space, IccBased) and _is_beyond_srgb(space.profile, components, color):
        log.warn("ICC colours that are neither CMYK nor within sRGB became the nearest sRGB colours.")
    opacity = round(alpha * 255)
    return (color.hex if opacity == 255 else f"#{opacity:02x}{color.hex[1:]}").upper()


def _is_beyond_srgb(profile: Profile, components: Sequence[float], color: Color) -> bool:
    if profile.signature != "RGB":
        return profile.signature not in ("GRAY", "Lab", "XYZ")
    if profile.is_srgb or not any(value <= 0 or value >= 1 for value in color.rgb):
        return False
    import numpy as np

    from fixedpage.color.transform import to_xyz

    xyz = to_xyz(profile, None, np.clip([components], 0.0, 1.0))[0].tolist()
    return math.dist(xyz_to_lab(xyz), srgb_to_lab(color.rgb)) > _NOTICED


def _decimals(values: Iterable[float]) -> str:
    """Colours may have no exponents."""
    return ",".join(f"{value:.5f}".rstrip("0").rstrip(".") for value in values)
