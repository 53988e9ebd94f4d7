"""PDF's strings and names as XML text, with the `_enc` value that leads back to the bytes (appendix D)."""

import base64
import re
from typing import NamedTuple

from fixedpage.model.values import Name, as_text

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_PDF_DOC = re.compile(rb"[\0-\x08\x0b\x0c\x0e-\x17\x7f\x9f\xad]")
_PDF_DOC_BYTES = {as_text(bytes([byte])): byte for byte in range(256)}
_MARKS = {"UTF-16": (b"\xfe\xff", "utf-16-be"), "UTF-8": (b"\xef\xbb\xbf", "utf-8")}
_NAME_START = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_NOT_IN_TAG = re.compile(f"_(?=x)|^[^{_NAME_START}]|[^{_NAME_START}0-9.-]")
_ESCAPE_IN_TAG = re.compile(r"_x([0-9A-Fa-f]{4}|0[0-9A-Fa-f]{5}|10[0-9A-Fa-f]{4})_")
_EMPTY_TAG = "_x_"


class Spelling(NamedTuple):
    text: str
    encoding: str | None = None


def in_base64(data: bytes) -> Spelling:
    return Spelling(base64.b64encode(data).decode(), "BASE64")


def from_base64(text: str) -> bytes:
    return base64.b64decode("".join(text.split()) + "==")


def xml_text(text: str) -> str:
    """The text with U+FFFD for each character that XML forbids."""
    return _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def spell_text(text: str) -> Spelling:
    """A pdf:text_string (§D.3.1). Many producers end theirs with a NUL, which is not meant as text."""
    text = text.rstrip("\0")
    if _NOT_XML.search(text):
        return in_base64(b"\xfe\xff" + text.encode("utf-16-be", "replace"))
    return Spelling(text)


def spell_bytes(data: bytes) -> Spelling:
    """A pdf:byte_string (algorithm 2)."""
    for encoding, (mark, codec) in _MARKS.items():
        if data.startswith(mark):
            try:
                return _unless_lossy(Spelling(data[len(mark) :].decode(codec), encoding), data)
            except UnicodeDecodeError:
                return in_base64(data)
    if _NOT_PDF_DOC.search(data) or data.startswith(b"\xff\xfe"):
        return in_base64(data)
    return _unless_lossy(Spelling(as_text(data)), data)


def spell_name(name: str) -> Spelling:
    """A pdf:name (algorithm 3)."""
    data = name.encode("utf-8", "surrogateescape")
    if not _NOT_XML.search(name):
        return _unless_lossy(Spelling(str(name)), data)
    spelling = spell_bytes(data)
    if spelling.encoding:
        return in_base64(data)
    return Spelling(spelling.text, "PDFDocEncoding")


def _unless_lossy(spelling: Spelling, data: bytes) -> Spelling:
    text = spelling.text
    return in_base64(data) if _NOT_XML.search(text) or "  " in text or text != text.strip(" ") else spelling


def read_bytes(text: str, encoding: str | None) -> bytes:
    """The bytes that a spelling stands for (table 42). Raises `ValueError` if it stands for none."""
    encoding = (encoding or "PDFDocEncoding").strip().upper()
    if encoding == "BASE64":
        return from_base64(text)
    if encoding in ("PDFDOCENCODING", "ASCII"):
        if all(character in _PDF_DOC_BYTES for character in text):
            return bytes(_PDF_DOC_BYTES[character] for character in text)
        encoding = "UTF-16"  # Someone has typed a letter that PDFDocEncoding lacks.
    if encoding in _MARKS:
        mark, codec = _MARKS[encoding]
        return mark + text.removeprefix("\ufeff").encode(codec)
    try:
        return text.encode(encoding)
    except LookupError:
        raise ValueError(encoding) from None


def read_text(text: str, encoding: str | None) -> str:
    is_binary = (encoding or "").upper() == "BASE64"
    return as_text(from_base64(text)) if is_binary else text.removeprefix("\ufeff")


def read_name(text: str, encoding: str | None) -> Name:
    if encoding is None or encoding.upper() == "UTF-8":
        return Name(text)
    return Name(read_bytes(text, encoding).decode("utf-8", "surrogateescape"))


def spell_tag(name: str) -> str:
    """A name as an XML tag (§D.3.7). A byte that is not UTF-8 moves to U+E000 and up."""

    def escaped(match: re.Match[str]) -> str:
        code = ord(match[0])
        code += 0xE000 - 0xDC00 if 0xDC80 <= code <= 0xDCFF else 0
        return f"_x{code:04X}_" if code <= 0xFFFF else f"_x{code:06X}_"

    return _NOT_IN_TAG.sub(escaped, name) or _EMPTY_TAG


def read_tag(tag: str) -> str:
    if tag == _EMPTY_TAG:
        return ""
    text = _ESCAPE_IN_TAG.sub(lambda match: chr(int(match[1], 16)), tag)
    data = (
        bytes([ord(c) - 0xE000]) if "\ue000" <= c <= "\ue0ff" else c.encode(errors="replace") for c in text
    )
    return b"".join(data).decode("utf-8", "surrogateescape")
