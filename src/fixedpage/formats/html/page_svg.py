"""The SVG of the viewer's pages: text in web fonts, and fonts and images stored once for all pages.

A `ViewerPainter` may be in any process, and leaves open all that depends on earlier pages. The one `Gallery`
fills that in, in the order of the pages. So the bytes do not depend on where a page was painted.
"""

import hashlib
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.fonts import Font
from fixedpage.formats.html.storage import compressed, stored
from fixedpage.formats.html.web_fonts import WebFonts, fits_web_font
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers, transform
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.formats.svg.write.text import glyph_space
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Dictionary, Glyphs, Group, Page, Stroke, WriteContext

_FONT_SIZE = 1000
_SHARED_USE = re.compile(r'xlink:href="#([gi]\d+)"')
_OPEN_TEXT = re.compile(r">\0(\d+)</text>")
"""A text element that holds the number of its run. `escape` lets no null through."""


class _Run(NamedTuple):
    font_key: str
    ids: tuple[int, ...]
    texts: tuple[str, ...]


class Artwork(NamedTuple):
    """A page as its painter leaves it."""

    markup: str
    runs: list[_Run]
    digests: dict[str, bytes]
    """Of each image and outline that the markup uses, by the painter's name for it."""
    shared: dict[bytes, str]
    """By digest, the markup without an id of those that are new to this painter."""
    fonts: list[Font]
    """Those that are new to this painter."""


class Gallery:
    """Finishes the artwork of all pages, and keeps track of what they share."""

    def __init__(self) -> None:
        self.web_fonts = WebFonts()
        self._fonts: dict[str, Font] = {}
        self._names: dict[bytes, str] = {}
        self._unused: dict[bytes, str] = {}

    def add(self, artwork: Artwork, line_places: str) -> str:
        """The page's drawing, after the images and outlines that no earlier page has brought."""
        for font in artwork.fonts:
            self._fonts.setdefault(font.key, font)
        self._unused |= {key: markup for key, markup in artwork.shared.items() if key not in self._names}
        fresh = []
        for own_name, digest in artwork.digests.items():
            if digest not in self._names:
                name = self._names[digest] = f"{own_name[0]}{len(self._names) + 1}"
                markup = self._unused.pop(digest).replace(" ", f' id="{name}" ', 1)
                fresh.append(stored(markup, {"id": f"stored-{name}"}))
        names = {own_name: self._names[digest] for own_name, digest in artwork.digests.items()}
        spelt = [self.web_fonts.spell(self._fonts[key], ids, texts) for key, ids, texts in artwork.runs]

        def text(match: re.Match[str]) -> str:
            family, characters = spelt[int(match[1])]
            return f' font-family="{family}">{escape(characters)}</text>'

        markup = _SHARED_USE.sub(lambda match: f'xlink:href="#{names[match[1]]}"', artwork.markup)
        markup = _OPEN_TEXT.sub(text, markup)
        needs = dict.fromkeys([*names.values(), *(family for family, _ in spelt)])
        attributes: Attributes = {"class": "artwork", "data-needs": " ".join(needs) or None}
        return "".join(fresh) + compressed(f"{line_places}\n{markup}", attributes)


class ViewerPainter(Painter):
    """The viewer has a layer of its own for text and meaning, so this is only what is seen."""

    def __init__(self, context: WriteContext, catalog: Dictionary) -> None:
        super().__init__(context, catalog)
        self._digests: dict[str, bytes] = {}
        self._font_keys: set[str] = set()
        self._runs: dict[_Run, int] = {}
        self._new_shared: dict[bytes, str] = {}
        self._new_fonts: list[Font] = []

    def artwork(self, page: Page) -> Artwork:
        self._runs, self._new_shared, self._new_fonts = {}, {}, []
        content = self.page(page)
        markup = element("defs", {}, "".join(self.definitions)) + content
        digests = {name: self._digests[name] for name in _SHARED_USE.findall(markup)}
        return Artwork(markup, list(self._runs), digests, self._new_shared, self._new_fonts)

    def share(self, name: str, markup: str) -> None:
        markup = markup.replace(f' id="{name}"', "", 1)
        self._digests[name] = digest = hashlib.sha256(markup.encode()).digest()
        self._new_shared[digest] = markup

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
        if run.stroke or not isinstance(run.fill, Color) or not fits_web_font(run):
            return self.outlines(run)
        matrix, origins = glyph_space(run, _FONT_SIZE)
        if not origins:
            return ""
        xs = [round(x) for x, _ in origins]
        ys = [-round(y) for _, y in origins]
        attributes: Attributes = {
            "transform": transform(Matrix.scaling(1, -1).then(matrix)),
            # Each x from the one before, which compresses far better. artwork.js adds them up.
            "x-steps": " ".join([str(x - before) for before, x in pairwise([0, *xs])]),
            "y": numbers(ys) if any(ys) else None,
            **self.ink(run.fill, run.bold * _FONT_SIZE),
        }
        if run.font.key not in self._font_keys:
            self._font_keys.add(run.font.key)
            self._new_fonts.append(run.font)
        number = self._runs.setdefault(_Run(run.font.key, tuple(run.ids), tuple(run.texts)), len(self._runs))
        return element("text", attributes, f"\0{number}")
