"""Our pages beside Microsoft's own renderings of them, by the method of docs/fidelity.md."""

import numpy as np
import pytest
from PIL import Image, ImageChops, ImageFilter, ImageSequence

import fixedpage
from tests.support.outside import SHARED, shared

FOLDER = "corpus/xps/handcrafted"
RENDERINGS = 37
MOST_STRAY_PIXELS = 300
NAMES = sorted(path.stem for path in (SHARED / FOLDER / "ref").glob("*.tif"))


def neighbourhoods(image):
    """The nine pixels around each pixel, along two new first axes, with the channels next."""
    pixels = np.pad(np.asarray(image), [(1, 1), (1, 1), (0, 0)], mode="edge")
    return np.lib.stride_tricks.sliding_window_view(pixels, (image.height, image.width), axis=(0, 1))


def stray_pixels(first, second):
    """How many pixels of either picture are unlike all that lies within one pixel in the other."""
    blurred = [image.convert("RGB").filter(ImageFilter.BoxBlur(1)) for image in (first, second)]
    changed = ImageChops.difference(*blurred).getbbox()
    if changed is None:
        return 0
    left, top, right, bottom = changed
    box = max(left - 1, 0), max(top - 1, 0), min(right + 1, first.width), min(bottom + 1, first.height)
    excess = contrast = 0
    for image, other in (blurred, blurred[::-1]):
        pixels = np.asarray(image.crop(box), dtype=np.int16).transpose(2, 0, 1)
        around = neighbourhoods(other.crop(box))
        darkest, lightest = around.min(axis=(0, 1)), around.max(axis=(0, 1))
        excess = np.maximum(excess, np.maximum(darkest - pixels, pixels - lightest).max(axis=0))
        contrast = np.maximum(contrast, (lightest - darkest).max(axis=0))
    # Rasterisers differ most at sharp edges.
    return int((excess > 14 + contrast // 3).sum())


def test_all_renderings_are_compared():
    shared(FOLDER)
    assert len(NAMES) == RENDERINGS


def test_a_missing_line_is_stray_and_a_shifted_one_is_not():
    blank = Image.new("RGB", (400, 20), "white")
    line, shifted = blank.copy(), blank.copy()
    line.paste("black", (0, 9, 400, 11))
    shifted.paste("black", (0, 10, 400, 12))
    assert stray_pixels(line, blank) > MOST_STRAY_PIXELS
    assert stray_pixels(line, shifted) == 0


@pytest.mark.parametrize("name", NAMES)
def test_pages_look_as_on_windows(name):
    folder = shared(FOLDER)
    expected = ImageSequence.all_frames(Image.open(folder / "ref" / f"{name}.tif"))
    with fixedpage.open(folder / f"{name}.xps", strict=True) as document:
        for page, reference in zip(document.pages, expected, strict=True):
            picture = page.render(96)
            assert picture.size == reference.size
            assert stray_pixels(picture, reference) <= MOST_STRAY_PIXELS
