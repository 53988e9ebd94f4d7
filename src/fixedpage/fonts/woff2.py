"""Unpacks WOFF 2.0, the usual format of web fonts."""

import io
import struct

import imagecodecs
from fontTools.ttLib import TTFont, TTLibError, newTable, woff2

from fixedpage.errors import InputError

_HEADER_SIZE = 48


def read_woff2(data: bytes, most: int) -> dict[str, bytes]:
    """The tables of a lone font that inflates to no more than `most` bytes."""
    if data[4:8] == b"ttcf":
        raise InputError("is a WOFF2 collection, which is not supported.")
    try:
        return _tables(data, most)
    except (TTLibError, imagecodecs.BrotliError, AssertionError, TypeError, AttributeError) as error:
        raise InputError("is truncated or corrupt.") from error


def _tables(data: bytes, most: int) -> dict[str, bytes]:
    count, compressed = struct.unpack_from(">H6xI", data, 12)
    file = io.BytesIO(data[_HEADER_SIZE:])
    entries = [woff2.WOFF2DirectoryEntry() for _ in range(count)]
    for entry in entries:
        entry.fromFile(file)
    size = sum(entry.length for entry in entries)
    if not 0 < size <= most:
        raise InputError("claims a size that no font has.")
    plain = io.BytesIO(imagecodecs.brotli_decode(file.read(compressed), out=size))
    tables = {str(entry.tag): plain.read(entry.length) for entry in entries}

    transformed = {str(entry.tag) for entry in entries if entry.transformed}
    if "glyf" in transformed:
        font = TTFont(recalcBBoxes=False)
        for tag in ("head", "maxp", "hhea"):
            font[tag] = newTable(tag)
            font[tag].decompile(tables[tag], font)
        font.setGlyphOrder([f"glyph{glyph}" for glyph in range(font["maxp"].numGlyphs)])
        font["loca"], font["glyf"] = woff2.WOFF2LocaTable(), woff2.WOFF2GlyfTable()
        font["glyf"].reconstruct(tables["glyf"], font)
        if "hmtx" in transformed:
            font["hmtx"] = woff2.WOFF2HmtxTable()
            font["hmtx"].reconstruct(tables["hmtx"], font)
            tables["hmtx"], tables["hhea"] = font["hmtx"].compile(font), font["hhea"].compile(font)
        tables["glyf"], tables["loca"] = font["glyf"].compile(font), font["loca"].compile(font)
    return tables
