"""Whether a font file that loads has lost a piece all the same."""

import struct

from fixedpage.fonts import sfnt

_DRAWING_TABLES = ("cmap", "hmtx", "loca", "glyf", "CFF ")
_OUTLINE_TABLES = ("glyf", "CFF ")
_HOLE = bytes(256)
"""More zeros in a row than outlines have."""


def font_damage(data: bytes, name: str, face: int = 0) -> str | None:
    """A sentence that begins with `name`, if the file is damaged."""
    lost = _lost_table(data, face)
    return lost and f"{name} is damaged: its {lost} table is not all there."


def _lost_table(data: bytes, face: int) -> str | None:
    """The first table needed for drawing that is cut off, or has been overwritten with zeros.

    A wrong checksum alone proves nothing, since many producers write one.
    """
    if not data.startswith(sfnt.PLAIN_SIGNATURES):
        return None
    start = sfnt.face_offset(data, face)
    spans = sfnt.directory(data, start)
    for tag in _DRAWING_TABLES:
        offset, length = spans.get(tag, (0, 0))
        table = data[offset : offset + length]
        if len(table) < length:
            return tag.strip()
        is_blank = length > 0 and table == bytes(length)
        has_hole = tag in _OUTLINE_TABLES and _HOLE in table
        if (is_blank or has_hole) and sfnt.checksum(table) != _stated_checksum(data, start, tag):
            return tag.strip()
    return None


def _stated_checksum(data: bytes, directory: int, tag: str) -> int:
    record = data.index(tag.encode(), directory)
    checksum: int = struct.unpack_from(">I", data, record + 4)[0]
    return checksum
