"""Paint paths, images and shadings in the current graphics state."""

import math
from collections.abc import Callable

from fixedpage.color import Color
from fixedpage.formats.pdf.read.clips import add_clip
from fixedpage.formats.pdf.read.graphics_state import LEAF, Brush, Pattern, State, Weight
from fixedpage.formats.pdf.read.images import Picture
from fixedpage.formats.pdf.read.node_tree import TreeBuilder
from fixedpage.formats.pdf.read.shadings import Shading
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.model import Group, Image, Node, Paint, Path, Stroke
from fixedpage.model.values import Dictionary

_UNIT_SQUARE = Rect(0.0, 0.0, 1.0, 1.0)
_IMAGE_SPACE = Matrix(1.0, 0.0, 0.0, -1.0, 0.0, 1.0)
_THIN_LINE = 1.0

MakeLeaf = Callable[[Paint | None, Stroke | None], Node]


class Canvas(TreeBuilder):
    def clip(self, state: State, geometry: Geometry) -> None:
        """`geometry` is in base space."""
        add_clip(state, geometry, self.next_order(), self.marks[-1].order if self.marks else 0)
        self.charge(Weight(0, len(state.clips) - self.open_scopes))

    def path(self, state: State, geometry: Geometry, fills: bool, strokes: bool) -> None:
        """A path moves to base space, unless it is stroked with a pen that is not round there."""
        ctm = state.ctm
        scale = uniform_scale(ctm) if strokes else 1.0
        placed = geometry.transformed(ctm) if scale else geometry
        self.paint(
            state,
            lambda fill, stroke: Path(placed, fill, stroke),
            fills,
            strokes,
            None if scale else ctm,
            scale,
        )

    def paint(
        self,
        state: State,
        make: MakeLeaf,
        fills: bool,
        strokes: bool,
        transform: Matrix | None = None,
        line_scale: float | None = None,
    ) -> None:
        """Add the leaf that `make` gives for the current paints. `transform` is as for `add`."""
        fill_alpha, stroke_alpha = state.fill_alpha, state.stroke_alpha
        if fills and strokes and 0 < stroke_alpha < 1 and fill_alpha:
            # The fill must not show through the stroke (§11.7.4.4). Only a knockout group can see to that
            # if it is the more opaque, which costs most formats a picture: too much for a thin line.
            if fill_alpha <= stroke_alpha:
                make = _grouped(make, opacity=stroke_alpha)
                fill_alpha, stroke_alpha = fill_alpha / stroke_alpha, 1.0
            elif state.line.width * state.ctm.stretch > _THIN_LINE:
                make = _grouped(make, knockout=True)
            self.charge(Weight(1, 1))
        fill = self._paint(state.fill, fill_alpha, transform) if fills else None
        line = self._paint(state.stroke, stroke_alpha, transform) if strokes else None
        stroke = state.line.stroke(line, line_scale or 1.0) if line else None
        self.inherits |= strokes
        fill_pattern = state.fill.ink if fill and isinstance(state.fill.ink, Pattern) else None
        line_pattern = state.stroke.ink if line and isinstance(state.stroke.ink, Pattern) else None
        if fill and stroke and any(pattern and pattern.clip for pattern in (fill_pattern, line_pattern)):
            self._add_patterned(make(fill, None), state, transform, [fill_pattern])
            self._add_patterned(make(None, stroke), state, transform, [line_pattern])
        elif fill_pattern or line_pattern:
            self._add_patterned(make(fill, stroke), state, transform, [fill_pattern, line_pattern])
        elif fill or stroke:
            self.add(make(fill, stroke), state, transform)

    def shading(self, state: State, shading: Shading) -> None:
        if shading.bbox:
            state = state.copy()
            self.clip(state, Geometry.rectangle(shading.bbox).transformed(state.ctm))
        paint = shading.placed(state.ctm, state.fill_alpha, with_background=False)
        # The margin leaves the edge to the clip, which would otherwise be smoothed twice.
        area = state.bounds.padded(max(state.bounds.width, state.bounds.height) / 100)
        self.add(Path(Geometry.rectangle(area), paint), state)

    def image(self, state: State, picture: Picture, extras: Dictionary | None) -> None:
        a, b, c, d, e, f = matrix = _IMAGE_SPACE.then(state.ctm)
        is_upright = b == c == 0 and a > 0 and d > 0
        rect, transform = (Rect(e, f, e + a, f + d), None) if is_upright else (_UNIT_SQUARE, matrix)
        bitmap, smooth = picture.bitmap, picture.interpolate
        if picture.is_stencil:
            self.paint(
                state,
                lambda fill, _: Image(bitmap, rect, smooth, fill, extras=extras),
                True,
                False,
                transform,
            )
            return
        if state.mask and picture.has_mask:  # the image's own mask overrides it (§11.6.4.3)
            state = state.copy()
            state.mask = None
        image = Image(bitmap, rect, smooth, extras=extras)
        if state.fill_alpha < 1:
            self.add(Group([image], transform, opacity=state.fill_alpha), state, None, LEAF.grouped())
        else:
            self.add(image, state, transform)

    def _paint(self, brush: Brush, alpha: float, transform: Matrix | None) -> Paint | None:
        self.inherits |= brush.inherited
        ink = brush.ink
        if isinstance(ink, Color):
            return ink if alpha == 1 else ink.with_alpha(alpha)
        return ink.paint(alpha, (transform and transform.inverse()) or IDENTITY) if ink else None

    def _add_patterned(
        self, leaf: Node, state: State, transform: Matrix | None, patterns: list[Pattern | None]
    ) -> None:
        weight = LEAF
        for pattern in filter(None, patterns):
            weight = weight.beside(pattern.weight)
            if clip := pattern.clip:
                state = state.copy()
                self.clip(state, clip)
        self.add(leaf, state, transform, weight)


def _grouped(make: MakeLeaf, opacity: float = 1.0, knockout: bool = False) -> MakeLeaf:
    def grouped(fill: Paint | None, stroke: Stroke | None) -> Node:
        parts = (
            [make(fill, None), make(None, stroke)] if knockout and fill and stroke else [make(fill, stroke)]
        )
        return Group(parts, opacity=opacity, knockout=knockout)

    return grouped


def uniform_scale(matrix: Matrix, tolerance: float = 1e-3) -> float | None:
    """The factor by which a transform stretches all lengths, if there is one."""
    a, b, c, d, _, _ = matrix
    scale = math.sqrt(abs(a * d - b * c))
    error = min(math.hypot(a - d, b + c), math.hypot(a + d, b - c))
    return scale if scale > 0 and error <= scale * tolerance else None
