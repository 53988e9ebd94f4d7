"""Spot colours as ICC profiles that name their inks and give their tints (XPS §15.2.4, §15.2.5)."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING

from fixedpage import budget
from fixedpage.color import CalRGB, ColorSpace, DeviceN, IccBased, Lab, Profile, Separation
from fixedpage.errors import Log
from fixedpage.limits import MAX_NAMED_COLOR_PROFILES

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

Inks = Separation | DeviceN

PROCESS_INKS = frozenset(["Cyan", "Magenta", "Yellow", "Black", "All", "None"])
MAX_CHANNELS = 8  # XPS §15.1.8

_STEPS = {1: 65, 2: 17, 3: 17, 4: 9, 5: 7, 6: 5, 7: 4, 8: 3}
"""The points along each side of a table, by its number of channels."""
_LONGEST_COLORANT_NAME = 31


def ink_names(space: Inks) -> tuple[str, ...]:
    return space.names if isinstance(space, DeviceN) else (space.name,)


def has_spot_colors(space: Inks) -> bool:
    return not PROCESS_INKS.issuperset(ink_names(space))


class NamedColors:
    """Makes the profiles of one package, each once."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._profiles: dict[tuple[Inks, tuple[int, ...], int], Profile] = {}

    def profile(self, space: Inks, channels: tuple[int, ...], padding: int = 0) -> Profile | None:
        """For these channels of the space, the others being zero, and then `padding` that mean nothing.

        None if XPS cannot name them, or the package has too many such profiles.
        """
        names = [ink_names(space)[channel] for channel in channels]
        if len(names) > MAX_CHANNELS or "None" in names or "All" in names:
            return None
        key = space, channels, padding
        if key not in self._profiles:
            if len(self._profiles) >= MAX_NAMED_COLOR_PROFILES:
                return None
            budget.spend()
            self._profiles[key] = _ink_profile(space, channels, self._in_ascii(names) + [""] * padding)
        return self._profiles[key]

    def _in_ascii(self, names: list[str]) -> list[str]:
        """M8.36. A colorant table has little room, but a lone ink is named by the profile's description."""
        length = _LONGEST_COLORANT_NAME if len(names) > 1 else None
        written = [name.encode("ascii", "replace").decode()[:length] or "?" for name in names]
        if written != names:
            self._log.warn(
                "The names of some spot colours were changed, since XPS needs them short and in ASCII."
            )
        return written


def _ink_profile(space: Inks, channels: tuple[int, ...], names: list[str]) -> Profile:
    import numpy as np

    from fixedpage.color import arrays
    from fixedpage.color.profile_writer import lab_lut, lab_numbers, profile_data

    def lab(tints: Array) -> Array:
        components = np.zeros((len(tints), space.channels), np.float32)
        components[:, channels] = tints[:, : len(channels)]
        return arrays.xyz_to_lab(unclipped_xyz(space, components))

    count = len(names)
    steps = _STEPS[count]
    table = lab_lut(count, steps, lab(arrays.lattice(steps, count)))
    colorants = b"clrt" + struct.pack(">4xI", count)
    for name, solid in zip(names, lab_numbers(lab(np.eye(count))), strict=True):
        colorants += struct.pack(">32s3H", name[:_LONGEST_COLORANT_NAME].encode(), *solid)
    tags = {"A2B0": table, "A2B1": table, "clrt": colorants}
    if count > 1:
        return Profile.load(profile_data(", ".join(filter(None, names)), b"scnr%dCLRLab " % count, tags))
    # ICC requires a gray curve, which XPS does not use (M8.19).
    tags["kTRC"] = b"curv" + struct.pack(">4xI2H", 2, 0xFFFF, 0)
    return Profile.load(profile_data(names[0], b"scnrGRAYLab ", tags))


def unclipped_xyz(space: ColorSpace, components: Array) -> Array:
    """What colours [count, channels] look like, even beyond the gamut of sRGB."""
    from fixedpage.color import arrays
    from fixedpage.color.transform import stages_to_xyz

    low, high = zip(*space.ranges, strict=True)
    values = arrays.clamp(arrays.floats(components), low, high)
    if isinstance(space, Separation | DeviceN):
        return unclipped_xyz(space.alternate, space.tint.map(values))
    if isinstance(space, Lab) or (isinstance(space, IccBased) and space.profile.signature == "Lab"):
        return arrays.lab_to_xyz(values)
    if isinstance(space, IccBased):
        return arrays.through(stages_to_xyz(space.profile, space.intent), values)
    if isinstance(space, CalRGB) and (len(space.white), len(space.gamma), len(space.matrix)) == (3, 3, 9):
        matrix = arrays.adaptation(space.white) @ arrays.floats(space.matrix).reshape(3, 3).T
        return arrays.apply(matrix, values ** arrays.floats(space.gamma).clip(0))
    return arrays.srgb_to_xyz(space.to_srgb_array(values))
