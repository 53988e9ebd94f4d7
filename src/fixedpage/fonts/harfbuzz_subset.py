"""HarfBuzz's subsetter, on the level of tables."""

from collections.abc import Collection, Iterable
from typing import Any

import uharfbuzz as hb

from fixedpage.errors import InputError
from fixedpage.fonts.sfnt import Tables, parsing, read_tables

OUTLINE_TABLES = frozenset({"head", "hhea", "hmtx", "maxp", "glyf", "loca", "CFF "})
HINT_TABLES = frozenset({"cvt ", "fpgm", "prep"})

Cut = tuple[Tables, dict[int, int]]
"""The tables of a subset, and the new id of each of its glyphs."""


def cut_tables(face: Any, glyphs: Iterable[int], kept: Collection[str], *, keep_ids: bool) -> Cut | None:
    """The `kept` tables of a `uharfbuzz.Face`, with only these glyphs. None if HarfBuzz cannot do it.

    The hints in the glyphs stay if the `HINT_TABLES` do.
    """
    tags = face.table_tags
    request = hb.SubsetInput()
    request.glyph_set.update(glyphs)
    request.drop_table_tag_set.update([int.from_bytes(tag.encode()) for tag in tags if tag not in kept])
    flags = hb.SubsetFlags.NOTDEF_OUTLINE | hb.SubsetFlags.NO_LAYOUT_CLOSURE
    if keep_ids:
        flags |= hb.SubsetFlags.RETAIN_GIDS
    if HINT_TABLES.isdisjoint(kept):
        flags |= hb.SubsetFlags.NO_HINTING
    request.flags = flags
    try:
        plan = hb.SubsetPlan(face, request)
        with parsing("The subset"):
            tables = read_tables(plan.execute().blob.data)
    except (RuntimeError, MemoryError, InputError):
        return None
    is_cff = "CFF " in tags
    unneeded = {"glyf", "loca"} if is_cff else {"CFF "}
    if not tables.keys() >= OUTLINE_TABLES - unneeded:
        return None
    if not is_cff:
        tables["glyf"] = tables["glyf"].ljust(4, b"\0")  # Readers take an empty table for a missing one.
    tables = {tag: table for tag, table in tables.items() if table and tag in kept}
    return tables, dict(plan.old_to_new_glyph_mapping.items())
