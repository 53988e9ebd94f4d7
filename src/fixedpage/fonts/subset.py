"""Cuts a font down to the glyphs that a document uses, in the form that its destination needs."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

import uharfbuzz as hb

from fixedpage.errors import InputError
from fixedpage.fonts import cff
from fixedpage.fonts import descriptive_tables as small
from fixedpage.fonts.cmap import SYMBOL
from fixedpage.fonts.font import Font
from fixedpage.fonts.from_outlines import EMPTY, describing_tables, outline_tables
from fixedpage.fonts.harfbuzz_subset import HINT_TABLES, OUTLINE_TABLES, Cut, cut_tables
from fixedpage.fonts.sfnt import Tables, parsing, patched, read_tables, u16, woff, write_sfnt
from fixedpage.geometry import Rect

__all__ = ["Subset", "cff_for_pdf", "subset", "woff"]

Purpose = Literal["pdf", "package", "web"]

_VERTICAL = frozenset({"vhea", "vmtx", "VORG"})
_FEW_GLYPHS = 2000  # up to here, redrawing them is quick enough
_OS2_SIZES = (78, 86, 96, 96, 96, 100)


class Subset(NamedTuple):
    """A font file, and the new id of every glyph asked for. Glyphs that the font lacks become 0."""

    data: bytes
    ids: dict[int, int]


def subset(
    font: Font,
    glyphs: Iterable[int],
    *,
    keep_ids: bool,
    cmap: Mapping[int, int] | None = None,
    purpose: Purpose,
) -> Subset:
    """An sfnt with the same kind of outlines, holding `glyphs`, those in `cmap`, and glyph 0.

    For "pdf" it has only what draws, and its licensing rights. For "package" and "web" it is a complete font
    without layout tables, and stays whole if its licence forbids subsetting.
    `cmap`, from code point to old glyph id,
    replaces the font's own.
    """
    asked = {0, *glyphs, *(cmap or {}).values()}
    present = sorted(glyph for glyph in asked if 0 <= glyph < font.glyph_count)
    if font.rights.no_subsetting and purpose != "pdf":
        present, keep_ids = list(range(font.glyph_count)), True
    if font.rights.no_subsetting and purpose == "package":
        tables, ids = read_tables(font.data), dict(zip(present, present, strict=True))
        if cmap is None:
            return Subset(font.data, {glyph: ids.get(glyph, 0) for glyph in sorted(asked)})
        tables.pop("DSIG", None)
    else:
        tables, ids = _cut(font, present, keep_ids, purpose) or _redrawn(font, present, keep_ids)
    if purpose == "web" and not font.is_cff:
        tables |= _plain_headers(font, tables)
    if purpose != "pdf":
        tables |= _descriptions(font, ids, cmap, purpose)
    elif cmap is not None:
        tables["cmap"] = _descriptions(font, ids, cmap, purpose)["cmap"]
    if purpose == "pdf" and font.rights.fs_type:
        tables["OS/2"] = small.write_os2(font.facts)
    if purpose == "pdf" and font.is_tricky:
        tables["name"] = small.write_name(font.facts)  # FreeType knows these fonts by their names.
    return Subset(write_sfnt(tables), {glyph: ids.get(glyph, 0) for glyph in sorted(asked)})


def cff_for_pdf(font: Font, glyphs: Iterable[int]) -> bytes:
    """A bare CID-keyed CFF program in which each of `glyphs` has its id in `font` as its CID."""
    present = sorted({0, *(glyph for glyph in glyphs if 0 <= glyph < font.glyph_count)})
    cut = _cut(font, present, False, "pdf") if font.is_cff else None
    if cut and not _composes_accents(font, *cut):
        tables, ids = cut
    else:
        outlines = [font.outline(glyph) for glyph in present]
        advances = [font.advances[glyph] for glyph in present]
        tables = outline_tables(font.facts, outlines, advances)
        ids = {glyph: place for place, glyph in enumerate(present)}
    program = cff.read_cff(tables["CFF "])
    program.name = font.postscript_name
    program.is_cid = True
    program.fs_type = font.rights.fs_type
    program.charset = sorted(ids, key=ids.__getitem__)
    return cff.write_cff(program, font.units_per_em)


def _cut(font: Font, glyphs: list[int], keep_ids: bool, purpose: Purpose) -> Cut | None:
    """The font as HarfBuzz subsets it. None if it cannot or should not."""
    if font.has_own_outlines:
        return None
    if purpose == "web" and (font.is_cff or font.is_tricky or len(glyphs) <= _FEW_GLYPHS):
        return None  # Browsers refuse a whole font for one sloppy glyph, so glyphs are written afresh.
    kept = set(OUTLINE_TABLES)
    if font.is_cff or font.is_tricky or purpose == "package":
        kept |= HINT_TABLES
    if purpose == "package":
        kept |= {"gasp", *_VERTICAL}
    cut = cut_tables(font.harfbuzz.face, glyphs, kept, keep_ids=keep_ids)
    if cut and font.is_cff:
        tables, _ = cut
        try:
            with parsing("The subset"):
                tables["CFF "] = _tidied(font, tables["CFF "])
        except InputError:
            return None
    return cut


def _tidied(font: Font, data: bytes) -> bytes:
    """In an sfnt, readers disagree on a CID font's glyph ids unless each is its own CID."""
    program = cff.read_cff(data)
    program.name = font.postscript_name
    if program.is_cid:
        program.charset = range(len(program.charstrings))
    return cff.write_cff(program, font.units_per_em)


def _composes_accents(font: Font, tables: Tables, ids: dict[int, int]) -> bool:
    """Whether a glyph is made of others that it finds by name, which cannot work in a CID font."""
    program = cff.read_cff(tables["CFF "])
    if program.is_cid:
        return False
    program.charset = [0, *[cff.STANDARD_STRINGS - 1] * (len(program.charstrings) - 1)]
    nameless = hb.Font(hb.Face(write_sfnt(tables | {"CFF ": cff.write_cff(program, font.units_per_em)})))
    return any(
        nameless.get_glyph_extents(new) != font.harfbuzz.get_glyph_extents(old) for old, new in ids.items()
    )


def _redrawn(font: Font, glyphs: list[int], keep_ids: bool) -> Cut:
    new_ids = glyphs if keep_ids else range(len(glyphs))
    ids = dict(zip(glyphs, new_ids, strict=True))
    count = max(ids[glyphs[-1]] + 1, 2)  # Browsers refuse a CFF font of one glyph.
    outlines, advances = [EMPTY] * count, [0.0] * count
    for old, new in ids.items():
        outlines[new], advances[new] = font.outline(old), font.advances[old]
    return outline_tables(font.facts, outlines, advances, truetype=not font.is_cff), ids


def _plain_headers(font: Font, tables: Tables) -> Tables:
    """Browsers refuse a font for odd values here that no other reader minds."""
    facts = font.facts._replace(bbox=Rect.around(font.bbox.corners))
    return {
        "head": small.write_head(facts, long_loca=bool(u16(tables["head"], 50))),
        "maxp": patched(tables["maxp"], 14, "H", 2),  # maxZones
    }


def _descriptions(
    font: Font, ids: dict[int, int], cmap: Mapping[int, int] | None, purpose: Purpose
) -> Tables:
    symbol = cmap is None and font.character_map.encoding == SYMBOL
    source = font.character_map.by_code_point() if cmap is None else cmap
    codes = {code: ids[glyph] for code, glyph in source.items() if glyph in ids}
    if symbol and purpose == "web":
        codes, symbol = {code & 0xFF: glyph for code, glyph in codes.items()} | codes, False
    tables = describing_tables(font.facts, codes, symbol=symbol)
    os2 = font.table("OS/2")
    if purpose == "package" and u16(os2, 0) < len(_OS2_SIZES) and len(os2) >= _OS2_SIZES[u16(os2, 0)]:
        # The font's own table has the measures for sideways text. Only its range of characters changes.
        tables["OS/2"] = patched(os2, 64, "HH", u16(tables["OS/2"], 64), u16(tables["OS/2"], 66))
    return tables
