"""Glyph runs as outlines, and the unseen text that keeps them selectable."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import accumulate
from weakref import WeakKeyDictionary

from fixedpage.color import Color
from fixedpage.fonts import Font
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers, transform
from fixedpage.geometry import Geometry, Matrix, Point
from fixedpage.kernels import kernel
from fixedpage.model import (
    Glyphs,
    Group,
    LinearGradient,
    Node,
    Paint,
    Path,
    RadialGradient,
    Stop,
    Stroke,
    Tile,
)
from fixedpage.model.nodes import BOLD_WIDENING, ITALIC_SLANT

EM = 2048
"""The units of glyph outlines. Most fonts were drawn on this grid."""

_UNSEEN_SIZE = 100
_STEPS_PER_EM = 1000

_SPELLED: WeakKeyDictionary[Font, dict[int, str]] = WeakKeyDictionary()


def clusters(run: Glyphs) -> Iterator[tuple[str, range]]:
    """From left to right, each text and the glyphs that show it. Only the first text may be empty."""
    starts = [index for index, text in enumerate(run.texts) if text or not index]
    glyphs = map(range, starts, [*starts[1:], len(run.ids)])
    return zip([run.texts[start] for start in starts], glyphs, strict=True)


def glyph_data(outline: Geometry) -> str:
    """The path data of an outline in ems."""
    return "".join(
        verb + " ".join(f"{round(v * EM, 1) + 0.0:g}" for v in args) for verb, args in outline.steps()
    )


def spelled_glyph(font: Font, glyph: int) -> str:
    """Its `glyph_data`, which is kept for as long as the font is, since each plain page needs it again."""
    spelled = _SPELLED.setdefault(font, {})
    if glyph not in spelled:
        spelled[glyph] = glyph_data(font.outline(glyph))
    return spelled[glyph]


def glyph_space(run: Glyphs, units: float) -> tuple[Matrix, list[Point]]:
    """The transform from a space with `units` to the em and y up, and the glyphs' origins in that space."""
    return _from_glyph_space(run, units), _origins(run, units) if run.size else []


def _from_glyph_space(run: Glyphs, units: float) -> Matrix:
    a, b, c, d, _, _ = run.glyph_matrix()
    return Matrix(a / units, b / units, c / units, d / units, run.x, run.y)


def _origins(run: Glyphs, units: float) -> list[Point]:
    """It undoes `glyph_matrix` at a size of 1, so that no size is too small or too large."""
    pens = accumulate(run.advances, initial=0.0)
    offsets = run.offsets or [(0.0, 0.0)] * len(run.ids)
    places = [(pen + dx, dy) for (dx, dy), pen in zip(offsets, pens, strict=False)]
    slant = ITALIC_SLANT if run.italic else 0.0
    if run.sideways:
        return [(-y * units, -(x + slant * y) * units) for x, y in places]
    return [((x + slant * y) * units, -y * units) for x, y in places]


def _rounded(value: float) -> int:
    if not math.isfinite(value):
        raise OverflowError
    return round(value)


def placed_outlines(run: Glyphs, names: Mapping[int, str], paint: Attributes) -> str:
    """`names` has the id of each glyph's outline, or "" if it has none."""
    content = uses(run, names) if run.size else ""
    if not content:
        return ""
    return element("g", {"transform": transform(_from_glyph_space(run, EM)), **paint}, content) + "\n"


@kernel
def uses(run: Glyphs, names: Mapping[int, str]) -> str:
    """A use element for each glyph that has a name, in `EM` units."""
    parts = []
    for glyph, origin in zip(run.ids, _origins(run, EM), strict=True):
        x, y = map(_rounded, origin)
        if name := names[glyph]:
            across = f' x="{x}"' if x else ""
            down = f' y="{y}"' if y else ""
            parts.append(f'<use xlink:href="#{name}"{across}{down}/>')
    return "".join(parts)


def as_paths(run: Glyphs) -> list[Node]:
    """The look of a run, with simulated bold, as paths."""
    if not run.fill and not run.stroke:
        return []
    outline = run.outline()
    if not (run.bold and run.fill):
        return [Path(outline, run.fill, run.stroke)]
    paint, alpha = opaque(run.fill)
    widened = Path(outline, paint, Stroke(paint, BOLD_WIDENING * run.size, join="round"))
    return [Group([widened], opacity=alpha), Path(outline, stroke=run.stroke)]


def opaque(paint: Paint) -> tuple[Paint, float]:
    """Paint without the alpha that all of it has, and that alpha: a fill and a stroke in it may overlap."""
    if isinstance(paint, Color):
        return paint.with_alpha(1.0), paint.alpha
    if isinstance(paint, Tile):
        return replace(paint, opacity=1.0), paint.opacity
    if isinstance(paint, LinearGradient | RadialGradient) and (
        most := max(s.color.alpha for s in paint.stops)
    ):
        return replace(paint, stops=[Stop(at, color.faded(1 / most)) for at, color in paint.stops]), most
    return paint, 1.0


def unseen(run: Glyphs) -> str:
    """Transparent text in the viewer's own font, each character over the glyph that shows it."""
    text = run.text
    if not text or run.size <= 0:
        return ""
    # Browsers round and limit font sizes, so the text is set at one size and scaled.
    scale = run.size / _UNSEEN_SIZE
    proportional = "serif" if run.font.serif else "sans-serif"
    attributes: Attributes = {
        "transform": transform(Matrix(scale, 0.0, 0.0, scale, run.x, run.y)),
        "x": character_places(run),
        "font-size": _UNSEEN_SIZE,
        "font-family": "monospace" if run.font.fixed_pitch else proportional,
        "fill-opacity": 0,
        "xml:space": "preserve",
    }
    return element("text", attributes, escape(text)) + "\n"


@kernel
def character_places(run: Glyphs) -> str:
    """The x of each character in logical order, in hundredths of an em. A cluster is divided evenly."""
    pens = list(accumulate(run.advances, initial=0.0))
    places = []
    for text, glyphs in clusters(run):
        left, right = pens[glyphs.start], pens[glyphs.stop]
        places += [left + (right - left) * index / len(text) for index in range(len(text))]
    if run.rtl:
        places.reverse()
    return numbers(_rounded(place * _STEPS_PER_EM) * _UNSEEN_SIZE / _STEPS_PER_EM for place in places)
