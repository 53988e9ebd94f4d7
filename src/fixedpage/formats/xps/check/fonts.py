"""Font parts: obfuscation, the OpenType format and licensing rights (XPS §9.1.7)."""

import re
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.errors import InputError
from fixedpage.fonts import Font, sfnt
from fixedpage.fonts.cmap import subtable_offsets
from fixedpage.fonts.obfuscation import xps_obfuscate
from fixedpage.fonts.repair import glyph_offsets
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.findings import Faults
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.limits import MAX_COLLECTION_FACES

_INVALID = "M2.39 M12.6"
_SIGNATURES = (sfnt.TRUETYPE, b"OTTO", b"true", b"ttcf")
_GUID_NAME = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}(?:\.[^.]*)?", re.IGNORECASE)
_REQUIRED_TABLES = ("cmap", "head", "hhea", "hmtx", "maxp", "name", "OS/2", "post")
_LATEST_VERSIONS = {"cmap": 0, "hhea": 1, "maxp": 1, "name": 1, "OS/2": 5, "post": 4}
_HEAD_MAGIC = b"\x5f\x0f\x3c\xf5"
_BLANK_GLYPHS_OF_A_WHOLE_FONT = 32  # a whole font has empty glyphs too, for spaces and control marks
_CMAPS = {(3, 10), (3, 1), (3, 5), (3, 4), (3, 3), (3, 2), (3, 0), (1, 0)}  # table 9-8, beside platform 0

# The bits of fsType (table 9-7)
_RESTRICTED, _PRINT_AND_PREVIEW, _EDITABLE, _NO_SUBSETTING, _BITMAP_ONLY = 2, 4, 8, 0x100, 0x200
_MUST_OBFUSCATE = {
    _PRINT_AND_PREVIEW: "M2.44",
    _EDITABLE: "M2.46",
    _NO_SUBSETTING: "M2.48",
    _BITMAP_ONLY: "M2.51",
}


class Face(NamedTuple):
    glyph_count: int
    has_cmap: bool


class FontFacts(NamedTuple):
    faces: tuple[Face, ...] = ()
    """Empty if the font cannot be read."""
    print_and_preview: bool = False


def check_font(package: Inspection, part: str) -> FontFacts:
    def report(rules: str, message: str) -> None:
        package.findings.xps(rules, part, None, message)

    stored = package.data(part)
    if stored is None:
        return FontFacts()
    obfuscated = package.content_type(part) == names.OBFUSCATED_FONT_TYPE
    if obfuscated and not _GUID_NAME.fullmatch(part.rpartition("/")[2]):
        report("M2.54 M2.53", "The last segment of an obfuscated font's name must be its GUID.")
    if obfuscated and opc.extension(part) not in ("odttf", "odttc"):
        report("S2.20", "The name of an obfuscated font should end in .odttf or .odttc.")
    data = next((each for each in _readings(stored, part, obfuscated) if each.startswith(_SIGNATURES)), None)
    if data is None:
        rules, how = (
            (f"{_INVALID} M2.53", " once the GUID in its name is applied") if obfuscated else (_INVALID, "")
        )
        report(rules, f"The part is not an OpenType font{how}.")
        return FontFacts()
    if obfuscated == (data is stored) and package.content_type(part):
        state = "is not obfuscated" if obfuscated else "is obfuscated"
        report(f"M2.53 M2.2 {_INVALID}", f"The font {state}, although its content type says otherwise.")

    faces, rights = [], 0
    for index in range(min(max(sfnt.face_count(data), 1), MAX_COLLECTION_FACES)):
        try:
            font = Font.load(data, index)
            with sfnt.parsing("The font"):
                tables = sfnt.read_tables(data, index)
                cmaps = set(subtable_offsets(tables.get("cmap", b"")))
                faults = [
                    *_format_faults(data, index, tables),
                    *_rights_faults(font, tables, data is not stored),
                ]
        except InputError as error:
            report(_INVALID, str(error))
            return FontFacts()
        package.findings.xps_faults(faults, part)
        has_platform_0 = any(platform == 0 for platform, _ in cmaps)
        if not has_platform_0 and cmaps.isdisjoint([(3, 1), (3, 10)]):
            report("S2.15", "A font should have a Unicode character map.")
        count = sfnt.u16(tables.get("maxp", b""), 4) or font.glyph_count
        faces.append(Face(count, has_platform_0 or not cmaps.isdisjoint(_CMAPS)))
        rights |= _rights(tables)
    return FontFacts(tuple(faces), bool(rights & _PRINT_AND_PREVIEW))


def _readings(stored: bytes, part: str, obfuscated: bool) -> list[bytes]:
    """What the font may be, beginning with what its content type says."""
    try:
        unmasked = xps_obfuscate(stored, part)
    except InputError:
        return [stored]
    return [unmasked, stored] if obfuscated else [stored, unmasked]


def _format_faults(data: bytes, index: int, tables: sfnt.Tables) -> Faults:
    """What `Font.load` repairs without a word."""
    start = sfnt.face_offset(data, index)
    for tag, (offset, length) in sfnt.directory(data, start).items():
        if offset + length > len(data):
            yield _INVALID, f"The font is cut off inside its {tag.strip()} table."
            return
    if corrupt := [tag.strip() for tag in _corrupt_tables(data, start, tables)]:
        yield _INVALID, f"The font has tables with a wrong checksum or version: {', '.join(corrupt)}."
    outlines = () if "CFF " in tables else ("glyf", "loca")
    if missing := [tag for tag in (*_REQUIRED_TABLES, *outlines) if tag not in tables]:
        yield _INVALID, f"The font lacks tables that OpenType requires: {', '.join(missing)}."
    if "head" in tables and tables["head"][12:16] != _HEAD_MAGIC:
        yield _INVALID, "The font's head table is corrupt."
    elif outlines and not {"head", "maxp", *outlines} - tables.keys():
        offsets = glyph_offsets(tables)[: sfnt.u16(tables["maxp"], 4) + 1]
        if offsets != sorted(offsets) or max(offsets, default=0) > len(tables["glyf"]):
            yield _INVALID, "The font's loca table points outside its glyphs."


def _corrupt_tables(data: bytes, start: int, tables: sfnt.Tables) -> Iterator[str]:
    """Those that OpenType requires. The checksum of head depends on where the file puts the others."""
    records = data[start + 12 :][: 16 * sfnt.u16(data, start + 4)]
    stated = {tag.decode("latin-1"): total for tag, total in struct.iter_unpack(">4sI8x", records)}
    for tag in (*_REQUIRED_TABLES, "glyf", "loca", "CFF "):
        if tag in tables and tag != "head":
            has_version = sfnt.u16(tables[tag], 0) <= _LATEST_VERSIONS.get(tag, 0xFFFF)
            if not has_version or sfnt.checksum(tables[tag]) != stated[tag]:
                yield tag


def _rights(tables: sfnt.Tables) -> int:
    """fsType, keeping only the least restrictive kind of embedding, which is the one that counts."""
    bits = sfnt.u16(tables.get("OS/2", b""), 8)
    embedding = next((bit for bit in (_EDITABLE, _PRINT_AND_PREVIEW, _RESTRICTED) if bits & bit), 0)
    return embedding | bits & (_NO_SUBSETTING | _BITMAP_ONLY)


def _rights_faults(font: Font, tables: sfnt.Tables, obfuscated: bool) -> Faults:
    rights = _rights(tables)
    if rights & _RESTRICTED:
        yield "M2.42 M2.40", "The font's licence forbids embedding it."
    if rights & _BITMAP_ONLY and (tables.get("glyf") or "CFF " in tables):
        yield "M2.51 M2.40", "The font's licence allows only its bitmaps to be embedded, but it has outlines."
    if rights & _NO_SUBSETTING and _is_subset(font, tables):
        yield "M2.49 M2.40", "The font's licence forbids subsetting, but glyphs have been emptied."
    if not obfuscated:
        if rules := [rule for bit, rule in _MUST_OBFUSCATE.items() if rights & bit]:
            yield f"{' '.join(rules)} M2.40", "The font's licence requires it to be obfuscated."
        else:
            yield "S2.16 S2.19", "A font should be obfuscated, even if it is installable."


def _is_subset(font: Font, tables: sfnt.Tables) -> bool:
    """Whether most glyphs, or any Latin letter that it maps, are empty."""
    if not {"head", "maxp", "loca", "glyf"} - tables.keys():
        empty = sum(start == end for start, end in pairwise(glyph_offsets(tables)))
        if empty > max(font.glyph_count // 2, _BLANK_GLYPHS_OF_A_WHOLE_FONT):
            return True
    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
    return any(glyph and not font.outline(glyph).verbs for glyph in (font.glyphs[each] for each in letters))
