"""Colours in the syntaxes of XPS §15.2."""

from collections.abc import Iterable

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
from fixedpage.color.srgb import clamp
from fixedpage.errors import Log
from fixedpage.formats.xps.write.resources import Resources

_CLASSES = ("scnr", "mntr", "prtr", "spac")  # M8.13
_CHANNELS = range(3, 9)
_PROCESS_INKS = {"Cyan", "Magenta", "Yellow", "Black", "All", "None"}


def color_text(color: Color, resources: Resources, log: Log) -> str:
    """ContextColor where a profile describes the colour, scRGB where sRGB cannot reach it, or else sRGB."""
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
    if profile and _is_worth_naming(profile) and len(components) == profile.channels:
        uri = resources.profile(profile)
        return f"ContextColor {uri} {_decimals([alpha, *map(clamp, components)])}"
    if space == LINEAR_RGB and any(not 0 <= value <= 1 for value in components):
        return f"sc#{_decimals([alpha, *components])}"
    opacity = round(alpha * 255)
    return (color.hex if opacity == 255 else f"#{opacity:02x}{color.hex[1:]}").upper()


def _is_worth_naming(profile: Profile) -> bool:
    """XPS 1.0 wants three channels or more, and only those of a device run from 0 to 1."""
    fits = profile.channels in _CHANNELS and profile.signature not in ("Lab", "XYZ")
    return fits and profile.device_class in _CLASSES and not profile.is_srgb


def _decimals(values: Iterable[float]) -> str:
    """Colours may have no exponents."""
    return ",".join(f"{value:.5f}".rstrip("0").rstrip(".") for value in values)
