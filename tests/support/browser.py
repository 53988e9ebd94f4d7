"""Headless Chromium, driven by Playwright."""

import io
from contextlib import contextmanager

import numpy as np
from PIL import Image, ImageFilter

from tests.support.outside import module, program

MOST_STRAYS = 300
"""What text drawn by another rasteriser may leave."""

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


@contextmanager
def chromium(*flags):
    executable = program("chromium")
    with module("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=executable, args=[*_QUIET, "--disable-lcd-text", *flags]
        )
        try:
            yield browser
        finally:
            browser.close()


def screenshot(target):
    """A tab or an element as an RGB image."""
    return Image.open(io.BytesIO(target.screenshot())).convert("RGB")


def draw_svg(tab, path, size):
    """An SVG file at 96 dpi, in a window of `size` pixels."""
    tab.set_viewport_size({"width": size[0], "height": size[1]})
    tab.goto(path.as_uri())
    return screenshot(tab)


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
