"""Hands PDFium to the layers below, which may not import it, as the `Rasterizer` of their context."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from fixedpage.errors import Log
from fixedpage.limits import Limits
from fixedpage.model import Page, WriteContext

if TYPE_CHECKING:
    from fixedpage.images import Bitmap


def write_context(log: Log, limits: Limits) -> WriteContext:
    return WriteContext(log, partial(rasterize, log, limits), limits)


def rasterize(log: Log, limits: Limits, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
    """Given its first two arguments, this is a `Rasterizer`. It imports PDFium only when it is called."""
    from fixedpage.formats import raster

    return raster.rasterize(log, limits, page, dpi, transparent=transparent)


def rasterize_for_reading(
    log: Log, limits: Limits, page: Page, dpi: float, *, transparent: bool = False
) -> Bitmap:
    """For a picture that is no part of the output, so that only damage is worth reporting."""
    own_log = Log()
    bitmap = rasterize(own_log, limits, page, dpi, transparent=transparent)
    for entry in own_log.entries:
        if entry.damage:
            log.add(entry)
    return bitmap
