"""Colour profiles, and the colours that go beyond sRGB (SVG Print §5.2 to §5.4)."""

import math
import os
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from fixedpage.color import (
    BLACK,
    D50,
    DEVICE_CMYK,
    DEVICE_GRAY,
    DEVICE_RGB,
    Color,
    IccBased,
    Lab,
    Profile,
    named_color,
    srgb_profile,
)
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import DEVICES, INKS, RENDERING_INTENTS, SVG
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.colors import ColorValue
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.spot_colors import ink_space

_PROFILE, _DEVICE = SVG + "color-profile", SVG + "deviceColor"
_LAB = Lab(D50, range=(-128.0, 127.0, -128.0, 127.0))
_SOURCE = re.compile(r"""(local|url)\(\s*["']?([^"')]*)""", re.IGNORECASE)
_FILE = re.compile(r"^#|^data:|\.ic[cm]$", re.IGNORECASE)
_LOCAL_FOLDERS = (
    "~/.local/share/icc",
    "~/.color/icc",
    "/usr/local/share/color/icc",
    "/usr/share/color/icc",
    "~/Library/ColorSync/Profiles",
    "/Library/ColorSync/Profiles",
    "/System/Library/ColorSync/Profiles",
    "$WINDIR/System32/spool/drivers/color",
)


class _Description(NamedTuple):
    """With neither `local` nor `address` it stands for sRGB."""

    local: str | None
    address: str | None
    intent: str | None
    base: str | None = None


class _Scope(NamedTuple):
    """Where names are looked up. What one page describes, the others cannot refer to (SVG Print §3.2)."""

    source: SvgFile
    page: Element | None

    def described(self, tag: str, name: str) -> Element | None:
        """The last color-profile or deviceColor element of this name."""
        found = _described(self.source)
        return found.get(self.page, {}).get((tag, name), found.get(None, {}).get((tag, name)))


def _scope(state: State) -> _Scope:
    return _Scope(state.source, state.page if state.page in _described(state.source) else None)


def _described(source: SvgFile) -> dict[Element | None, dict[tuple[str, str], Element]]:
    """The profiles and devices by page, tag and name. An unknown device is ignored (SVG Print §5.4)."""

    def collect() -> dict[Element | None, dict[tuple[str, str], Element]]:
        found: dict[Element | None, dict[tuple[str, str], Element]] = {}
        for element in source.root.iter(_PROFILE, _DEVICE):
            address = href(element)
            if element.tag == _PROFILE:
                is_usable = bool(address or element.get("local"))
            else:
                is_usable = address in (*DEVICES, INKS)
            if is_usable:
                found.setdefault(source.page_of(element), {})[element.tag, element.get("name", "")] = element
        return found

    return source.keep("colour descriptions", collect)


def resolve_color(value: ColorValue, state: State) -> Color:
    fallback, source = value.fallback or BLACK, state.source
    if value.function not in _FUNCTIONS:
        return fallback

    scope = _scope(state)

    def resolve() -> Color:
        try:
            color = _FUNCTIONS[value.function](value.arguments, scope)
        except (ValueError, InputError) as error:
            reason = error if isinstance(error, InputError) else "Its arguments do not fit."
            named = f" of {values.quoted(value.arguments[0])}" if value.function.startswith("icc-") else ""
            source.warn(f"The sRGB fallback is used for {value.function}{named}. {reason}")
            return fallback
        return color.with_alpha(fallback.alpha) if color else fallback

    return source.keep((value, scope.page), resolve)


def _icc_color(arguments: tuple[str, ...], scope: _Scope) -> Color | None:
    space = _named_space(arguments[0], scope)
    return Color.of(space, list(map(values.number, arguments[1:]))) if space else None


def _icc_named_color(arguments: tuple[str, ...], scope: _Scope) -> Color | None:
    if not (space := _named_space(arguments[0], scope)):
        return None
    if color := named_color(space.profile, arguments[1]):
        return color
    raise InputError(f"The profile has no colour {values.quoted(arguments[1])}.")


def is_known_device(value: ColorValue, state: State) -> bool:
    return (
        value.function == "device-color" and _scope(state).described(_DEVICE, value.arguments[0]) is not None
    )


def _device_color(arguments: tuple[str, ...], scope: _Scope) -> Color | None:
    if (device := scope.described(_DEVICE, arguments[0])) is None:
        return None
    space = DEVICES.get(href(device)) or scope.source.keep(device, lambda: ink_space(device))
    return Color.of(space, _fractions(arguments[1:]))


def _fractions(arguments: tuple[str, ...]) -> list[float]:
    return list(map(values.fraction, arguments))


def _device_rgb(arguments: tuple[str, ...], scope: _Scope) -> Color:
    """Files give these from 0 to 1, or from 0 to 255."""
    levels = list(map(values.number, arguments))
    return Color.of(DEVICE_RGB, [level / 255 for level in levels] if max(levels) > 1 else levels)


def _lch(arguments: tuple[str, ...], scope: _Scope) -> Color:
    lightness, chroma, hue = map(values.number, arguments)
    return Color.of(
        _LAB, (lightness, chroma * math.cos(math.radians(hue)), chroma * math.sin(math.radians(hue)))
    )


# Those after the first three come from SVG Color 1.2, and Batik writes them.
_FUNCTIONS: dict[str, Callable[[tuple[str, ...], _Scope], Color | None]] = {
    "icc-color": _icc_color,
    "icc-named-color": _icc_named_color,
    "device-color": _device_color,
    "device-gray": lambda arguments, scope: Color.of(DEVICE_GRAY, _fractions(arguments)),
    "device-rgb": _device_rgb,
    "device-cmyk": lambda arguments, scope: Color.of(DEVICE_CMYK, _fractions(arguments)),
    "cielab": lambda arguments, scope: Color.of(_LAB, list(map(values.number, arguments))),
    "cielch": _lch,
    "cielchab": _lch,
}


def image_space(state: State) -> IccBased | None:
    """The profile that the color-profile property puts in place of an image's own."""
    value, source = state.style["color-profile"], state.source
    try:
        if value == "auto":
            return None
        if value.startswith("url("):
            address = values.url(value)[0]
        elif (space := _named_space(value, _scope(state))) or not _FILE.search(address := value):
            return space
        if address.startswith("#"):
            return _named_space(source.find(address, state.page)[1].get("name", ""), _scope(state))
        return source.keep(("profile", value), lambda: _space(_Description(None, address, None), source))
    except (ValueError, InputError) as error:
        source.warn(f"The color-profile {values.quoted(value)} is ignored. {error}")
        return None


def _named_space(name: str, scope: _Scope) -> IccBased | None:
    """None if no profile has this name. Raises `InputError` if one has, and cannot be used."""
    if name.lower() == "srgb":
        return IccBased(srgb_profile())
    source, failure = scope.source, None
    # A style sheet's description comes before an element's (SVG Print §5.3.2).
    rule = source.keep("profile rules", lambda: _rules(source)).get(name)
    element = scope.described(_PROFILE, name)
    for origin in (rule, element):
        try:
            if origin is not None:
                return source.keep(("profile", origin), partial(_space_of, origin, source))
        except InputError as error:
            failure = error
    if failure:
        raise failure
    return None


def _rules(source: SvgFile) -> dict[str, _Description]:
    rules = {}
    for given, base in source.sheet.color_profiles:
        places = {kind.lower(): place.strip() for kind, place in _SOURCE.findall(given.get("src", ""))}
        intent = RENDERING_INTENTS.get(given.get("rendering-intent", "auto").lower())
        rules[given.get("name", "").strip("\"'")] = _Description(
            places.get("local"), places.get("url"), intent, base
        )
    return rules


def _space_of(origin: _Description | Element, source: SvgFile) -> IccBased:
    if not isinstance(origin, _Description):
        intent = RENDERING_INTENTS.get(origin.get("rendering-intent", "auto"))
        origin = _Description(origin.get("local"), href(origin), intent)
    return _space(origin, source)


def _space(description: _Description, source: SvgFile) -> IccBased:
    local, address, intent, base = description
    if local and (data := _installed(re.sub(r"^0x|[^0-9a-f]", "", local.lower()))):
        return IccBased(Profile.load(data), intent)
    if address:
        return IccBased(Profile.load(source.load(address, base)), intent)
    if local:
        raise InputError(f"The colour profile {values.quoted(local)} is not installed.")
    return IccBased(srgb_profile(), intent)


def _installed(profile_id: str) -> bytes | None:
    try:
        return _installed_paths(_LOCAL_FOLDERS)[profile_id].read_bytes()
    except (KeyError, OSError):
        return None


@cache
def _installed_paths(folders: tuple[str, ...]) -> dict[str, Path]:
    """The system's profiles by the ID in their headers (ICC.1 §7.2.18)."""
    found: dict[str, Path] = {}
    for folder in folders:
        for path in sorted(Path(os.path.expanduser(os.path.expandvars(folder))).rglob("*.[iI][cC][cCmM]")):
            try:
                with path.open("rb") as file:
                    profile_id = file.read(100)[84:]
            except OSError:
                continue
            if any(profile_id):
                found.setdefault(profile_id.hex(), path)
    return found
