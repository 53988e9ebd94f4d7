"""Font parts (XPS §9.1.7), and whether they can show the text that a page sets in them."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property

from fixedpage.containers import opc
from fixedpage.errors import InputError
from fixedpage.fonts import Font, sfnt
from fixedpage.fonts.damage import font_damage
from fixedpage.fonts.obfuscation import xps_obfuscate
from fixedpage.fonts.symbol_encodings import symbol_encoding
from fixedpage.formats.xps.names import OBFUSCATED_FONT_TYPE
from fixedpage.formats.xps.read.glyph_indices import Typesetter
from fixedpage.memo import Memo

_GLYPH_HEADER_BYTES = 10


class FontPart:
    """One face of a font part. `damage` is a sentence if the font loads although a piece of it is lost."""

    def __init__(self, name: str, font: Font, damage: str | None = None) -> None:
        self.name = name
        self.font = font
        self.damage = damage
        self.typesetter = Typesetter(font)
        self.is_symbol_font = symbol_encoding(font.postscript_name) is not None
        self.sound_glyphs: set[int] = set()
        """Those that `unshown` has found to need no second look, whatever text they stand for."""
        self._is_unshown = Memo(self._check, most=20_000)

    def unshown(self, ids: Sequence[int], texts: Sequence[str]) -> list[tuple[int, str]]:
        """The glyphs that stand for visible characters, but are blank or the missing glyph."""
        return list(filter(self._is_unshown.__getitem__, zip(ids, texts, strict=True)))

    def _check(self, pair: tuple[int, str]) -> bool:
        glyph, text = pair
        if glyph == 0:
            return is_visible(text)
        has_outline = self._has_outline(glyph)
        if self.font.advances[glyph] and (has_outline or glyph == self.font.glyphs[" "]):
            self.sound_glyphs.add(glyph)
            return False
        if has_outline:
            return self.damage is not None and text.isalnum()  # Its advance is lost.
        return is_visible(text)

    def _has_outline(self, glyph: int) -> bool:
        if self.font.is_cff:
            return bool(self.font.outline(glyph).verbs)
        locations, scale, glyf = self._locations
        start, end = locations[glyph] * scale, locations[glyph + 1] * scale
        return end > start and any(self.font.data[glyf + start : glyf + start + _GLYPH_HEADER_BYTES])

    @cached_property
    def _locations(self) -> tuple[Sequence[int], int, int]:
        """The entries of loca, the bytes that each counts, and where glyf begins."""
        is_long = sfnt.u16(self.font.table("head"), 50)
        locations = sfnt.numbers("I" if is_long else "H", self.font.table("loca"))
        glyf, _ = sfnt.directory(self.font.data).get("glyf", (0, 0))
        return locations, 1 if is_long else 2, glyf

    @cached_property
    def is_glyphless(self) -> bool:
        """Whether it is made to draw nothing, as for the text over a scanned page."""
        return not any(map(self._has_outline, range(1, self.font.glyph_count)))


def is_visible(text: str) -> bool:
    """Whether any of its characters leaves ink. Private ones may be a symbol font's spaces."""
    return any(unicodedata.category(character)[0] in "LNPS" for character in text)


def load_font(package: opc.Package, name: str, data: bytes, face: int = 0) -> FontPart:
    """`data` is the part as it is stored. Raises `InputError` if that is no font."""
    if opc.extension(name) == "odttf" or package.content_type(name) == OBFUSCATED_FONT_TYPE:
        data = _deobfuscated(data, name)
    font = Font.load(data, face, f"The font {name}")
    return FontPart(name, font, font_damage(data, f"The font {name}", face))


def _deobfuscated(data: bytes, name: str) -> bytes:
    """Some fonts only claim to be obfuscated. Others look plain, because their GUID ends in zeros."""
    try:
        plain = xps_obfuscate(data, name)
    except InputError:
        if data.startswith(sfnt.PLAIN_SIGNATURES):
            return data
        raise
    return plain if plain.startswith(sfnt.PLAIN_SIGNATURES) else data
