"""ToUnicode CMaps (ISO 32000-1 §9.10.3)."""

from collections.abc import Mapping

from fixedpage.fonts.true_text import NO_TEXT
from fixedpage.formats.pdf.ligature_order import VISUAL_ORDER_CMAP, is_rtl_ligature

_UNMAPPABLE = dict.fromkeys([0, 0xFEFF, 0xFFFE], NO_TEXT)  # PDF/A forbids these in ToUnicode
_LONGEST_TEXT = 128  # ISO 32000-1 §9.10.3 allows 512 bytes
_ROWS_PER_BLOCK = 100
_CMAP_START = """\
/CIDInit /ProcSet findresource begin
12 dict begin
begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /{name} def
/CMapType 2 def"""
_CMAP_END = """\
endcmap
CMapName currentdict /CMap defineresource pop
end
end
"""


def to_unicode_cmap(texts: Mapping[int, str], one_byte: bool) -> bytes:
    """A glyph with no text gets a row too, since readers would take its code for a letter."""
    digits = 2 if one_byte else 4
    name = "Adobe-Identity-UCS"
    rows = []
    for glyph, text in sorted(texts.items()):
        if is_rtl_ligature(text):
            name, text = VISUAL_ORDER_CMAP, text[::-1]
        target = (text or NO_TEXT)[:_LONGEST_TEXT].translate(_UNMAPPABLE).encode("utf-16-be", "replace")
        rows.append(f"<{glyph % 16**digits:0{digits}X}> <{target.hex().upper()}>")
    lines = [
        _CMAP_START.format(name=name),
        "1 begincodespacerange",
        f"<{'0' * digits}> <{'F' * digits}>",
        "endcodespacerange",
    ]
    for start in range(0, len(rows), _ROWS_PER_BLOCK):
        block = rows[start : start + _ROWS_PER_BLOCK]
        lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    return "\n".join([*lines, _CMAP_END]).encode()
