"""Glyph runs as outlines, and the unseen text that keeps them selectable."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from fixedpage.color import Color
from fixedpage.fonts import Font
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers, transform
from fixedpage.geometry import Geometry, Matrix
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
from fixedpage.model.nodes import BOLD_WIDENING

EM = 2048
"""The units of glyph outlines. Most fonts were drawn on this grid."""

_UNSEEN_SIZE = 100


class Cluster(NamedTuple):
    """Text, and the glyphs of a run that show it."""

    text: str
    glyphs: range


def clusters(run: Glyphs) -> Iterator[Cluster]:
    """The clusters from left to right. Only the first may have no text."""
    starts = [index for index, text in enumerate(run.texts) if text or not index]
    for start, end in zip(starts, [*starts[1:], len(run.ids)], strict=False):
        yield Cluster(run.texts[start], range(start, end))


def glyph_data(outline: Geometry) -> str:
    """The path data of an outline in ems."""
    return "".join(
        verb + " ".join(f"{round(v * EM, 1) + 0.0:g}" for v in args) for verb, args in outline.steps()
    )


def glyph_space(run: Glyphs, units: float) -> tuple[Matrix, list[tuple[float, float]]]:
    """The transform from a space with `units` to the em and y up, and the glyphs' origins in that space."""
    matrix = Matrix.scaling(1 / units).then(run.glyph_matrix()).then(Matrix.translation(run.x, run.y))
    if not run.size:
        return matrix, []
    # The origins are worked out at a size of 1, so that no size is too small or too large to invert.
    unit = replace(run, size=1.0, x=0.0, y=0.0)
    inverse = Matrix.scaling(1 / units).then(unit.glyph_matrix()).inverse() or Matrix()
    return matrix, [inverse.apply(x, y) for x, y in unit.origins()]


def placed_outlines(run: Glyphs, name: Callable[[Font, int], str], paint: Attributes) -> str:
    """A use of each glyph's outline, whose id `name` gives."""
    matrix, origins = glyph_space(run, EM)
    uses = [
        f'<use xlink:href="#{name(run.font, glyph)}" x="{round(x)}"'
        + (f' y="{round(y)}"/>' if round(y) else "/>")
        for glyph, (x, y) in zip(run.ids, origins, strict=False)
        if run.font.outline(glyph).verbs
    ]
    return element("g", {"transform": transform(matrix), **paint}, "".join(uses)) + "\n" if uses else ""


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
    pens = list(accumulate(run.advances, initial=0.0))
    found: list[tuple[str, float]] = []
    for text, glyphs in sorted(clusters(run), key=lambda cluster: cluster.glyphs.start, reverse=run.rtl):
        left, right = pens[glyphs.start], pens[glyphs.stop]
        places = [left + (right - left) * index / len(text) for index in range(len(text))]
        found += zip(text, reversed(places) if run.rtl else places, strict=True)
    if not found or run.size <= 0:
        return ""
    # Browsers round and limit font sizes, so the text is set at one size and scaled.
    matrix = Matrix.scaling(run.size / _UNSEEN_SIZE).then(Matrix.translation(run.x, run.y))
    attributes: Attributes = {
        "transform": transform(matrix),
        "x": numbers(round(place * _UNSEEN_SIZE, 1) for _, place in found),
        "font-size": _UNSEEN_SIZE,
        "font-family": "monospace" if run.font.fixed_pitch else "serif" if run.font.serif else "sans-serif",
        "fill-opacity": 0,
        "xml:space": "preserve",
    }
    return element("text", attributes, escape("".join(character for character, _ in found))) + "\n"
