"""Turns any font program that a PDF can embed into OpenType (Mars §B.4.4)."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import uharfbuzz as hb
from fontTools import agl
from fontTools.encodings.StandardEncoding import StandardEncoding

from fixedpage.fonts import cff, cff_strings, sfnt
from fixedpage.fonts import descriptive_tables as small
from fixedpage.fonts.charstrings import cff_widths
from fixedpage.fonts.cmap import SYMBOL, read_subtable, subtable_offsets
from fixedpage.fonts.descriptive_tables import Facts
from fixedpage.fonts.font import Font
from fixedpage.fonts.from_outlines import EMPTY, describing_tables, outline_tables
from fixedpage.fonts.style_names import family_of_name, style_of_name
from fixedpage.fonts.type1 import read_type1
from fixedpage.fonts.type1_glyphs import draw_glyphs
from fixedpage.geometry import Matrix, Rect

# The codes that CFF's predefined Expert encoding uses, in the order of the Expert charset.
_EXPERT_CODES = (
    (32, 34), (36, 63), (65, 69), (73, 73), (76, 79), (82, 84), (86, 91), (93, 126), (161, 163), (166, 170),
    (172, 172), (175, 175), (178, 179), (182, 184), (188, 197), (200, 255),
)  # fmt: skip


class Program(NamedTuple):
    """An OpenType font, and the ways in which the original program reached its glyph ids."""

    font: Font
    names: dict[str, int]
    encoding: dict[int, int]
    """From the codes of the built-in encoding."""
    cids: dict[int, int] | None
    """From CIDs, if the program is a CID-keyed CFF font."""
    cmaps: dict[tuple[int, int], dict[int, int]]
    """The original's cmap subtables, by platform and encoding. Type 1 and bare CFF have none."""
    damage: str | None = None
    """A sentence, if some glyphs could not be drawn to their end."""


def from_program(data: bytes, name: str = "The font") -> Program:
    """Convert Type 1, CFF, TrueType or OpenType, told by content. `name` begins any error's sentence."""
    if data[:4] in sfnt.SIGNATURES or sfnt.directory(data).keys() >= {"head", "loca"}:
        font = Font.load(data, name=name)
        with sfnt.parsing(name):
            return _from_sfnt(font)
    with sfnt.parsing(name):
        if header := re.match(rb"\s{0,8}(?=\x01.[\x04-\x20])", data, re.DOTALL):
            return _from_cff(data[header.end() :])
        return _from_type1(data, name)


def named(program: Program, name: str) -> Program:
    """The program under this PostScript name, if it has none of its own, as subsets often do not."""
    font = program.font
    if font.postscript_name != "Font" or not (name := small.safe_name(name)):
        return program
    names = small.write_name(font.facts._replace(name=name, family=family_of_name(name)))
    return program._replace(font=Font(sfnt.write_sfnt(sfnt.read_tables(font.data) | {"name": names})))


def _by_name(names: Sequence[str | None]) -> dict[str, int]:
    """The first glyph of each name."""
    return {name: glyph for glyph, name in reversed(list(enumerate(names))) if name}


def _encoded(encoding: Mapping[int, str], names: Mapping[str, int]) -> dict[int, int]:
    return {code: names[name] for code, name in encoding.items() if code < 256 and names.get(name)}


def _unicode_map(font_name: str, names: Mapping[str, int]) -> dict[int, int]:
    """What the Adobe Glyph List makes of the names. A plain name wins over its variants."""
    dingbats = "Dingbats" in font_name
    ordered = sorted(names, key=lambda name: "." not in name)
    texts = {agl.toUnicode(name, dingbats): names[name] for name in ordered}
    return {ord(text): glyph for text, glyph in texts.items() if len(text) == 1}


def _from_sfnt(font: Font) -> Program:
    table = font.table("cmap")
    subtables = {
        key: read_subtable(table, at, font.glyph_count) for key, at in subtable_offsets(table).items()
    }
    cmaps = {key: subtable for key, subtable in subtables.items() if subtable}
    if font.is_cff:
        data = font.table("CFF ")
        program = cff.read_cff(data)
        if _plain_em(program) != font.units_per_em:
            return _from_cff(data, font.facts.fs_type)._replace(cmaps=cmaps)
        return Program(font, *_cff_keys(data, program), cmaps)
    has_names = font.table("post")[:2] in (b"\0\1", b"\0\2")
    names = _by_name([font.glyph_name(glyph) for glyph in range(font.glyph_count)]) if has_names else {}
    own = cmaps.get(SYMBOL) or cmaps.get((1, 0), {})
    encoding = {code & 0xFF: glyph for code, glyph in own.items() if code >> 8 in (0, 0xF0, 0xF1, 0xF2)}
    return Program(font, names, encoding, None, cmaps)


def _from_type1(data: bytes, what: str) -> Program:
    source = read_type1(data)
    matrix, name = source.matrix, source.string("FontName")
    drawn, is_damaged = draw_glyphs(source)
    glyphs = {".notdef": (EMPTY, 0.0)} | drawn
    angle = [*source.numbers("ItalicAngle"), 0.0][0]
    facts = Facts(
        small.safe_name(name) or "Font",
        small.untagged(source.string("FamilyName")),
        style_of_name(f"{name}-{source.string('Weight')}{' Italic' if angle else ''}"),
        max(1000, min(round(1 / matrix.stretch), 4096)),
        italic_angle=angle,
        fixed_pitch=source.string("isFixedPitch") == "true",
        fs_type=int([*source.numbers("FSType"), 0][0]) & 0xFFFF,
        notice=source.string("Notice"),
    )
    outlines = [outline.transformed(matrix) for outline, _ in glyphs.values()]
    tables = outline_tables(facts, outlines, [w * matrix.a for _, w in glyphs.values()], names=list(glyphs))
    names = _by_name(list(glyphs))
    font = Font(sfnt.write_sfnt(tables | describing_tables(facts, _unicode_map(name, names))))
    damage = f"{what} is damaged: some of its glyphs are broken." if is_damaged else None
    return Program(font, names, _encoded(source.encoding, names), None, {}, damage)


def _string(program: cff.Cff, string_id: int) -> str:
    if string_id < cff.STANDARD_STRINGS:
        return cff_strings.STANDARD_STRINGS[string_id]
    at = string_id - cff.STANDARD_STRINGS
    return program.strings[at].decode("latin-1") if at < len(program.strings) else ""


def _cff_keys(data: bytes, program: cff.Cff) -> tuple[dict[str, int], dict[int, int], dict[int, int] | None]:
    """A program's names, encoding and CIDs."""
    if program.is_cid:
        return {}, {}, {cid: glyph for glyph, cid in reversed(list(enumerate(program.charset)))}
    names = _by_name([_string(program, string_id) for string_id in program.charset])
    at = cff.offset_of(program.top, cff.ENCODING)
    if at == 1:
        from fontTools.cffLib import cffIExpertStrings

        codes = [code for first, last in _EXPERT_CODES for code in range(first, last + 1)]
        return names, _encoded(dict(zip(codes, cffIExpertStrings[1:], strict=True)), names), None
    if not 0 < at < len(data) - 1:
        return names, _encoded(dict(enumerate(StandardEncoding)), names), None
    is_ranges, has_supplement = data[at] & 1, data[at] & 0x80
    end = at + 2 + data[at + 1] * (1 + is_ranges)
    codes = list(data[at + 2 : end])
    if is_ranges:
        ranges = zip(codes[::2], codes[1::2], strict=False)
        codes = [code for first, more in ranges for code in range(first, first + more + 1)]
    encoding = {code: glyph for glyph, code in enumerate(codes[: len(program.charset) - 1], 1) if code < 256}
    if has_supplement and end < len(data):
        places = range(end + 1, min(end + 1 + 3 * data[end], len(data)), 3)
        encoding |= _encoded({data[at]: _string(program, sfnt.u16(data, at + 1)) for at in places}, names)
    return names, encoding, None


def _plain_em(program: cff.Cff) -> int | None:
    """The units per em, if one uniform scale that OpenType can state serves for all glyphs."""
    em = round(1 / program.font_dicts[0].matrix.stretch)
    if not 16 <= em <= 16384:
        return None
    plain = Matrix.scaling(1 / em)
    pairs = (pair for each in program.font_dicts for pair in zip(each.matrix, plain, strict=True))
    return em if all(math.isclose(*pair, rel_tol=2e-4) for pair in pairs) else None


def _cff_facts(program: cff.Cff, fs_type: int) -> Facts:
    def text(operator: int) -> str:
        return _string(program, cff.offset_of(program.top, operator)) if operator in program.top else ""

    angle = program.top.get(cff.ITALIC_ANGLE, [0])[-1]
    rights = re.search(r"/FSType\s+(\d{1,5})", text(cff.POSTSCRIPT))
    return Facts(
        small.safe_name(program.name) or "Font",
        small.untagged(text(cff.FAMILY_NAME)),
        style_of_name(f"{program.name}-{text(cff.WEIGHT)}{' Italic' if angle else ''}"),
        _plain_em(program) or 1000,
        italic_angle=angle,
        fixed_pitch=bool(cff.offset_of(program.top, cff.IS_FIXED_PITCH)),
        fs_type=int(rights[1]) & 0xFFFF if rights else fs_type,
        notice=text(cff.NOTICE),
    )


def _from_cff(data: bytes, fs_type: int = 0) -> Program:
    program = cff.read_cff(data)
    names, encoding, cids = _cff_keys(data, program)
    facts, widths = _cff_facts(program, fs_type), cff_widths(program)
    description = describing_tables(facts, _unicode_map(program.name, names))
    font = Font(sfnt.write_sfnt(_wrapped(program, facts, widths) | description))
    if not _plain_em(program):
        # OpenType has no font matrix, so it goes into the outlines.
        matrices = [program.font_dicts[index].matrix for index in program.fd_select or bytes(len(widths))]
        outlines = [font.outline(g).transformed(Matrix.scaling(1000).then(m)) for g, m in enumerate(matrices)]
        advances = [width * matrix.a for width, matrix in zip(widths, matrices, strict=True)]
        glyph_names = [] if program.is_cid else [_string(program, each) for each in program.charset]
        font = Font(
            sfnt.write_sfnt(outline_tables(facts, outlines, advances, names=glyph_names) | description)
        )
    return Program(font, names, encoding, cids, {})


def _wrapped(program: cff.Cff, facts: Facts, widths: list[float]) -> sfnt.Tables:
    """The outline tables for a program, whose charstrings and hints stay as they are."""
    count, em = len(widths), facts.units_per_em
    program.name = facts.name
    if program.is_cid:
        program.charset = range(count)
    tables = {"CFF ": cff.write_cff(program, em), "maxp": small.write_maxp(count, cff=True)}
    measurer = hb.Font(hb.Face(sfnt.write_sfnt(tables | {"head": small.write_head(facts)})))
    extents = [measurer.get_glyph_extents(glyph) or (0, 0, 0, 0) for glyph in range(count)]
    boxes = [Rect(x / em, (y + height) / em, (x + width) / em, y / em) for x, y, width, height in extents]
    facts = facts._replace(bbox=reduce(Rect.union, boxes))
    metrics = small.write_metrics(facts, [round(w) for w in widths], facts.units(*(box.x0 for box in boxes)))
    return tables | metrics | {"head": small.write_head(facts)}
