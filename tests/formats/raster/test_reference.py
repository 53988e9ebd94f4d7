"""Our pages beside Microsoft's own renderings of them."""

import numpy as np
import pytest
from PIL import Image, ImageFilter, ImageSequence

import fixedpage
from tests.support.outside import shared

NAMES = [
    "Clipping",
    "ImageBrush",
    "Mitered",
    "NestedVB",
    "RadialGradientBrush2",
    "StartEndLineCaps",
    "Strokes",
]


def blurred(image):
    return np.asarray(image.convert("RGB").filter(ImageFilter.GaussianBlur(2)), dtype=int)


@pytest.mark.parametrize("name", NAMES)
def test_pages_look_as_on_windows(name):
    folder = shared("corpus/xps/handcrafted")
    expected = ImageSequence.all_frames(Image.open(folder / "ref" / f"{name}.tif"))
    with fixedpage.open(folder / f"{name}.xps", strict=True) as document:
        for page, reference in zip(document.pages, expected, strict=True):
            differing = np.abs(blurred(page.render(96)) - blurred(reference)).max(axis=2) > 50
            assert differing.sum() < 40
