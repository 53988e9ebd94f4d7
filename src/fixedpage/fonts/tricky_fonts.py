"""FreeType's "tricky" fonts: Chinese ones, such as MingLiU, whose hinting assembles each glyph from strokes.

Without hinting the strokes lie in a heap. HarfBuzz does not hint, but the FreeType inside PDFium does.
"""

import ctypes
from typing import Any

import pypdfium2_raw as pdfium

from fixedpage import locks
from fixedpage.fonts.cmap import write_cmap
from fixedpage.fonts.descriptive_tables import Facts, write_name
from fixedpage.fonts.harfbuzz_subset import HINT_TABLES, OUTLINE_TABLES, cut_tables
from fixedpage.fonts.sfnt import write_sfnt
from fixedpage.geometry import Geometry, Pen

_CODE = ord("A")


def hinted_outline(face: Any, facts: Facts, glyph: int) -> Geometry | None:
    """A glyph of a `uharfbuzz.Face` after hinting, in ems. None if it cannot be loaded."""
    cut = cut_tables(face, [0, glyph], OUTLINE_TABLES | HINT_TABLES, keep_ids=False)
    if cut is None:
        return None
    tables, ids = cut
    tables["cmap"] = write_cmap({_CODE: ids.get(glyph, 0)})
    tables["name"] = write_name(facts)  # FreeType knows these fonts by their names.
    data = write_sfnt(tables)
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
        if kind == pdfium.FPDF_SEGMENT_MOVETO:
            pen.move(x.value, y.value)
        elif kind == pdfium.FPDF_SEGMENT_BEZIERTO:  # one segment for each of a curve's three points
            controls += (x.value, y.value)
            if len(controls) == 6:
                pen.cubic(*controls)
                controls = []
        else:
            pen.line(x.value, y.value)
        if pdfium.FPDFPathSegment_GetClose(segment):
            pen.close()
    return pen.geometry()
