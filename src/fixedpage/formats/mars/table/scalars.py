"""The values that fit in one attribute, or in the text of one element."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeGuard

from fixedpage.formats.mars.table import strings
from fixedpage.formats.mars.table.strings import Spelling
from fixedpage.formats.pdf.read.metadata import parse_date
from fixedpage.model.values import Name, Value, as_text, direct, encode_text

_SEPARATORS = re.compile(r"[\s,;]+")


class Scalar(NamedTuple):
    spell: Callable[[Value], Spelling | None]
    """None if the value is not of this kind."""
    read: Callable[[str, str | None], Value]
    """Takes the text and its `_enc`. Raises `ValueError` if the text is not of this kind."""


def is_number(value: Value) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_string(value: Value) -> TypeGuard[str | bytes]:
    return isinstance(value, str | bytes) and not isinstance(value, Name)


def spell_number(value: float) -> str:
    """Without an exponent, which Mars does not allow (table 12)."""
    if isinstance(value, int):
        return str(value)
    text = f"{value:.10g}"
    if "e" in text:
        text = f"{value:.15f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def spell_numbers(values: Iterable[float]) -> str:
    return " ".join(map(spell_number, values))


def read_number(text: str) -> float:
    value = float(text)
    if not math.isfinite(value) or abs(value) > 1e38:
        raise ValueError(text)
    return int(text) if text.strip().lstrip("+-").isdigit() else value


def read_numbers(text: str) -> list[float]:
    """Acrobat parts numbers by spaces, commas or semicolons."""
    return [read_number(word) for word in _SEPARATORS.split(text) if word]


def only_numbers(value: Value) -> list[float] | None:
    """The items of an array, if all are numbers."""
    value = direct(value)
    if not isinstance(value, list):
        return None
    numbers = [item for item in map(direct, value) if is_number(item)]
    return numbers if len(numbers) == len(value) else None


def _spell_numbers(value: Value) -> Spelling | None:
    numbers = only_numbers(value)
    return None if numbers is None else Spelling(spell_numbers(numbers))


def _spell_color(value: Value) -> Spelling | None:
    numbers = only_numbers(value) or []
    if len(numbers) == 3 and all(0 <= n <= 1 and abs(n * 255 - round(n * 255)) < 0.01 for n in numbers):
        return Spelling("#" + bytes(round(n * 255) for n in numbers).hex().upper())
    return _spell_numbers(value)


def _read_color(text: str, _: str | None) -> Value:
    if re.fullmatch("#[0-9A-Fa-f]{6}", text.strip()):
        return [round(byte / 255, 6) for byte in bytes.fromhex(text.strip()[1:])]
    return list(read_numbers(text))


def _as_bytes(value: str | bytes) -> bytes:
    return value if isinstance(value, bytes) else encode_text(value)


def enumeration(words: Mapping[int | str, str], synonyms: Mapping[str, int] | None = None) -> Scalar:
    """Names or integers that have words of their own. Other names stand as they are."""
    values: dict[str, Value] = {
        word: Name(key) if isinstance(key, str) else key for key, word in words.items()
    }
    values |= synonyms or {}
    is_open = all(isinstance(key, str) for key in words)
    types = {type(value) for value in values.values()}

    def spell(value: Value) -> Spelling | None:
        if isinstance(value, int | Name) and type(value) in types and value in words:
            return Spelling(words[value])
        return NAME.spell(value) if is_open and isinstance(value, Name) and value not in values else None

    def read(text: str, encoding: str | None) -> Value:
        if text.strip() not in values and not is_open:
            raise ValueError(text)
        return values.get(text.strip(), strings.read_name(text, encoding))

    return Scalar(spell, read)


def bit_set(bits: Mapping[str, int]) -> Scalar:
    """An integer as a list of words, each for a bit that is numbered from 1."""

    def spell(value: Value) -> Spelling | None:
        if not isinstance(value, int):
            return None
        words, left = [], value
        for word, bit in bits.items():
            if left & 1 << bit - 1:
                words.append(word)
                left ^= 1 << bit - 1
        return None if left else Spelling(" ".join(words))

    def read(text: str, _: str | None) -> Value:
        if unknown := [word for word in text.split() if word not in bits]:
            raise ValueError(unknown)
        return sum({1 << bits[word] - 1 for word in text.split()})

    return Scalar(spell, read)


def _spell_address(value: Value) -> Spelling | None:
    if not is_string(value):
        return None
    return strings.spell_name(value if isinstance(value, str) else value.decode(errors="surrogateescape"))


def _spell_day(value: Value) -> Spelling | None:
    moment = parse_date(as_text(value))
    return Spelling(moment.date().isoformat()) if moment else None


def _read_boolean(text: str, _: str | None) -> bool:
    return ("false", "true", "0", "1").index(text.strip()) % 2 == 1


NUMBER = Scalar(
    lambda value: Spelling(spell_number(value)) if is_number(value) else None,
    lambda text, _: read_number(text) if text.strip() else None,
)
NUMBERS = Scalar(_spell_numbers, lambda text, _: list(read_numbers(text)))
COLOR = Scalar(_spell_color, _read_color)
BOOLEAN = Scalar(
    lambda value: Spelling(str(value).lower()) if isinstance(value, bool) else None, _read_boolean
)
NAME = Scalar(lambda value: strings.spell_name(value) if isinstance(value, Name) else None, strings.read_name)
TEXT = Scalar(
    lambda value: strings.spell_text(as_text(value)) if is_string(value) else None, strings.read_text
)
STRING = Scalar(
    lambda value: strings.spell_bytes(_as_bytes(value)) if is_string(value) else None, strings.read_bytes
)
ADDRESS = Scalar(
    _spell_address, lambda text, encoding: strings.read_bytes(text, encoding) if encoding else text.encode()
)
"""A URI, which PDF has in UTF-8 rather than as a text string."""
DAY = Scalar(_spell_day, lambda text, _: re.sub(r"^(\d{4})-(\d\d)-(\d\d)$", r"D:\1\2\3", text))
"""A date as the schema wants it, which is without its time."""
BASE64 = Scalar(
    lambda value: Spelling(strings.in_base64(_as_bytes(value)).text) if is_string(value) else None,
    lambda text, _: strings.from_base64(text),
)
