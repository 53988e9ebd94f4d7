"""Turns laid-out text into nodes: glyph runs, decorations, and the glyphs of SVG fonts that are drawings."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from itertools import groupby, pairwise

from fixedpage.color import Color
from fixedpage.fonts.sfnt import i16
from fixedpage.fonts.true_text import true_texts
from fixedpage.formats.svg.read import fill_and_stroke
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.properties import DECORATIONS
from fixedpage.formats.svg.read.state import Extent
from fixedpage.formats.svg.read.text.spans import Piece, Run, Span, Text
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.model import Glyphs, Group, Node, Paint, Path, Stroke

Placed = tuple[Glyphs, Matrix]
FillAndStroke = tuple[Paint | None, Stroke | None]

_DECORATIONS = ("underline", "overline", "line-through")
_VERTICAL = Matrix.rotation(90)


def draw(reader: Reader, text: Text) -> list[Node]:
    """The nodes of a text, which is used up by this."""
    nodes = _Painter(reader, text).span(text.spans[0])
    # Without their cycles the parts are freed now, and not when the garbage collector next runs.
    for span in text.spans:
        span.parts.clear()
    for piece in text.pieces:
        piece.runs.clear()
    return nodes


class _Painter:
    def __init__(self, reader: Reader, text: Text) -> None:
        self._reader = reader
        turn = _VERTICAL if text.is_vertical else IDENTITY
        self._placed = {
            piece: [(run, placed) for run in piece.runs if run.ids for placed in _placed(run, turn)]
            for piece in text.pieces
            if piece.span.state.font_size > 1e-9
        }
        self._paints: dict[Span, FillAndStroke] = {}
        self._whole: list[Rect | None] = []

    def _box(self) -> Rect | None:
        """Paint on any span is measured by the whole text."""
        if not self._whole:
            boxes = [
                glyphs.box().transformed(matrix)
                for runs in self._placed.values()
                for _, (glyphs, matrix) in runs
            ]
            self._whole.append(reduce(Rect.union, boxes) if boxes else None)
        return self._whole[0]

    def _paint(self, span: Span, matrix: Matrix) -> FillAndStroke:
        """The fill and stroke of a span, inside a transform."""
        if span not in self._paints:
            fill = fill_and_stroke.paint(self._reader, span.element, span.state, "fill", self._box)
            self._paints[span] = (
                fill,
                fill_and_stroke.stroke(self._reader, span.element, span.state, self._box),
            )
        fill, stroke = self._paints[span]
        if matrix is IDENTITY or not (back := matrix.inverse()):
            return fill, stroke
        if fill:
            fill = fill_and_stroke.transformed_paint(fill, back)
        if stroke:
            stroke = replace(stroke, paint=fill_and_stroke.transformed_paint(stroke.paint, back))
        return fill, stroke

    def span(self, span: Span) -> list[Node]:
        nodes: list[Node] = []
        for part in span.parts:
            if isinstance(part, Piece):
                nodes += self._piece(part)
                continue
            outer, state = span.state.extent, part.state
            state.extent = Extent(state.to_page) if self._reader.needs_box(part.element, state) else outer
            nodes += self._reader.finish(part.element, state, Group(self.span(part)), outer)
        return nodes

    def _piece(self, piece: Piece) -> list[Node]:
        state = piece.span.state
        lines = _decorations(piece.span)
        nodes: list[Node] = []
        for run, (glyphs, matrix) in self._placed.get(piece, ()):
            if state.extent:
                state.measure(glyphs.box().transformed(matrix))
            if not state.style["visibility"]:
                continue
            drawn = self._glyphs(run, glyphs, matrix)
            for name, span in lines if state.role != "clip" else ():
                line = Path(Geometry.rectangle(_decoration(glyphs, name)), *self._paint(span, matrix))
                drawn.insert(len(drawn) if name == "line-through" else 0, line)
            nodes += drawn if matrix is IDENTITY else [Group(drawn, matrix)]
        return nodes

    def _glyphs(self, run: Run, glyphs: Glyphs, matrix: Matrix) -> list[Node]:
        state = run.piece.span.state
        glyphs.fill, glyphs.stroke = self._paint(run.piece.span, matrix)
        nodes: list[Node] = [glyphs]
        order = state.style["paint-order"]
        is_beneath = bool(glyphs.fill) and order.index("stroke") < order.index("fill")
        # Viewers take the width of a stroke on text wrongly unless its paint is a colour.
        if glyphs.stroke and (is_beneath or not isinstance(glyphs.stroke.paint, Color)):
            nodes.insert(0 if is_beneath else 1, Path(glyphs.outline(), None, glyphs.stroke))
            glyphs.stroke = None
        if (font := run.face.svg) and font.drawings:
            for id, origin in zip(glyphs.ids, glyphs.origins(), strict=True):
                if id in font.drawings:
                    placing = font.to_em.then(glyphs.glyph_matrix()).then(Matrix.translation(*origin))
                    inner = state.child(state.style)
                    inner.source, inner.extent = font.source, None
                    inner.move(placing.then(matrix))
                    children = partial(self._reader.children, font.drawings[id], inner)
                    nodes.append(Group(self._reader.reuse(font.drawings[id], inner, children), placing))
        return nodes


def _placed(run: Run, turn: Matrix) -> Iterator[Placed]:
    """A run in parts that each lie on one baseline, and the transform of each."""
    count = len(run.ids)
    if sideways := _sideways(run):
        yield sideways, turn
        return
    if run.angles:
        cuts = [0, *(end + 1 for end in run.cluster_ends())]
    elif run.ys.count(run.ys[0]) == count:
        cuts = [0, count]
    else:
        cuts = [0]
        for _, same in groupby(run.ys):
            cuts.append(cuts[-1] + len(list(same)))
    parts = list(pairwise(cuts))
    for start, end in reversed(parts) if run.level % 2 else parts:
        glyphs, matrix = _glyphs(run, start, end), turn
        if run.angles or run.stretch != 1:
            matrix = Matrix.scaling(run.stretch, 1.0).then(
                Matrix.rotation(run.angles[start] if run.angles else 0)
            )
            matrix = matrix.then(Matrix.translation(glyphs.x, glyphs.y)).then(turn)
            glyphs.x = glyphs.y = 0.0
        yield glyphs, matrix


def _sideways(run: Run) -> Glyphs | None:
    """A row of glyphs that are each turned a quarter anticlockwise, as one run that reads as a line."""
    if not run.angles or any(angle % 360 != 270 for angle in run.angles):
        return None
    if run.offsets or run.upright or run.level % 2 or run.stretch != 1 or run.face.italic:
        return None
    size, ascent = run.piece.span.state.font_size * run.face.scale, run.face.font.ascent
    if max(run.ys) - min(run.ys) > size or any(after < before for before, after in pairwise(run.xs)):
        return None
    if _decorations(run.piece.span):
        return None
    middle = run.ys[0] - run.advances[0] / 2
    return Glyphs(
        run.face.font,
        size,
        run.xs[0] - ascent * size,
        middle,
        run.ids,
        [*((after - before) / size for before, after in pairwise(run.xs)), 1.0],
        true_texts(run.face.font, run.ids, run.texts),
        bold=run.face.bold,
        offsets=[(ascent, (y - middle) / size) for y in run.ys],
        sideways=True,
    )


def _glyphs(run: Run, start: int, end: int) -> Glyphs:
    size, face, rtl = run.piece.span.state.font_size * run.face.scale, run.face, bool(run.level % 2)
    ids, xs, texts, widths = (
        run.ids[start:end],
        run.xs[start:end],
        run.texts[start:end],
        run.advances[start:end],
    )
    if isinstance(run.indexes, range) and _reads_leftwards(texts, xs):
        rtl = True
        if xs[-1] < xs[0]:
            ids, xs, texts, widths = ids[::-1], xs[::-1], texts[::-1], widths[::-1]
    scale = size * (run.stretch or 1.0)
    steps = widths if run.angles else [*(after - before for before, after in pairwise(xs)), widths[-1]]
    offsets = run.offsets and [(x / size, y / size) for x, y in run.offsets[start:end]]
    return Glyphs(
        face.font,
        size,
        xs[0],
        run.ys[start],
        ids,
        [step / scale for step in steps],
        true_texts(face.font, ids, texts),
        offsets=offsets,
        rtl=rtl,
        sideways=run.upright,
        bold=face.bold,
        italic=face.italic,
    )


def _reads_leftwards(texts: list[str], xs: list[float]) -> bool:
    """Whether characters that were placed one by one are right-to-left text, in whichever order they came."""
    characters = "".join(texts)
    if characters.isascii() and xs[-1] >= xs[0]:
        return False
    if len(xs) > 1 and all(after < before for before, after in pairwise(xs)):
        return True
    kinds = set(map(unicodedata.bidirectional, characters))
    return "L" not in kinds and (bool(kinds & {"R", "AL"}) or xs[-1] < xs[0])


def _decorations(span: Span) -> list[tuple[str, Span]]:
    """The lines on a span's text, and whose paint each has. Those from outside the text have the text's."""
    spans = list(span.lineage())
    lines = [(name, each) for each in spans for name in each.state.style["text-decoration"]]
    lines += [(name, spans[-1]) for name in spans[-1].state.style[DECORATIONS]]
    return [line for line in dict.fromkeys(lines) if line[0] in _DECORATIONS]


def _decoration(glyphs: Glyphs, name: str) -> Rect:
    font, box = glyphs.font, glyphs.box()
    post, em = font.table("post"), font.units_per_em
    thickness = max(i16(post, 10), 0) / em or 0.05
    heights = {
        "underline": min(i16(post, 8) / em, -0.1),  # clear of the letters
        "overline": font.ascent,
        "line-through": i16(font.table("OS/2"), 28) / em or 0.3,
    }
    height = heights[name]
    if glyphs.sideways:  # upright glyphs are centred on their line
        height -= (font.ascent + font.descent) / 2
    top = glyphs.y - (height + thickness / 2) * glyphs.size
    return Rect(box.x0, top, box.x1, top + thickness * glyphs.size)
