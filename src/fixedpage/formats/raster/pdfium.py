"""The few calls into PDFium."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pypdfium2_raw as pdfium

from fixedpage import budget, locks
from fixedpage.errors import OutputError

_SECONDS_BETWEEN_CHECKS = 0.1
_PauseCallback: Any = dict(pdfium.IFSDK_PAUSE._fields_)["NeedToPauseNow"]


class Rendering:
    """The first page of a PDF, stretched over rows of RGB on white, or of RGBA."""

    def __init__(self, pdf: bytes, width: int, height: int, *, transparent: bool) -> None:
        self._pdf = pdf
        self._width = width
        self._height = height
        self._transparent = transparent
        self._is_abandoned = False
        self._clock: int | None = None
        self._seconds_at_pause = 0.0
        self._error: BaseException | None = None

    def run(self, band_height: int, receive: Callable[[bytearray, int], None]) -> None:
        """Give `receive` each band from the top down, with its number of rows.

        Python handles no signal during a call into C, and PDFium cannot pause while it parses or inside a
        form. So the caller only waits for another thread, which stops at its next pause once the caller has
        left, for a Ctrl-C or for the budget.
        """
        thread = threading.Thread(target=self._work, args=(band_height, receive), daemon=True)
        try:
            if _start(thread):
                self._wait_for(thread)
            else:
                self._draw(band_height, receive)
        finally:
            self._is_abandoned = True
        if self._error:
            raise self._error

    def _wait_for(self, thread: threading.Thread) -> None:
        charged = 0.0
        is_running = True
        while is_running:
            thread.join(_SECONDS_BETWEEN_CHECKS)
            is_running = thread.is_alive()
            seconds = max(charged, self._cpu_seconds())
            budget.add_cpu_time(seconds - charged, "Drawing the page")
            charged = seconds

    def _work(self, band_height: int, receive: Callable[[bytearray, int], None]) -> None:
        if sys.platform == "linux":
            self._clock = time.pthread_getcpuclockid(threading.get_ident())
        try:
            self._draw(band_height, receive)
        except BaseException as error:
            self._error = error
        self._seconds_at_pause = time.thread_time()

    def _cpu_seconds(self) -> float:
        """Those of the drawing thread. Only Linux tells them between its pauses."""
        if sys.platform == "linux" and self._clock is not None:
            with suppress(OSError):  # the thread has ended
                return time.clock_gettime(self._clock)
        return self._seconds_at_pause

    def _should_pause(self, _: object) -> bool:
        self._seconds_at_pause = time.thread_time()
        return self._is_abandoned

    def _draw(self, band_height: int, receive: Callable[[bytearray, int], None]) -> None:
        with locks.PDFIUM:
            pdfium.FPDF_InitLibrary()  # only the first call does anything
            document = pdfium.FPDF_LoadMemDocument64(self._pdf, len(self._pdf), None)
            page = pdfium.FPDF_LoadPage(document, 0)
            try:
                for top in range(0, self._height, band_height):
                    rows = min(band_height, self._height - top)
                    band = self._band(page, top, rows)
                    if self._is_abandoned:
                        return
                    if top + rows < self._height:
                        receive(band, rows)
                        del band
            finally:
                pdfium.FPDF_ClosePage(page)
                pdfium.FPDF_CloseDocument(document)
        receive(band, rows)  # the last, and mostly the only one, while other threads can have PDFium

    def _band(self, page: Any, top: int, rows: int) -> bytearray:
        width, height = self._width, self._height
        if self._transparent:
            layout, stride = pdfium.FPDFBitmap_BGRA, 4 * width
            pixels = bytearray(stride * rows)
        else:
            layout, stride = pdfium.FPDFBitmap_BGR, 3 * width
            pixels = bytearray(b"\xff") * (stride * rows)
        buffer = (ctypes.c_ubyte * len(pixels)).from_buffer(pixels)
        bitmap = pdfium.FPDFBitmap_CreateEx(width, rows, layout, buffer, stride)
        pause = pdfium.IFSDK_PAUSE(version=1, NeedToPauseNow=_PauseCallback(self._should_pause))
        status = pdfium.FPDF_RENDER_FAILED
        if page and bitmap:
            # In reversed byte order, PDFium does not add up the alpha of rectangles that overlap.
            flags = 0 if self._transparent else pdfium.FPDF_REVERSE_BYTE_ORDER
            status = pdfium.FPDF_RenderPageBitmap_Start(bitmap, page, 0, -top, width, height, 0, flags, pause)
            while status == pdfium.FPDF_RENDER_TOBECONTINUED and not self._is_abandoned:
                status = pdfium.FPDF_RenderPage_Continue(page, pause)
            pdfium.FPDF_RenderPage_Close(page)
        pdfium.FPDFBitmap_Destroy(bitmap)
        if status == pdfium.FPDF_RENDER_FAILED:
            raise OutputError(f"PDFium could not draw the page at {width:,} by {height:,} pixels.")
        if self._transparent:
            pixels[0::4], pixels[2::4] = pixels[2::4], pixels[0::4]
        return pixels


def _start(thread: threading.Thread) -> bool:
    """False if the process may have no more threads."""
    try:
        thread.start()
    except RuntimeError:
        return False
    return True
