"""Supplies and corrects what embedded fonts lack or get wrong, so that every later step can trust them."""

import struct
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from fixedpage.errors import InputError
from fixedpage.fonts import descriptive_tables as small
from fixedpage.fonts.cmap import subtable_offsets, write_cmap
from fixedpage.fonts.sfnt import Tables, i16, numbers, patched, u16


def repaired(source: Tables) -> Tables:
    """The tables of a complete font. They equal `source` if nothing was wrong. Call it within `parsing`."""
    tables = dict(source)
    if tables.get("CFF ") and not tables.get("glyf"):
        name, count = _repair_cff(tables)
    elif "loca" in tables and len(tables.get("head", b"")) >= 52:
        name, count = "Font", _repair_truetype(tables)
    else:
        raise InputError("has neither TrueType nor CFF outlines.")
    if not 16 <= u16(tables["head"], 18) <= 16384:
        raise InputError(f"has {u16(tables['head'], 18)} units per em, where 16 to 16384 are allowed.")
    tables["head"] = patched(
        patched(tables["head"][:54].ljust(54, b"\0"), 0, "I", 0x10000), 12, "I", 0x5F0F3CF5
    )
    tables["head"] = patched(tables["head"], 52, "H", 0)
    _repair_maxp(tables, count)
    _repair_metrics(tables, count)
    _supply_descriptions(tables, name)
    return tables


def _repair_cff(tables: Tables) -> tuple[str, int]:
    from fixedpage.fonts.cff import FONT_BBOX, read_cff
    from fixedpage.geometry import Rect

    program = read_cff(tables["CFF "])
    tables.pop("glyf", None)
    tables.pop("loca", None)
    if len(tables.get("head", b"")) < 52 or not 16 <= u16(tables["head"], 18) <= 16384:
        em = max(16, min(round(1 / program.font_dicts[0].matrix.stretch), 16384))
        bbox = Rect(*(value / em for value in [*program.top.get(FONT_BBOX, []), 0, 0, 0, 0][:4]))
        tables["head"] = small.write_head(small.Facts("", units_per_em=em, bbox=bbox))
    return program.name, len(program.charstrings)


def glyph_offsets(tables: Tables) -> list[int]:
    """Where each glyph begins in glyf, and where the last one ends."""
    if u16(tables["head"], 50):
        return numbers("I", tables["loca"]).tolist()
    return [2 * offset for offset in numbers("H", tables["loca"])]


def pack_glyphs(glyphs: Sequence[bytes]) -> Tables:
    """The glyf table, and a loca table in the long format."""
    padded = [glyph + bytes(-len(glyph) % 4) for glyph in glyphs]
    offsets = accumulate(map(len, padded), initial=0)
    return {"glyf": b"".join(padded) or bytes(4), "loca": struct.pack(f">{len(padded) + 1}I", *offsets)}


def _repair_truetype(tables: Tables) -> int:
    tables.pop("CFF ", None)
    glyf, loca = tables.setdefault("glyf", b""), tables["loca"]
    count, long = u16(tables.get("maxp", b""), 4), u16(tables["head"], 50) != 0
    if long and len(loca) == 2 * (count + 1) and max(numbers("I", loca), default=0) > len(glyf):
        long = False
    elif not long and len(loca) == 4 * (count + 1) and not any(loca[::4]) and any(loca[2 * count + 2 :]):
        long = True
    tables["head"] = patched(tables["head"], 50, "H", long)
    offsets = glyph_offsets(tables)
    count = count or min(len(offsets) - 1, 0xFFFF)
    if count < 1:
        raise InputError("has no glyphs.")
    del offsets[count + 1 :]
    if len(offsets) <= count or offsets[-1] > len(glyf) or offsets != sorted(offsets):
        offsets += [len(glyf)] * (count + 1 - len(offsets))
        tables |= pack_glyphs(_salvaged_glyphs(glyf, offsets))
        tables["head"] = patched(tables["head"], 50, "H", 1)
    return count


def _salvaged_glyphs(glyf: bytes, offsets: list[int]) -> list[bytes]:
    """Glyphs that are stored out of order: each reaches to wherever another begins."""
    starts = sorted({*offsets, len(glyf)})
    glyphs, room = [], 4 * len(glyf)
    for start, following in pairwise(offsets):
        is_empty = start == following or start >= len(glyf) or room < 0
        glyph = b"" if is_empty else glyf[start : starts[bisect_right(starts, start)]]
        glyphs.append(glyph if len(glyph) >= 12 else b"")
        room -= len(glyph)
    return glyphs


def _repair_maxp(tables: Tables, count: int) -> None:
    fresh = small.write_maxp(count, cff="CFF " in tables)
    maxp = tables.get("maxp", b"")
    is_sound = maxp[:4] == fresh[:4] and len(maxp) >= len(fresh)
    tables["maxp"] = patched(maxp, 4, "H", count) if is_sound else fresh


def _repair_metrics(tables: Tables, count: int) -> None:
    hhea, hmtx = tables.get("hhea", b""), tables.get("hmtx", b"")
    stated = u16(hhea, 34) if len(hhea) >= 36 else len(hmtx) // 4
    full = min(stated, count, len(hmtx) // 4)
    if len(hhea) >= 36 and full == stated > 0 and len(hmtx) >= 2 * (full + count):
        tables["hhea"] = patched(patched(hhea, 0, "I", 0x10000), 32, "H", 0)
        return
    advances, bearings = _metrics_of_outlines(tables, count)
    if full:
        pairs = numbers("h", hmtx[: 4 * full])
        advances = [*pairs[::2], *[pairs[-2]] * (count - full)]
        known = [*pairs[1::2], *(numbers("h", hmtx[4 * full :]) if full == stated else ())][:count]
        bearings[: len(known)] = known
    tables |= small.write_metrics(small.read_facts(tables), advances, bearings)


def _metrics_of_outlines(tables: Tables, count: int) -> tuple[list[int], list[int]]:
    """Advances and left side bearings that leave each outline where it is."""
    if "CFF " in tables:
        from fixedpage.fonts.cff import read_cff
        from fixedpage.fonts.charstrings import cff_widths

        return [round(width) for width in cff_widths(read_cff(tables["CFF "]))], [0] * count
    spans = pairwise(glyph_offsets(tables)[: count + 1])
    headers = [tables["glyf"][start : min(end, start + 10)] for start, end in spans]
    bearings = [i16(header, 2) for header in headers]  # xMin
    advances = [i16(header, 6) + i16(header, 2) for header in headers]  # xMax, and as much room after it
    return advances, bearings


def _supply_descriptions(tables: Tables, name: str) -> None:
    if not subtable_offsets(tables.get("cmap", b"")):
        tables["cmap"] = write_cmap({})
    facts = small.read_facts(tables, name)
    if not small.read_names(tables.get("name", b"")).keys() & {small.FAMILY, small.POSTSCRIPT_NAME}:
        tables["name"] = small.write_name(facts)
    if len(tables.get("post", b"")) < 32:
        tables["post"] = small.write_post(facts)
    if len(tables.get("OS/2", b"")) < 78:
        tables["OS/2"] = small.write_os2(facts)
