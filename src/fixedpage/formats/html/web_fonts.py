"""The web fonts of a document, which grow as its pages are written."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from fixedpage.fonts import Font
from fixedpage.formats.html.storage import stored_bytes
from fixedpage.model import Glyphs

_PRIVATE_USE = range(0xE000, 0xF8FF)
_UNSHAPED = re.compile("[ -~\xa1-\xac\xae-\u024f\u0391-\u03c9\u0400-\u045f\u2013\u2014\u2018-\u2022]")
"""Characters that browsers neither reorder, combine nor hide."""


@dataclass(slots=True)
class _Face:
    """A web font in which one character leads to each glyph.

    That is the glyph's own character where possible, so that a page printed to PDF has its text.
    """

    family: str
    font: Font
    characters: dict[int, str] = field(default_factory=dict)
    cmap: dict[int, int] = field(default_factory=dict)

    def character(self, glyph: int, text: str) -> str:
        if glyph not in self.characters:
            is_free = _UNSHAPED.fullmatch(text) and ord(text) not in self.cmap
            code = ord(text) if is_free else _PRIVATE_USE[len(self.characters)]
            self.characters[glyph], self.cmap[code] = chr(code), glyph
        return self.characters[glyph]

    def has_room(self, count: int) -> bool:
        return len(self.characters) + count <= len(_PRIVATE_USE)


class WebFonts:
    def __init__(self) -> None:
        self._faces: list[_Face] = []
        self._current: dict[str, _Face] = {}

    def spell(self, font: Font, ids: Sequence[int], texts: Sequence[str]) -> tuple[str, str]:
        """The family and the characters that show these glyphs."""
        face = self._current.get(font.key)
        if face is None or not face.has_room(len(ids)):
            face = self._current[font.key] = _Face(f"f{len(self._faces) + 1}", font)
            self._faces.append(face)
        return face.family, "".join(map(face.character, ids, texts))

    def markup(self) -> Iterator[str]:
        from fixedpage.fonts.subset import subset, woff

        for face in self._faces:
            data = woff(subset(face.font, (), keep_ids=False, cmap=face.cmap, purpose="web").data)
            yield stored_bytes(data, {"id": f"stored-{face.family}", "class": "font"})


def fits_web_font(run: Glyphs) -> bool:
    font = run.font
    is_licensed = font.rights.embeddable and not font.rights.no_subsetting
    is_mapped = all(0 < glyph < font.glyph_count for glyph in run.ids)  # No character can lead to glyph 0.
    return is_licensed and is_mapped and len(run.ids) <= len(_PRIVATE_USE)
