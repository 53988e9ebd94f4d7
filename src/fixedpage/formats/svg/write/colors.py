"""ICC, named and device colours, each after its sRGB fallback (SVG Print §5.2)."""

import re
import struct
from collections.abc import Callable

from fixedpage.color import (
    D50,
    DEVICE_CMYK,
    DEVICE_GRAY,
    Color,
    ColorSpace,
    DeviceN,
    IccBased,
    Indexed,
    Separation,
    srgb_to_lab,
)
from fixedpage.formats.svg.names import DEVICE_ADDRESSES, INKS, RENDERING_INTENTS
from fixedpage.formats.svg.spot_colors import ink_attributes
from fixedpage.formats.svg.write.markup import Attributes, content_name, data_uri, element, number

_PROFILE_TYPE = "application/vnd.iccprofile"
_INTENTS = {spelling: name for name, pdf in RENDERING_INTENTS.items() for spelling in (name, pdf) if pdf}
_PROFILE_NAME = re.compile(r"[\w#+./-]([\w#+./ -]{0,29}[\w#+./-])?", re.ASCII)
"""A name that fits both an ICC profile and the syntax of paint."""


class Palette:
    """Spells colours, and hands each profile or device to `share` when it is first needed."""

    def __init__(self, share: Callable[[str, str], None]) -> None:
        self._share = share
        self._names: dict[object, str] = {}

    def paint(self, color: Color) -> str:
        space, components = color.space, color.components
        if isinstance(space, Indexed):
            components = space.entry(round(components[0]))
            space = space.base
        exact = self._exact(space, components) if space else None
        return f"{color.hex} {exact}" if exact else color.hex

    def _exact(self, space: ColorSpace, components: tuple[float, ...]) -> str | None:
        values = ", ".join(map(number, components))
        if isinstance(space, IccBased) and not space.profile.is_srgb:
            intent = _INTENTS.get(space.intent)
            name = self._named(
                (space.profile, intent), "color-profile", lambda: _profile(space.profile.data, intent)
            )
            return f"icc-color({name}, {values})"
        if isinstance(space, Separation) and components == (1,) and _PROFILE_NAME.fullmatch(space.name):
            name = self._named(
                (space, "solid"), "color-profile", lambda: _profile(named_color_profile(space))
            )
            return f"icc-named-color({name}, {space.name})"
        if isinstance(space, Separation | DeviceN) or space in (DEVICE_CMYK, DEVICE_GRAY):
            return f"device-color({self._named(space, 'deviceColor', lambda: _device(space))}, {values})"
        return None

    def _named(self, key: object, tag: str, attributes: Callable[[], Attributes]) -> str:
        if key not in self._names:
            given = attributes()
            self._names[key] = name = content_name("c", element(tag, given))
            self._share(name, element(tag, {"name": name, **given}))
        return self._names[key]


def _device(space: ColorSpace) -> Attributes:
    if isinstance(space, Separation | DeviceN):
        return {"xlink:href": INKS, **{f"fp:{name}": value for name, value in ink_attributes(space).items()}}
    return {"xlink:href": DEVICE_ADDRESSES[space]}


def _profile(data: bytes, intent: str | None = None) -> Attributes:
    return {"rendering-intent": intent, "xlink:href": data_uri(_PROFILE_TYPE, data)}


def named_color_profile(ink: Separation) -> bytes:
    """An ICC version 2 profile whose one named colour is the ink at full strength (ICC.1:2001 §6.5.14)."""
    lightness, a, b = srgb_to_lab(ink.to_srgb([1.0]))
    process = ink.tint(1.0) if ink.alternate == DEVICE_CMYK else ()
    words = [lightness * 652.8, (a + 128) * 256, (b + 128) * 256, *(value * 0xFFFF for value in process)]
    name = ink.name.encode()
    white = struct.pack(">3i", *(round(value * 0x10000) for value in D50))
    tags = {
        b"desc": struct.pack(">4s4xI", b"desc", len(name) + 1) + name + bytes(1 + 78),
        b"cprt": b"text\0\0\0\0No copyright\0",
        b"wtpt": b"XYZ \0\0\0\0" + white,
        b"ncl2": struct.pack(">4s8xII64x32s", b"ncl2", 1, len(process), name)
        + struct.pack(f">{len(words)}H", *(min(max(round(word), 0), 0xFFFF) for word in words)),
    }
    start = 132 + 12 * len(tags)
    table = body = b""
    for signature, data in tags.items():
        table += struct.pack(">4sII", signature, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    kinds = b"nmcl" + (b"CMYK" if process else b"Lab ") + b"Lab "
    header = struct.pack(
        ">I4xI12s3H6x4s28x12s48x", start + len(body), 0x02400000, kinds, 2000, 1, 1, b"acsp", white
    )
    return header + struct.pack(">I", len(tags)) + table + body
