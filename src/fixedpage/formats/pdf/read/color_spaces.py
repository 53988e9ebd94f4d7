"""Colour spaces, with a resource dictionary's names and default spaces applied (ISO 32000-1 §8.6)."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fixedpage.color import (
    D50,
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    CalGray,
    CalRGB,
    ColorSpace,
    DeviceN,
    Function,
    IccBased,
    Indexed,
    Lab,
    Profile,
    Separation,
)
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.functions import read_function
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.model.typed_values import as_floats, as_integer, as_name, as_number, require_stream
from fixedpage.model.values import Dictionary, Name, Ref, Stream, Value, as_dictionary, as_list, direct

DEVICE_SPACES: dict[int, ColorSpace] = {1: DEVICE_GRAY, 3: DEVICE_RGB, 4: DEVICE_CMYK}
_DEVICE_CHANNELS = {
    "DeviceGray": 1,
    "G": 1,
    "DeviceRGB": 3,
    "RGB": 3,
    "DeviceCMYK": 4,
    "CMYK": 4,
    "CalCMYK": 4,
}
_DEFAULT_NAMES = {1: "DefaultGray", 3: "DefaultRGB", 4: "DefaultCMYK"}
_DEEPEST = 8


class PatternSpace(NamedTuple):
    """`base` is the space of the colour that an uncoloured pattern is given."""

    base: ColorSpace | None = None


class Spaces:
    """The colour spaces that one resource dictionary can name."""

    def __init__(
        self, pdf: Objects, named: Dictionary, cache: Cache[ColorSpace], export: Callable[[Value], Value]
    ) -> None:
        self._pdf = pdf
        self._named = named
        self._cache = cache
        self._export = export
        self._by_name: Cache[ColorSpace | PatternSpace] = Cache()
        self.device = dict(DEVICE_SPACES)
        """What the device spaces stand for, by their number of channels (§8.6.5.6)."""
        self.device |= dict(filter(None, map(self._default, _DEFAULT_NAMES)))

    @property
    def key(self) -> tuple[ColorSpace, ...]:
        """Equal for dictionaries in which the same object is the same space."""
        return tuple(self.device.values())

    def for_painting(self, name: Name) -> ColorSpace | PatternSpace:
        return self._by_name.get(name, lambda: self._for_painting(name))

    def read(self, value: Value, depth: int = 0) -> ColorSpace:
        if depth > _DEEPEST:
            raise InputError("A colour space contains itself.")
        if isinstance(value, Ref):
            return self._cache.get((value, self.key), lambda: self.read(value.value, depth + 1))
        if name := as_name(value):
            if name in _DEVICE_CHANNELS:
                return self.device[_DEVICE_CHANNELS[name]]
            if name not in self._named:
                raise InputError(f"The colour space {name} is missing.")
            return self.read(self._named[name], depth + 1)
        family, *rest = as_list(value) or [None]
        first, second, third, fourth = [*rest, None, None, None, None][:4]
        match as_name(family):
            case "CalGray" | "CalRGB" | "Lab" as name:
                return _calibrated(name, as_dictionary(first))
            case "ICCBased":
                return self._cache.get(
                    (first, "profile") if isinstance(first, Ref) else object(),
                    lambda: self._icc_based(first, depth),
                )
            case "Indexed" | "I":
                return self._indexed(self.read(first, depth + 1), as_integer(second, 255), direct(third))
            case "Separation":
                alternate = self.read(second, depth + 1)
                return Separation(as_name(first), alternate, self._tint(third, 1, alternate))
            case "DeviceN":
                names, alternate = tuple(map(as_name, as_list(first))), self.read(second, depth + 1)
                tint = self._tint(third, len(names), alternate)
                return DeviceN(names, alternate, tint, self._export(direct(fourth)))
            case name if name in _DEVICE_CHANNELS:
                return self.device[_DEVICE_CHANNELS[name]]
        raise InputError("A colour space is missing or of an unknown family.")

    def _default(self, channels: int) -> tuple[int, ColorSpace] | None:
        if _DEFAULT_NAMES[channels] not in self._named:
            return None
        try:
            space = self.read(self._named[_DEFAULT_NAMES[channels]])
        except InputError as error:
            self._pdf.warn(f"{_DEFAULT_NAMES[channels]} was ignored. {error}")
            return None
        return (channels, space) if space.channels == channels and not isinstance(space, Indexed) else None

    def _for_painting(self, value: Value) -> ColorSpace | PatternSpace:
        name = as_name(value)
        if name in self._named and name not in ("DeviceGray", "DeviceRGB", "DeviceCMYK", "Pattern"):
            value = self._named[name]
        family, *rest = as_list(value) or [value]
        if as_name(family) == "Pattern":
            return PatternSpace(self.read(rest[0]) if rest else None)
        return self.read(value)

    def _icc_based(self, value: Value, depth: int) -> ColorSpace:
        stream = require_stream(value, "A colour profile")
        channels = as_integer(stream.entries.get("N"))
        alternate = None
        if "Alternate" in stream.entries:
            try:
                alternate = self.read(stream.entries["Alternate"], depth + 1)
            except InputError:
                alternate = None
        try:
            profile = Profile.load(self._pdf.data(stream, "A colour profile"))
            if channels not in (0, profile.channels):
                raise InputError(
                    "The colour profile does not have the number of channels that it is said to."
                )
        except InputError as error:
            fallback = (
                alternate if alternate and alternate.channels == channels else DEVICE_SPACES.get(channels)
            )
            if fallback is None:
                raise
            self._pdf.warn(f"{error} Its alternate space was used.")
            return fallback
        is_usual = alternate is None or alternate.channels != profile.channels or alternate in self.key
        return IccBased(profile, alternate=None if is_usual else alternate)

    def _indexed(self, base: ColorSpace, highest: int, table: Value) -> Indexed:
        if isinstance(table, Stream):
            table = self._pdf.data(table, "A colour table")
        if not isinstance(table, bytes) or isinstance(base, Indexed):
            raise InputError("An indexed colour space has no table or no base.")
        size = (min(max(highest, 0), 255) + 1) * base.channels
        return Indexed(base, table[:size].ljust(size, b"\0"))

    def _tint(self, value: Value, inputs: int, alternate: ColorSpace) -> Function:
        tint = read_function(self._pdf, value)
        if (tint.inputs, tint.outputs) != (inputs, alternate.channels):
            raise InputError("The tint transform of a colour space does not fit its colorants.")
        return tint


def _calibrated(family: str, entries: Dictionary) -> ColorSpace:
    def numbers(key: str, default: tuple[float, ...]) -> tuple[float, ...]:
        found = as_floats(entries.get(key))
        return found if len(found) == len(default) else default

    white, black = numbers("WhitePoint", D50), numbers("BlackPoint", (0.0, 0.0, 0.0))
    white = white if min(white) > 0 else D50
    if family == "CalGray":
        return CalGray(white, black, as_number(entries.get("Gamma"), 1.0))
    if family == "Lab":
        return Lab(white, black, numbers("Range", Lab(white).range))
    return CalRGB(
        white, black, numbers("Gamma", CalRGB(white).gamma), numbers("Matrix", CalRGB(white).matrix)
    )


def initial_components(space: ColorSpace) -> tuple[float, ...]:
    """The colour that selecting a space sets (§8.6.8)."""
    if isinstance(space, Separation | DeviceN):
        return (1.0,) * space.channels
    if space.channels == 4:
        return 0.0, 0.0, 0.0, 1.0
    return tuple(min(max(0.0, low), high) for low, high in space.ranges)


def marks_nothing(space: ColorSpace) -> bool:
    """Whether all colorants are None (§8.6.6.4)."""
    if isinstance(space, Separation):
        return space.name == "None"
    return isinstance(space, DeviceN) and set(space.names) == {"None"}
