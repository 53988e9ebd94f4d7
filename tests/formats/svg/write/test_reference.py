"""Chromium draws our SVG of real documents as we draw them ourselves."""

import pytest
from PIL import Image

import fixedpage
from fixedpage.formats.pdf.write.corrections import Corrections
from fixedpage.formats.pdf.write.pdfium_corrections import PdfiumCorrections
from tests.support.browser import MOST_STRAYS, chromium, draw_svg, strays
from tests.support.outside import SHARED, shared

NAMES = sorted(path.stem for path in SHARED.glob("corpus/xps/handcrafted/ref/*.tif"))


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page()


def test_a_small_missing_shape_counts_as_a_difference():
    blank, marked = Image.new("RGB", (99, 99), "white"), Image.new("RGB", (99, 99), "white")
    marked.paste((200, 200, 200), (10, 10, 32, 32))
    assert strays(blank, marked) > MOST_STRAYS


@pytest.mark.parametrize("name", NAMES or ["any"])
def test_chromium_draws_the_svg_like_our_png(name, tab, tmp_path, monkeypatch):
    # Our images make small text as heavy as Windows does, and a browser does not.
    monkeypatch.setattr(PdfiumCorrections, "overstrike", Corrections.overstrike)
    monkeypatch.setattr(PdfiumCorrections, "text_outline", Corrections.text_outline)
    source = shared(f"corpus/xps/handcrafted/{name}.xps")
    fixedpage.convert(source, tmp_path / "{page}.svg")
    fixedpage.convert(source, tmp_path / "{page}.png", dpi=96)
    counts = {}
    for png in sorted(tmp_path.glob("*.png")):
        expected = Image.open(png).convert("RGB")
        drawn = draw_svg(tab, png.with_suffix(".svg"), expected.size)
        counts[png.stem] = strays(expected, drawn)
        if counts[png.stem] > MOST_STRAYS:
            drawn.save(png.with_suffix(".chromium.png"))
    assert max(counts.values()) <= MOST_STRAYS, counts
