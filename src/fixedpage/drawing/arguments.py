"""Checks what callers pass, so that a mistake is reported by the call that made it."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple, SupportsFloat, TypeVar

from fixedpage.errors import UsageError
from fixedpage.geometry import Point, Rect

T = TypeVar("T", bound=str)

_LARGEST = 1e9


class Box(NamedTuple):
    """A rectangle by its top left corner and its size."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height


def refusal(name: str, expected: str, value: object) -> UsageError:
    shown = repr(value)
    return UsageError(f"{name} must be {expected}, not {shown if len(shown) < 60 else shown[:56] + ' ...'}.")


def number(name: str, value: object, least: float = -_LARGEST, most: float = _LARGEST) -> float:
    try:
        result = float(value) if isinstance(value, SupportsFloat) else math.nan
    except (OverflowError, TypeError, ValueError):
        result = math.nan
    if not least <= result <= most:
        is_ordinary = abs(result) <= _LARGEST
        bounds = f"of {least:g} or more" if most == _LARGEST else f"from {least:g} to {most:g}"
        raise refusal(name, f"a number {bounds}" if is_ordinary else "a finite number", value)
    return result


def positive(name: str, value: object) -> float:
    if (result := number(name, value)) < 1 / _LARGEST:
        raise refusal(name, "more than 0", value)
    return result


def items(name: str, value: object, expected: str, count: int | None = None) -> list[object]:
    is_series = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    found = list(value) if is_series and isinstance(value, Iterable) else None
    if found is None or count not in (None, len(found)):
        raise refusal(name, expected, value)
    return found


def point(name: str, value: object) -> Point:
    x, y = (number(name, each) for each in items(name, value, "a pair of numbers", 2))
    return x, y


def rectangle(name: str, value: object) -> Rect:
    x, y, width, height = items(name, value, "(x, y, width, height)", 4)
    x, y = number("x", x), number("y", y)
    return Rect.around([(x, y), (x + number("width", width), y + number("height", height))])


def string(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise refusal(name, "a string", value)
    return value


def choice(name: str, value: object, choices: Collection[T]) -> T:
    for each in choices:
        if isinstance(value, str) and each == value:
            return each
    raise refusal(name, "one of " + ", ".join(map(repr, choices)), value)
