"""Numbers, names and strings, as content streams and objects both spell them (ISO 32000-1 §7.3)."""

import re
from functools import lru_cache

from fixedpage.model.values import Name

LARGEST = 1e15

_LOOSE_NUMBER = re.compile(rb"([-+]*)(\d*\.?\d*)")
_STRING_PIECE = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)|\r\n?", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f"}
_ESCAPED |= dict.fromkeys([b"\n", b"\r", b"\r\n"], b"")
_NAME_ESCAPE = re.compile(rb"#([0-9A-Fa-f]{2})")
_NOT_HEX = re.compile(rb"[^0-9A-Fa-f]+")
# EI may occur in binary data, so it only counts where text follows.
_END_OF_IMAGE = re.compile(rb"EI(?=[\0\s](?:[\s -~]{10}|[\0\s -~]{0,10}\Z|\s*Q\s)|\Z)")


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


def from_hex(text: bytes) -> bytes:
    try:
        return bytes.fromhex(text.decode("latin-1"))
    except ValueError:
        digits = _NOT_HEX.sub(b"", text).decode()
        return bytes.fromhex(digits + "0" * (len(digits) % 2))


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


def image_end(data: bytes, start: int, least: int) -> tuple[int, int]:
    """Where the data of an inline image ends, and the position after its EI."""
    found = _END_OF_IMAGE.search(data, start + least if 0 < least <= len(data) - start - 2 else start)
    return found.span() if found else (len(data), len(data))
