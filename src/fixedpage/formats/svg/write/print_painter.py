"""`PrintPainter`: the dialect of SVG Print, with fonts, calibrated colour and no CSS."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from fixedpage.color import Color
from fixedpage.formats.svg.names import INTERPOLATIONS
from fixedpage.formats.svg.write import text
from fixedpage.formats.svg.write.colors import Palette
from fixedpage.formats.svg.write.fonts import Faces, Shape
from fixedpage.formats.svg.write.markup import Attributes, content_name, element, escape, numbers, transform
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.geometry import Matrix, Point
from fixedpage.model import (
    Dictionary,
    Glyphs,
    Group,
    LinearGradient,
    Node,
    Page,
    RadialGradient,
    Stop,
    WriteContext,
)

_INTERPOLATIONS: dict[str, str] = {space: name for name, space in INTERPOLATIONS.items() if space != "sRGB"}
_NOT_TEXT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LARGEST_CLUSTER = 8


_Piece = tuple[str, str, float, float]
"""A cluster that is ready to be set: its font-family, text, x and y."""


class PrintPainter(Painter):
    """What pages share is named for its content, so that they can be drawn in any process."""

    hairline = 0.25

    def __init__(self, context: WriteContext, catalog: Dictionary, faces: Faces) -> None:
        super().__init__(context, catalog)
        self.shared: dict[str, str] = {}
        """Outlines, images and profiles by name, for the caller to take."""
        self._faces = faces
        self._palette = Palette(self.share)

    def share(self, name: str, markup: str) -> None:
        self.shared[name] = markup

    def shared_name(self, letter: str, key: str) -> str:
        return content_name(letter, key)

    def prepared(self, page: Page) -> Page:
        return self.flattened(page)

    def unsupported(self, node: Node) -> str | None:
        if isinstance(node, Group) and node.blend != "Normal":
            return "a blend mode"
        return super().unsupported(node)

    def style(self, declarations: Mapping[str, str]) -> Attributes:
        return {}  # SVG Print §3.11

    def color(self, color: Color) -> str:
        return self._palette.paint(color)

    def stops(self, gradient: LinearGradient | RadialGradient) -> tuple[Iterable[Stop], Attributes]:
        return gradient.stops, {"color-interpolation": _INTERPOLATIONS.get(gradient.interpolation)}

    def glyphs(self, run: Glyphs) -> str:
        font, rights = run.font, run.font.rights
        if not run.fill and not run.stroke:
            return self._text(run)
        if not rights.embeddable or rights.no_subsetting:
            self.context.log.warn(
                f"The licence of the font {font.postscript_name} does not allow it to be embedded "
                "in SVG, so its text is drawn as shapes."
            )
        elif isinstance(run.fill, Color) and not run.stroke:
            markup = self._text(run, self.ink(run.fill, run.bold * run.size))
            return markup if all(run.texts) else markup + self.outlines(_without_text(run))
        return self.outlines(run) + self._text(run)

    def _text(self, run: Glyphs, ink: Attributes | None = None) -> str:
        """The glyphs that stand for text. Without `ink` they are set in a font without outlines."""
        _, origins = text.glyph_space(run, text.EM)
        if not origins:
            return ""
        level = replace(run, sideways=False) if run.sideways else run
        places = text.glyph_space(level, text.EM)[1] if run.sideways else origins
        scale = run.size / text.EM
        pieces = []
        for characters, glyphs in _settable(run):
            family = self._faces.family(run.font, characters, _shapes(run, origins, glyphs), blank=not ink)
            x, y = places[glyphs.start]
            pieces.append((family, characters, x * scale, -y * scale))
        if not pieces:
            return ""
        upright = Matrix.scaling(1, -1).then(replace(level, size=1.0).glyph_matrix())
        attributes: Attributes = {
            "transform": transform(upright.then(Matrix.translation(run.x, run.y))),
            "font-size": run.size,
            "rotate": -90 if run.sideways else None,
            "xml:space": "preserve",
            **(ink or {"fill": "none"}),
        }
        return element("text", attributes, _spans(pieces[::-1] if run.rtl else pieces)) + "\n"


def _shapes(run: Glyphs, origins: list[Point], glyphs: range) -> tuple[Shape, ...]:
    if len(glyphs) == 1:
        return ((run.ids[glyphs.start], 0, 0),)
    x, y = origins[glyphs.start]
    return tuple((run.ids[n], round(origins[n][0] - x), round(origins[n][1] - y)) for n in glyphs)


def _settable(run: Glyphs) -> Iterator[tuple[str, range]]:
    """The clusters that have text, without any long tail of glyphs whose meaning is unknown."""
    is_all_text = not _NOT_TEXT.search(run.text)
    for characters, glyphs in text.clusters(run):
        if characters:
            yield (
                characters if is_all_text else _NOT_TEXT.sub(" ", characters),
                glyphs if len(glyphs) <= _LARGEST_CLUSTER else glyphs[:1],
            )


def _without_text(run: Glyphs) -> Glyphs:
    """The glyphs that `_settable` leaves out, each in its place."""
    taken = {index for _, glyphs in _settable(run) for index in glyphs}
    left = [
        (glyph, x, y)
        for index, (glyph, (x, y)) in enumerate(zip(run.ids, run.origins(), strict=True))
        if index not in taken
    ]
    size = run.size or 1.0
    return replace(
        run,
        ids=[glyph for glyph, _, _ in left],
        advances=[0.0] * len(left),
        texts=[""] * len(left),
        offsets=[((x - run.x) / size, (y - run.y) / size) for _, x, y in left],
    )


def _spans(pieces: list[_Piece]) -> str:
    """Every cluster has a position of its own, which also keeps a viewer from reordering or joining them."""
    parts = []
    for (family, is_ligature), run in groupby(pieces, lambda piece: (piece[0], len(piece[1]) > 1)):
        for span in [[piece] for piece in run] if is_ligature else [list(run)]:
            _, texts, xs, exact_ys = zip(*span, strict=True)
            ys = [round(y, 4) for y in exact_ys] if any(exact_ys) else [0.0]
            attributes: Attributes = {
                "font-family": family,
                "x": numbers([float(f"{x:.6g}") for x in xs]),
                "y": numbers(ys if len(set(ys)) > 1 else ys[:1]),
            }
            parts.append(element("tspan", attributes, escape("".join(texts))))
    return "".join(parts)
