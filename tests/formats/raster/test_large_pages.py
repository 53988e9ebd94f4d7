"""Pages that are too large, deep or slow for PDFium to take in one piece."""

import io
import os
import signal
import sys
import threading
from contextlib import nullcontext

import numpy as np
import pypdfium2_raw
import pytest
from PIL import Image as Pillow

from fixedpage import locks
from fixedpage.color import Color
from fixedpage.errors import LimitError
from fixedpage.formats.raster import encoders
from fixedpage.formats.raster.pdfium import Rendering
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap
from fixedpage.model import Group, Image, Mask, Page, Path
from tests.support.drawing import assert_pixels, render
from tests.support.xps_input import converted, glyphs, with_font

RED, BLUE = Color((1.0, 0.0, 0.0)), Color((0.0, 0.0, 1.0))
SCENE = (
    '<Canvas Opacity="0.5"><Path Fill="#ff0000" Data="M5,5L90,30 40,75Z"/>'
    f'<Path Stroke="#0000ff" StrokeThickness="3" Data="M0,70C40,0 60,100 100,10"/></Canvas>'
    f"{glyphs('AB', 9, 40)}"
)


def square(x, y, side, color):
    return Path(Geometry.rectangle(Rect.sized(x, y, side, side)), color)


@pytest.mark.parametrize("to", ["png", "tif", "jpg"])
@pytest.mark.parametrize("gray", [False, True])
def test_bands_give_the_picture_that_one_piece_gives(to, gray, monkeypatch):
    data = with_font(SCENE, height=200)
    whole = Pillow.open(io.BytesIO(converted(data, to, gray=gray)))
    heights = []
    for kind in (encoders.PngEncoder, encoders.TiffEncoder, encoders.JpegEncoder):
        monkeypatch.setattr(
            kind, "add", lambda self, band, add=kind.add: (heights.append(band.height), add(self, band))
        )
    monkeypatch.setattr(sys.modules["fixedpage.formats.raster.draw"], "MAX_BAND_PIXELS", 156 * 27)
    banded = Pillow.open(io.BytesIO(converted(data, to, gray=gray)))
    assert heights == [24] * 13 + [1]
    assert (banded.size, banded.mode) == (whole.size, whole.mode)
    difference = np.abs(np.asarray(banded, int) - np.asarray(whole, int))
    assert difference.mean() < 0.1  # PDFium cuts edges off at each band, and rounds them anew


@pytest.mark.parametrize("depth", [41, 120])
@pytest.mark.parametrize("masked", [False, True])
def test_content_shows_however_deep_its_groups(depth, masked):
    nodes = [square(50, 50, 30, RED)]
    for _ in range(depth):
        mask = Mask([square(-9, -9, 120, BLUE)]) if masked else None
        nodes = [Group([square(0, 0, 20, BLUE), *nodes], isolated=True, mask=mask)]
    image = render(Page(100, 100, nodes))
    assert_pixels(image, {(50, 50): "#ff0000", (79, 79): "#ff0000", (81, 81): "#ffffff", (9, 9): "#0000ff"})


@pytest.mark.parametrize("stencil", [None, RED])
@pytest.mark.parametrize("is_tall", [False, True])
def test_an_image_shows_however_long(stencil, is_tall):
    pixels = Pillow.new("1", (280_000, 2))
    pixels.paste(1, (70_000, 0, 140_000, 2))
    if is_tall:
        pixels = pixels.transpose(Pillow.Transpose.TRANSPOSE)
    image = render(Page(100, 100, [Image(Bitmap.from_pillow(pixels), Rect(0, 0, 100, 100), stencil=stencil)]))
    ink = "#ff0000" if stencil else "#000000"
    assert_pixels(
        image, {(at, at): "#ffffff" if 25 < at < 50 else ink for at in (10, 30, 45, *range(55, 99))}
    )


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C")
def test_ctrl_c_arrives_while_pdfium_is_busy_and_stops_it(monkeypatch):
    start, interrupted, states = pypdfium2_raw.FPDF_RenderPageBitmap_Start, threading.Event(), []

    def busy(*arguments):
        os.kill(os.getpid(), signal.SIGINT)
        interrupted.wait(60)
        states.append(start(*arguments))
        return states[-1]

    monkeypatch.setattr(pypdfium2_raw, "FPDF_RenderPageBitmap_Start", busy)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        render(Page(100, 100, [square(at / 10, 0, 9, RED) for at in range(500)]))
    assert not states
    interrupted.set()
    for thread in set(threading.enumerate()) - before:
        thread.join()
    with locks.PDFIUM:
        assert states == [pypdfium2_raw.FPDF_RENDER_TOBECONTINUED]


@pytest.mark.parametrize(("clip", "is_refused"), [("", True), ('Clip="M0,0H9V9H0Z"', False)])
def test_painted_area_is_paid_for_before_pdfium_starts(clip, is_refused, monkeypatch):
    drawn = []
    monkeypatch.setattr(pypdfium2_raw, "FPDF_RenderPageBitmap_Start", lambda *_: drawn.append(True))
    shapes = '<Path Data="M0,0H3000V3000Z" Fill="#80FF0000"/>' * 3000
    data = with_font(f"<Canvas {clip}>{shapes}</Canvas>", width=3000, height=3000)
    with pytest.raises(LimitError, match="Drawing the page") if is_refused else nullcontext():
        converted(data, "tif", dpi=96)
    assert bool(drawn) != is_refused


def test_the_time_of_the_drawing_thread_is_on_the_clock(monkeypatch):
    monkeypatch.setattr(Rendering, "_cpu_seconds", lambda self: 3600.0)
    with pytest.raises(LimitError, match="Drawing the page"):
        converted(with_font(SCENE), "png")
