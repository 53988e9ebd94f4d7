"""The syntax of the filter property (Filter Effects 1 §5, §6). A bad value raises `ValueError`."""

import re
from typing import NamedTuple

from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.colors import ColorValue, color_value
from fixedpage.formats.svg.read.values import Length

_UNBOUNDED = ("brightness", "contrast", "saturate")
_AT_MOST_ONE = ("grayscale", "invert", "opacity", "sepia")


class FilterFunction(NamedTuple):
    name: str
    amount: float = 0.0
    """A factor, or for hue-rotate an angle in degrees."""
    lengths: tuple[Length, ...] = ()
    """The deviation of blur, or the offsets and the deviation of drop-shadow."""
    color: ColorValue = ColorValue(None)


FilterList = tuple[str | FilterFunction, ...]
"""A string is the address of a filter element."""


def filter_list(text: str) -> FilterList:
    parts = values.components(re.sub(r"\)(?=[a-z-]+\()", ") ", text))
    return tuple(map(_filter, parts))


def _filter(text: str) -> str | FilterFunction:
    name, argument = values.function(text)
    if name == "url":
        return values.url(text)[0]
    if name == "blur":
        return FilterFunction(name, lengths=(_length(argument or "0", least=0.0),))
    if name == "drop-shadow":
        return _drop_shadow(argument)
    if name == "hue-rotate":
        degrees = values.angle(argument or "0")
        if degrees and not argument[-1].isalpha():
            raise ValueError(text)  # CSS demands a unit
        return FilterFunction(name, degrees)
    amount = values.number(argument.removesuffix("%") or "1")
    if argument.endswith("%"):
        amount /= 100
    if amount < 0 or name not in _UNBOUNDED + _AT_MOST_ONE:
        raise ValueError(text)
    return FilterFunction(name, min(amount, 1.0) if name in _AT_MOST_ONE else amount)


def _length(text: str, least: float = float("-inf")) -> Length:
    length = values.length(text)
    if length.unit == "%" or length.value < least:
        raise ValueError(text)
    return length


def _drop_shadow(argument: str) -> FilterFunction:
    """The colour comes before or after the lengths."""
    words, color = values.components(argument), ColorValue(None)
    for place in (0, -1):
        if words and (words[place][0].isalpha() or words[place][0] == "#"):
            color = color_value(words.pop(place))
            break
    if len(words) == 2:
        words.append("0")
    dx, dy, deviation = words
    lengths = _length(dx), _length(dy), _length(deviation, least=0.0)
    return FilterFunction("drop-shadow", lengths=lengths, color=color)
