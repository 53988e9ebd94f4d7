"""The default appearance of variable text: operators in PDF, and attributes in Mars."""

from __future__ import annotations

import re

from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    child,
    counted,
    expected,
    name,
    number,
    numbers,
    text,
)
from fixedpage.formats.mars.table.bindings import Adapted, Also, OneOf
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Record
from fixedpage.formats.mars.table.scalars import is_string, read_number, spell_numbers
from fixedpage.model import Dictionary, Name, Value
from fixedpage.model.values import as_dictionary, as_numbers, as_text, direct

_OPERATORS = {
    "Tc": "CharacterSpacing",
    "TL": "TextLeading",
    "Tm": "TextMatrix",
    "Tr": "RenderMode",
    "Ts": "TextRise",
    "Tw": "WordSpacing",
    "Tz": "HorizontalScaling",
}
_SPACES = {"g": "Gray", "rg": "RGB", "k": "CMYK"}
_PAINTS = {"Fill": str.lower, "Stroke": str.upper}
_COLORS = {case(op): (paint, space) for op, space in _SPACES.items() for paint, case in _PAINTS.items()}
_OPERATION = re.compile(r"\s*(?:/([^\s/]*)\s+)?((?>[-+.\d]+\s*)*+)([A-Za-z]+)\s*")


def settings(appearance: Value) -> Dictionary | None:
    """What a DA string sets, by the names of the attributes. None if Mars has no words for all of it."""
    if not is_string(direct(appearance)):
        return None
    found: Dictionary = {}
    string, at = as_text(appearance), 0
    while at < len(string):
        if not (match := _OPERATION.match(string, at)):
            return None
        font, operator, at = match[1], match[3], match.end()
        try:
            operands: list[Value] = [read_number(word) for word in match[2].split()]
        except ValueError:
            return None
        if operator == "Tf" and font and len(operands) == 1:
            found |= {"Font": Name(_unescaped(font)), "TextSize": operands[0]}
        elif operator in _COLORS:
            paint, space = _COLORS[operator]
            found |= {f"{paint}ColorSpace": Name(space), f"{paint}Color": operands}
        elif operator in _OPERATORS:
            found[_OPERATORS[operator]] = operands
        else:
            return None
    return found


def _unescaped(name: str) -> str:
    data = re.sub(rb"#([0-9A-Fa-f]{2})", lambda match: bytes([int(match[1], 16)]), name.encode())
    return data.decode(errors="surrogateescape")


def _operators(value: Value) -> Value:
    given = as_dictionary(value)
    words = []
    if "Font" in given:
        name = as_text(given["Font"]).encode(errors="surrogateescape")
        escaped = re.sub(rb"[^!-~]|[#%()/<>\[\]{}]", lambda match: b"#%02X" % match[0][0], name).decode()
        words.append(f"/{escaped} {spell_numbers(as_numbers([given.get('TextSize', 0)]))} Tf")
    for paint, case in _PAINTS.items():
        components = as_numbers(given.get(f"{paint}Color"))
        if operator := {1: "g", 3: "rg", 4: "k"}.get(len(components)):
            words.append(f"{spell_numbers(components)} {case(operator)}")
    words += (
        f"{spell_numbers(as_numbers(given[key]))} {op}" for op, key in _OPERATORS.items() if key in given
    )
    return " ".join(words).encode()


_SETTINGS = Record(
    {"Font": expected(name("Font"))},
    alike(name, "FillColorSpace StrokeColorSpace"),
    {"TextSize": number("TextSize")},
    alike(numbers, " ".join(["FillColor", "StrokeColor", *_OPERATORS.values()])),
)
_AS_ELEMENT = Adapted(child("DefaultAppearance", _SETTINGS), settings, _operators)
# The examples of version 0.8 keep the operators, in an attribute.
_AS_ATTRIBUTE = Also(text("DefaultAppearance"))

VARIABLE_TEXT: dict[str, Binding] = {
    "DA": OneOf(_AS_ELEMENT, _AS_ATTRIBUTE),
    "Q": counted("Justification", "Left Centered Right"),
    "DS": text("DefaultStyle"),
}
