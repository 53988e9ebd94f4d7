"""Reading the texts of a column as numbers, where that is beyond doubt."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

_MAX_DIGITS = 15
"""A spreadsheet keeps no more."""
_MAX_PLAIN_DIGITS = 9
"""A longer run of digits is an account or telephone number."""
_GROUP_DIGITS = 3
_CURRENCY = "[$€£¥₹₩₽]"
_AMOUNT = re.compile(
    rf"(?P<open>\()?(?P<sign>[-−+])?(?P<before>{_CURRENCY} ?)?(?P<inner_open>\()?(?P<inner_sign>[-−])?"
    rf"(?P<digits>[0-9][0-9.,'’ ]{{0,40}}?)(?P<after> ?(?:{_CURRENCY}|%))?(?P<end>[-−)])?"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,'’ ])\d{3}(?:(?P=mark)\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_UNGROUPED = re.compile(r"0|[1-9]\d*")
_LEADING_ZERO = re.compile(r"0\d[\d., ]*")


class Number(NamedTuple):
    value: float
    format: str
    """The number format that shows it with the same digits and signs."""


class _Reading(NamedTuple):
    whole: str
    fraction: str
    group_mark: str
    decimal_mark: str


class ColumnOfNumbers:
    """What its other cells show about a column decides whether "1,234" is a thousand or just over one."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._group_marks: set[str] = set()
        self._decimal_marks: set[str] = set()
        self._code_shapes: set[str] = set()
        for text in texts:
            if _LEADING_ZERO.fullmatch(text):
                self._code_shapes.add(_shape(text))
            elif (amount := _AMOUNT.fullmatch(text)) and len(readings := _readings(amount["digits"])) == 1:
                self._group_marks.add(readings[0].group_mark)
                self._decimal_marks.add(readings[0].decimal_mark)

    def number(self, text: str) -> Number | None:
        amount = _AMOUNT.fullmatch(text)
        # Beside the postcode 01234, 98765 is one too.
        if not amount or _shape(text) in self._code_shapes:
            return None
        readings = _readings(amount["digits"])
        if len(readings) > 1:
            readings = [reading for reading in readings if self._is_attested(reading)]
        return _number(amount, readings[0]) if len(readings) == 1 else None

    def _is_attested(self, reading: _Reading) -> bool:
        if reading.group_mark:
            return reading.group_mark in self._group_marks
        return reading.decimal_mark in self._decimal_marks


def _shape(text: str) -> str:
    return re.sub(r"\d", "0", text)


def _readings(digits: str) -> list[_Reading]:
    """Every way to read digits and separators as a number."""
    splits = [(digits, "", "")]
    if decimal := re.fullmatch(r"(.+)([.,])(\d+)", digits):
        splits.append((decimal[1], decimal[2], decimal[3]))
    readings = []
    for whole, decimal_mark, fraction in splits:
        if _UNGROUPED.fullmatch(whole):
            readings.append(_Reading(whole, fraction, "", decimal_mark))
        elif (grouped := _GROUPED.fullmatch(whole)) and (mark := grouped["mark"] or ",") != decimal_mark:
            readings.append(_Reading(whole.replace(mark, ""), fraction, mark, decimal_mark))
    return readings


def _number(amount: re.Match[str], reading: _Reading) -> Number | None:
    before, after = amount["before"] or "", amount["after"] or ""
    is_quantity = bool(before or after or reading.fraction)
    if len((reading.whole + reading.fraction).lstrip("0")) > _MAX_DIGITS:
        return None
    if not is_quantity and _is_identifier(amount["digits"], reading):
        return None
    pattern = ("#,##0" if reading.group_mark else "0") + (
        "." + "0" * len(reading.fraction) if reading.fraction else ""
    )
    is_percentage = after.endswith("%")
    pattern = _literal(before) + pattern + (_literal(after[:-1]) + "%" if is_percentage else _literal(after))
    value = float(f"{reading.whole}.{reading.fraction}0e{-2 if is_percentage else 0}")
    signs = "".join(filter(None, amount.group("open", "sign", "inner_open", "inner_sign", "end"))).replace(
        "−", "-"
    )
    if not signs:
        return Number(value, pattern)
    if signs == "+" and is_quantity:
        return Number(value, "+" + pattern)
    if signs == "-" and value and (is_quantity or not amount["end"]):
        return Number(-value, pattern)
    # Brackets mean a loss around money, but a note or a margin of error around other figures.
    if signs == "()" and value and (before or after) and not is_percentage:
        return Number(-value, f"{pattern};({pattern})")
    return None


def _is_identifier(digits: str, reading: _Reading) -> bool:
    if reading.group_mark in (" ", "."):  # as in telephone numbers and network addresses
        return len(reading.whole) >= _MAX_PLAIN_DIGITS and not len(reading.whole) % _GROUP_DIGITS
    return not reading.group_mark and len(digits) > _MAX_PLAIN_DIGITS


def _literal(text: str) -> str:
    return f'"{text}"' if text else ""
