"""Cuts a font down to the glyphs that a document uses, in the form that its destination needs."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

import uharfbuzz as hb

from fixedpage.errors import InputError
from fixedpage.fonts import cff
from fixedpage.fonts import descriptive_tables as small
from fixedpage.fonts.cmap import SYMBOL
from fixedpage.fonts.font import Font
from fixedpage.fonts.from_outlines import EMPTY, describing_tables, outline_tables
from fixedpage.fonts.sfnt import Tables, directory, parsing, patched, read_tables, u16, woff, write_sfnt
from fixedpage.geometry import Rect

__all__ = ["Subset", "cff_for_pdf", "subset", "woff"]

Purpose = Literal["pdf", "package", "web"]

_OUTLINES = frozenset({"head", "hhea", "hmtx", "maxp", "glyf", "loca", "CFF "})
_HINTS = frozenset({"cvt ", "fpgm", "prep"})
_VERTICAL = frozenset({"vhea", "vmtx", "VORG"})
_MAX_GLYPHS_REDRAWN = 2000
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

    For "pdf" it has only what draws. For "package" and "web" it is a complete font without layout
    tables, and stays whole if its licence forbids subsetting. `cmap`, from code point to old glyph id,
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
    if purpose == "pdf" and font.is_assembled:
        tables["name"] = small.write_name(font.facts)  # FreeType knows these fonts by their names.
    return Subset(write_sfnt(tables), {glyph: ids.get(glyph, 0) for glyph in sorted(asked)})


def cff_for_pdf(font: Font, glyphs: Iterable[int]) -> bytes:
    """A bare CID-keyed CFF program in which each of `glyphs` has its id in `font` as its CID."""
    present = sorted({0, *(glyph for glyph in glyphs if 0 <= glyph < font.glyph_count)})
    cut = _cut(font, present, False, "pdf") if font.is_cff else None
    if cut and not _composes_accents(font, *cut):
        tables, ids = cut
    else:
        outlines, advances = [font.outline(g) for g in present], [font.advances[g] for g in present]
        tables, ids = outline_tables(font.facts, outlines, advances), {g: n for n, g in enumerate(present)}
    program = cff.read_cff(tables["CFF "])
    program.name, program.is_cid, program.charset = (
        font.postscript_name,
        True,
        sorted(ids, key=ids.__getitem__),
    )
    return cff.write_cff(program, font.units_per_em)


@lru_cache(maxsize=64)
def _tag_number(tag: str) -> int:
    return int.from_bytes(tag.encode())


def _cut(
    font: Font, glyphs: list[int], keep_ids: bool, purpose: Purpose
) -> tuple[Tables, dict[int, int]] | None:
    """The outline tables as HarfBuzz subsets them, and the new ids. None if it cannot or should not."""
    if purpose == "web" and (font.is_cff or font.is_assembled or len(glyphs) <= _MAX_GLYPHS_REDRAWN):
        return None  # Browsers refuse a whole font for one sloppy glyph, so glyphs are written afresh.
    hinted = font.is_cff or purpose == "package" or font.is_assembled
    kept = (
        _OUTLINES | (_HINTS if hinted else set()) | ({"gasp", *_VERTICAL} if purpose == "package" else set())
    )
    request = hb.SubsetInput()
    request.glyph_set.update(glyphs)
    request.drop_table_tag_set.update([_tag_number(tag) for tag in directory(font.data) if tag not in kept])
    request.flags = (
        hb.SubsetFlags.NOTDEF_OUTLINE
        | hb.SubsetFlags.NO_LAYOUT_CLOSURE
        | (hb.SubsetFlags.RETAIN_GIDS if keep_ids else 0)
        | (0 if hinted else hb.SubsetFlags.NO_HINTING)
    )
    try:
        plan = hb.SubsetPlan(font.harfbuzz.face, request)
        with parsing("The subset"):
            tables = {
                tag: table for tag, table in read_tables(plan.execute().blob.data).items() if tag in kept
            }
            ids = dict(plan.old_to_new_glyph_mapping.items())
            if font.is_cff:
                tables["CFF "] = _tidied(font, tables["CFF "])
    except (RuntimeError, MemoryError, InputError):
        return None
    if not tables.keys() >= _OUTLINES - ({"glyf", "loca"} if font.is_cff else {"CFF "}):
        return None
    if not font.is_cff:
        tables["glyf"] = tables["glyf"].ljust(4, b"\0")  # Readers take an empty table for a missing one.
    return {tag: table for tag, table in tables.items() if table}, ids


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


def _redrawn(font: Font, glyphs: list[int], keep_ids: bool) -> tuple[Tables, dict[int, int]]:
    ids = {glyph: glyph if keep_ids else place for place, glyph in enumerate(glyphs)}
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
