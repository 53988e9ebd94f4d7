"""The small OpenType tables that describe a font: reading names and style, and writing them all."""

import re
import struct
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from fixedpage.fonts.sfnt import Tables, i16, u16
from fixedpage.fonts.traits import REGULAR, STRETCHES, Style
from fixedpage.geometry import Rect

_SUBSET_TAG = re.compile(r"^(?:[A-Z]{6}\+)+")
_NAME_CODECS = {0: "utf-16-be", 1: "mac_roman", 3: "utf-16-be"}
_ENGLISH = {(3, 0x409), (1, 0)}
_YEAR_2000 = 3029529600  # In seconds since 1904. Checkers take a date of zero for damage.

NOTICE, FAMILY, FULL_NAME, POSTSCRIPT_NAME, TYPOGRAPHIC_FAMILY = _USED_NAMES = 0, 1, 4, 6, 16


class Facts(NamedTuple):
    """What the descriptive tables say. Measures are in em."""

    name: str
    family: str = ""
    style: Style = REGULAR
    units_per_em: int = 1000
    bbox: Rect = Rect(0, -0.2, 1, 0.8)
    ascent: float = 0.8
    descent: float = -0.2
    cap_height: float = 0.7
    italic_angle: float = 0.0
    fixed_pitch: bool = False
    serif: bool = False
    fs_type: int = 0
    notice: str = ""

    def units(self, *measures: float) -> list[int]:
        return [round(max(-32767, min(32767, measure * self.units_per_em))) for measure in measures]


def untagged(name: str) -> str:
    """A font's name without the six letters and plus sign that mark a subset."""
    return _SUBSET_TAG.sub("", name)


def safe_name(name: str) -> str:
    """A PostScript name that needs escaping nowhere. It may be empty."""
    return re.sub(r"[^A-Za-z0-9_.-]", "", untagged(name).replace(",", "-"))[:63]


def read_names(table: bytes) -> dict[int, list[str]]:
    """The strings for each name id that is of use here, English ones first."""
    names: dict[int, list[str]] = {}
    storage = u16(table, 4)
    for at in range(6, min(6 + 12 * min(u16(table, 2), 2000), len(table) - 11), 12):
        platform, encoding, language, name_id, length, offset = struct.unpack_from(">6H", table, at)
        if name_id not in _USED_NAMES or platform not in _NAME_CODECS or (platform == 1 and encoding):
            continue
        raw = table[storage + offset : storage + offset + min(length, 4000)]
        if text := raw.decode(_NAME_CODECS[platform], "ignore").replace("\0", "").strip():
            strings = names.setdefault(name_id, [])
            strings.insert(0 if (platform, language) in _ENGLISH else len(strings), text)
    return names


def read_style(os2: bytes, head: bytes) -> Style:
    mac_style, selection, weight, width = u16(head, 44), u16(os2, 62), u16(os2, 4), u16(os2, 6)
    if weight < 10:
        weight *= 100
    if not 0 < weight <= 1000:
        weight = 400
    if (mac_style & 1 or selection & 0x20) and weight < 600:
        weight = 700
    italic = bool(mac_style & 2 or selection & 0x201)
    return Style(weight, italic, STRETCHES[width - 1] if 1 <= width <= 9 else 100)


def read_facts(tables: Mapping[str, bytes], default_name: str = "Font") -> Facts:
    """What a font says of itself. Only `head` must be there."""
    head, hhea, os2, post = (tables.get(tag, b"") for tag in ("head", "hhea", "OS/2", "post"))
    names = {name_id: strings[0] for name_id, strings in read_names(tables.get("name", b"")).items()}
    candidates = [*(names.get(key, "") for key in (POSTSCRIPT_NAME, FULL_NAME, FAMILY)), default_name]
    name = next(filter(None, map(safe_name, candidates)), "Font")
    em = u16(head, 18)
    bbox = Rect(*(i16(head, at) / em for at in (36, 38, 40, 42)))
    extents = [(i16(hhea, 4), i16(hhea, 6)), (i16(os2, 68), i16(os2, 70)), (i16(head, 42), i16(head, 38))]
    ascent, descent = next((pair for pair in extents if pair[0] > 0), (0.8 * em, 0.2 * em))
    family_class, panose_kind, panose_serif = (os2[30:31] or b"\0")[0], os2[32:33], (os2[33:34] or b"\0")[0]
    return Facts(
        name=name,
        family=untagged(names.get(TYPOGRAPHIC_FAMILY) or names.get(FAMILY) or name),
        style=read_style(os2, head),
        units_per_em=em,
        bbox=bbox,
        ascent=ascent / em,
        descent=-abs(descent) / em,
        cap_height=max(i16(os2, 88), 0) / em if u16(os2, 0) >= 2 else 0.0,
        italic_angle=int.from_bytes(post[4:8], signed=True) / 0x10000,
        fixed_pitch=any(post[12:16]),
        serif=family_class in (1, 2, 3, 4, 5, 7) or (panose_kind == b"\2" and 2 <= panose_serif <= 10),
        fs_type=u16(os2, 8),
        notice=names.get(NOTICE, ""),
    )


def write_head(facts: Facts, *, long_loca: bool = False) -> bytes:
    mac_style = (facts.style.weight >= 600) | facts.style.italic << 1
    start = struct.pack(">IIIIHH", 0x10000, 0x10000, 0, 0x5F0F3CF5, 3, facts.units_per_em)
    rest = (*facts.units(*facts.bbox), mac_style, 8, 2, long_loca, 0)
    return start + struct.pack(">2q9h", _YEAR_2000, _YEAR_2000, *rest)


def write_maxp(glyph_count: int, *, cff: bool) -> bytes:
    if cff:
        return struct.pack(">IH", 0x5000, glyph_count)
    # Generous maxima for points, contours, zones, storage, definitions, stack, instructions and components.
    maxima = (8192, 1024, 8192, 1024, 2, 256, 1024, 1024, 64, 4096, 16384, 64, 8)
    return struct.pack(">I14H", 0x10000, glyph_count, *maxima)


def write_metrics(facts: Facts, advances: Sequence[int], bearings: Sequence[int]) -> Tables:
    """The hhea and hmtx tables, from font units."""
    advances = [max(0, min(advance, 0x7FFF)) for advance in advances]
    ascent, descent, left, right = facts.units(facts.ascent, facts.descent, facts.bbox.x0, facts.bbox.x1)
    values = (ascent, descent, 0, max(advances), left, 0, right, 1, len(advances))
    return {
        "hhea": struct.pack(">I8h14xH", 0x10000, *values),
        "hmtx": b"".join(struct.pack(">Hh", *pair) for pair in zip(advances, bearings, strict=True)),
    }


def write_name(facts: Facts) -> bytes:
    words = ["Bold"] * (facts.style.weight >= 600) + ["Italic"] * facts.style.italic
    family = facts.family or facts.name
    strings = [facts.notice, family, " ".join(words) or "Regular", facts.name, " ".join([family, *words])]
    records, storage = [], b""
    for name_id, text in enumerate([*strings, "Version 1.0", facts.name]):
        if raw := text[:2000].encode("utf-16-be", "ignore"):
            records.append(struct.pack(">6H", 3, 1, 0x409, name_id, len(raw), len(storage)))
            storage += raw
    return struct.pack(">3H", 0, len(records), 6 + 12 * len(records)) + b"".join(records) + storage


def write_post(facts: Facts) -> bytes:
    angle = round(max(-90, min(90, facts.italic_angle)) * 0x10000)
    return struct.pack(">IihhI16x", 0x30000, angle, *facts.units(-0.1, 0.05), facts.fixed_pitch)


def write_os2(facts: Facts, codes: Collection[int] = (), *, symbol: bool = False) -> bytes:
    """Version 2 of the table, the last in which several bits of fsType may be set."""
    weight, italic, stretch = facts.style
    width_class = 1 + min(range(9), key=lambda index: abs(STRETCHES[index] - stretch))
    selection = (italic | (weight >= 600) << 5) or 0x40
    first, last = (max(0, min(pick(codes, default=0x20), 0xFFFF)) for pick in (min, max))
    scripts_and_strikeout = facts.units(0.65, 0.6, 0, 0.075, 0.65, 0.6, 0, 0.35, 0.05, 0.26)
    window = facts.units(max(facts.ascent, facts.bbox.y1, 0), max(-facts.descent, -facts.bbox.y0, 0))
    return b"".join(
        [
            struct.pack(">5H", 2, *facts.units(0.5), max(1, min(weight, 1000)), width_class, facts.fs_type),
            struct.pack(">10hBx10x", *scripts_and_strikeout, facts.serif),
            struct.pack(">I12x4s3H", 1, b"NONE", selection, first, last),
            struct.pack(">5h", *facts.units(facts.ascent, facts.descent, 0), *window),
            struct.pack(">I4x2h3H", 1 << 31 if symbol else 1, *facts.units(0, facts.cap_height), 0, 32, 0),
        ]
    )
