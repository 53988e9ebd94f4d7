"""The syntax of objects in the body of a file (ISO 32000-1 §7.3), read past whatever faults it has."""

import re
from collections.abc import Callable
from typing import NamedTuple

from fixedpage.formats.pdf.read.tokens import LARGEST, from_hex, literal_string, loose_number, name_of
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_PDF_NESTING
from fixedpage.model.values import Dictionary, Name, Value

_TOKEN = re.compile(
    rb"""[\0\s]*+(
        /[^\0\s()<>\[\]{}/%]*+
      | \d{1,10}+[\0\s]++\d{1,5}+[\0\s]++R
      | [-+.\d]++(?:[eE][-+]?\d++)?
      | << | >> | \[ | \]
      | \([^\\()]*+\)
      | <[^<>]*+>
      | %[^\r\n]*+
      | true | false | null | endobj | endstream | stream | startxref
      | [^\0\s()<>\[\]{}/%]++
      | [^\0\s]
      | \Z
    )""",
    re.VERBOSE,
)
_CONSTANTS = {b"true": True, b"false": False, b"null": None}
_KEYWORDS = frozenset([b"endobj", b"endstream", b"stream", b"startxref", b""])  # the last ends the text
_PUNCTUATION = _KEYWORDS | {b"<<", b">>", b"[", b"]", b"("}
_MAX_DIGITS = 15

Reference = Callable[[int, int], Value]
"""Makes a `Ref` of an object number and a generation, or None if there is no such object."""


class Parsed(NamedTuple):
    value: Value
    keyword: bytes
    """What ends the object, such as endobj or stream. Empty if the text just stops."""
    end: int
    """The position after the keyword."""
    fault: str | None
    """What is wrong with the object, if something of it may be lost."""


class _UnknownToken(Exception):
    pass


_Container = tuple[bytes, list[Value]]
"""An array or dictionary that has been opened: its bracket, and the items around it."""


def parse_object(
    text: bytes, start: int, reference: Reference, decrypt: Callable[[bytes], bytes] | None = None
) -> Parsed:
    """The object at `start`, whose strings `decrypt` makes plain."""
    value, keyword, end, fault = scan_object(text, start, reference)
    return Parsed(_decrypted(value, decrypt) if decrypt else value, keyword, end, fault)


@kernel
def scan_object(text: bytes, start: int, reference: Reference) -> tuple[Value, bytes, int, str | None]:
    """The fields of `Parsed`, with strings as they are stored."""
    items: list[Value] = []
    containers: list[_Container] = []
    fault, keyword, end = None, b"", len(text)
    tokens = _TOKEN.finditer(text, start)
    while match := next(tokens, None):
        token = match[1]
        if token not in _PUNCTUATION:
            try:
                items.append(_value(token, reference))
            except _UnknownToken:
                if containers and not token.startswith(b"%"):
                    fault = f"it has the unknown token {ascii(token[:20])[1:]}"
                    items.append(None)
        elif token in _KEYWORDS:
            keyword, end = token, match.end()
            break
        elif token == b"(":
            string, after = literal_string(text, match.end())
            items.append(string)
            tokens = _TOKEN.finditer(text, after)
        elif token in (b"<<", b"["):
            if len(containers) == MAX_PDF_NESTING:
                return None, b"", end, "it is nested too deep"
            containers.append((token, items))
            items = []
        elif containers:
            if (containers[-1][0] == b"[") != (token == b"]"):
                fault = "its brackets do not match"
            items, is_sound = _close(containers.pop(), items)
            if not is_sound:
                fault = fault or "it has a value without a key"
    while containers:
        fault = "it is cut short"
        items, _ = _close(containers.pop(), items)
    value = items[0] if items else None
    return value, keyword, end, fault


def _value(token: bytes, reference: Reference) -> Value:
    first = token[:1]
    if first == b"/":
        return name_of(token[1:])
    if token.isdigit():
        return int(token) if len(token) <= _MAX_DIGITS else int(LARGEST)
    if first.isdigit() and token.endswith(b"R"):
        number, generation, _ = token.replace(b"\0", b" ").split()
        return reference(int(number), int(generation))
    if first in b"-+.0123456789":
        return _number(token)
    if first == b"(":
        return literal_string(token, 1)[0]
    if first == b"<" and token.endswith(b">"):
        return from_hex(token[1:-1])
    if token in _CONSTANTS:
        return _CONSTANTS[token]
    raise _UnknownToken


def _number(token: bytes) -> float:
    try:
        number = max(-LARGEST, min(float(token), LARGEST))
    except ValueError:
        number = loose_number(token)
    return int(number) if token[1:].isdigit() and not token.startswith(b".") else number


def _close(container: _Container, items: list[Value]) -> tuple[list[Value], bool]:
    """Add a container to the items around it. Returns those, and whether all its values had keys."""
    opening, outer = container
    if opening == b"[":
        outer.append(items)
        return outer, True
    entries: Dictionary = {}
    is_sound = True
    pending = iter(items)
    for key in pending:
        if type(key) is not Name:
            is_sound = False
        elif (value := next(pending, None)) is not None:  # null is the same as no entry (§7.3.7)
            entries[str(key)] = value
    outer.append(entries)
    return outer, is_sound


def _decrypted(value: Value, decrypt: Callable[[bytes], bytes]) -> Value:
    if isinstance(value, bytes):
        return decrypt(value)
    if isinstance(value, list):
        return [_decrypted(item, decrypt) for item in value]
    if not isinstance(value, dict):
        return value
    entries = {key: _decrypted(item, decrypt) for key, item in value.items()}
    if "ByteRange" in value and "Contents" in value:  # a signature is never encrypted (§7.6.1)
        entries["Contents"] = value["Contents"]
    return entries
