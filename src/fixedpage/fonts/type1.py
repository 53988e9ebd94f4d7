"""Reads a Type 1 font program (Adobe Type 1 Font Format) by its patterns, without running PostScript."""

import re
from contextlib import suppress
from dataclasses import dataclass

from fontTools.encodings.StandardEncoding import StandardEncoding

from fixedpage.errors import InputError
from fixedpage.geometry import Matrix

_EEXEC_KEY, _CHARSTRING_KEY = 55665, 4330
_NAME = rb"[^\s/\[\]{}()<>%]{1,127}"
_NUMBER = re.compile(rb"[-+]?(?:\d{1,9}\.?\d{0,20}|\.\d{1,20})(?:[eE][-+]?\d)?")
_EEXEC = re.compile(rb"currentfile\s{1,9}eexec(?:\r\n|\s)")
_BINARY = re.compile(rb"(?:dup\s{1,9}(\d{1,6})|/(%b))\s{1,9}(\d{1,6})\s{1,9}(%b)[ \n\r]" % (_NAME, _NAME))
_READER = re.compile(rb"/(%b)\s{0,9}\{\s{0,9}string\s{1,9}currentfile" % _NAME)
_CODE = re.compile(rb"dup\s{1,9}(?:([2-9]|1[0-6])#)?([0-9A-Fa-f]{1,8})\s{0,9}/(%b)\s{1,9}put" % _NAME)


@dataclass(slots=True)
class Type1:
    """A font's dictionaries. Charstrings and subroutines are decrypted."""

    text: bytes
    """The program's source without its binary strings."""
    charstrings: dict[str, bytes]
    subrs: dict[int, bytes]

    def string(self, key: str) -> str:
        """The value of a key that holds a name, a string or a single token."""
        pattern = rb"/%b(?:\s{0,9}\(([^\r\n]{0,999}?)\)\s{0,9}(?:readonly|def)|\s{0,9}/(%b)|\s{1,9}(%b))"
        match = re.search(pattern % (key.encode(), _NAME, _NAME), self.text)
        return match[match.lastindex or 0].decode("latin-1") if match else ""

    def numbers(self, key: str) -> list[float]:
        """The value of a key that holds a number or an array of them."""
        match = re.search(rb"/%b[\s\[{]{1,20}([-+.\deE\s]{1,400})" % key.encode(), self.text)
        return [float(number) for number in _NUMBER.findall(match[1])] if match else []

    @property
    def matrix(self) -> Matrix:
        values = self.numbers("FontMatrix")
        if len(values) == 6 and Matrix(*values).determinant:
            return Matrix(*values)
        return Matrix.scaling(0.001)

    @property
    def encoding(self) -> dict[int, str]:
        """The built-in encoding, from code to glyph name."""
        if not re.search(rb"/Encoding\s{0,9}(?:\d|\[)", self.text):
            return dict(enumerate(StandardEncoding))
        if listed := re.search(rb"/Encoding\s{0,9}\[([^\]]{0,20000})", self.text):
            return dict(enumerate(name.decode("latin-1") for name in re.findall(_NAME, listed[1])[:256]))
        encoding = {}
        for radix, digits, name in _CODE.findall(self.text):
            with suppress(ValueError):
                encoding[int(digits, int(radix or 10))] = name.decode("latin-1")
        return encoding


def _decrypted(data: bytes, key: int) -> bytes:
    plain = bytearray(len(data))
    for at, byte in enumerate(data):
        plain[at] = byte ^ key >> 8
        key = ((byte + key) * 52845 + 22719) & 0xFFFF
    return bytes(plain)


def _without_segment_headers(data: bytes) -> bytes:
    """PFB as one run of bytes."""
    parts, at = [], 0
    while data[at : at + 2] in (b"\x80\1", b"\x80\2"):
        length = int.from_bytes(data[at + 2 : at + 6], "little")
        parts.append(data[at + 6 : (at := at + 6 + length)])
    return b"".join([*parts, data[at:]])


def _plain_text(data: bytes) -> bytes:
    match = _EEXEC.search(data)
    if not match:
        return data
    clear, cipher = data[: match.end()], data[match.end() :]
    if re.match(rb"\s{0,9}(?:[0-9A-Fa-f]\s{0,2}){8}", cipher):
        digits = re.sub(rb"[^0-9A-Fa-f]", b"", cipher)
        cipher = bytes.fromhex(digits[: len(digits) & ~1].decode())
    # The cipher may not begin with white space, but in some fonts it does.
    candidates = (cipher.lstrip(b" \t\r\n"), cipher, data[match.end() - 1 :])
    readable = (each for each in candidates if _decrypted(each[:24], _EEXEC_KEY)[4:].isascii())
    return clear + _decrypted(next(readable, candidates[0]), _EEXEC_KEY)[4:]


def read_type1(data: bytes) -> Type1:
    """The font in PFA or PFB data. The lengths that a PDF states are often wrong and are not needed."""
    source = _plain_text(_without_segment_headers(data))
    readers = {b"RD", b"-|", *_READER.findall(source)}
    texts: list[bytes] = []
    charstrings: dict[str, bytes] = {}
    subrs: dict[int, bytes] = {}
    at = 0
    while match := _BINARY.search(source, at):
        number, name, length, reader = match.groups()
        texts.append(source[at : match.end()])
        at = match.end()
        if reader in readers:
            # Of the two sets in a hybrid font, the first is for ordinary resolutions.
            code = source[at : (at := at + int(length))]
            if name:
                charstrings.setdefault(name.decode("latin-1"), code)
            else:
                subrs.setdefault(int(number), code)
    if not charstrings:
        raise InputError("is not a TrueType, OpenType, CFF or Type 1 font with glyphs.")
    font = Type1(b"".join([*texts, source[at:]]), charstrings, subrs)
    if (skip := int([*font.numbers("lenIV"), 4][0])) >= 0:
        font.charstrings = {
            key: _decrypted(code, _CHARSTRING_KEY)[skip:] for key, code in charstrings.items()
        }
        font.subrs = {key: _decrypted(code, _CHARSTRING_KEY)[skip:] for key, code in subrs.items()}
    return font
