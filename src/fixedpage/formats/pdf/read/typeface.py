"""A font dictionary as text showing needs it: from strings to glyphs with their metrics and meaning."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from fixedpage.errors import InputError
from fixedpage.fonts import Font, FontDescriptor
from fixedpage.fonts.damage import font_damage
from fixedpage.fonts.to_opentype import Program, from_program, named
from fixedpage.fonts.true_text import UNKNOWN, true_text
from fixedpage.formats.pdf.read.cmaps import CMap, read_cmap
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.model.typed_values import as_name, as_rect
from fixedpage.model.values import Dictionary, Stream, as_dictionary, as_text, direct

_MEASURES = {
    "italic_angle": "ItalicAngle",
    "ascent": "Ascent",
    "descent": "Descent",
    "cap_height": "CapHeight",
    "x_height": "XHeight",
    "stem_v": "StemV",
    "weight": "FontWeight",
}


class Glyph(NamedTuple):
    id: int
    advance: float
    """Along the line, in ems."""
    text: str
    is_space: bool = False
    """Word spacing applies to it."""
    offset: tuple[float, float] = (0.0, 0.0)
    """In vertical writing, how far its origin is along the line and to the left of it."""


class Typeface:
    font: Font
    extras: Dictionary | None = None
    is_vertical = False
    is_drawn = False
    """Its glyphs are content streams, and `font` only carries their text."""
    em = 1.0
    """The size of an em in text space."""
    is_provisional = False
    """`font` is not the final one: that is `font_for` the glyphs that a drawing uses."""
    has_rtl = False
    """Some glyph that has been shown is of a right-to-left script."""
    has_unknown = False
    """Some glyph that has been shown is of unknown meaning."""
    code_length = 0
    """How many bytes each code has, or 0 if that varies."""
    glyph_by_code: dict[int, Glyph]
    """For codes of a fixed length."""

    def __init__(self, source: Objects, entries: Dictionary, described: Dictionary) -> None:
        """`described` is the dictionary that has the descriptor: the font's own, or its CID font."""
        self._source = source
        self._descriptor = as_dictionary(described.get("FontDescriptor"))
        names = described.get("BaseFont"), self._descriptor.get("FontName"), entries.get("Name")
        name = next(filter(None, map(as_text, names)), "Unnamed")
        self.name = name.encode("utf-8", "surrogateescape").decode("latin-1") if _has_escapes(name) else name
        self._to_unicode = CMap()
        try:
            if isinstance(direct(entries.get("ToUnicode")), Stream):
                self._to_unicode = read_cmap(source, entries["ToUnicode"])
        except InputError as error:
            source.warn(f"The Unicode values of the font {self.name} were ignored. {error}")

    def glyphs(self, string: bytes) -> list[Glyph]:
        raise NotImplementedError

    def font_for(self, ids: Iterable[int]) -> Font:
        return self.font

    def _program(self) -> Program | None:
        for key in ("FontFile", "FontFile2", "FontFile3"):
            if isinstance(stream := direct(self._descriptor.get(key)), Stream):
                what = f"The font {self.name}"
                try:
                    data = self._source.data(stream, what)
                    program = from_program(data, what)
                    if damage := font_damage(data, what) or program.damage:
                        self._source.damage(damage)
                    return named(program, self.name)
                except InputError as error:
                    self._source.damage(f"{error} Another font stands in for it.")
        return None

    def _described(self) -> FontDescriptor:
        """The descriptor, still without characters."""
        entries = self._descriptor
        found = {field: direct(entries.get(key)) for field, key in _MEASURES.items()}
        measure = {
            field: float(value) for field, value in found.items() if isinstance(value, int | float)
        }.get
        flags = direct(entries.get("Flags"))
        return FontDescriptor(
            self.name,
            as_text(entries.get("FontFamily")) or as_name(entries.get("FontFamily")) or None,
            flags & 0xFFFFFFFF if isinstance(flags, int) else None,
            as_rect(entries.get("FontBBox")),
            measure("italic_angle"),
            measure("ascent"),
            measure("descent"),
            measure("cap_height"),
            measure("x_height"),
            measure("stem_v"),
            measure("weight"),
        )

    def _with_true_text(self, glyph: Glyph) -> Glyph:
        """The glyph with the text that people search for, in place of what the font dictionary says."""
        if glyph.id and not glyph.text and (self.is_drawn or self.is_provisional):
            text = UNKNOWN  # `font` does not have its shape
        elif glyph.text == "\xad" and self.is_provisional:
            text = "-"
        else:
            text = true_text(self.font, glyph.id, glyph.text or UNKNOWN, self.name)
        self.has_rtl |= direction(text) is True
        self.has_unknown |= text == UNKNOWN
        return glyph._replace(text=text)


def direction(text: str) -> bool | None:
    """Whether text runs from right to left. None if it takes the direction of its neighbours."""
    kind = unicodedata.bidirectional(text[0]) if text else ""
    if kind in ("R", "AL"):
        return True
    return False if kind in ("L", "EN", "AN") else None


def _has_escapes(name: str) -> bool:
    return re.search("[\udc80-\udcff]", name) is not None
