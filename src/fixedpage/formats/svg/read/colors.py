"""The syntax of colours and paint (SVG Print §5.2). A bad value raises `ValueError`."""

import colorsys
import re
from typing import NamedTuple

from fixedpage.color import BLACK, Color
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.color_names import HEX_BY_NAME

_COLOR = re.compile(r"(?:(#\w+|[a-z]+(?![a-z(-]))|(rgb|hsl)a?\(([^()]*)\))?\s*", re.IGNORECASE)
_EXTENSION = re.compile(r"([a-zA-Z-]+)\((.*)\)", re.DOTALL)
_NAMING = ("icc-color", "icc-named-color", "device-color")


class ColorValue(NamedTuple):
    """A colour as written: in sRGB, and perhaps as `function(arguments)` too, such as icc-color."""

    fallback: Color | None
    """None stands for currentColor."""
    function: str = ""
    arguments: tuple[str, ...] = ()


class PaintValue(NamedTuple):
    """A value of fill or stroke. With no field set it is "none"."""

    color: ColorValue | None = None
    """Beside an address, it is used if that leads to no paint server."""
    address: str | None = None
    context: str | None = None
    """Either "context-fill" or "context-stroke"."""


def color_value(text: str) -> ColorValue:
    text = text.strip()
    while text[:11].lower() == "light-dark(":  # paper is light
        text, _ = values.components(values.function(text)[1], ",")
    match = _COLOR.match(text)
    if not match or not text:
        raise ValueError(text)
    word, model, inside = match.groups()
    fallback: Color | None = BLACK
    if model:
        fallback = _functional(model.lower(), inside)
    elif word:
        fallback = _named(word.lower())
    if not (rest := text[match.end() :]):
        return ColorValue(fallback)
    if not (extension := _EXTENSION.fullmatch(rest)):
        raise ValueError(text)
    function, inside = extension[1].lower(), extension[2]
    if not (word or model or function.startswith(("icc-", "device-", "cie"))):
        raise ValueError(text)
    names = []
    if function in _NAMING:
        name, _, inside = inside.partition(",") if "," in inside else inside.strip().partition(" ")
        names = [name]
    words = [inside] if function == "icc-named-color" else inside.replace(",", " ").split()
    return ColorValue(fallback, function, tuple(word.strip().strip("'\"") for word in names + words))


def paint_value(text: str) -> PaintValue:
    address = None
    if text[:4].lower() == "url(":
        address, text = values.url(text)
        text = text or "none"
    if text in ("context-fill", "context-stroke"):
        return PaintValue(context=text)
    return PaintValue(None if text.lower() == "none" else color_value(text), address)


def _named(word: str) -> Color | None:
    if word == "currentcolor":
        return None
    digits = word[1:] if word[0] == "#" else HEX_BY_NAME.get(word, "")
    if len(digits) in (3, 4):
        digits = "".join(digit * 2 for digit in digits)
    if len(digits) not in (6, 8):
        raise ValueError(word)
    red, green, blue, alpha = (byte / 255 for byte in bytes.fromhex(digits.ljust(8, "f")))
    return Color((red, green, blue), alpha)


def _functional(model: str, inside: str) -> Color:
    words = inside.replace(",", " ").replace("/", " ").split()
    alpha = values.fraction(words.pop()) if len(words) == 4 else 1.0
    if model == "hsl":
        hue, saturation, lightness = words
        turn = values.angle(hue) / 360 % 1
        return Color(
            colorsys.hls_to_rgb(turn, values.fraction(lightness), values.fraction(saturation)), alpha
        )
    if "," in inside and len({word.endswith("%") for word in words}) > 1:
        raise ValueError(inside)  # CSS Color 4 §5.1
    red, green, blue = (
        values.fraction(word) if word.endswith("%") else min(1.0, max(0.0, values.number(word) / 255))
        for word in words
    )
    return Color((red, green, blue), alpha)
