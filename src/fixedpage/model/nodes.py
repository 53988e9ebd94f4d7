"""What a page is made of: groups, paths, glyph runs and images."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Literal, NamedTuple

from fixedpage.fonts.true_text import UNKNOWN
from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect

if TYPE_CHECKING:
    from fixedpage.color import ColorSpace, Function, Interpolation
    from fixedpage.fonts import Font
    from fixedpage.images import Bitmap
    from fixedpage.model.paint import Paint, Stroke
    from fixedpage.model.values import Dictionary, Value

ITALIC_SLANT = math.tan(math.radians(20))  # XPS §12.1.5
BOLD_WIDENING = 0.02


@dataclass(slots=True)
class Path:
    """A shape, filled and then stroked."""

    geometry: Geometry
    fill: Paint | None = None
    stroke: Stroke | None = None


@dataclass(slots=True)
class Glyphs:
    """A run of glyphs in one font on one baseline. With neither fill nor stroke it is invisible text.

    The pen starts at (x, y). Each glyph has its origin at the pen plus its offset, and then moves
    the pen right by its advance. Advances and offsets are in ems, with y running down.
    """

    font: Font
    size: float
    x: float
    y: float
    ids: Sequence[int]
    advances: Sequence[float]
    texts: Sequence[str]
    """What each glyph stands for; a plain string where each is one character. The leftmost glyph
    of a cluster has its text, in logical order. The others have "". A glyph of unknown meaning has
    U+FFFD, unless nothing in the run is known: then all have ""."""
    fill: Paint | None = None
    stroke: Stroke | None = None
    offsets: Sequence[Point] | None = None
    rtl: bool = False
    """The clusters are read from right to left."""
    sideways: bool = False
    """Each glyph is turned a quarter anticlockwise about its origin, which the offsets have placed."""
    bold: bool = False
    """Simulated bold: the outlines are also stroked, `BOLD_WIDENING` ems wide, with round joins."""
    italic: bool = False
    """Simulated italic."""
    recognized: bool = False
    """Its text was read from how the page looks. If it has none, invisible runs over it speak for it."""
    font_extras: Dictionary | None = None
    """The extensions in the font's PDF dictionary. Those of its descriptor are under FontDescriptor, and the
    XMP of its program is under Metadata."""

    @property
    def text(self) -> str:
        """The text in logical order."""
        return "".join(reversed(self.texts) if self.rtl else self.texts)

    @property
    def has_unknown_glyphs(self) -> bool:
        """Whether it shows something that its text does not tell."""
        if self.recognized or any(self.texts):
            return UNKNOWN in self.texts
        return any(glyph and self.font.has_ink(glyph) for glyph in self.ids)

    def glyph_matrix(self) -> Matrix:
        """From a glyph's own space (ems, y up) to user space, less the move to its origin."""
        size = self.size
        slant = size * ITALIC_SLANT if self.italic else 0.0
        return Matrix(slant, -size, -size, 0.0) if self.sideways else Matrix(size, 0.0, slant, -size)

    def origins(self) -> list[Point]:
        """The origin of each glyph in user space."""
        x, y, size = self.x, self.y, self.size
        pens = accumulate(self.advances, initial=0.0)
        offsets = self.offsets or [(0.0, 0.0)] * len(self.ids)
        return [(x + (pen + dx) * size, y + dy * size) for (dx, dy), pen in zip(offsets, pens, strict=False)]

    def outline(self) -> Geometry:
        """All glyphs as one shape in user space, without simulated bold."""
        pen = Pen()
        a, b, c, d, _, _ = self.glyph_matrix()
        for glyph, (x, y) in zip(self.ids, self.origins(), strict=True):
            pen.extend(self.font.outline(glyph).transformed(Matrix(a, b, c, d, x, y)))
        return pen.geometry()

    def box(self) -> Rect:
        """The rectangle that a reader would select: the advances, by the font's ascent and descent."""
        pens = list(accumulate(self.advances, initial=0.0))
        top, bottom = (0.5, -0.5) if self.sideways else (self.font.ascent, self.font.descent)
        x, y, size = self.x, self.y, self.size
        return Rect(x + min(pens) * size, y - top * size, x + max(pens) * size, y - bottom * size)


@dataclass(slots=True)
class Image:
    """A bitmap stretched over a rectangle, its first row at `rect.y0`."""

    bitmap: Bitmap
    rect: Rect
    interpolate: bool = True
    stencil: Paint | None = None
    """If set, the bitmap is one bit of gray, and this is painted where the bitmap is black."""
    extras: Dictionary | None = None
    """The entries of its image XObject that do not affect its look: XMP, OPI and extensions."""


@dataclass(slots=True)
class Mask:
    """A drawing whose alpha or luminosity scales the alpha of a group. It is in the group's inner space."""

    children: Sequence[Node]
    kind: Literal["alpha", "luminosity"] = "alpha"
    space: ColorSpace | None = None
    """The space in which a luminosity mask is composited."""
    backdrop: tuple[float, ...] | None = None
    """The colour behind a luminosity mask, in `space`; black if None."""
    transfer: Function | None = None


class MarkedContent(NamedTuple):
    """A PDF marked-content tag that is neither structure nor a layer, such as Artifact or Tx."""

    tag: str
    properties: Dictionary | None = None


@dataclass(slots=True)
class Semantics:
    """What a group means, apart from how it looks."""

    name: str | None = None
    """What a `ContentRef` finds it by. Several groups on a page may share a name."""
    language: str | None = None
    alt: str | None = None
    """A description for people who cannot see it."""
    actual_text: str | None = None
    """Replaces the text of everything inside."""
    marked: MarkedContent | None = None
    layer: Value = None
    """The optional content group or membership dictionary that shows and hides it."""
    hidden: bool = False
    """Its layer is off when the document opens. A format without layers leaves the group out."""


@dataclass(slots=True)
class Group:
    """Nodes drawn in order, then clipped, masked, faded and blended as one.

    `transform` maps the inner space of the children, the clip and the mask to the space outside.
    """

    children: Sequence[Node]
    transform: Matrix | None = None
    clip: Geometry | None = None
    opacity: float = 1.0
    mask: Mask | None = None
    semantics: Semantics | None = None
    blend: str = "Normal"
    """One of PDF's blend modes."""
    isolated: bool = False
    knockout: bool = False
    space: ColorSpace | None = None
    """The colour space in which the children are composited with each other, as in a PDF group."""
    compositing: Interpolation = "sRGB"
    """The space in which this group is composited onto what lies beneath: SVG's color-interpolation."""
    print_state: Dictionary | None = None
    """Entries of a PDF graphics state that hold for all descendants: OP, op, OPM, RI, HT, TR and so on."""
    aliased: bool = False
    """All descendants are drawn without anti-aliasing, so that abutting shapes leave no seam (XPS §10.4)."""
    extras: Dictionary | None = None
    """If it was a form XObject, the entries that do not affect its look: XMP, PieceInfo and extensions."""

    @property
    def is_composited(self) -> bool:
        """Whether the children must be drawn on a surface of their own."""
        return (
            self.opacity < 1
            or self.mask is not None
            or self.blend != "Normal"
            or self.isolated
            or self.knockout
        )


Node = Group | Path | Glyphs | Image
