"""The structure of a CFF font program (Adobe Technical Note 5176), with its charstrings left as bytes."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from fixedpage.errors import InputError
from fixedpage.fonts.sfnt import numbers, u16
from fixedpage.geometry import Matrix

Dict = dict[int, list[float]]
"""Operands by operator. An escaped operator `12 n` is 1200 + n."""

NOTICE, FAMILY_NAME, WEIGHT, FONT_BBOX = 1, 3, 4, 5
CHARSET, ENCODING, CHARSTRINGS, PRIVATE, SUBRS, DEFAULT_WIDTH, NOMINAL_WIDTH = range(15, 22)
IS_FIXED_PITCH, ITALIC_ANGLE, FONT_MATRIX, POSTSCRIPT = 1201, 1202, 1207, 1221
ROS, CID_COUNT, FD_ARRAY, FD_SELECT = 1230, 1234, 1236, 1237
STANDARD_STRINGS = 391
_THOUSANDTHS = Matrix.scaling(0.001)
_NIBBLES = [*"0123456789.E", "E-", "", "-"]


@dataclass(slots=True)
class FontDict:
    """What a group of glyphs shares: hinting values, default widths and subroutines."""

    private: Dict = field(default_factory=dict)
    subrs: list[bytes] = field(default_factory=list)
    matrix: Matrix = _THOUSANDTHS
    """From glyph space to em, the top dictionary's matrix included."""


@dataclass(slots=True)
class Cff:
    """One font. `charset` has each glyph's string id, or its CID if `is_cid`."""

    name: str
    charstrings: list[bytes]
    charset: Sequence[int]
    is_cid: bool = True
    font_dicts: list[FontDict] = field(default_factory=lambda: [FontDict()])
    fd_select: bytes = b""
    """Each glyph's font dictionary. Empty if there is only one."""
    global_subrs: list[bytes] = field(default_factory=list)
    strings: list[bytes] = field(default_factory=list)
    top: Dict = field(default_factory=dict)
    fs_type: int = 0
    """The licensing rights to be written, for a program that has no OS/2 table beside it."""


def _read_index(data: bytes, at: int) -> tuple[list[bytes], int]:
    """The items, and the offset after them."""
    count = u16(data, at)
    if not count:
        return [], at + 2
    size = data[at + 2]
    base = at + 2 + (count + 1) * size
    if not 1 <= size <= 4 or base >= len(data):
        raise InputError("has a broken CFF index.")
    offsets = [base + int.from_bytes(data[i : i + size]) for i in range(at + 3, base + 1, size)]
    offsets = list(accumulate(offsets, max))  # Items that overlap could fill the memory.
    return [data[start:end] for start, end in pairwise(offsets)], offsets[-1]


def _read_real(data: bytes, at: int) -> tuple[float, int]:
    digits, ended, _ = data[at : at + 32].hex().partition("f")
    try:
        value = float("".join(_NIBBLES[int(digit, 16)] for digit in digits))
    except ValueError:
        value = 0.0
    return value if abs(value) < 2**31 else 0.0, at + (len(digits) + len(ended) + 1) // 2


def _read_dict(data: bytes) -> Dict:
    entries: Dict = {}
    operands: list[float] = []
    at = 0
    while at < len(data):
        byte, following = data[at], int.from_bytes(data[at + 1 : at + 2])
        at += 1
        if byte <= 21:
            if operands:
                entries[1200 + following if byte == 12 else byte] = operands
            operands, at = [], at + (byte == 12)
        elif byte in (28, 29):
            operands.append(int.from_bytes(data[at : (at := at + 2 * (byte - 27))], signed=True))
        elif byte == 30:
            value, at = _read_real(data, at)
            operands.append(value)
        elif 32 <= byte <= 246:
            operands.append(byte - 139)
        elif 247 <= byte <= 254:
            operands.append(((byte - 247) % 4 * 256 + following + 108) * (1 if byte < 251 else -1))
            at += 1
    return entries


def offset_of(entries: Dict, operator: int) -> int:
    return max(int(entries.get(operator, [0])[-1]), 0)


def _read_font_dict(data: bytes, entries: Dict, outer: Dict) -> FontDict:
    size, at = (max(int(value), 0) for value in [0, 0, *entries.get(PRIVATE, [])][-2:])
    private = _read_dict(data[at : at + min(size, 4096)])
    try:
        subrs = _read_index(data, at + offset_of(private, SUBRS))[0] if offset_of(private, SUBRS) else []
    except (InputError, IndexError):
        subrs = []  # Subsetters leave such offsets dangling when they have inlined the subroutines.
    private.pop(SUBRS, None)
    given = [Matrix(*each[FONT_MATRIX]) for each in (entries, outer) if len(each.get(FONT_MATRIX, [])) == 6]
    given = [matrix for matrix in given if matrix.determinant]
    if not given:
        return FontDict(private, subrs)
    matrix = given[0].then(given[1]) if len(given) == 2 else given[0]
    if matrix.stretch < 1e-5:  # Both levels state the usual thousandth.
        matrix = matrix.then(Matrix.scaling(1000))
    return FontDict(private, subrs, matrix)


def _read_charset(data: bytes, at: int, count: int, *, is_cid: bool) -> list[int]:
    if at in (1, 2) and not is_cid:
        from fontTools import cffLib

        names = cffLib.cffIExpertStrings if at == 1 else cffLib.cffExpertSubsetStrings
        ids = [cffLib.cffStandardStringMapping[name] for name in names]
    elif at <= 2:
        ids = list(range(count))
    elif data[at] == 0:
        ids = [0, *numbers("H", data[at + 1 : at + 2 * count - 1])]
    else:
        ids, step = [0], 3 if data[at] == 1 else 4
        for start in range(at + 1, len(data) - step + 1, step):
            if len(ids) >= count:
                break
            first = u16(data, start)
            ids += range(first, min(first + int.from_bytes(data[start + 2 : start + step]) + 1, 0x10000))
    return (ids + [0] * count)[:count]


def _read_fd_select(data: bytes, at: int, count: int, choices: int) -> bytes:
    if data[at] == 0:
        chosen = data[at + 1 : at + 1 + count]
    else:
        chosen = b""
        for start in range(at + 3, at + 3 + 3 * u16(data, at + 1), 3):
            chosen += data[start + 2 : start + 3] * (min(u16(data, start + 3), count) - len(chosen))
    return chosen.ljust(count, b"\0").translate(bytes(range(choices)).ljust(256, b"\0"))


def read_cff(data: bytes) -> Cff:
    """The first font of a program. Call it within `parsing`."""
    names, at = _read_index(data, data[2])
    tops, at = _read_index(data, at)
    strings, at = _read_index(data, at)
    global_subrs, _ = _read_index(data, at)
    top = _read_dict(tops[0])
    charstrings = _read_index(data, offset_of(top, CHARSTRINGS))[0] if CHARSTRINGS in top else []
    if not charstrings:
        raise InputError("has no glyphs.")
    count, is_cid = len(charstrings), ROS in top
    charset = _read_charset(data, offset_of(top, CHARSET), count, is_cid=is_cid)
    font_dicts, fd_select = [_read_font_dict(data, top, {})], b""
    if is_cid and FD_ARRAY in top:
        entries = _read_index(data, offset_of(top, FD_ARRAY))[0][:256]
        font_dicts = [_read_font_dict(data, _read_dict(entry), top) for entry in entries] or font_dicts
        if len(font_dicts) > 1 and FD_SELECT in top:
            fd_select = _read_fd_select(data, offset_of(top, FD_SELECT), count, len(font_dicts))
    name = names[0].decode("latin-1") if names else ""
    return Cff(name, charstrings, charset, is_cid, font_dicts, fd_select, global_subrs, strings, top)


def _write_index(items: Sequence[bytes]) -> bytes:
    if not items:
        return b"\0\0"
    offsets = list(accumulate(map(len, items), initial=1))
    size = (offsets[-1].bit_length() + 7) // 8
    return b"".join([struct.pack(">HB", len(items), size), *(at.to_bytes(size) for at in offsets), *items])


def short_integer(value: int) -> bytes:
    """A 16-bit integer, which dictionaries and charstrings encode alike."""
    if -107 <= value <= 107:
        return bytes([value + 139])
    if -1131 <= value <= 1131:
        return (abs(value) - 108 + (0xF700 if value > 0 else 0xFB00)).to_bytes(2)
    return struct.pack(">Bh", 28, value)


def _write_operand(value: float, *, is_offset: bool) -> bytes:
    if value != int(value) or abs(value) >= 2**31:
        text = f"{value:.9g}".replace("e-", "c").replace("e+", "b").replace("-", "e").replace(".", "a")
        return b"\x1e" + bytes.fromhex(text + "f" * (2 - len(text) % 2))
    return (
        struct.pack(">Bi", 29, int(value)) if is_offset or abs(value) > 32767 else short_integer(int(value))
    )


def _write_dict(entries: Dict, offsets: Dict) -> bytes:
    """Offsets take five bytes each, so the size is known before they are."""
    parts = []
    for operator, operands in (entries | offsets).items():
        for value in operands:
            parts.append(_write_operand(value, is_offset=operator in offsets))
        parts.append(bytes([12, operator - 1200] if operator >= 1200 else [operator]))
    return b"".join(parts)


def _write_private(font_dict: FontDict) -> tuple[bytes, bytes]:
    private = font_dict.private or {DEFAULT_WIDTH: [0]}  # Some readers refuse an empty dictionary.
    if not font_dict.subrs:
        return _write_dict(private, {}), b""
    size = len(_write_dict(private, {SUBRS: [0]}))
    return _write_dict(private, {SUBRS: [size]}), _write_index(font_dict.subrs)


def write_cff(font: Cff, units_per_em: int) -> bytes:
    """The program, with a plain matrix for `units_per_em`. CID fonts become Adobe-Identity-0."""
    count = len(font.charstrings)
    top: Dict = {}
    strings = font.strings
    if font.is_cid:
        strings = [b"Adobe", b"Identity"]
        top = {ROS: [STANDARD_STRINGS, STANDARD_STRINGS + 1, 0], CID_COUNT: [max(font.charset) + 1]}
    if 0 <= (notice := offset_of(font.top, NOTICE) - STANDARD_STRINGS) < len(font.strings):
        if font.is_cid:
            strings, notice = [*strings, font.strings[notice]], len(strings)
        top[NOTICE] = [STANDARD_STRINGS + notice]
    if font.fs_type:
        top[POSTSCRIPT] = [STANDARD_STRINGS + len(strings)]
        strings = [*strings, b"/FSType %d def" % font.fs_type]
    if len(font.top.get(FONT_BBOX, [])) == 4:
        top[FONT_BBOX] = font.top[FONT_BBOX]
    if units_per_em != 1000:
        top[FONT_MATRIX] = list(Matrix.scaling(1 / units_per_em))

    blocks = {
        CHARSET: struct.pack(f">x{count - 1}H", *font.charset[1:]),
        CHARSTRINGS: _write_index([charstring or b"\x0e" for charstring in font.charstrings]),
    }
    if font.is_cid:
        blocks[FD_SELECT] = b"\0" + font.fd_select if font.fd_select else struct.pack(">BH3xH", 3, 1, count)
    privates = [_write_private(font_dict) for font_dict in font.font_dicts]

    def header(offsets: Dict) -> bytes:
        indexes = ([font.name.encode("latin-1")], [_write_dict(top, offsets)], strings, font.global_subrs)
        return b"\1\0\4\4" + b"".join(map(_write_index, indexes))

    offsets: Dict = {operator: [0] for operator in blocks}
    offsets |= {FD_ARRAY: [0]} if font.is_cid else {PRIVATE: [0, 0]}
    at = len(header(offsets))
    for operator, block in blocks.items():
        offsets[operator], at = [at], at + len(block)
    places: list[Dict] = []
    for private, subrs in privates:
        places.append({PRIVATE: [len(private), at]})
        at += len(private) + len(subrs)
    offsets |= {FD_ARRAY: [at]} if font.is_cid else places[0]
    fd_array = _write_index([_write_dict({}, place) for place in places]) if font.is_cid else b""
    return b"".join([header(offsets), *blocks.values(), *map(b"".join, privates), fd_array])
