"""Pages whose words are only shapes or pictures, and what is recognised on them."""

import io
from dataclasses import replace
from functools import cache
from importlib.resources import files

import fixedpage
from fixedpage.color import BLACK
from fixedpage.fonts import Font
from fixedpage.formats.xps.write import write
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap
from fixedpage.model import Glyphs, Image, Page, Path
from fixedpage.model.document import LoadedDocument
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from tests.support import outside
from tests.support.drawing import render, write_context

WIDTH, HEIGHT = 220, 120


@cache
def font(name="LiberationSans-Regular"):
    return Font.load((files("fixedpage.fonts") / "data" / f"{name}.ttf").read_bytes())


def run(text, x=20, y=40, size=12, fill=BLACK):
    """Real text."""
    ids = [font().glyphs[character] for character in text]
    return Glyphs(font(), size, x, y, ids, [font().advances[glyph] for glyph in ids], text, fill)


def letters(*arguments, **keywords):
    """A path for each letter."""
    whole = run(*arguments, **keywords)
    return [
        Path(replace(whole, x=x, ids=[glyph], advances=[0.0]).outline(), whole.fill)
        for glyph, (x, _) in zip(whole.ids, whole.origins(), strict=True)
        if font().has_ink(glyph)
    ]


def box(x0, y0, x1, y1, fill=BLACK):
    return Path(Geometry.rectangle(Rect(x0, y0, x1, y1)), fill)


def picture(pixels, rect=None):
    return Image(Bitmap.from_pillow(pixels), rect or Rect(0, 0, WIDTH, HEIGHT))


def scanned(*nodes):
    """The pixels of a page with these nodes."""
    return render(Page(WIDTH, HEIGHT, nodes), dpi=200)


def xps(*pages):
    """Each page is a list of nodes, or a model page."""
    outside.module("tesserocr")
    pages = [page if isinstance(page, Page) else Page(WIDTH, HEIGHT, page) for page in pages]
    out = io.BytesIO()
    write(LoadedDocument(pages), out, write_context(), **OUTPUT_FORMATS["oxps"].arguments)
    return out.getvalue()


def words(*nodes):
    with fixedpage.open(xps(nodes), ocr=True, strict=True) as document:
        return document[0].words()


def text(*nodes):
    return " ".join(word.text for word in words(*nodes))


def converted(data, to, **options):
    out = io.BytesIO()
    fixedpage.convert(data, out, to=to, **{"ocr": True, **options})
    return out.getvalue()
