"""Fonts: obfuscated OpenType files for those that are embedded, and descriptors for the others (§10)."""

from collections.abc import Callable
from typing import cast

from fixedpage.fonts import Font
from fixedpage.fonts.obfuscation import mars_obfuscate
from fixedpage.fonts.true_text import UNKNOWN
from fixedpage.formats.mars.table.fonts import FONT, described_characters
from fixedpage.formats.mars.write.extras import Extras
from fixedpage.formats.mars.write.package import Package
from fixedpage.formats.pdf.read.encodings import text_of_name
from fixedpage.formats.pdf.write.fonts import absent_font, font_descriptor
from fixedpage.formats.svg.write.markup import Attributes, element
from fixedpage.model import Dictionary, Name
from fixedpage.model.typed_values import without
from fixedpage.model.values import as_dictionary, as_list

_SPARE_LETTERS = [chr(code) for code in (*range(0x20, 0x7F), *range(0xA0, 0x100))]


class Face:
    """A font as the text of a package uses it."""

    def __init__(self, font: Font, family: str) -> None:
        self.font, self.family = font, family
        self.glyphs: set[int] = set()
        self.cmap: dict[str, int] = {}

    def advance(self, glyph: int) -> float:
        """In ems, as a reader will find it."""
        return self.font.advances[self.number(glyph)]

    def number(self, glyph: int) -> int:
        """What altGlyphs calls it. One that the font does not have is the missing glyph."""
        return glyph if glyph < self.font.glyph_count else 0

    def has_ink(self, glyph: int) -> bool:
        return self.font.has_ink(glyph)

    def finds(self, text: str, glyph: int) -> bool:
        """Whether the text alone leads to the glyph. A character keeps the first glyph that it had."""
        if len(text) != 1 or text == UNKNOWN or not self.number(glyph):
            return False
        if text == " " and self.has_ink(glyph):  # Spaces are also written for gaps.
            return False
        return glyph == self.cmap.setdefault(text, glyph)


class FileFace(Face):
    """A font that has a file: its program, its descriptor, or both."""

    def __init__(self, font: Font, family: str, program: str | None, descriptor: str | None) -> None:
        super().__init__(font, family)
        self.program, self.descriptor = program, descriptor
        if not program:
            self.cmap = described_characters(font)

    def declaration(self, link: Callable[[str], str]) -> str:
        """The font-face element, for the file from which `link` makes references."""
        name = self.font.descriptor.name if self.font.descriptor else self.font.postscript_name
        sources = element("font-face-name", {"name": name})
        for tag, file in (("font-face-uri", self.program), ("pdf:font-information", self.descriptor)):
            sources += element(tag, {"xlink:href": link(file)}) if file else ""
        # Declared normal, so that text which asks for bold or italic has it simulated.
        style: Attributes = {"font-family": self.family, "font-weight": "normal", "font-style": "normal"}
        return element("font-face", style, element("font-face-src", {}, sources))

    def finds(self, text: str, glyph: int) -> bool:
        return super().finds(text, glyph) if self.program else bool(glyph) and glyph == self.cmap.get(text)


class Faces:
    def __init__(self, package: Package, extras: Extras, *, is_editable: bool) -> None:
        self._package, self._extras, self._is_editable = package, extras, is_editable
        self._faces: dict[tuple[Font, bytes], FileFace] = {}

    def face(self, font: Font, extras: Dictionary | None) -> FileFace:
        key = font, self._extras.key(extras)
        if key not in self._faces:
            self._faces[key] = self._new_face(font, extras or {})
        return self._faces[key]

    def _new_face(self, font: Font, extras: Dictionary) -> FileFace:
        package, described = self._package, _font_dictionary(font)
        program = None if described else package.container.reserve(package.dialect.font_file)
        descriptor = None
        extensions = without(extras, {"Metadata"})
        if described or extensions:
            part = package.part(package.dialect.descriptor_file, "Font")
            FONT.write(_extended(font, described, extensions), part.root, part)
            descriptor = part.name
        package.store_metadata(program or descriptor or "", extras.get("Metadata"))
        return FileFace(font, f"F{len(self._faces)}", program, descriptor)

    def write(self, document_id: str) -> None:
        """Write the embedded fonts, now that their glyphs are known. Each keeps its id."""
        for face in self._faces.values():
            if face.program:
                from fixedpage.fonts.subset import subset

                letters = _spare(face, _SPARE_LETTERS if self._is_editable else [" "]) | face.cmap
                cmap = {ord(letter): glyph for letter, glyph in letters.items()}
                data = subset(face.font, face.glyphs, keep_ids=True, cmap=cmap, purpose="package").data
                self._package.add(face.program, mars_obfuscate(data, document_id))
        for data, file in self._package.fonts.items():
            self._package.add(file, mars_obfuscate(data, document_id))


def is_embedded(font: Font) -> bool:
    return not _font_dictionary(font)


def _font_dictionary(font: Font) -> Dictionary:
    """Empty for a font to embed. ToUnicode is kept only if the names of the glyphs do not say the same."""
    entries = cast(Dictionary, dict(absent_font(font) or {}))
    if (absent := font.descriptor) and all(
        each.text == text_of_name(each.glyph_name, absent.name) for each in absent.characters.values()
    ):
        entries.pop("ToUnicode", None)
    return entries


def _extended(font: Font, described: Dictionary, extensions: Dictionary) -> Dictionary:
    """An embedded font has a descriptor only for the sake of its extensions."""
    name = Name(font.descriptor.name if font.descriptor else font.postscript_name)
    entries = (described or {"Subtype": Name("Type0"), "BaseFont": name}) | without(
        extensions, {"FontDescriptor"}
    )
    if more := as_dictionary(extensions.get("FontDescriptor")):
        holder = as_dictionary(next(iter(as_list(entries.get("DescendantFonts"))), entries))
        holder["FontDescriptor"] = cast(Dictionary, font_descriptor(font, name, font.descriptor)) | more
    return entries


def _spare(face: Face, letters: list[str]) -> dict[str, int]:
    """Letters that the text does not use yet, if the font's own character map is to be believed."""
    font = face.font
    agreeing = sum(font.glyphs[letter] == glyph for letter, glyph in face.cmap.items())
    if 2 * agreeing <= len(face.cmap):
        return {}
    found = ((letter, font.glyphs[letter]) for letter in letters)
    return {letter: glyph for letter, glyph in found if glyph and letter.isspace() != font.has_ink(glyph)}
