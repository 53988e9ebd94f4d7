"""Colour spaces: PDF's families (ISO 32000-1 §8.6), with ICC profiles of any number of channels.

Each has `channels`, `ranges` (a low and a high bound for each channel), `to_srgb` for one colour and
`to_srgb_array` for an array whose last axis holds the components. Components are clamped to `ranges`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from fixedpage.color.functions import Function
from fixedpage.color.profile import Profile
from fixedpage.color.srgb import D65, RGB, clamp, from_linear, lab_to_srgb, xyz_to_srgb
from fixedpage.errors import InputError

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

Ranges = tuple[tuple[float, float], ...]


class _Space:
    __slots__ = ()

    @property
    def channels(self) -> int:
        raise NotImplementedError

    @property
    def ranges(self) -> Ranges:
        return ((0.0, 1.0),) * self.channels

    def to_srgb(self, components: Sequence[float]) -> RGB:
        self._require(len(components))
        pairs = zip(components, self.ranges, strict=True)
        return self._convert([clamp(value, low, high) for value, (low, high) in pairs])

    def to_srgb_array(self, components: Array) -> Array:
        from fixedpage.color import arrays

        values = arrays.floats(components)
        self._require(values.shape[-1])
        low, high = zip(*self.ranges, strict=True)
        rgb = self._convert_array(arrays.clamp(values.reshape(-1, self.channels), low, high))
        return rgb.reshape(*values.shape[:-1], 3)

    def _require(self, count: int) -> None:
        if count != self.channels or not count:
            raise InputError(f"A colour has {count} components where its space has {self.channels}.")

    def _convert(self, values: list[float]) -> RGB:
        from fixedpage.color import arrays

        red, green, blue = self._convert_array(arrays.floats([values]))[0].tolist()
        return red, green, blue

    def _convert_array(self, values: Array) -> Array:
        raise NotImplementedError


@dataclass(frozen=True, slots=True)
class DeviceSpace(_Space):
    """Gray and RGB are taken as sRGB, and CMYK as a web offset press prints it. Use the three constants."""

    name: str

    def __reduce__(self) -> str:
        return "DEVICE_" + self.name.removeprefix("Device").upper()

    @property
    def channels(self) -> int:
        return {"DeviceGray": 1, "DeviceRGB": 3, "DeviceCMYK": 4}[self.name]

    def _convert(self, values: list[float]) -> RGB:
        if len(values) == 4:
            from fixedpage.color.press import cmyk_to_srgb

            return cmyk_to_srgb(values)
        return values[0], values[len(values) // 2], values[-1]

    def _convert_array(self, values: Array) -> Array:
        if self.channels == 4:
            from fixedpage.color.press import cmyk_to_srgb_array

            return cmyk_to_srgb_array(values)
        return values.repeat(3 // self.channels, axis=1)


DEVICE_GRAY = DeviceSpace("DeviceGray")
DEVICE_RGB = DeviceSpace("DeviceRGB")
DEVICE_CMYK = DeviceSpace("DeviceCMYK")


@dataclass(frozen=True, slots=True)
class CalGray(_Space):
    white: tuple[float, ...]
    black: tuple[float, ...] = (0.0, 0.0, 0.0)
    gamma: float = 1.0

    @property
    def channels(self) -> int:
        return 1

    def _convert(self, values: list[float]) -> RGB:
        gray = from_linear(values[0] ** max(self.gamma, 0.0))
        return gray, gray, gray

    def _convert_array(self, values: Array) -> Array:
        from fixedpage.color import arrays

        return arrays.from_linear(values ** max(self.gamma, 0.0)).repeat(3, axis=1)


@dataclass(frozen=True, slots=True)
class CalRGB(_Space):
    """`matrix` is in PDF's order: X, Y and Z of the first component, then of the second and third."""

    white: tuple[float, ...]
    black: tuple[float, ...] = (0.0, 0.0, 0.0)
    gamma: tuple[float, ...] = (1.0, 1.0, 1.0)
    matrix: tuple[float, ...] = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)

    @property
    def channels(self) -> int:
        return 3

    def _convert(self, values: list[float]) -> RGB:
        if self == LINEAR_RGB:
            return from_linear(values[0]), from_linear(values[1]), from_linear(values[2])
        return _Space._convert(self, values)

    def _convert_array(self, values: Array) -> Array:
        from fixedpage.color import arrays

        if self == LINEAR_RGB:
            return arrays.from_linear(values)
        if (len(self.white), len(self.gamma), len(self.matrix)) != (3, 3, 9):
            raise InputError("A CalRGB colour space has the wrong number of parameters.")
        matrix = arrays.adaptation(self.white) @ arrays.floats(self.matrix).reshape(3, 3).T
        light = values ** arrays.floats(self.gamma).clip(0).astype(values.dtype)
        return arrays.xyz_to_srgb(arrays.apply(matrix, light))


LINEAR_RGB = CalRGB(D65, matrix=(0.4124, 0.2126, 0.0193, 0.3576, 0.7152, 0.1192, 0.1805, 0.0722, 0.9505))
"""sRGB's primaries without its curve: scRGB, and SVG's linearRGB."""


@dataclass(frozen=True, slots=True)
class Lab(_Space):
    """`range` bounds a* and b*. The space's white is shown as the page's white."""

    white: tuple[float, ...]
    black: tuple[float, ...] = (0.0, 0.0, 0.0)
    range: tuple[float, ...] = (-100.0, 100.0, -100.0, 100.0)

    @property
    def channels(self) -> int:
        return 3

    @property
    def ranges(self) -> Ranges:
        if len(self.range) != 4:
            raise InputError("The range of a Lab colour space does not have four numbers.")
        return (0.0, 100.0), (self.range[0], self.range[1]), (self.range[2], self.range[3])

    def _convert(self, values: list[float]) -> RGB:
        return lab_to_srgb(values)

    def _convert_array(self, values: Array) -> Array:
        from fixedpage.color import arrays

        return arrays.xyz_to_srgb(arrays.lab_to_xyz(values))


@dataclass(frozen=True, slots=True)
class IccBased(_Space):
    """`intent` is a rendering intent by PDF's name ("RelativeColorimetric") or SVG's ("perceptual")."""

    profile: Profile
    intent: str | None = None
    alternate: ColorSpace | None = None

    @property
    def channels(self) -> int:
        return self.profile.channels

    @property
    def ranges(self) -> Ranges:
        if self.profile.signature == "Lab":
            return (0.0, 100.0), (-128.0, 127.0), (-128.0, 127.0)
        return ((0.0, 1.0),) * self.channels

    def _convert(self, values: list[float]) -> RGB:
        if self.profile.is_srgb:
            return values[0], values[1], values[2]
        from fixedpage.color.stages import through
        from fixedpage.color.transform import stages_to_xyz

        pairs = zip(values, self.ranges, strict=True)
        device = [(value - low) / (high - low) for value, (low, high) in pairs]
        return xyz_to_srgb(through(stages_to_xyz(self.profile, self.intent), device))

    def _convert_array(self, values: Array) -> Array:
        from fixedpage.color import arrays
        from fixedpage.color.transform import stages_to_xyz

        if self.profile.is_srgb:
            return values
        if self.profile.signature == "Lab":
            values = (values + (0, 128, 128)) / (100, 255, 255)  # noqa: RUF005
        return arrays.xyz_to_srgb(arrays.through(stages_to_xyz(self.profile, self.intent), values))


@dataclass(frozen=True, slots=True)
class Indexed(_Space):
    """`table` has a byte for each channel of each entry, spanning the ranges of `base`."""

    base: ColorSpace
    table: bytes

    @property
    def channels(self) -> int:
        return 1

    @property
    def ranges(self) -> Ranges:
        return ((0.0, float(max(len(self.table) // self.base.channels - 1, 0))),)

    def entry(self, index: int) -> tuple[float, ...]:
        """The components in `base` of one entry."""
        size = self.base.channels
        stored = self.table[index * size : (index + 1) * size].ljust(size, b"\0")
        pairs = zip(stored, self.base.ranges, strict=True)
        return tuple(low + (high - low) * byte / 255 for byte, (low, high) in pairs)

    def _convert(self, values: list[float]) -> RGB:
        return self.base.to_srgb(self.entry(round(values[0])))

    def _convert_array(self, values: Array) -> Array:
        from fixedpage.color import arrays

        entries = arrays.floats([self.entry(index) for index in range(int(self.ranges[0][1]) + 1)])
        palette = self.base.to_srgb_array(entries).astype(values.dtype)
        return arrays.floats(palette[values[:, 0].round().astype(int)])


@dataclass(frozen=True, slots=True)
class Separation(_Space):
    """One spot colorant. `tint` takes its amount to components in `alternate`."""

    name: str
    alternate: ColorSpace
    tint: Function

    @property
    def channels(self) -> int:
        return 1

    def _convert(self, values: list[float]) -> RGB:
        return self.alternate.to_srgb(self.tint(*values))

    def _convert_array(self, values: Array) -> Array:
        return self.alternate.to_srgb_array(self.tint.map(values))


@dataclass(frozen=True, slots=True)
class DeviceN(_Space):
    """Several colorants. `attributes` is PDF's attributes dictionary as plain values, and is opaque here."""

    names: tuple[str, ...]
    alternate: ColorSpace
    tint: Function
    attributes: object = field(default=None, hash=False)

    @property
    def channels(self) -> int:
        return len(self.names)

    def _convert(self, values: list[float]) -> RGB:
        return self.alternate.to_srgb(self.tint(*values))

    def _convert_array(self, values: Array) -> Array:
        return self.alternate.to_srgb_array(self.tint.map(values))


ColorSpace: TypeAlias = DeviceSpace | CalGray | CalRGB | Lab | IccBased | Indexed | Separation | DeviceN
