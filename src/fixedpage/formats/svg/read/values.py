"""The syntax of numbers, lengths, transforms and viewports. A bad value raises `ValueError`."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from fixedpage.geometry import IDENTITY, Matrix, Rect

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"

_LARGEST = 1e30  # products and quotients of numbers within this magnitude stay finite
_NUMBER = re.compile(NUMBER)
_LENGTH = re.compile(rf"\s*({NUMBER})([a-zA-Z]*|%)\s*")
_FUNCTION = re.compile(r"[\s,]*([a-zA-Z]+)\s*\(([^()]*)\)[\s,]*")
_URL = re.compile(r"""\s*url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)(.*)""", re.DOTALL | re.IGNORECASE)
_COMPONENT_TOKEN = re.compile(r""""[^"]*"|'[^']*'|[(),/\s]""")
_ASPECT = re.compile(r"\s*(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?\s*")

# Each unit as a multiple of one of those that `Length` keeps.
_UNITS = {
    "": (1.0, ""),
    "px": (1.0, ""),
    "%": (1.0, "%"),
    "em": (1.0, "em"),
    "ex": (0.5, "em"),
    **{unit: (1.0, unit) for unit in ("ch", "rem", "vw", "vh", "vmin", "vmax")},
    "pt": (1.0, "pt"),
    "pc": (12.0, "pt"),
    "in": (72.0, "pt"),
    "cm": (72 / 2.54, "pt"),
    "mm": (72 / 25.4, "pt"),
    "q": (18 / 25.4, "pt"),
}
_DEGREES = {"": 1.0, "deg": 1.0, "grad": 0.9, "rad": 180 / math.pi, "turn": 360.0}
_ALIGNMENTS = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


class Length(NamedTuple):
    value: float
    unit: str = ""
    """One of "" (user units), "pt", "em", "ch", "rem", "%", "vw", "vh", "vmin" and "vmax"."""


def number(text: str) -> float:
    value = float(text)
    if not abs(value) < _LARGEST:
        raise ValueError(text)
    return value if abs(value) > 1 / _LARGEST else 0.0


def fraction(text: str) -> float:
    """A number or a percentage, kept between 0 and 1."""
    text = text.strip()
    return min(1.0, max(0.0, number(text[:-1]) / 100 if text.endswith("%") else number(text)))


def leading_numbers(text: str) -> tuple[list[float], bool]:
    """The numbers of a list up to its first error, and whether that was all of it."""
    try:
        values = list(map(float, text.replace(",", " ").split()))
    except ValueError:
        pass
    else:
        if sum(map(abs, values)) < _LARGEST:
            return values, True
    values, end = [], 0
    for match in _NUMBER.finditer(text):
        if text[end : match.start()].strip(", \t\r\n") or not abs(value := float(match[0])) < _LARGEST:
            return values, False
        values.append(value)
        end = match.end()
    return values, not text[end:].strip(", \t\r\n")


def numbers(text: str) -> list[float]:
    values, complete = leading_numbers(text)
    if not complete:
        raise ValueError(text)
    return values


def length(text: str) -> Length:
    match = _LENGTH.fullmatch(text)
    if not match or match[2].lower() not in _UNITS:
        raise ValueError(text)
    factor, unit = _UNITS[match[2].lower()]
    return Length(number(match[1]) * factor, unit)


def lengths(text: str) -> tuple[Length, ...]:
    return tuple(map(length, text.replace(",", " ").split()))


def position(text: str) -> tuple[Length, Length]:
    """A point in a box, by lengths or by words such as "top left"."""
    words = [*text.lower().split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[-1] in ("left", "right"):
        words.reverse()
    sides = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = (length(sides.get(word, word)) for word in words)
    return x, y


def four_sides(words: list[str]) -> tuple[str, str, str, str]:
    """The top, right, bottom and left, from the one to four values that CSS allows."""
    orders = {1: (0, 0, 0, 0), 2: (0, 1, 0, 1), 3: (0, 1, 2, 1), 4: (0, 1, 2, 3)}
    if len(words) not in orders:
        raise ValueError(words)
    top, right, bottom, left = (words[at] for at in orders[len(words)])
    return top, right, bottom, left


def angle(text: str) -> float:
    """In degrees."""
    match = _LENGTH.fullmatch(text)
    if not match or match[2] not in _DEGREES:
        raise ValueError(text)
    return number(match[1]) * _DEGREES[match[2]]


def url(text: str) -> tuple[str, str]:
    """The address in a leading `url(...)`, and what follows it."""
    if not (match := _URL.match(text)):
        raise ValueError(text)
    return match[1] or match[2] or match[3] or "", match[4].strip()


def components(text: str, separators: str = " \t\r\n") -> list[str]:
    """The parts of a CSS value. A function, with all that it holds, and a string each stay whole."""
    parts, start, depth = [], 0, 0
    for token in _COMPONENT_TOKEN.finditer(text):
        if token[0] in ("(", ")"):
            depth += 1 if token[0] == "(" else -1
        elif not depth and token[0] in separators:
            parts.append(text[start : token.start()])
            start = token.end()
    parts.append(text[start:])
    return [part.strip() for part in parts if part.strip()]


def function(text: str) -> tuple[str, str]:
    """The name, in lower case, and the arguments of `name(...)`."""
    name, bracket, inside = text.partition("(")
    if not bracket or not inside.endswith(")"):
        raise ValueError(text)
    return name.lower(), inside[:-1].strip()


def about(matrix: Matrix, x: float, y: float) -> Matrix:
    """The same transform with its origin at a point."""
    return Matrix.translation(-x, -y).then(matrix).then(Matrix.translation(x, y))


_TRANSFORMS: dict[tuple[str, int], Callable[..., Matrix]] = {
    ("matrix", 6): Matrix,
    ("translate", 1): lambda x: Matrix(e=x),
    ("translate", 2): Matrix.translation,
    ("translateX", 1): lambda x: Matrix(e=x),
    ("translateY", 1): lambda y: Matrix(f=y),
    ("scale", 1): Matrix.scaling,
    ("scale", 2): Matrix.scaling,
    ("scaleX", 1): lambda x: Matrix(a=x),
    ("scaleY", 1): lambda y: Matrix(d=y),
    ("rotate", 1): Matrix.rotation,
    ("rotate", 3): lambda degrees, x, y: about(Matrix.rotation(degrees), x, y),
    ("skewX", 1): lambda degrees: Matrix(c=math.tan(math.radians(degrees))),
    ("skewY", 1): lambda degrees: Matrix(b=math.tan(math.radians(degrees))),
}


@lru_cache(maxsize=512)
def transform(text: str) -> Matrix:
    """A transform list, in the syntax of the attribute or of the CSS property."""
    total, at, text = IDENTITY, 0, text.strip()
    while at < len(text) and text != "none":
        if not (match := _FUNCTION.match(text, at)):
            raise ValueError(text)
        name, inside = match.groups()
        values, complete = leading_numbers(inside)
        if not complete:
            words = inside.replace(",", " ").split()
            turns = name.startswith(("rotate", "skew"))
            values = [angle(word) if turns else number(word.removesuffix("px")) for word in words]
        if (name, len(values)) not in _TRANSFORMS:
            raise ValueError(text)
        matrix = _TRANSFORMS[name, len(values)](*values)
        total, at = matrix.then(total) if at else matrix, match.end()
    if not sum(map(abs, total)) < _LARGEST:
        raise ValueError(text)
    return total


def view_box(text: str) -> Rect | None:
    """A box without an area turns drawing off."""
    if text.strip() == "none":
        return None
    x, y, width, height = map(number, text.replace(",", " ").split())
    if width < 0 or height < 0:
        raise ValueError(text)
    return Rect.sized(x, y, width, height)


class Aspect(NamedTuple):
    """A value of preserveAspectRatio."""

    align: tuple[float, float] | None = (0.5, 0.5)
    slice: bool = False

    def fit(self, box: Rect, viewport: Rect) -> Matrix:
        """From `box`, which has an area, into `viewport` (SVG 1.1 §7.8)."""
        if self.align is None:
            return Matrix.between(box, viewport)
        scale = (max if self.slice else min)(viewport.width / box.width, viewport.height / box.height)
        x = viewport.x0 + (viewport.width - box.width * scale) * self.align[0]
        y = viewport.y0 + (viewport.height - box.height * scale) * self.align[1]
        return Matrix(scale, 0.0, 0.0, scale, x - box.x0 * scale, y - box.y0 * scale)


def aspect(text: str) -> Aspect:
    if not (match := _ASPECT.fullmatch(text)):
        raise ValueError(text)
    return Aspect((_ALIGNMENTS[match[1]], _ALIGNMENTS[match[2]]) if match[1] else None, match[3] == "slice")


def has_area(box: Rect) -> bool:
    return box.width > 1 / _LARGEST and box.height > 1 / _LARGEST


def from_unit_square(box: Rect) -> Matrix:
    """From objectBoundingBox units to user space."""
    return Matrix(box.width, 0.0, 0.0, box.height, box.x0, box.y0)


def quoted(text: str) -> str:
    """A piece of the document, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
