"""SVG fonts, the kind that every SVG Print agent must read (SVG Tiny 1.2 §17).

An SVG font picks a glyph by its text alone. So each cluster becomes one glyph, and where a font shows
the same text in several ways, as Arabic does, each way goes into a face of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fixedpage.fonts import Font
from fixedpage.formats.svg.write.markup import Attributes, content_name, element
from fixedpage.formats.svg.write.text import EM, glyph_data
from fixedpage.geometry import Matrix, Pen

Shape = tuple[int, int, int]
"""A glyph of the font, and how far it is from the origin of its cluster, in `EM` units with y up."""


class Usage(NamedTuple):
    """What text has asked of `Faces`."""

    fonts: list[Font]
    """Those that are new to it."""
    families: dict[tuple[str, bool, str, tuple[Shape, ...]], str]
    """Each answer, by the font's key, `blank`, the text and its shapes."""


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
        self._fonts: dict[str, Font] = {}
        self._usage = Usage([], {})

    def family(self, font: Font, text: str, shapes: tuple[Shape, ...], *, blank: bool) -> str:
        """The font-family in which `text` looks like `shapes`."""
        key, families = (font.key, blank, text, shapes), self._usage.families
        if key not in families:
            families[key] = self._family(font, text, shapes, blank)
        return families[key]

    def _family(self, font: Font, text: str, shapes: tuple[Shape, ...], blank: bool) -> str:
        if font.key not in self._fonts:
            self._fonts[font.key] = font
            self._usage.fonts.append(font)
        ways = self._ways.setdefault((font.key, blank, text), {})
        if shapes not in ways:
            # Ligatures are kept apart, so that separate letters never turn into one.
            key = font.key, blank, len(text) > 1, len(ways)
            if key not in self._faces:
                name = "".join(c for c in font.postscript_name if c.isascii() and (c.isalnum() or c == "-"))
                self._faces[key] = Face(f"{content_name('F', repr(key))}-{name}", font, blank)
            self._faces[key].glyphs[text] = shapes
            ways[shapes] = self._faces[key].family
        return ways[shapes]

    def take_usage(self) -> Usage:
        """That since it was last taken."""
        usage, self._usage = self._usage, Usage([], {})
        return usage

    def adopt(self, usage: Usage) -> bool:
        """Take in the glyphs of a page drafted with other `Faces`. False if those answered otherwise."""
        for font in usage.fonts:
            self._fonts.setdefault(font.key, font)
        return all(
            family == self.family(self._fonts[key], text, shapes, blank=blank)
            for (key, blank, text, shapes), family in usage.families.items()
        )

    def markup(self) -> Iterator[str]:
        return (face.markup() for face in self._faces.values())
