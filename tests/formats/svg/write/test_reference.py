"""Chromium draws our SVG of real documents as we draw them ourselves."""

import numpy as np
import pytest
from PIL import Image, ImageFilter

import fixedpage
from tests.support.browser import chromium, draw_svg
from tests.support.outside import SHARED, shared

NAMES = sorted(path.stem for path in SHARED.glob("corpus/xps/handcrafted/ref/*.tif"))
MOST_STRAYS = 300


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page()


def strays(first, second):
    """How many pixels of either picture are far from all those around the same place in the other.

    The two rasterisers smooth edges differently, so a sharp edge nearby allows for more.
    """
    pair = [np.asarray(image.filter(ImageFilter.BoxBlur(1)), np.int16) for image in (first, second)]
    inner = [pixels[1:-1, 1:-1] for pixels in pair]
    where = np.nonzero(np.abs(inner[0] - inner[1]).max(axis=2) > 14)
    around = [
        np.stack([pixels[where[0] + y, where[1] + x] for y in range(3) for x in range(3)]) for pixels in pair
    ]
    low, high = ([extreme(values, axis=0) for values in around] for extreme in (np.min, np.max))
    beyond = [np.maximum(low[1 - n] - inner[n][where], inner[n][where] - high[1 - n]) for n in (0, 1)]
    contrast = np.maximum(high[0] - low[0], high[1] - low[1]).max(axis=1)
    return int((np.maximum(*beyond).max(axis=1) > 14 + contrast // 3).sum())


def test_a_small_missing_shape_counts_as_a_difference():
    blank, marked = Image.new("RGB", (99, 99), "white"), Image.new("RGB", (99, 99), "white")
    marked.paste((200, 200, 200), (10, 10, 32, 32))
    assert strays(blank, marked) > MOST_STRAYS


@pytest.mark.parametrize("name", NAMES or ["any"])
def test_chromium_draws_the_svg_like_our_png(name, tab, tmp_path):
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
