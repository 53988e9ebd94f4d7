"""Outlines of the Chinese fonts, such as MingLiU, whose hinting program assembles each glyph from strokes.

Without it the strokes lie in a heap. HarfBuzz runs no such program, but the FreeType inside PDFium does.
"""

import ctypes
from typing import Any

import pypdfium2_raw as pdfium

from fixedpage import locks
from fixedpage.fonts.font import Font
from fixedpage.fonts.subset import subset
from fixedpage.geometry import Geometry, Pen

_CODE = ord("A")


def assembled_outline(font: Font, glyph: int) -> Geometry | None:
    """In ems. None if PDFium cannot load the glyph."""
    data = subset(font, (), keep_ids=False, cmap={_CODE: glyph}, purpose="pdf").data
    buffer = (ctypes.c_uint8 * len(data)).from_buffer_copy(data)
    with locks.PDFIUM:
        pdfium.FPDF_InitLibrary()  # only the first call does anything
        document = pdfium.FPDF_CreateNewDocument()
        loaded = pdfium.FPDFText_LoadFont(document, buffer, len(data), pdfium.FPDF_FONT_TRUETYPE, True)
        try:
            path = loaded and pdfium.FPDFFont_GetGlyphPath(loaded, _CODE, 1.0)
            return _geometry(path) if path else None
        finally:
            pdfium.FPDFFont_Close(loaded)
            pdfium.FPDF_CloseDocument(document)


def _geometry(path: Any) -> Geometry:
    pen, x, y = Pen(), ctypes.c_float(), ctypes.c_float()
    controls: list[float] = []
    for index in range(pdfium.FPDFGlyphPath_CountGlyphSegments(path)):
        segment = pdfium.FPDFGlyphPath_GetGlyphPathSegment(path, index)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        kind = pdfium.FPDFPathSegment_GetType(segment)
        if kind != pdfium.FPDF_SEGMENT_BEZIERTO:
            (pen.move if kind == pdfium.FPDF_SEGMENT_MOVETO else pen.line)(x.value, y.value)
        elif len(controls := [*controls, x.value, y.value]) == 6:
            pen.cubic(*controls)
            controls = []
        if pdfium.FPDFPathSegment_GetClose(segment):
            pen.close()
    return pen.geometry()
