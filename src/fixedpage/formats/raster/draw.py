"""Draws one page."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from fixedpage import budget
from fixedpage.errors import Log
from fixedpage.formats.pdf.write import PdfForPdfium, for_pdfium
from fixedpage.geometry import Matrix
from fixedpage.images import Bitmap
from fixedpage.limits import MAX_BAND_PIXELS, MAX_SURFACE_PIXELS, STEPS_PER_ENCODED_PIXEL, Limits
from fixedpage.lower.display_list import sees_backdrop
from fixedpage.model import Document, Group, Node, Page, WriteContext
from fixedpage.model.document import LoadedDocument
from fixedpage.model.traversal import groups

if TYPE_CHECKING:
    from PIL.Image import Image


_BLOCK_HEIGHT = 8  # of JPEG


class Pixels(NamedTuple):
    """Rows of 8-bit sRGB or gray. Alpha is not premultiplied."""

    data: bytes | bytearray
    width: int
    height: int
    mode: str
    """One of "RGB", "RGBA", "L" and "LA"."""

    def pillow(self, *, gray: bool = False) -> Image:
        from PIL.Image import frombytes

        image = frombytes(self.mode, (self.width, self.height), self.data)
        return image.convert("LA" if self.mode == "RGBA" else "L") if gray else image

    def grayed(self) -> Pixels:
        image = self.pillow(gray=True)
        return Pixels(image.tobytes(), self.width, self.height, image.mode)


class Drawing(NamedTuple):
    """A page that is ready for PDFium."""

    pdf: PdfForPdfium
    width: int
    height: int
    transparent: bool

    def in_bands(self, receive: Callable[[Pixels], None]) -> None:
        """Draw it from the top down. An ordinary page is one band. `receive` may run in another thread."""
        from fixedpage.formats.raster.pdfium import Rendering

        budget.spend(self.width * self.height * STEPS_PER_ENCODED_PIXEL, "Drawing the page")
        mode = "RGBA" if self.transparent else "RGB"
        rendering = Rendering(self.pdf.data, self.width, self.height, transparent=self.transparent)
        rendering.run(self._band_height(), lambda data, rows: receive(Pixels(data, self.width, rows, mode)))

    def whole(self) -> Pixels:
        bands: list[Pixels] = []
        self.in_bands(bands.append)
        if len(bands) == 1:
            return bands[0]
        return bands[0]._replace(data=b"".join(band.data for band in bands), height=self.height)

    def _band_height(self) -> int:
        surfaces = 1 + 2 * self.pdf.form_depth  # each group may have one for itself and one for its mask
        rows = min(MAX_BAND_PIXELS, MAX_SURFACE_PIXELS // surfaces) // self.width
        if rows >= self.height:
            return self.height
        return rows - rows % _BLOCK_HEIGHT or max(rows, 1)


def draw(
    document: Document, index: int, dpi: float, context: WriteContext, *, transparent: bool = False
) -> Pixels:
    """The pixels of a page as a viewer shows it, with its annotations."""
    return prepared(document, index, dpi, context, transparent=transparent).whole()


def prepared(
    document: Document, index: int, dpi: float, context: WriteContext, *, transparent: bool = False
) -> Drawing:
    """What `draw` would draw."""
    page, catalog = document.page(index), document.extras
    size = _size(page, dpi, context.limits)
    budget.allow_for_pixels(size[0] * size[1], dpi)
    if page.frame or page.extras or catalog:
        from fixedpage.annotations.on_page import with_appearances
        from fixedpage.formats import dropped_features
        from fixedpage.lower.output_intent import with_output_intent

        page = with_output_intent(with_appearances(page, catalog), catalog, context)
        dropped_features.warn_of_blanks(page, context.log)
        dropped_features.warn_of_blending_spaces(page, context.log)
    if not document.is_plainly_composited and any(map(_beyond_pdfium, groups(page.children))):
        from fixedpage.lower.flatten import flatten

        # Turning part of a picture into a picture loses nothing, so only damage is worth reporting.
        log = Log()
        page, dpi = Page(*size, [Group(page.children, Matrix.scaling(dpi / 72))]), 72
        page = flatten(page, context._replace(log=log), _beyond_pdfium, dpi=dpi, on_paper=not transparent)
        for entry in log.entries:
            if entry.damage:
                context.log.add(entry)
    return _drawing(page, dpi, size, context, transparent)


def rasterize(log: Log, limits: Limits, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
    """Given its first two arguments, this is the `Rasterizer` of a `WriteContext`."""
    context = WriteContext(log, partial(rasterize, log, limits), limits)
    drawing = _drawing(page, dpi, _size(page, dpi, limits), context, transparent)
    return Bitmap.from_pillow(drawing.whole().pillow())


def _beyond_pdfium(node: Node) -> str | None:
    is_beyond = isinstance(node, Group) and (
        node.knockout or node.compositing != "sRGB" or sees_backdrop(node)
    )
    return "this kind of compositing" if is_beyond else None


def _size(page: Page, dpi: float, limits: Limits) -> tuple[int, int]:
    width, height = (max(1.0, side * dpi / 72) for side in (page.width, page.height))
    what = f"A page of {page.width / 72:,.6g} by {page.height / 72:,.6g} inches at {dpi:g} dpi"
    limits.require("pixels", width * height, what)
    return math.floor(width + 0.5), math.floor(height + 0.5)


def _drawing(
    page: Page, dpi: float, size: tuple[int, int], context: WriteContext, transparent: bool
) -> Drawing:
    # A point becomes a pixel, so that rounding the size does not stretch the drawing.
    scaled = Page(*size, [Group(page.children, Matrix.scaling(dpi / 72))])
    return Drawing(for_pdfium(LoadedDocument([scaled]), context), *size, transparent)
