"""The few calls into PDFium."""

import ctypes

import pypdfium2_raw as pdfium

from fixedpage import locks
from fixedpage.errors import OutputError


def render(pdf: bytes, width: int, height: int, *, transparent: bool) -> bytearray:
    """The first page stretched over rows of RGB on white, or of RGBA."""
    depth, layout = (4, pdfium.FPDFBitmap_BGRA) if transparent else (3, pdfium.FPDFBitmap_BGR)
    pixels = (
        bytearray(width * height * depth) if transparent else bytearray(b"\xff") * (width * height * depth)
    )
    buffer = (ctypes.c_ubyte * len(pixels)).from_buffer(pixels)
    with locks.PDFIUM:
        pdfium.FPDF_InitLibrary()  # only the first call does anything
        document = pdfium.FPDF_LoadMemDocument64(pdf, len(pdf), None)
        page = pdfium.FPDF_LoadPage(document, 0)
        bitmap = pdfium.FPDFBitmap_CreateEx(width, height, layout, buffer, width * depth)
        try:
            if not (page and bitmap):
                raise OutputError(f"PDFium could not draw the page at {width:,} by {height:,} pixels.")
            pdfium.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, pdfium.FPDF_REVERSE_BYTE_ORDER)
        finally:
            pdfium.FPDFBitmap_Destroy(bitmap)
            pdfium.FPDF_ClosePage(page)
            pdfium.FPDF_CloseDocument(document)
    return pixels
