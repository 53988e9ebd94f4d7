"""Converts small XPS pages, which are 100 by 100 units unless a test says otherwise."""

import io

import pikepdf
import pypdfium2

import fixedpage
from tests.support.drawing import assert_pixels, render
from tests.support.fonts import box_font
from tests.support.xps import package

WHITE, BLACK, RED, GREEN, BLUE, GRAY = "#ffffff", "#000000", "#ff0000", "#00ff00", "#0000ff", "#808080"
SQUARE = "M0,0H100V100H0Z"


def with_font(*pages, font=None, parts=None, **options):
    """A package that has the box font as /box.ttf."""
    return package(*pages, parts={"/box.ttf": font or box_font(), **(parts or {})}, **options)


def glyphs(text, x=0, y=20, size=20, more="", fill='Fill="#000000"'):
    return (
        f'<Glyphs FontUri="/box.ttf" FontRenderingEmSize="{size}" OriginX="{x}" OriginY="{y}" '
        f'UnicodeString="{text}" {fill} {more}/>'
    )


def converted(data, to="pdf", **options):
    """The bytes of the result. Any warning is an error."""
    out = io.BytesIO()
    fixedpage.convert(data, out, to=to, strict=True, **options)
    return out.getvalue()


def as_pdf(data, **options):
    pdf = pikepdf.open(io.BytesIO(converted(data, **options)))
    assert pdf.check_pdf_syntax() == []
    return pdf


def operators(pdf):
    """Those of the first page."""
    return [str(instruction.operator) for instruction in pikepdf.parse_content_stream(pdf.pages[0])]


def assert_drawn(markup, expected, tolerance=6, **options):
    """At 96 dpi, both in our own image and as PDFium shows our PDF."""
    data = with_font(markup, **options) if isinstance(markup, str) else markup
    assert_pixels(render(data, dpi=96), expected, tolerance)
    shown = pypdfium2.PdfDocument(converted(data))[0].render(scale=96 / 72 - 1e-6).to_pil()
    assert_pixels(shown.convert("RGB"), expected, tolerance)


def damage_of(data):
    """The warnings of a conversion, and the first page as it is drawn in spite of them."""
    report = fixedpage.convert(data, io.BytesIO(), to="pdf")
    with fixedpage.open(data) as document:
        return report.warnings, document.pages[0].render(96)
