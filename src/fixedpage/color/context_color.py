"""Colours that are given through a profile, and their equivalents in the spaces that PDF has."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from fixedpage.color.color import Color
from fixedpage.color.functions import Calculator, Exponential, Sampled
from fixedpage.color.interpolation import scrgb
from fixedpage.color.profile import NamedColor, Profile
from fixedpage.color.spaces import (
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    ColorSpace,
    DeviceN,
    IccBased,
    Indexed,
    Separation,
)
from fixedpage.color.srgb import clamp, xyz_to_srgb
from fixedpage.errors import InputError

_PDF_SIGNATURES = ("GRAY", "RGB", "CMYK", "Lab")  # ISO 32000-1 table 68
_PDF_CLASSES = ("scnr", "mntr", "prtr", "spac")
_PROCESS_NAMES = {"cyan", "magenta", "yellow", "black", "red", "green", "blue", "gray", *"cmykrgb"}
_TINT_STEPS = {1: 256, 2: 41, 3: 21, 4: 11, 5: 9, 6: 6, 7: 5, 8: 4, 9: 3, 10: 3}
_MAX_DEVICEN_COLORANTS = 32
_MAX_SPOTS_IN_TINT_TABLE = 4  # for more, a table is too coarse; `pdf_color` names them instead


def fits_pdf(space: ColorSpace) -> bool:
    """Whether PDF can hold the space as it is."""
    if isinstance(space, IccBased):
        return space.profile.signature in _PDF_SIGNATURES and space.profile.device_class in _PDF_CLASSES
    if isinstance(space, Indexed):
        return fits_pdf(space.base)
    return not isinstance(space, Separation | DeviceN) or fits_pdf(space.alternate)


def pdf_space(space: ColorSpace) -> ColorSpace:
    """`space` itself if PDF can hold it, else an equivalent that takes the same components."""
    if fits_pdf(space):
        return space
    if isinstance(space, Indexed):
        return replace(space, base=pdf_space(space.base))
    if isinstance(space, IccBased):
        names = space.profile.colorant_names
    else:
        assert isinstance(space, Separation | DeviceN)
        names = space.names if isinstance(space, DeviceN) else (space.name,)
    return _sampled(space, names, tuple(range(space.channels)))


def pdf_color(color: Color) -> Color:
    """`color` in a space that PDF can hold, and exact there even where `pdf_space` only comes near.

    A table for many inks is coarse, and viewers interpolate it in different ways. So the colour gets its own
    space, with just the inks that it uses and a table that spans from none of them to their amounts.
    """
    space = color.space
    if space is None or fits_pdf(space):
        return color
    if not isinstance(space, IccBased):
        return color._replace(space=pdf_space(space))
    used = tuple(index for index, value in enumerate(color.components) if value > 0) or (0,)
    names = tuple(space.profile.colorant_names[index] for index in used)
    amounts = tuple(clamp(color.components[index]) for index in used)
    held = _sampled(space, names, used, amounts if len(used) > 1 else None)
    return Color(color.rgb, color.alpha, held, amounts)


@lru_cache(maxsize=256)
def _sampled(
    space: ColorSpace,
    names: tuple[str, ...],
    channels: tuple[int, ...],
    amounts: tuple[float, ...] | None = None,
) -> Separation | DeviceN:
    """Some channels of `space` as colorants, the others being zero, with a table of their sRGB values.

    With `amounts`, the table is one cell whose far corner they are.
    """
    import numpy as np

    from fixedpage.color.arrays import lattice

    count = len(channels)
    if count > 16:
        raise InputError("A colour space has too many colorants.")
    steps = 2 if amounts else _TINT_STEPS.get(count, 2)
    points = np.zeros((steps**count, space.channels), np.float32)
    points[:, channels] = lattice(steps, count)[:, ::-1] * np.array(amounts or 1)
    samples = (space.to_srgb_array(points) * 255).round().astype(np.uint8).tobytes()
    # Reach the corner a little early, lest a rounded amount fall just short of it.
    encode = tuple(end for amount in amounts or () for end in (0.0, 1 / max(amount - 0.001, 0.0001)))
    tint = Sampled((0.0, 1.0) * count, (0.0, 1.0) * 3, (steps,) * count, 8, samples, encode)
    return Separation(names[0], DEVICE_RGB, tint) if count == 1 else DeviceN(names, DEVICE_RGB, tint)


def named_color(profile: Profile, name: str, tint: float = 1.0) -> Color | None:
    """A colour of a named-colour profile as a `Separation`, or None if the profile lacks the name.

    The name may come with or without the profile's prefix and suffix, in any letter case.
    """
    entry = profile.named_colors.get(name) or _by_folded_name(profile).get(name.casefold())
    return entry and Color.of(_inks(profile, (entry,)), (clamp(tint),))


@lru_cache(maxsize=8)
def _by_folded_name(profile: Profile) -> dict[str, NamedColor]:
    entries = profile.named_colors.values()
    return {name.casefold(): entry for entry in entries for name in (entry.name, _full_name(profile, entry))}


def _full_name(profile: Profile, entry: NamedColor) -> str:
    prefix, suffix = profile.name_affixes
    return prefix + entry.name + suffix


@lru_cache(maxsize=256)
def _inks(profile: Profile, entries: tuple[NamedColor, ...]) -> Separation | DeviceN:
    """Inks of which only the full strength is known. Tints run evenly from white, and overprints multiply."""
    names = tuple(_full_name(profile, entry) for entry in entries)
    solids = [xyz_to_srgb(entry.xyz) for entry in entries]
    count = len(entries)
    if count == 1:
        return Separation(names[0], DEVICE_RGB, Exponential((0.0, 1.0), (1.0, 1.0, 1.0), solids[0], 1.0))
    words = []
    for channel in range(3):
        words.append("1")
        for index, solid in enumerate(solids):
            words.append(f"{count - index + channel} index {solid[channel] - 1:.5f} mul 1 add mul")
    code = "{ " + " ".join([*words, f"{count + 3} 3 roll", *["pop"] * count]) + " }"
    return DeviceN(names, DEVICE_RGB, Calculator((0.0, 1.0) * count, (0.0, 1.0) * 3, code.encode()))


def profile_space(profile: Profile, channels: int) -> ColorSpace:
    """The space that a profile gives to so many channels. Raises `InputError` if it does not fit them."""
    if entries := _tint_entries(profile):
        if channels <= min(len(entries), _MAX_DEVICEN_COLORANTS):
            return _inks(profile, entries[:channels])
    elif channels == profile.channels:
        if channels == 1 and "A2B1" in profile.tags and _is_chromatic(IccBased(profile)):  # XPS §15.2.5
            return _sampled(IccBased(profile), (profile.description or profile.colorant_names[0],), (0,))
        return IccBased(profile)
    own = len(entries) or profile.channels
    raise InputError(f"The colour profile is for {own} channels, not for {channels}.")


def _tint_entries(profile: Profile) -> tuple[NamedColor, ...]:
    """The colours of a profile that has names and no tables."""
    if profile.has_tables or "kTRC" in profile.tags or "rTRC" in profile.tags:
        return ()
    return tuple(profile.named_colors.values()) or profile.colorants


@lru_cache(maxsize=32)
def _is_chromatic(space: IccBased) -> bool:
    """Whether a one-channel profile describes an ink: it has a hue, or darkens as its value grows."""
    none, full = space.to_srgb((0.0,)), space.to_srgb((1.0,))
    return sum(full) < sum(none) or any(max(rgb) - min(rgb) > 0.05 for rgb in (none, full))


def context_color(profile: Profile | None, components: Sequence[float], alpha: float = 1.0) -> Color:
    """XPS's ContextColor (§15.2). Raises `InputError` if the components do not fit the profile.

    Without a profile it gives the default that §15.2 prescribes in place of an unusable one.
    """
    values, alpha = tuple(map(clamp, components)), clamp(alpha)
    if not values:
        raise InputError("A ContextColor has no channel values.")
    if profile is None:
        if len(values) == 3:  # M8.48
            return scrgb(values[0], values[1], values[2], alpha)
        space = DEVICE_CMYK if len(values) >= 4 else DEVICE_GRAY
        return Color.of(space, values[: space.channels], alpha)
    return _profiled(profile, values).with_alpha(alpha)


@lru_cache(maxsize=4096)
def _profiled(profile: Profile, values: tuple[float, ...]) -> Color:
    # XPS 1.0 pads colours and profiles of one or two channels to three, with zeros and with empty names.
    channels = len(_tint_entries(profile)) or profile.channels
    names = [colorant.name for colorant in profile.colorants]
    if not any(values[channels:]):
        values = values[:channels]
    if len(names) == channels and not any(names[len(values) :]):
        values += (0.0,) * (channels - len(values))
    space = profile_space(profile, len(values))
    if not isinstance(space, IccBased):
        return Color.of(space, values)
    color = Color.of(
        space, [low + value * (high - low) for value, (low, high) in zip(values, space.ranges, strict=True)]
    )
    if len(names) == channels and not any(name.lower() in _PROCESS_NAMES for name in names):
        used = tuple(index for index, value in enumerate(values) if value) or (0,)
        spots = tuple(names[index] for index in used)
        if len(set(spots) - {"", "All", "None"}) == len(spots) <= _MAX_SPOTS_IN_TINT_TABLE:
            return Color(color.rgb, 1.0, _sampled(space, spots, used), tuple(values[index] for index in used))
    return color
