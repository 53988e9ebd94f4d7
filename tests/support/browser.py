"""Headless Chromium, driven by Playwright."""

import io
from contextlib import contextmanager

from PIL import Image

from tests.support.outside import module, program

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


@contextmanager
def chromium():
    executable = program("chromium")
    with module("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=[*_QUIET, "--disable-lcd-text"])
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
