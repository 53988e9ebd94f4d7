"""Fonts: obfuscated OpenType files for those that are embedded, and descriptors for the others (§10)."""

from typing import cast

from fixedpage.fonts import Font
from fixedpage.fonts.obfuscation import mars_obfuscate
from fixedpage.formats.mars.table.fonts import FONT, described_characters
from fixedpage.formats.mars.write.package import Package
from fixedpage.formats.pdf.read.encodings import text_of_name
from fixedpage.formats.pdf.write.fonts import absent_font
from fixedpage.formats.svg.write.markup import Attributes, element
from fixedpage.model import Dictionary

_SPARE_LETTERS = [chr(code) for code in (*range(0x20, 0x7F), *range(0xA0, 0x100))]


class Face:
    """A font as the text of a package uses it."""

    def __init__(self, font: Font, family: str, file: str, *, is_embedded: bool) -> None:
        self.font, self.family, self.file, self.is_embedded = font, family, file, is_embedded
        self.glyphs: set[int] = set()
        self.cmap = {} if is_embedded else described_characters(font)
        name = element(
            "font-face-name", {"name": font.descriptor.name if font.descriptor else font.postscript_name}
        )
        place = element("font-face-uri" if is_embedded else "pdf:font-information", {"xlink:href": file})
        # Declared normal, so that text which asks for bold or italic has it simulated.
        style: Attributes = {"font-family": family, "font-weight": "normal", "font-style": "normal"}
        self.declaration = element("font-face", style, element("font-face-src", {}, name + place))

    def finds(self, text: str, glyph: int) -> bool:
        """Whether the text alone leads to the glyph. A character keeps the first glyph that it had."""
        if len(text) != 1 or not glyph:
            return False
        return glyph == (self.cmap.setdefault(text, glyph) if self.is_embedded else self.cmap.get(text))


class Faces:
    def __init__(self, package: Package, *, is_editable: bool) -> None:
        self._package, self._is_editable = package, is_editable
        self._faces: dict[Font, Face] = {}

    def face(self, font: Font) -> Face:
        if font not in self._faces:
            package, family = self._package, f"F{len(self._faces)}"
            if described := _font_dictionary(font):
                part = package.part(package.dialect.descriptor_file, "Font")
                FONT.write(described, part.root, part)
                file = part.name
            else:
                file = package.container.reserve(package.dialect.font_file)
            self._faces[font] = Face(font, family, file, is_embedded=not described)
        return self._faces[font]

    def write(self, document_id: str) -> None:
        """Write the embedded fonts, now that their glyphs are known. Each keeps its id."""
        for face in self._faces.values():
            if face.is_embedded:
                from fixedpage.fonts.subset import subset

                letters = (_spare(face) if self._is_editable else {}) | face.cmap
                cmap = {ord(letter): glyph for letter, glyph in letters.items()}
                data = subset(face.font, face.glyphs, keep_ids=True, cmap=cmap, purpose="package").data
                self._package.add(face.file, mars_obfuscate(data, document_id))
        for data, file in self._package.fonts.items():
            self._package.add(file, mars_obfuscate(data, document_id))


def _font_dictionary(font: Font) -> Dictionary:
    """Empty for a font to embed. ToUnicode is kept only if the names of the glyphs do not say the same."""
    entries = cast(Dictionary, dict(absent_font(font) or {}))
    if (absent := font.descriptor) and all(
        each.text == text_of_name(each.glyph_name, absent.name) for each in absent.characters.values()
    ):
        entries.pop("ToUnicode", None)
    return entries


def _spare(face: Face) -> dict[str, int]:
    """Letters that the text does not use yet, if the font's own character map is to be believed."""
    font = face.font
    agreeing = sum(font.glyphs[letter] == glyph for letter, glyph in face.cmap.items())
    if 2 * agreeing <= len(face.cmap):
        return {}
    found = ((letter, font.glyphs[letter]) for letter in _SPARE_LETTERS)
    return {
        letter: glyph for letter, glyph in found if glyph and (letter.isspace() or font.outline(glyph).verbs)
    }
