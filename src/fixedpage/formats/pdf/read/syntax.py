"""Split a content stream or a CMap into operators and their operands (ISO 32000-1 §7.2, §7.8.2).

Instructions are yielded as they are read, and malformed numbers and strings are taken as viewers take them.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from fixedpage.formats.pdf.read.tokens import (
    LARGEST,
    from_hex,
    image_end,
    literal_string,
    loose_number,
    name_of,
)
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_TEXT_ARRAY_LOOKAHEAD
from fixedpage.model.values import Dictionary, Name, Stream

Operands = list[Any]
"""Numbers are all floats; the rest are names, strings, arrays, dictionaries, booleans and None."""

_TOKEN = re.compile(
    rb"""[\0\s]*+(?:
        ([-+.\d](?>[-+.\d\s]++|(?<=\d)[eE][-+]?\d)*+)
      | (d[01]|[A-Za-z*'"]++)
      | \(([^()\\\r]*+)\)
      | <([^<>]*+)>
      | /([^\0\s()<>\[\]{}/%]*+)
      | (\[|<<)
      | (\]|>>)
      | (\()
      | (%[^\r\n]*+|[{}])
      | ([^\0\s][^\0\s()<>\[\]{}/%]*+)
    )""",
    re.VERBOSE,
)
_NUMBERS, _WORD, _PLAIN_STRING, _HEX_STRING, _NAME, _OPEN, _CLOSE, _STRING, _IGNORED, _JUNK = range(1, 11)
_CONSTANTS = {b"true": True, b"false": False, b"null": None}
_OPERATORS = (_WORD, _JUNK)
_DEEPEST = 32

_REST_OF_TEXT_ARRAY = re.compile(
    rb"(?>\((?>[^\\()]|\\.){0,999}+\)|[^\[\]()]{1,99}+){0,%d}+\]\s*TJ" % MAX_TEXT_ARRAY_LOOKAHEAD, re.DOTALL
)
_SPACING_OPERATORS = (b"Tc", b"Tw")


def _around_stray_operator(operator: bytes, items: Operands) -> Iterator[tuple[bytes, Operands]]:
    """An operator within the array of a TJ, after the items before it. Viewers obey those for spacing."""
    count = len(items) - (operator in _SPACING_OPERATORS)
    yield b"TJ", [items[:count]]
    yield operator, items[count:]


@kernel
def instructions(
    data: bytes,
    image_length: Callable[[Dictionary, memoryview], int] | None = None,
) -> Iterator[tuple[bytes, Operands]]:
    """Each operator with its operands. An inline image is one instruction, EI, with a `Stream`.

    `image_length` gives the least number of bytes that an inline image can have, given what follows its ID.
    """
    operands: Operands = []
    outer: list[Operands] = []
    position = 0
    while token := _TOKEN.match(data, position):
        kind = token.lastindex or _JUNK
        text = token[kind]
        position = token.end()
        if kind == _NUMBERS:
            operands += _numbers(text)
        elif kind in _OPERATORS:
            if text in _CONSTANTS:
                operands.append(_CONSTANTS[text])
                continue
            if len(outer) == 1 and _REST_OF_TEXT_ARRAY.match(data, position):
                yield from _around_stray_operator(text, operands)
                operands = []
                continue
            while outer:
                outer[-1].append(operands)
                operands = outer.pop()
            if text == b"ID":
                entries = _dictionary(operands)
                least = image_length(entries, memoryview(data)[position + 1 :]) if image_length else 0
                end, after = image_end(data, position + 1, least)
                text, operands, position = b"EI", [Stream(entries, data[position + 1 : end])], after
            yield text, operands
            operands = []
        elif kind == _PLAIN_STRING:
            operands.append(text)
        elif kind == _HEX_STRING:
            operands.append(from_hex(text))
        elif kind == _NAME:
            operands.append(name_of(text))
        elif kind == _STRING:
            string, position = literal_string(data, position)
            operands.append(string)
        elif kind == _OPEN and len(outer) < _DEEPEST:
            outer.append(operands)
            operands = []
        elif kind == _CLOSE and outer:
            outer[-1].append(operands if text == b"]" else _dictionary(operands))
            operands = outer.pop()


def _numbers(text: bytes) -> list[float]:
    try:
        numbers = list(map(float, text.split()))
        if sum(map(abs, numbers)) < LARGEST:
            return numbers
    except ValueError:
        pass
    return list(map(loose_number, text.split()))


def _dictionary(items: Operands) -> Dictionary:
    pairs = zip(items[::2], items[1::2], strict=False)
    return {str(key): _whole(value) for key, value in pairs if isinstance(key, Name)}


def _whole(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_whole, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
