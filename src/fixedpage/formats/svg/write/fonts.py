"""SVG fonts, the kind that every SVG Print agent must read (SVG Tiny 1.2 §17).

An SVG font picks a glyph by its text alone. So each cluster becomes one glyph, and where a font shows
the same text in several ways, as Arabic does, each way goes into a face of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fixedpage.fonts import Font
from fixedpage.formats.svg.write.markup import Attributes, element
from fixedpage.formats.svg.write.text import EM, glyph_data
from fixedpage.geometry import Matrix, Pen


class Shape(NamedTuple):
    """A glyph of the font, and how far it is from the origin of its cluster, in `EM` units with y up."""

    glyph: int
    x: int = 0
    y: int = 0


@dataclass(slots=True)
class Face:
    family: str
    font: Font
    blank: bool
    """It has only advances, for text that is not seen."""
    glyphs: dict[str, tuple[Shape, ...]] = field(default_factory=dict)

    def markup(self) -> str:
        font = self.font
        metrics: Attributes = {"ascent": round(font.ascent * EM), "descent": round(font.descent * EM)}
        parts = [element("font-face", {"font-family": self.family, "units-per-em": EM, **metrics})]
        parts.append(element("missing-glyph", {}))
        # The first glyph that matches is taken, so longer texts come first.
        for text, shapes in sorted(self.glyphs.items(), key=lambda item: (-len(item[0]), item[0])):
            pen = Pen()
            for glyph, x, y in shapes:
                pen.extend(font.outline(glyph).transformed(Matrix.translation(x / EM, y / EM)))
            advance = round(max(x + font.advances[glyph] * EM for glyph, x, _ in shapes))
            data = None if self.blank else glyph_data(pen.geometry()) or None
            parts.append(element("glyph", {"unicode": text, "horiz-adv-x": max(advance, 0), "d": data}))
        return element("font", {"horiz-adv-x": 0}, "\n".join(parts))


class Faces:
    """The SVG fonts of a document, which grow as its text is written."""

    def __init__(self) -> None:
        self._faces: dict[tuple[str, bool, bool, int], Face] = {}
        self._ways: dict[tuple[str, bool, str], dict[tuple[Shape, ...], str]] = {}

    def family(self, font: Font, text: str, shapes: tuple[Shape, ...], *, blank: bool) -> str:
        """The font-family in which `text` looks like `shapes`."""
        ways = self._ways.setdefault((font.key, blank, text), {})
        if shapes not in ways:
            # Ligatures are kept apart, so that separate letters never turn into one.
            key = font.key, blank, len(text) > 1, len(ways)
            if key not in self._faces:
                name = "".join(c for c in font.postscript_name if c.isascii() and (c.isalnum() or c == "-"))
                self._faces[key] = Face(f"F{len(self._faces) + 1}-{name}", font, blank)
            self._faces[key].glyphs[text] = shapes
            ways[shapes] = self._faces[key].family
        return ways[shapes]

    def markup(self) -> Iterator[str]:
        return (face.markup() for face in self._faces.values())
