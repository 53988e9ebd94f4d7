"""The SVG of the viewer's pages: text in web fonts, and fonts and images stored once for all pages."""

import base64
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fixedpage.color import Color
from fixedpage.fonts import Font
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers, transform
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.formats.svg.write.text import glyph_space
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Dictionary, Glyphs, Group, Page, Stroke, WriteContext

_FONT_SIZE = 1000
_PRIVATE_USE = range(0xE000, 0xF8FF)
_UNSHAPED = re.compile("[ -~\xa1-\xac\xae-\u024f\u0391-\u03c9\u0400-\u045f\u2013\u2014\u2018-\u2022]")
"""Characters that browsers neither reorder, combine nor hide."""
_SHARED_USE = re.compile(r'xlink:href="#([gi]\d+)"')


def stored(markup: str, attributes: Attributes) -> str:
    """Markup that the browser keeps as text until the viewer asks for it."""
    return element("script", {"type": "text/plain", **attributes}, markup or " ") + "\n"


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


class ViewerPainter(Painter):
    """The viewer has a layer of its own for text and meaning, so this is only what is seen."""

    def __init__(self, context: WriteContext, catalog: Dictionary) -> None:
        super().__init__(context, catalog)
        self._faces: list[_Face] = []
        self._current: dict[Font, _Face] = {}
        self._fresh: list[str] = []
        self._families: dict[str, None] = {}

    def artwork(self, page: Page) -> str:
        """The page's drawing, after the images and outlines that no earlier page has brought."""
        self._fresh, self._families = [], {}
        content = self.page(page)
        markup = element("defs", {}, "".join(self.definitions)) + content
        needs = dict.fromkeys(_SHARED_USE.findall(markup)) | self._families
        return "".join(self._fresh) + stored(
            markup, {"class": "artwork", "data-needs": " ".join(needs) or None}
        )

    def fonts(self) -> Iterator[str]:
        """The fonts of all pages so far."""
        from fixedpage.fonts.subset import subset, woff

        for face in self._faces:
            data = woff(subset(face.font, (), keep_ids=False, cmap=face.cmap, purpose="web").data)
            yield stored(base64.b64encode(data).decode(), {"id": f"stored-{face.family}", "class": "font"})

    def share(self, name: str, markup: str) -> None:
        self._fresh.append(stored(markup, {"id": f"stored-{name}"}))

    def style(self, declarations: Mapping[str, str]) -> Attributes:
        """Classes of the viewer's style sheet, since its security policy forbids style attributes."""
        return {"class": " ".join(f"css-{value}" for value in declarations.values()) or None}

    def group_attributes(self, group: Group) -> Attributes:
        return super().group_attributes(group) | dict.fromkeys(["role", "aria-label", "xml:lang"])

    def stroke_attributes(self, stroke: Stroke, area: Rect) -> Attributes:
        attributes = super().stroke_attributes(stroke, area)
        if not stroke.width and not stroke.dashes:
            attributes |= {"stroke-width": 1, "vector-effect": "non-scaling-stroke"}
        return attributes

    def glyphs(self, run: Glyphs) -> str:
        if run.stroke or not isinstance(run.fill, Color) or not _fits_web_font(run):
            return self.outlines(run)
        matrix, origins = glyph_space(run, _FONT_SIZE)
        if not origins:
            return ""
        face = self._face(run)
        ys = [-round(y) for _, y in origins]
        attributes: Attributes = {
            "transform": transform(Matrix.scaling(1, -1).then(matrix)),
            "font-family": face.family,
            "x": " ".join([str(round(x)) for x, _ in origins]),
            "y": numbers(ys) if any(ys) else None,
            **self.ink(run.fill, run.bold * _FONT_SIZE),
        }
        return element("text", attributes, escape("".join(map(face.character, run.ids, run.texts))))

    def _face(self, run: Glyphs) -> _Face:
        face = self._current.get(run.font)
        if face is None or not face.has_room(len(run.ids)):
            face = self._current[run.font] = _Face(f"f{len(self._faces) + 1}", run.font)
            self._faces.append(face)
        self._families[face.family] = None
        return face


def _fits_web_font(run: Glyphs) -> bool:
    font = run.font
    is_licensed = font.rights.embeddable and not font.rights.no_subsetting
    is_mapped = all(0 < glyph < font.glyph_count for glyph in run.ids)  # No character can lead to glyph 0.
    return is_licensed and is_mapped and len(run.ids) <= len(_PRIVATE_USE)
