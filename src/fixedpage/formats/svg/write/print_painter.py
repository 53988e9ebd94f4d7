"""`PrintPainter`: the dialect of SVG Print, with fonts, calibrated colour and no CSS."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import IO, NamedTuple

from fixedpage.color import Color
from fixedpage.formats.svg.names import INTERPOLATIONS
from fixedpage.formats.svg.write import text
from fixedpage.formats.svg.write.colors import Palette
from fixedpage.formats.svg.write.fonts import Faces, Shape
from fixedpage.formats.svg.write.markup import Attributes, element, escape, numbers, transform
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.geometry import Matrix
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


class _Piece(NamedTuple):
    """A cluster, ready to be set."""

    family: str
    text: str
    x: float
    y: float


class PrintPainter(Painter):
    """Writes fonts, images and profiles to `shared`, for all pages to use."""

    hairline = 0.25

    def __init__(self, context: WriteContext, catalog: Dictionary, shared: IO[bytes]) -> None:
        super().__init__(context, catalog)
        self._out = shared
        self._faces = Faces()
        self._palette = Palette(self.share)

    def finish(self) -> None:
        """Write the fonts, now that all their glyphs are known."""
        for markup in self._faces.markup():
            self.share("", markup)

    def share(self, name: str, markup: str) -> None:
        self._out.write(markup.encode() + b"\n")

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
        level = replace(run, sideways=False)
        places = text.glyph_space(level, text.EM)[1] if run.sideways else origins
        pieces = []
        for characters, glyphs in _settable(run):
            x, y = origins[glyphs[0]]
            shapes = [Shape(run.ids[n], round(origins[n][0] - x), round(origins[n][1] - y)) for n in glyphs]
            family = self._faces.family(run.font, characters, tuple(shapes), blank=not ink)
            x, y = places[glyphs[0]]
            pieces.append(_Piece(family, characters, x * run.size / text.EM, -y * run.size / text.EM))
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


def _settable(run: Glyphs) -> list[text.Cluster]:
    """The clusters that have text, without any long tail of glyphs whose meaning is unknown."""
    return [
        text.Cluster(
            _NOT_TEXT.sub(" ", characters),
            glyphs[: _LARGEST_CLUSTER if len(glyphs) <= _LARGEST_CLUSTER else 1],
        )
        for characters, glyphs in text.clusters(run)
        if characters
    ]


def _without_text(run: Glyphs) -> Glyphs:
    """The glyphs that `_settable` leaves out, each in its place."""
    taken = {index for cluster in _settable(run) for index in cluster.glyphs}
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
    for (family, is_ligature), run in groupby(pieces, lambda piece: (piece.family, len(piece.text) > 1)):
        for span in [[piece] for piece in run] if is_ligature else [list(run)]:
            ys = [round(piece.y, 4) for piece in span]
            attributes: Attributes = {
                "font-family": family,
                "x": numbers(float(f"{piece.x:.6g}") for piece in span),
                "y": numbers(ys if len(set(ys)) > 1 else ys[:1]),
            }
            parts.append(element("tspan", attributes, escape("".join(piece.text for piece in span))))
    return "".join(parts)
