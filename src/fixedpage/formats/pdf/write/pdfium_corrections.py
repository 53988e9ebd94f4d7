"""Corrections to what PDFium would draw, for a PDF whose units are its pixels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from fixedpage import budget
from fixedpage.color import Calculator, Color, Function, Parallel
from fixedpage.formats.pdf.write.aliased_edges import ScanConverter
from fixedpage.formats.pdf.write.corrections import Corrections
from fixedpage.formats.pdf.write.dots import with_visible_dots
from fixedpage.formats.pdf.write.graphics_state import GraphicsState
from fixedpage.formats.pdf.write.grid_fitting import fitted_outline
from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect
from fixedpage.limits import (
    STEPS_PER_CALCULATOR_OPERATION,
    STEPS_PER_FUNCTION_VALUE,
    STEPS_PER_PAINTED_PIXEL,
    STEPS_PER_SHADED_PIXEL,
    Limits,
)
from fixedpage.lower.gradient import cone_sides
from fixedpage.lower.tile import enlarged, trimmed
from fixedpage.model import FunctionShading, Glyphs, Group, Image, Node, Paint, RadialGradient, Stroke, Tile

# Lengths are in pixels.
_FAINTEST = 0.2  # a thinner line is drawn as if it were this wide, so that it stays visible
_WIDEST_RULE = 4
_HAIR = 0.01
_TIE_BREAK = 1e-3  # makes an edge in the middle of a pixel always go the same way
_FARTHEST = 1e7  # beyond this PDFium's floats cannot tell pixels apart
_FRAME_SLACK = 0.25
_MAX_FRAME_SEGMENTS = 24
_SMALLEST_LEGIBLE = 6  # per em
_STEPS_PER_BATCH = 1000
_SMALLEST_STEP = 0.5
_MAX_COPIES_PER_CELL = 8
_HARMLESS_GROWTH = 0.025  # as a share of a pattern's cell


class _Overstrike(NamedTuple):
    """Its alpha is `most` up to `small` pixels per em, and falls to nothing at `large`."""

    most: float
    small: float
    large: float

    def alpha_at(self, size: float) -> float:
        return self.most * max(0.0, min(1.0, (self.large - size) / (self.large - self.small)))


# Fitted to Microsoft's renderings of its sample documents.
_DARK_TEXT = _Overstrike(0.4, 7.5, 10)
_PALE_TEXT = _Overstrike(1.0, 10, 20)


class PdfiumCorrections(Corrections):
    keeps_color_spaces = False  # PDFium's conversions are coarse
    finest_tile = 1.9
    deepest_form = 24  # PDFium leaves out what lies 40 deep, and a gradient or a mask takes a few more

    def __init__(self, *, knows_pixels: bool = True) -> None:
        """`knows_pixels` is false for a repeated stream, each copy of which meets the pixels differently."""
        self._knows_pixels = knows_pixels
        self._unpaid = 0.0
        self._scan_converter = ScanConverter()

    def begin(self, state: GraphicsState, box: Rect) -> None:
        state.clip_box = box.transformed(state.placement)

    def for_copies(self) -> Corrections:
        return PdfiumCorrections(knows_pixels=False)

    def charge(self, paint: Paint | None, area: Rect, state: GraphicsState) -> None:
        """PDFium cannot be stopped in the middle of a form or a shading, so they are paid for beforehand."""
        self._charge(area.transformed(state.to_page()), _steps_per_pixel(paint), state)

    def _charge(self, pixels: Rect, steps_per_pixel: float, state: GraphicsState) -> None:
        if painted := pixels.intersection(state.clip_box):
            self._unpaid += painted.width * painted.height * steps_per_pixel
            if self._unpaid > _STEPS_PER_BATCH:
                budget.spend(self._unpaid, "Drawing the page")
                self._unpaid = 0.0

    def clip(self, geometry: Geometry, state: GraphicsState, slack: float) -> Geometry:
        box = geometry.bounds()
        state.clip_box = box and box.transformed(state.to_page()).intersection(state.clip_box)
        if not self._knows_pixels:
            return geometry
        if rect := geometry.as_rect():
            return Geometry.rectangle(_on_pixels(rect, state.to_page(), slack))
        return _frame_on_pixels(geometry, state.to_page())

    def filled(self, geometry: Geometry, state: GraphicsState) -> Geometry:
        """A large rectangle has crisp edges, so that neighbours leave no seam. A rule keeps its weight."""
        rect = geometry.as_rect()
        bounds = rect or geometry.bounds()
        if not bounds:
            return geometry
        to_pixels = state.to_page()
        box = bounds.transformed(to_pixels)
        self._charge(box, STEPS_PER_PAINTED_PIXEL, state)
        if not rect:
            return geometry
        thickness = min(box.width, box.height)
        if thickness > _WIDEST_RULE:
            return Geometry.rectangle(self.image_rect(rect, state))
        if thickness < _FAINTEST:
            return Geometry.rectangle(rect)
        x0, y0, x1, y1 = rect  # a hair out of square it is no rectangle to PDFium, and is anti-aliased
        return Geometry("MLLLZ", (x0, y0, x1, y0, x1 + _HAIR / to_pixels.stretch, y1, x0, y1))

    def stroked(self, geometry: Geometry, stroke: Stroke) -> tuple[Geometry, Stroke]:
        return with_visible_dots(geometry, stroke)

    def coverage(self, stroke: Stroke, state: GraphicsState) -> float:
        """PDFium widens a thin line to a whole pixel, so it has to be paler in return (XPS §18.1.4)."""
        a, b, c, d, _, _ = state.to_page()
        width = stroke.width * (math.hypot(a, b) + math.hypot(c, d)) / 2
        if not width:
            return 1.0
        return min(1.0, max(_FAINTEST, width))

    def aliased(self, nodes: Sequence[Node], state: GraphicsState, box: Rect, limits: Limits) -> list[Node]:
        if not self._knows_pixels:
            return super().aliased(nodes, state, box, limits)
        return self._scan_converter.nodes(nodes, state.to_page(), box.transformed(state.placement), limits)

    def text_outline(self, run: Glyphs, state: GraphicsState) -> Geometry | None:
        """PDFium blurs small text sideways. A tile is drawn only once, so it can afford sharper shapes."""
        if self._knows_pixels or run.italic or run.sideways:
            return None
        to_pixels = state.to_page()
        if (
            to_pixels.b
            or to_pixels.c
            or not _SMALLEST_LEGIBLE <= run.size * abs(to_pixels.d) < _DARK_TEXT.large
        ):
            return None
        return fitted_outline(run, to_pixels)

    def overstrike(self, run: Glyphs, color: Color, state: GraphicsState) -> float:
        """Windows draws small text heavier than PDFium does, and pale text heavier still."""
        size = run.size * state.to_page().stretch
        lightness = sum(color.rgb) / 3
        alpha = max(_DARK_TEXT.alpha_at(size), lightness * _PALE_TEXT.alpha_at(size))
        return round(alpha, 1)

    def image_rect(self, rect: Rect, state: GraphicsState) -> Rect:
        return _on_pixels(rect, state.to_page()) if self._knows_pixels else rect

    def image_substitute(self, image: Image) -> Group | None:
        """PDFium would apply the alpha of a stencil mask twice."""
        ink = image.stencil
        if isinstance(ink, Color) and ink.alpha < 1:
            return Group([replace(image, stencil=ink.with_alpha(1.0))], opacity=ink.alpha)
        return None

    def shading_matrix(self, transform: Matrix, state: GraphicsState) -> Matrix:
        """PDFium samples the top left corner of a pixel instead of its centre."""
        to_pixels = state.to_page()
        back = to_pixels.inverse()
        if not (back and self._knows_pixels):
            return transform
        return transform.then(to_pixels).then(Matrix.translation(-0.5, 0.5)).then(back)

    def shading_clips(self, shading: Paint, area: Rect) -> Sequence[Geometry]:
        """PDFium paints behind the tip of a cone."""
        return list(cone_sides(shading, area)) if isinstance(shading, RadialGradient) else ()

    def fitted_tile(self, tile: Tile, state: GraphicsState) -> Tile:
        """PDFium grows a cell to whole pixels, and the overlap darkens a small one. Several fit better."""
        a, b, c, d, _, _ = tile.transform.then(state.to_page())
        width, height = tile.cell.width, tile.cell.height
        if not self._knows_pixels or tile.step != (width, height) or b or c:
            return tile
        return enlarged(tile, _copies_to_fit(abs(a) * width), _copies_to_fit(abs(d) * height))

    def pattern_cell(self, tile: Tile, state: GraphicsState) -> tuple[Tile, tuple[float, float], float]:
        """PDFium would draw every copy, however many fall on one pixel."""
        _, (across, down), _ = super().pattern_cell(tile, state)
        a, b, c, d, _, _ = tile.transform.then(state.to_page())
        across = max(across, _SMALLEST_STEP / (math.hypot(a, b) or 1.0))
        down = max(down, _SMALLEST_STEP / (math.hypot(c, d) or 1.0))
        tile = trimmed(tile)
        overlap = max(1.0, tile.cell.width / across) * max(1.0, tile.cell.height / down)
        return tile, (across, down), overlap


def _steps_per_pixel(paint: Paint | None) -> float:
    """PDFium samples a gradient's function 256 times, but that of a function-based shading at every pixel."""
    if isinstance(paint, FunctionShading):
        return STEPS_PER_SHADED_PIXEL + _steps_per_evaluation(paint.function)
    return STEPS_PER_SHADED_PIXEL


def _steps_per_evaluation(function: Function) -> float:
    if isinstance(function, Parallel):
        return sum(map(_steps_per_evaluation, function.functions))
    if isinstance(function, Calculator):
        return STEPS_PER_FUNCTION_VALUE + len(function.code.split()) * STEPS_PER_CALCULATOR_OPERATION
    return STEPS_PER_FUNCTION_VALUE


def _on_pixels(rect: Rect, to_pixels: Matrix, slack: float = 0.5) -> Rect:
    """PDFium grows rectangles and images to whole pixels. This drops those covered by less than `slack`."""
    is_upright = not (to_pixels.b or to_pixels.c) or not (to_pixels.a or to_pixels.d)
    if not is_upright or not (back := to_pixels.inverse()):
        return rect
    x0, y0, x1, y1 = box = rect.transformed(to_pixels)
    if not (box.width > 1 and box.height > 1 and max(map(abs, box)) < _FARTHEST):
        return rect
    low, high = slack - _TIE_BREAK, slack + _TIE_BREAK
    inner = Rect(math.floor(x0 + low), math.floor(y0 + low), math.ceil(x1 - high), math.ceil(y1 - high))
    if not (inner.width and inner.height):
        return rect
    return inner.padded(-_HAIR).transformed(back)


def _frame_on_pixels(clip: Geometry, to_pixels: Matrix) -> Geometry:
    """A simple clip whose edges are all upright, as the pixels of which it covers a quarter or more.

    Word shades a table cell through such a frame and then fills the hole, which must leave no seam.
    """
    if len(clip.verbs) > _MAX_FRAME_SEGMENTS or "C" in clip.verbs or not (back := to_pixels.inverse()):
        return clip
    placed = clip.transformed(to_pixels)
    edges = _edges(placed)
    if any(a[0] != b[0] and a[1] != b[1] for a, b in edges) or not math.hypot(*placed.coords) < _FARTHEST:
        return clip
    pen = Pen()
    columns = pairwise(sorted(set(placed.coords[0::2])))
    rows = pairwise(sorted(set(placed.coords[1::2])))
    for (x0, x1), (y0, y1) in product(columns, rows):
        winding = sum((a[1] <= y0) - (b[1] <= y0) for a, b in edges if a[0] <= x0)
        is_inside = winding % 2 if clip.even_odd else winding
        if is_inside:
            left, top = math.floor(x0 + _FRAME_SLACK), math.floor(y0 + _FRAME_SLACK)
            right, bottom = math.ceil(x1 - _FRAME_SLACK), math.ceil(y1 - _FRAME_SLACK)
            pen.extend(Geometry.rectangle(Rect(left, top, right, bottom)))
    frame = pen.geometry()
    if whole := frame.as_rect():  # which PDFium would grow by a pixel for the least rounding error
        frame = Geometry.rectangle(whole.padded(-_HAIR))
    return frame.transformed(back)


def _edges(polygons: Geometry) -> list[tuple[Point, Point]]:
    figures: list[list[Point]] = []
    for verb, args in polygons.steps():
        if verb == "M":
            figures.append([])
        if args:
            figures[-1].append((args[0], args[1]))
    return [edge for points in figures for edge in pairwise(points + points[:1])]


def _copies_to_fit(pixels: float) -> int:
    """How many cells of this length, side by side, come closest to filling a whole number of pixels."""

    def growth(count: int) -> float:
        length = count * pixels
        return max(-length % 1 / (length or 1.0), _HARMLESS_GROWTH)

    return min(range(1, _MAX_COPIES_PER_CELL + 1), key=growth)
