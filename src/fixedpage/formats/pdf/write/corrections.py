"""The points at which drawing can be corrected for the program that will show it."""

import math
from collections.abc import Sequence

from fixedpage.color import Color
from fixedpage.formats.pdf.write.graphics_state import GraphicsState
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.limits import Limits
from fixedpage.model import Glyphs, Group, Image, Node, Paint, Stroke, Tile


class Corrections:
    """None at all: a PDF that is kept may be shown by any viewer, at any size.

    `PdfiumCorrections` overrides these for a PDF that PDFium draws at once.
    """

    keeps_color_spaces = True
    """Otherwise colours are converted to sRGB before they are written."""
    finest_tile = 0.3
    """In the page's units. A smaller tile is drawn as its average colour."""
    deepest_form = math.inf
    """What lies within more forms and patterns than this is drawn as an image."""

    def begin(self, state: GraphicsState, box: Rect) -> None:
        """A stream starts, in which only `box` can show."""

    def for_copies(self) -> "Corrections":
        """The corrections for a stream that is drawn in more than one place."""
        return self

    def charge(self, paint: Paint | None, area: Rect, state: GraphicsState) -> None:
        """Pay for an area that is about to be painted: with a paint, or else with an image or a form."""

    def clip(self, geometry: Geometry, state: GraphicsState, slack: float) -> Geometry:
        """The path to clip with. A pixel of which it covers less than `slack` may be left out."""
        return geometry

    def filled(self, geometry: Geometry, state: GraphicsState) -> Geometry:
        """The path to fill with a colour."""
        return geometry

    def stroked(self, geometry: Geometry, stroke: Stroke) -> tuple[Geometry, Stroke]:
        """The path to stroke, and how."""
        return geometry, stroke

    def coverage(self, stroke: Stroke, state: GraphicsState) -> float:
        """What to multiply the alpha of a stroke by."""
        return 1.0

    def aliased(self, nodes: Sequence[Node], state: GraphicsState, box: Rect, limits: Limits) -> list[Node]:
        """What to draw for nodes that ask for no anti-aliasing, in a stream whose bounding box is `box`."""
        from fixedpage.formats.pdf.write.aliased_edges import with_seams_covered

        return with_seams_covered(nodes)

    def text_outline(self, run: Glyphs, state: GraphicsState) -> Geometry | None:
        """A shape to fill in place of plain text, if that would not come out right as it is."""
        return None

    def overstrike(self, run: Glyphs, color: Color, state: GraphicsState) -> float:
        """The alpha with which to show opaque text a second time, to make it heavier."""
        return 0.0

    def image_rect(self, rect: Rect, state: GraphicsState) -> Rect:
        """Where to place an image."""
        return rect

    def image_substitute(self, image: Image) -> Group | None:
        """What to draw in place of an image, if it would not come out right as it is."""
        return None

    def shading_matrix(self, transform: Matrix, state: GraphicsState) -> Matrix:
        """From a shading's space to user space."""
        return transform

    def shading_clips(self, shading: Paint, area: Rect) -> Sequence[Geometry]:
        """Further clips to paint a shading through."""
        return ()

    def fitted_tile(self, tile: Tile, state: GraphicsState) -> Tile:
        """The tile to make a pattern of, where nothing lies beneath it to hide the seams."""
        return tile

    def pattern_cell(self, tile: Tile, state: GraphicsState) -> tuple[Tile, tuple[float, float], float]:
        """A pattern's tile and step, and how many copies on one place have to be paid for."""
        return tile, tile.step or (tile.cell.width, tile.cell.height), 1.0
