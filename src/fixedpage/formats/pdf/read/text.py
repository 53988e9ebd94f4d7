"""Text objects: positioning and showing glyphs (ISO 32000-1 §9.3, §9.4)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TYPE_CHECKING

from fixedpage.errors import InputError
from fixedpage.fonts.true_text import UNKNOWN, settle_unknown
from fixedpage.formats.pdf.read.canvas import Canvas, uniform_scale
from fixedpage.formats.pdf.read.glyph_runs import WIDEST_GAP, WIDEST_OVERLAP, Run, by_direction
from fixedpage.formats.pdf.read.graphics_state import State
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Pen, Rect
from fixedpage.kernels import kernel
from fixedpage.model import Glyphs, Node, Paint, Path, Stroke

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.typeface import Glyph, Typeface

DrawGlyph = Callable[[State, "Typeface", "Glyph", Matrix], None]
"""Paints a Type 3 glyph, given the transform from its text space to base space."""


class Text:
    def __init__(self, canvas: Canvas, draw_glyph: DrawGlyph) -> None:
        self._canvas = canvas
        self._draw_glyph = draw_glyph
        self._matrix = self._line = IDENTITY
        self._clip: Pen | None = None
        self._frame = IDENTITY
        self._run: Run | None = None
        self._run_end = 0.0
        self._provisional: dict[Typeface, list[Glyphs]] = {}
        self._with_unknown: list[tuple[Glyphs, bool]] = []
        """Runs that have glyphs of unknown meaning, each with whether ActualText speaks for them."""

    def place(self, matrix: Matrix) -> None:
        self._matrix = self._line = matrix

    def move(self, x: float, y: float) -> None:
        self._matrix = self._line = _moved(self._line, x, y)

    def end(self, state: State) -> None:
        if self._clip:
            geometry = self._clip.geometry()
            self._canvas.clip(state, geometry if geometry.verbs else Geometry.rectangle(Rect(0, 0, 0, 0)))
            self._clip = None

    def finish(self) -> None:
        """Give runs their final fonts and texts, now that all their glyphs are known."""
        for typeface, runs in self._provisional.items():
            font = typeface.font_for(glyph for run in runs for glyph in run.ids)
            for run in runs:
                run.font = font
        for run, is_replaced in self._with_unknown:
            if is_replaced:
                run.texts = [text.replace(UNKNOWN, "") for text in run.texts]
            else:
                run.texts = settle_unknown(run.font, run.ids, list(run.texts))

    def _show(
        self, state: State, typeface: Typeface, glyphs: list[Glyph], advances: list[float], matrix: Matrix
    ) -> None:
        mode = state.render_mode
        if typeface.is_drawn:
            if mode % 4 != 3:
                to_text = Matrix.scaling(1 / typeface.em, -1 / typeface.em)
                for glyph, pen in zip(glyphs, accumulate(advances, initial=0.0), strict=False):
                    placement = to_text.then(Matrix.translation(pen, 0.0)).then(matrix)
                    self._draw_glyph(state, typeface, glyph, placement)
            mode = 3
            if matrix.determinant < 0:  # the glyphs are drawn upside down to make up for it
                matrix = Matrix.scaling(1.0, -1.0).then(matrix)
        size, x, y, transform = self._upright(matrix)
        if not size:
            return
        for start, end, rtl in by_direction(glyphs) if typeface.has_rtl else [(0, len(glyphs), False)]:
            part = glyphs[start:end]
            ids = [glyph.id for glyph in part]
            texts = [glyph.text for glyph in part]
            steps = advances[start:end]
            node = Glyphs(typeface.font, size, x, y, ids, steps, texts, rtl=rtl, font_extras=typeface.extras)
            if typeface.is_vertical:
                node.sideways, node.offsets = True, [glyph.offset for glyph in part]
            look = (typeface, mode, state.fill, state.fill_alpha, size, rtl)
            x += size * sum(steps)
            self._paint(state, typeface, Run(node, transform, look, ids, steps, texts), mode)
            self._run_end = x

    def _upright(self, matrix: Matrix) -> tuple[float, float, float, Matrix | None]:
        """The size and origin of a run, and the transform that it needs if it is not plainly upright."""
        a, b, c, d, e, f = matrix
        if a > 0 and abs(b) + abs(c) < a * 1e-7 and abs(a - d) < a * 1e-3:
            return a, e, f, None
        size = math.hypot(c, d)
        a, b, c, d = (round(value / (size or 1.0), 9) for value in (a, b, c, d))
        if (a, b, c, d) != self._frame[:4]:
            self._frame = Matrix(a, b, c, d, e, f)
        inverse = self._frame.inverse()
        return (size, *inverse.apply(e, f), self._frame) if inverse else (0.0, 0.0, 0.0, None)

    def _paint(self, state: State, typeface: Typeface, run: Run, mode: int) -> None:
        node, transform = run.node, run.transform
        is_extension = mode in (0, 3) and self._extend(state, run)
        if typeface.has_unknown and UNKNOWN in run.texts:
            self._note_unknown(self._run.node if is_extension and self._run else node)
        if is_extension:
            return
        fills, strokes = mode % 4 in (0, 2), mode % 4 in (1, 2)
        line_scale = None
        if strokes:
            to_user = state.ctm.then((transform and transform.inverse()) or IDENTITY)
            line_scale = uniform_scale(to_user, tolerance=0.4)
        made: list[Glyphs] = []

        def make(fill: Paint | None, stroke: Stroke | None) -> Node:
            made.append(replace(node, texts=[""] * len(node.ids)) if made else node)
            made[-1].fill, made[-1].stroke = fill, stroke
            return made[-1]

        self._canvas.paint(state, make, fills, bool(line_scale), transform, line_scale)
        if not made:
            self._canvas.add(make(None, None), state, transform)
        if typeface.is_provisional:
            self._provisional.setdefault(typeface, []).extend(made)
        self._run, self._canvas.has_text = run, True
        if mode >= 4 or (strokes and not line_scale):
            outline = (
                replace(node, font=typeface.font_for(node.ids)).outline().transformed(transform or IDENTITY)
            )
            if mode >= 4:
                self._clip = self._clip or Pen()
                self._clip.extend(outline)
            if strokes and not line_scale and (inverse := state.ctm.inverse()):
                # The glyphs are stretched but their pen is not, which a run cannot express.
                shape = outline.transformed(inverse)
                self._canvas.paint(state, lambda _, stroke: Path(shape, None, stroke), False, True, state.ctm)

    def _note_unknown(self, run: Glyphs) -> None:
        if not self._with_unknown or self._with_unknown[-1][0] is not run:
            marks = [scope.semantics for scope in self._canvas.marks if scope.semantics]
            self._with_unknown.append((run, any(each.actual_text is not None for each in marks)))

    def _extend(self, state: State, run: Run) -> bool:
        """Join a run to the one before, if it carries on where that ended."""
        last, node = self._run, run.node
        if last is None or node.sideways or abs(node.y - last.node.y) > 1e-6:
            return False
        gap = (node.x - self._run_end) / node.size
        if not -WIDEST_OVERLAP < gap < WIDEST_GAP or (last.look, last.transform) != (run.look, run.transform):
            return False
        if not self._canvas.ends_with(last.node, state):
            return False
        last.advances[-1] += gap
        last.ids.extend(run.ids)
        last.advances.extend(run.advances)
        last.texts.extend(run.texts)
        return True


def _moved(matrix: Matrix, x: float, y: float) -> Matrix:
    a, b, c, d, e, f = matrix
    return Matrix(a, b, c, d, a * x + c * y + e, b * x + d * y + f)


@kernel
def show_strings(text: Text, state: State, items: Sequence[object]) -> None:
    """Show strings, with the adjustments of TJ between them."""
    typeface, size, inherited = state.font
    text._canvas.inherits |= inherited
    if typeface is None:
        raise InputError("Text is shown before a font is chosen.")
    size = size * typeface.em or 1e-6
    along = -1.0 if typeface.is_vertical else 1.0
    spacing, word_spacing = along * state.character_spacing / size, along * state.word_spacing / size
    kerning = along * -0.001 / typeface.em
    glyphs: list[Glyph] = []
    advances: list[float] = []
    lead = 0.0
    for item in items:
        if isinstance(item, bytes):
            shown = typeface.glyphs(item)
            glyphs += shown
            advances += [glyph.advance + spacing + word_spacing * glyph.is_space for glyph in shown]
        elif isinstance(item, float):
            if advances:
                advances[-1] += item * kerning
            else:
                lead += item * kerning
    # From ems along the line and below it (for vertical text, left of it) to text space.
    wide = size * state.horizontal_scale
    a, b, c, d = (0.0, -size, -wide, 0.0) if typeface.is_vertical else (wide, 0.0, 0.0, -size)
    matrix = Matrix(a, b, c, d, a * lead, b * lead + state.rise).then(text._matrix).then(state.ctm)
    length = lead + sum(advances)
    text._matrix = _moved(text._matrix, a * length, b * length)
    if not sum(map(abs, matrix)) + abs(length) < 1e30:
        raise InputError("Text is placed too far away to be shown.")
    if glyphs:
        text._show(state, typeface, glyphs, advances, matrix)
