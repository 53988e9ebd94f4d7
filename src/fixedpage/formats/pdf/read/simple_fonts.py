"""Type 1, TrueType and Type 3 fonts, which have one byte for each glyph (ISO 32000-1 §9.6)."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, lru_cache

from fixedpage.fonts import FontDescriptor
from fixedpage.fonts.standard14 import standard_encoding, standard_font, standard_widths
from fixedpage.fonts.substitute import substitute
from fixedpage.fonts.symbol_encodings import symbol_encoding
from fixedpage.fonts.to_opentype import Program
from fixedpage.fonts.traits import SYMBOLIC, Character
from fixedpage.fonts.true_text import UNKNOWN, true_text
from fixedpage.formats.pdf.read import encodings
from fixedpage.formats.pdf.read.encodings import read_encoding, text_of_name
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.typeface import Glyph, Typeface
from fixedpage.geometry import Matrix
from fixedpage.memo import Memo
from fixedpage.model.typed_values import as_integer, as_matrix, as_name, as_number
from fixedpage.model.values import Dictionary, Value, as_dictionary, as_list

_MAC_CODES = {name: code for code, name in reversed(list(encodings.MAC_ROMAN.items()))}
_UNICODE_CMAPS = ((3, 1), (3, 10), (0, 3), (0, 4), (0, 1), (0, 0), (0, 2))
_SYMBOL_PAGES = (0xF000, 0, 0xF100, 0xF200)

_substitute = lru_cache(maxsize=32)(substitute)  # most documents name the same few fonts


class _OneByte(Typeface):
    code_length = 1

    def __init__(self, source: Objects, entries: Dictionary) -> None:
        super().__init__(source, entries, entries)
        self._base, self._differences = read_encoding(entries.get("Encoding"))
        widths = map(as_number, as_list(entries.get("Widths")))
        self._widths = dict(enumerate(widths, as_integer(entries.get("FirstChar"))))
        self._missing_width = as_number(self._descriptor.get("MissingWidth"))
        self.glyph_by_code = Memo(lambda code: self._with_true_text(self._glyph(code)))

    def glyphs(self, string: bytes) -> list[Glyph]:
        return list(map(self.glyph_by_code.__getitem__, string))

    def _glyph(self, code: int) -> Glyph:
        raise NotImplementedError

    def _text(self, code: int, *names: str | None) -> str:
        texts = (text_of_name(name, self.name) for name in names)
        return self._to_unicode.text(bytes([code])) or next(filter(None, texts), "")


def _assumed_text(code: int) -> str:
    """A code of unknown meaning is most often what it is in Latin-1, and viewers take it so."""
    return chr(code) if chr(code).isprintable() else ""


class SimpleFont(_OneByte):
    def __init__(self, source: Objects, entries: Dictionary) -> None:
        super().__init__(source, entries)
        self._is_symbolic = bool(as_integer(self._descriptor.get("Flags")) & SYMBOLIC)
        self._is_truetype = as_name(entries.get("Subtype")) == "TrueType"
        self._embedded = self._program()
        if self._embedded:
            self.font = self._embedded.font
            self._names = {**(self._base or {}), **self._differences}
        else:
            self._characters = self._unembedded_characters()
            self.font = _substitute(replace(self._described(), characters=self._characters))

    def _glyph(self, code: int) -> Glyph:
        if self._embedded is None:
            return self._substituted_glyph(code)
        name = self._names.get(code)
        glyph = self._glyph_id(code)
        width = (
            self._widths.get(code, self._missing_width) / 1000 if self._widths else self.font.advances[glyph]
        )
        text = self._text(code, name, self.font.glyph_name(glyph)) or self._untold_text(code, glyph)
        return Glyph(glyph, width, text, code == 32)

    def _glyph_id(self, code: int) -> int:
        program, name = self._embedded, self._names.get(code)
        assert program
        glyph = 0
        if self.font.is_cff and not (self._is_truetype and program.cmaps):
            glyph = self._type1_glyph(program, code, name)
        if not glyph and (program.cmaps or not self.font.is_cff):
            glyph = self._truetype_glyph(program, code, name)
        return glyph if glyph < self.font.glyph_count else 0

    def _untold_text(self, code: int, glyph: int) -> str:
        """A code that nothing explains is Latin-1, unless the glyphs show that codes are arbitrary."""
        if self.font.character_map.is_unicode and true_text(self.font, glyph, UNKNOWN) != UNKNOWN:
            return ""  # The font knows better.
        return _assumed_text(code) if symbol_encoding(self.name) or self._has_latin_codes else ""

    @cached_property
    def _has_latin_codes(self) -> bool:
        from fixedpage.fonts.glyph_to_unicode import shapes_agree

        glyphs = {chr(code): self._glyph_id(code) for code in range(128)}
        return shapes_agree(self.font, {character: glyph for character, glyph in glyphs.items() if glyph})

    def _type1_glyph(self, program: Program, code: int, name: str | None) -> int:
        if program.cids is not None:
            return program.cids.get(code, 0)
        if name is None:
            return program.encoding.get(code, 0)
        if name in program.names:
            return program.names[name]
        text = text_of_name(name)
        found = self.font.glyphs[text] if len(text) == 1 else 0
        return found or (
            0 if code in self._differences or not self._is_symbolic else program.encoding.get(code, 0)
        )

    def _truetype_glyph(self, program: Program, code: int, name: str | None) -> int:
        """§9.6.6.4, and then whatever else the font offers, since few files follow it."""
        cmaps = program.cmaps
        unicode = next((cmaps[key] for key in _UNICODE_CMAPS if key in cmaps), {})
        symbol, mac = cmaps.get((3, 0), {}), cmaps.get((1, 0), {})
        by_symbol = [symbol.get(page + code) for page in _SYMBOL_PAGES]
        by_code = [*by_symbol, mac.get(code), unicode.get(code), unicode.get(0xF000 + code)]
        if name is None and (self._differences or not self._is_symbolic):
            name = (encodings.STANDARD if unicode and not self._is_symbolic else {}).get(code)
        by_name = []
        if name:
            from fontTools.agl import toUnicode

            text = toUnicode(name) if name.isascii() else ""
            by_name = [unicode.get(ord(text)) if len(text) == 1 else 0, mac.get(_MAC_CODES.get(name, -1))]
            by_name.append(program.names.get(name))
        if name and not self._is_symbolic and (unicode or mac) and not symbol:
            by_code = [unicode.get(0xF000 + code), 0 if text else mac.get(code) or unicode.get(code)]
        others = [table.get(code) for key, table in cmaps.items() if not (unicode or mac or symbol)]
        ordered = [*(by_symbol if self._is_symbolic else ()), *by_name, *by_code, *others]
        return next(filter(None, ordered), 0 if cmaps else code)

    def _unembedded_characters(self) -> dict[int, Character]:
        standard = standard_font(self.name)
        own = standard_encoding(standard) if standard in ("Symbol", "ZapfDingbats") else None
        # §9.6.6.4. A symbolic font has an encoding of its own, for which that of Windows is the best guess.
        is_symbolic = self._is_symbolic or symbol_encoding(self.name)
        usual = encodings.WIN_ANSI if self._is_truetype and is_symbolic else encodings.STANDARD
        names = {**(own or self._base or usual), **self._differences}
        natural = standard_widths(standard or "Helvetica")
        characters = {}
        for code in range(256):
            name = names.get(code)
            if self._widths and (code in self._widths or not standard or self._missing_width):
                width = self._widths.get(code, self._missing_width) / 1000
            else:
                width = natural.get(name or "", self._missing_width / 1000)
            text = self._text(code, name)
            if name or text:
                characters[code or 256] = Character(text, width, name)
        return characters

    def _substituted_glyph(self, code: int) -> Glyph:
        glyph = code or 256
        if character := self._characters.get(glyph):
            return Glyph(glyph, character.width, character.text, code == 32)
        return Glyph(0, self._widths.get(code, self._missing_width) / 1000, "", code == 32)


class Type3Font(_OneByte):
    is_drawn = True

    def __init__(self, source: Objects, entries: Dictionary) -> None:
        super().__init__(source, entries)
        self.matrix = as_matrix(entries.get("FontMatrix"), Matrix.scaling(0.001))
        self.resources = entries.get("Resources")
        self._procedures = as_dictionary(entries.get("CharProcs"))
        self._names = {**(self._base or encodings.STANDARD), **self._differences}
        # Nothing says how large an em is, but the average glyph is about half of one wide.
        widths = [abs(width * self.matrix.a) for width in self._widths.values() if width] or [0.5]
        em = 2 * sum(widths) / len(widths)
        self.em = em if 1e-9 < em < 0.4 or em > 2.5 else 1.0
        characters = {
            code or 256: Character(self._glyph(code).text, abs(self._glyph(code).advance))
            for code in range(256)
            if self._names.get(code) in self._procedures
        }
        self.font = _substitute(FontDescriptor("Helvetica", characters=characters))

    def procedure(self, glyph: Glyph) -> Value:
        return self._procedures.get(self._names.get(glyph.id % 256, "")) if glyph.id else None

    def _glyph(self, code: int) -> Glyph:
        name = self._names.get(code)
        width = self._widths.get(code, self._missing_width) * self.matrix.a / self.em
        text = self._text(code, name) or _assumed_text(code)
        return Glyph((code or 256) if name in self._procedures else 0, width, text, code == 32)
