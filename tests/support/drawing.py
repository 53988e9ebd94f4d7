"""Draws documents for tests, and compares the pixels with what a test expects."""

import tempfile
from pathlib import Path

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.raster import draw
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import Document, Page
from fixedpage.model.document import LoadedDocument
from fixedpage.pipeline import parallel_pages


def write_context(limits=DEFAULT_LIMITS):
    return parallel_pages.write_context(Log(), limits)


def render(source, index=0, dpi=72, transparent=False):
    """A Pillow image of a model page, a model document, or a file in bytes. Any warning is an error."""
    if not isinstance(source, Page | Document):
        with fixedpage.open(source, strict=True) as document:
            return document.pages[index].render(dpi, transparent=transparent)
    context = parallel_pages.write_context(Log(strict=True), DEFAULT_LIMITS)
    document = LoadedDocument([source]) if isinstance(source, Page) else source
    return draw(document, index, dpi, context, transparent=transparent).pillow()


def assert_pixels(image, expected, tolerance=6):
    """`expected` maps (x, y) to a tuple or "#rrggbb". On failure the picture is kept, and named."""
    wrong = {}
    for point, color in expected.items():
        color = tuple(bytes.fromhex(color[1:])) if isinstance(color, str) else tuple(color)
        actual = image.getpixel(point)
        if any(abs(a - b) > tolerance for a, b in zip(actual, color, strict=False)):
            wrong[point] = f"{actual} instead of {color}"
    if wrong:
        path = Path(tempfile.mkdtemp(prefix="fixedpage-")) / "actual.png"
        image.save(path)
        raise AssertionError(f"{wrong}; see {path}")
