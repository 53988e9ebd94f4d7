"""Split a content stream or a CMap into operators and their operands (ISO 32000-1 §7.2, §7.8.2).

Instructions are yielded as they are read, and malformed numbers and strings are taken as viewers take them.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from fixedpage.limits import MAX_TEXT_ARRAY_LOOKAHEAD
from fixedpage.memo import Memo
from fixedpage.model.values import Dictionary, Name, Stream

Operands = list[Any]
"""Numbers are all floats; the rest are names, strings, arrays, dictionaries, booleans and None."""

LARGEST = 1e15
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
_LONGEST_REMEMBERED = 8
_DEEPEST = 32

_LOOSE_NUMBER = re.compile(rb"([-+]*)(\d*\.?\d*)")
_STRING_PIECE = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)|\r\n?", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f"}
_ESCAPED |= dict.fromkeys([b"\n", b"\r", b"\r\n"], b"")
_NAME_ESCAPE = re.compile(rb"#([0-9A-Fa-f]{2})")
_NOT_HEX = re.compile(rb"[^0-9A-Fa-f]+")
# EI may occur in binary data, so it only counts where text follows.
_END_OF_IMAGE = re.compile(rb"EI(?=[\0\s](?:[\s -~]{10}|[\0\s -~]{0,10}\Z|\s*Q\s)|\Z)")
_REST_OF_TEXT_ARRAY = re.compile(
    rb"(?>\((?>[^\\()]|\\.){0,999}+\)|[^\[\]()]{1,99}+){0,%d}+\]\s*TJ" % MAX_TEXT_ARRAY_LOOKAHEAD, re.DOTALL
)
_SPACING_OPERATORS = (b"Tc", b"Tw")


def _around_stray_operator(operator: bytes, items: Operands) -> Iterator[tuple[bytes, Operands]]:
    """An operator within the array of a TJ, after the items before it. Viewers obey those for spacing."""
    count = len(items) - (operator in _SPACING_OPERATORS)
    yield b"TJ", [items[:count]]
    yield operator, items[count:]


def instructions(
    data: bytes,
    image_length: Callable[[Dictionary, memoryview], int] = lambda *_: 0,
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
            operands += _short_numbers[text] if len(text) <= _LONGEST_REMEMBERED else _numbers(text)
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
                least = image_length(entries, memoryview(data)[position + 1 :])
                end, after = _image_end(data, position + 1, least)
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


def from_hex(text: bytes) -> bytes:
    try:
        return bytes.fromhex(text.decode("latin-1"))
    except ValueError:
        digits = _NOT_HEX.sub(b"", text).decode()
        return bytes.fromhex(digits + "0" * (len(digits) % 2))


def _numbers(text: bytes) -> list[float]:
    try:
        numbers = list(map(float, text.split()))
        if sum(map(abs, numbers)) < LARGEST:
            return numbers
    except ValueError:
        pass
    return list(map(loose_number, text.split()))


_short_numbers = Memo(_numbers, most=4096)


def loose_number(text: bytes) -> float:
    """Doubled signs count once, and whatever follows a number without a space is dropped."""
    signs, digits = _LOOSE_NUMBER.findall(text)[0]
    size = min(float(digits), LARGEST) if digits.strip(b".") else 0.0
    return -size if b"-" in signs else size


@lru_cache(maxsize=1024)
def name_of(text: bytes) -> Name:
    if b"#" in text:
        text = _NAME_ESCAPE.sub(lambda escape: bytes([int(escape[1], 16)]), text)
    return Name(text.decode("utf-8", "surrogateescape"))


def _dictionary(items: Operands) -> Dictionary:
    pairs = zip(items[::2], items[1::2], strict=False)
    return {str(key): _whole(value) for key, value in pairs if isinstance(key, Name)}


def _whole(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_whole, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def literal_string(data: bytes, start: int) -> tuple[bytes, int]:
    """A string with escapes or nested parentheses, and the position after it."""
    depth, end = 1, len(data)
    for piece in _STRING_PIECE.finditer(data, start):
        depth += (piece[0] == b"(") - (piece[0] == b")")
        if not depth:
            end = piece.start()
            break
    return _ESCAPE.sub(_unescape, data[start:end]), end + 1


def _unescape(escape: re.Match[bytes]) -> bytes:
    text = escape[1]
    if text is None:
        return b"\n"
    return bytes([int(text, 8) & 255]) if text[:1] in b"01234567" else _ESCAPED.get(text, text)


def _image_end(data: bytes, start: int, least: int) -> tuple[int, int]:
    """Where the data of an inline image ends, and the position after its EI."""
    found = _END_OF_IMAGE.search(data, start + least if 0 < least <= len(data) - start - 2 else start)
    return found.span() if found else (len(data), len(data))
