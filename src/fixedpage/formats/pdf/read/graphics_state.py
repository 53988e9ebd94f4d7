"""The graphics state (ISO 32000-1 §8.4).

Each content stream is drawn in its *base space*, in which y runs down: page space for a page, and the
stream's own space turned over for a form, pattern or glyph. Clips, masks and patterns are held in it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.color import DEVICE_GRAY, Color, ColorSpace
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.model import Cap, Dictionary, Group, Join, Mask, Node, Paint, Semantics, Stroke, Tile

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.color_spaces import PatternSpace
    from fixedpage.formats.pdf.read.shadings import Shading
    from fixedpage.formats.pdf.read.typeface import Typeface

FLIP = Matrix.scaling(1.0, -1.0)
"""Between a stream's own space and its base space, either way."""


class Weight(NamedTuple):
    """How many nodes a drawing has and how deep they nest, with every use of a shared node counted."""

    nodes: int = 0
    depth: int = 0

    def beside(self, other: Weight) -> Weight:
        return Weight(self.nodes + other.nodes, max(self.depth, other.depth))

    def grouped(self) -> Weight:
        return Weight(self.nodes + 1, self.depth + 1)


LEAF = Weight(1, 0)


class Drawing(NamedTuple):
    """What a content stream draws, in its base space."""

    children: Sequence[Node]
    weight: Weight
    inherits: bool = False
    """It depends on the colours, line or font that were current where it was used."""
    blends: bool = False
    has_text: bool = False


@dataclass(eq=False, slots=True)
class Scope:
    """A clip, marked-content sequence or print state. Whatever is drawn under it goes into its group."""

    order: int = 0
    """Scopes nest in the order in which they began."""
    clip: Geometry | None = None
    semantics: Semantics | None = None
    print_state: Dictionary | None = None


@dataclass(eq=False, slots=True)
class SoftMask:
    mask: Mask
    weight: Weight

    def moved(self, matrix: Matrix) -> SoftMask:
        return SoftMask(
            replace(self.mask, children=[Group(self.mask.children, matrix)]), self.weight.grouped()
        )


@dataclass(eq=False, slots=True)
class Pattern:
    """`matrix` leads from the space of `source` to base space."""

    source: Shading | Tile
    matrix: Matrix
    weight: Weight = field(default_factory=Weight)
    _paints: dict[tuple[float, Matrix], Paint] = field(default_factory=dict, init=False)

    def paint(self, alpha: float, to_user: Matrix) -> Paint:
        key = alpha, to_user
        if key not in self._paints:
            source, matrix = self.source, self.matrix.then(to_user)
            if isinstance(source, Tile):
                self._paints[key] = replace(source, transform=matrix, opacity=alpha)
            else:
                self._paints[key] = source.placed(matrix, alpha, with_background=True)
        return self._paints[key]

    @property
    def clip(self) -> Geometry | None:
        """The bounding box of a shading, in base space."""
        if isinstance(self.source, Tile) or self.source.bbox is None:
            return None
        return Geometry.rectangle(self.source.bbox).transformed(self.matrix)


class Brush(NamedTuple):
    """The current space and colour for filling, or for stroking. Either is None if it could not be read."""

    space: ColorSpace | PatternSpace | None
    ink: Color | Pattern | None
    inherited: bool = False


class LineStyle(NamedTuple):
    width: float = 1.0
    cap: Cap = "flat"
    join: Join = "miter"
    miter_limit: float = 10.0
    dashes: tuple[float, ...] = ()
    dash_offset: float = 0.0

    def stroke(self, paint: Paint, scale: float) -> Stroke:
        width, cap, join, miter_limit, dashes, offset = self
        dashes = dashes and tuple(length * scale for length in dashes)
        return Stroke(paint, width * scale, cap, cap, cap, join, miter_limit, dashes, offset * scale)


class SelectedFont(NamedTuple):
    """The current font and size."""

    typeface: Typeface | None = None
    size: float = 1.0
    inherited: bool = False


_BLACK = Brush(DEVICE_GRAY, Color.of(DEVICE_GRAY, (0.0,)))


@dataclass
class State:
    ctm: Matrix
    bounds: Rect
    """Holds all that the clip lets through."""
    clips: tuple[Scope, ...] = ()
    fill: Brush = _BLACK
    stroke: Brush = _BLACK
    colors_locked: bool = False
    """Inside an uncoloured pattern or glyph, where colour operators do nothing."""
    line: LineStyle = field(default_factory=LineStyle)
    fill_alpha: float = 1.0
    stroke_alpha: float = 1.0
    blend: str = "Normal"
    mask: SoftMask | None = None
    printing: Scope | None = None
    font: SelectedFont = field(default_factory=SelectedFont)
    character_spacing: float = 0.0
    word_spacing: float = 0.0
    horizontal_scale: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    render_mode: int = 0

    def copy(self) -> State:
        copy = object.__new__(State)
        copy.__dict__ = self.__dict__.copy()
        return copy

    def inside(self, placement: Matrix, bounds: Rect) -> State:
        """The state in which a form or glyph begins. `placement` leads from its base space to this one."""
        inner = self.copy()
        inner.ctm, inner.bounds, inner.clips = FLIP, bounds, ()
        inward = placement.inverse() or IDENTITY
        inner.fill, inner.stroke = _handed_down(self.fill, inward), _handed_down(self.stroke, inward)
        inner.font = SelectedFont(self.font.typeface, self.font.size, inherited=True)
        inner.mask = self.mask and self.mask.moved(inward)
        return inner

    def drop_transparency(self) -> None:
        """What a transparency group does on entry (§11.6.6)."""
        self.fill_alpha = self.stroke_alpha = 1.0
        self.blend, self.mask = "Normal", None

    @property
    def key(self) -> tuple[object, ...]:
        """The part of this state that affects every form drawn in it, as a key to cache the form by."""
        transparency = self.fill_alpha, self.stroke_alpha, self.blend, self.mask
        text = self.character_spacing, self.word_spacing, self.horizontal_scale, self.leading, self.rise
        return transparency, text, self.render_mode, self.printing, self.colors_locked

    @property
    def inheritance(self) -> tuple[object, ...]:
        """The colours, line and font, which affect only a form that does not set its own."""
        return self.fill, self.stroke, self.line, self.font


def _handed_down(brush: Brush, inward: Matrix) -> Brush:
    ink = brush.ink
    if isinstance(ink, Pattern):
        ink = Pattern(ink.source, ink.matrix.then(inward), ink.weight)
    return Brush(brush.space, ink, inherited=True)
