"""The simple types of attributes: numbers, points, boxes, matrices and choices (XPS §19.2 onwards)."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.geometry import Matrix, Point, Rect

T = TypeVar("T")
Attributes = dict[str, str]

POINTS_PER_UNIT = 72 / 96
LARGEST = 1e30
"""Far beyond table 18-1, yet small enough that arithmetic on a few such numbers stays finite."""

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def quoted(text: str) -> str:
    """Part of a value, for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def attributes_of(element: Element) -> Attributes:
    return dict(element.items())  # type: ignore[arg-type]


def required(attributes: Attributes, name: str) -> str:
    try:
        return attributes[name]
    except KeyError:
        raise InputError(f"The attribute {name} is missing.") from None


def number(text: str) -> float:
    try:
        value = float(text)
        if -LARGEST < value < LARGEST:
            return value
    except ValueError:
        pass
    raise InputError(f"{quoted(text)} is not a usable number.")


def whole_number(text: str) -> int:
    """A positive whole number, or 0 if the text is none."""
    text = text.strip()
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def numbers(text: str, count: int | None = None) -> list[float]:
    """Numbers with commas or spaces between them."""
    values = [number(word) for word in text.replace(",", " ").split()]
    if count is not None and len(values) != count:
        raise InputError(f"{quoted(text)} should be {count} numbers.")
    return values


def opacity(attributes: Attributes) -> float:
    text = attributes.get("Opacity")
    return 1.0 if text is None else min(1.0, max(0.0, number(text)))


def point(attributes: Attributes, name: str) -> Point:
    x, y = numbers(required(attributes, name), 2)
    return x, y


def box(text: str) -> Rect:
    x, y, width, height = numbers(text, 4)
    if width < 0 or height < 0:
        raise InputError(f"The box {quoted(text)} has a negative size.")
    return Rect.sized(x, y, width, height)


@lru_cache(maxsize=1024)
def matrix(text: str) -> Matrix:
    return Matrix(*numbers(text, 6))


def choice(attributes: Attributes, name: str, options: Mapping[str, T], default: str) -> T:
    text = attributes.get(name, default).strip()
    if text not in options:
        raise InputError(f"{name} is {quoted(text)}, which is none of {', '.join(options)}.")
    return options[text]


def boolean(attributes: Attributes, name: str, default: str = "false") -> bool:
    return choice(attributes, name, _BOOLEANS, default)
