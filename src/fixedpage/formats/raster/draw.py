"""Draws one page."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from fixedpage.errors import Log
from fixedpage.formats.pdf.write import for_pdfium
from fixedpage.geometry import Matrix
from fixedpage.images import Bitmap
from fixedpage.limits import Limits
from fixedpage.lower.display_list import sees_backdrop
from fixedpage.model import Document, Group, Node, Page, WriteContext
from fixedpage.model.document import LoadedDocument
from fixedpage.model.traversal import groups

if TYPE_CHECKING:
    from PIL.Image import Image


class Pixels(NamedTuple):
    """Rows of 8-bit sRGB. Alpha is not premultiplied."""

    data: bytearray
    width: int
    height: int
    mode: Literal["RGB", "RGBA"]

    def pillow(self, *, gray: bool = False) -> Image:
        from PIL.Image import frombytes

        image = frombytes(self.mode, (self.width, self.height), self.data)
        return image.convert("LA" if self.mode == "RGBA" else "L") if gray else image


def draw(
    document: Document, index: int, dpi: float, context: WriteContext, *, transparent: bool = False
) -> Pixels:
    """A page as a viewer shows it, with its annotations."""
    page, catalog = document.page(index), document.extras
    size = _size(page, dpi, context.limits)
    if page.frame or page.extras or catalog:
        from fixedpage.annotations.on_page import with_appearances
        from fixedpage.formats import losses
        from fixedpage.lower.output_intent import with_output_intent

        page = with_output_intent(with_appearances(page, catalog), catalog, context)
        losses.warn_of_blanks(page, context.log)
        losses.warn_of_blending_spaces(page, context.log)
    if not document.is_plainly_composited and any(map(_beyond_pdfium, groups(page.children))):
        from fixedpage.lower.flatten import flatten

        # Turning part of a picture into a picture loses nothing, so only damage is worth reporting.
        log = Log()
        page, dpi = Page(*size, [Group(page.children, Matrix.scaling(dpi / 72))]), 72
        page = flatten(page, context._replace(log=log), _beyond_pdfium, dpi=dpi, on_paper=not transparent)
        for entry in log.entries:
            if entry.damage:
                context.log.add(entry)
    return _pixels(page, dpi, size, context, transparent)


def rasterize(log: Log, limits: Limits, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
    """Given its first two arguments, this is the `Rasterizer` of a `WriteContext`."""
    context = WriteContext(log, partial(rasterize, log, limits), limits)
    return Bitmap.from_pillow(_pixels(page, dpi, _size(page, dpi, limits), context, transparent).pillow())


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


def _pixels(
    page: Page, dpi: float, size: tuple[int, int], context: WriteContext, transparent: bool
) -> Pixels:
    from fixedpage.formats.raster.pdfium import render

    # A point becomes a pixel, so that rounding the size does not stretch the drawing.
    scaled = Page(*size, [Group(page.children, Matrix.scaling(dpi / 72))])
    pdf = for_pdfium(LoadedDocument([scaled]), context)
    return Pixels(render(pdf, *size, transparent=transparent), *size, "RGBA" if transparent else "RGB")
