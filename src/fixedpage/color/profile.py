"""An ICC profile's header, tags and names (ICC.1:2010). `transform` evaluates its tables."""

import hashlib
import struct
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from fixedpage.color.srgb import LINEAR_TO_XYZ, RGB, lab_to_xyz, to_linear
from fixedpage.color.tone_curves import read_curve
from fixedpage.errors import InputError
from fixedpage.limits import MAX_ICC_TAGS

_CHANNELS = {
    "GRAY": 1,
    "CMYK": 4,
    **dict.fromkeys(["RGB", "XYZ", "Lab", "Luv", "YCbr", "Yxy", "HSV", "HLS", "CMY"], 3),
    **{form.format(count): count for count in range(1, 16) for form in ("{:X}CLR", "MCH{:X}")},
}
_MATRIX_TAGS = ("rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC", "bTRC")
_TABLE_TAGS = ("A2B0", "A2B1", "A2B2")


class NamedColor(NamedTuple):
    """A colour or colorant that a profile names. `xyz` is relative to D50; `device` may be empty."""

    name: str
    xyz: RGB
    device: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Profile:
    """An ICC profile that can take colours to sRGB. Profiles are equal when their bytes are."""

    key: str
    """A hash of `data`."""
    data: bytes = field(compare=False, repr=False)
    signature: str = field(compare=False)
    """The data colour space, such as "GRAY", "RGB", "CMYK" or "6CLR"."""
    device_class: str = field(compare=False)
    """Such as "scnr", "mntr", "prtr", "spac" or "nmcl"."""
    version: tuple[int, int] = field(compare=False)
    tags: dict[str, slice] = field(compare=False, repr=False)

    @staticmethod
    def load(data: bytes) -> "Profile":
        """Read a profile, or raise `InputError`. The same bytes give the same object while it is in use."""
        return _load(bytes(data))

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return Profile.load, (self.data,)

    def tag(self, name: str) -> bytes:
        """The data of a tag, which is empty if the profile lacks it."""
        return self.data[self.tags[name]] if name in self.tags else b""

    @property
    def channels(self) -> int:
        return _CHANNELS[self.signature]

    @property
    def connects_in_lab(self) -> bool:
        """Whether the profile connection space is CIELAB rather than XYZ."""
        return self.data[20:24] == b"Lab "

    @property
    def has_tables(self) -> bool:
        return any(name in self.tags for name in _TABLE_TAGS)

    @property
    def is_srgb(self) -> bool:
        """Whether its primaries and curves are sRGB's, whatever it calls itself."""
        return _is_srgb(self)

    @property
    def description(self) -> str:
        data = self.tag("desc")
        if data[:4] != b"mluc":
            return _text(data[12:])
        size, start = int.from_bytes(data[20:24]), int.from_bytes(data[24:28])
        return data[start : start + size].decode("utf-16-be", "replace").rstrip("\0")

    @property
    def colorants(self) -> tuple[NamedColor, ...]:
        """The entries of the colorant table, if it has one."""
        data = self.tag("clrt")
        count = min(int.from_bytes(data[8:12]), (len(data) - 12) // 38)
        return tuple(self._entry(data, 12 + 38 * index, 0) for index in range(count))

    @property
    def colorant_names(self) -> tuple[str, ...]:
        """A distinct name for each channel: the profile's own, or else a made-up one."""
        names = tuple(colorant.name for colorant in self.colorants)
        if len(set(names) - {"", "All", "None"}) == len(names) == self.channels:
            return names
        if self.signature in ("CMYK", "CMY"):
            return ("Cyan", "Magenta", "Yellow", "Black")[: self.channels]
        return tuple(f"Colorant {number} of {self.key[:8]}" for number in range(1, self.channels + 1))

    @property
    def named_colors(self) -> dict[str, NamedColor]:
        """The colours of a named-colour profile by their root names, in the profile's order."""
        return _named_colors(self)

    @property
    def name_affixes(self) -> tuple[str, str]:
        """The prefix and suffix that complete each root name of `named_colors`."""
        data = self.tag("ncl2")
        return _text(data[20:52]), _text(data[52:84])

    def xyz(self, name: str) -> RGB | None:
        """The value of an XYZ tag."""
        data = self.tag(name)
        if len(data) < 20:
            return None
        x, y, z = struct.unpack_from(">3i", data, 8)
        return x / 65536, y / 65536, z / 65536

    def _entry(self, data: bytes, start: int, coordinates: int) -> NamedColor:
        first, second, third, *device = struct.unpack_from(f">{3 + coordinates}H", data, start + 32)
        if self.connects_in_lab:
            xyz = lab_to_xyz((first / 652.8, second / 256 - 128, third / 256 - 128))
        else:
            xyz = first / 32768, second / 32768, third / 32768
        return NamedColor(_text(data[start : start + 32]), xyz, tuple(value / 65535 for value in device))


def _text(data: bytes) -> str:
    return data.partition(b"\0")[0].decode("latin-1")


@lru_cache(maxsize=32)
def _load(data: bytes) -> Profile:
    if len(data) < 132 or data[36:40] != b"acsp":
        raise InputError("The colour profile is not an ICC profile.")
    count = int.from_bytes(data[128:132])
    if count > MAX_ICC_TAGS or 132 + 12 * count > len(data):
        raise InputError("The colour profile's table of tags is cut short.")
    tags = {}
    for name, start, size in struct.iter_unpack(">4sII", data[132 : 132 + 12 * count]):
        # Microsoft's own samples give their description a size that overruns the profile.
        if start + size > len(data) and name.decode("latin-1") in (
            *_MATRIX_TAGS,
            *_TABLE_TAGS,
            "kTRC",
            "ncl2",
        ):
            raise InputError("The colour profile is cut short.")
        tags[name.decode("latin-1")] = slice(start, start + size)
    signature, device_class = _text(data[16:20]).strip(), _text(data[12:16])
    if device_class == "nmcl" and signature not in _CHANNELS:
        signature = "1CLR"  # a named-colour profile need not have device values
    if signature not in _CHANNELS:
        raise InputError(f"The colour profile has the unknown colour space {signature!r}.")
    key = hashlib.sha256(data).hexdigest()[:32]
    profile = Profile(key, data, signature, device_class, (data[8], data[9] >> 4), tags)
    needed = {"GRAY": ("kTRC",), "RGB": _MATRIX_TAGS}.get(signature, ("A2B0",))
    usable = profile.has_tables or all(name in tags for name in needed)
    if data[20:24] not in (b"Lab ", b"XYZ ") or not (usable or "ncl2" in tags or "clrt" in tags):
        raise InputError("The colour profile does not say what its colours look like.")
    if not all(_table_fits(profile.tag(name), profile.channels) for name in _TABLE_TAGS if name in tags):
        raise InputError("The colour profile has a broken lookup table.")
    return profile


def _table_fits(data: bytes, channels: int) -> bool:
    """What can be checked of a lookup table without reading it."""
    if len(data) < 32 or tuple(data[8:10]) != (channels, 3):
        return False
    size = {b"mft1": 1, b"mft2": 2}.get(data[:4])
    return 0 < 3 * size * data[10] ** channels < len(data) if size else data[:4] == b"mAB "


@lru_cache(maxsize=32)
def _is_srgb(profile: Profile) -> bool:
    if profile.signature != "RGB" or profile.has_tables or not set(_MATRIX_TAGS) <= profile.tags.keys():
        return False
    for letter, expected in zip("rgb", zip(*LINEAR_TO_XYZ, strict=True), strict=True):
        primary = profile.xyz(letter + "XYZ")
        if not primary or any(abs(a - b) > 0.002 for a, b in zip(primary, expected, strict=True)):
            return False
        try:
            curve = read_curve(profile.tag(letter + "TRC"))[0]
        except InputError:
            return False
        if any(abs(curve(level) - to_linear(level)) > 0.001 for level in (0, 0.05, 0.1, 0.25, 0.5, 0.75, 1)):
            return False
    return True


@lru_cache(maxsize=32)
def _named_colors(profile: Profile) -> dict[str, NamedColor]:
    data = profile.tag("ncl2")
    coordinates = int.from_bytes(data[16:20])
    size = 38 + 2 * coordinates
    count = min(int.from_bytes(data[12:16]), (len(data) - 84) // size)
    colors = (profile._entry(data, 84 + size * index, coordinates) for index in range(count))
    return {color.name: color for color in colors}
