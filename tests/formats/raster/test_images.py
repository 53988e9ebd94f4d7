"""Image files, as Pillow reads them."""

import io

import pytest
from PIL import Image, ImageSequence

import fixedpage
from tests.support.drawing import assert_pixels
from tests.support.xps import package
from tests.support.xps_input import converted

HALF_RED = '<Path Fill="#ff0000" Data="M0,0H50V100H0Z"/>'


@pytest.mark.parametrize(("to", "format"), [("png", "PNG"), ("jpg", "JPEG"), ("tif", "TIFF")])
@pytest.mark.parametrize("gray", [False, True])
def test_formats(to, format, gray):
    image = Image.open(io.BytesIO(converted(package(HALF_RED), to, gray=gray)))
    assert (image.format, image.mode, image.size) == (format, "L" if gray else "RGB", (156, 156))
    assert image.info["dpi"] == pytest.approx((150, 150), abs=0.02)
    assert_pixels(image.convert("RGB"), {(30, 70): (76, 76, 76) if gray else "#ff0000", (120, 70): "#ffffff"})


@pytest.mark.parametrize("to", ["png", "tif"])
@pytest.mark.parametrize("gray", [False, True])
def test_transparent_paper(to, gray):
    data = package(HALF_RED.replace("#ff", "#80ff"))
    image = Image.open(io.BytesIO(converted(data, to, transparent=True, gray=gray, dpi=96))).convert("RGBA")
    assert_pixels(image, {(20, 50): (76, 76, 76, 128) if gray else (255, 0, 0, 128)})
    assert image.getpixel((80, 50))[3] == 0


@pytest.mark.parametrize(("width", "pixels"), [(100.4, 100), (100.5, 101), (1, 1)])
def test_sizes_are_rounded_to_nearest(width, pixels):
    assert Image.open(io.BytesIO(converted(package("", width=width), "png", dpi=96))).width == pixels


def test_a_tiff_has_all_pages():
    data = converted(package(HALF_RED, "", HALF_RED, width=700, height=700), "tif", dpi=96)
    pages = ImageSequence.all_frames(Image.open(io.BytesIO(data)))
    assert [page.getpixel((10, 10)) for page in pages] == [(255, 0, 0), (255, 255, 255), (255, 0, 0)]
    assert pages[2].getpixel((699, 699)) == (255, 255, 255)


def test_a_rule_keeps_its_weight_wherever_it_falls():
    rules = "".join(f'<Path Fill="#000000" Data="M0,{y}h100v1.5h-100Z"/>' for y in (10, 30.3, 50.7))
    with fixedpage.open(package(rules)) as document:
        image = document.pages[0].render(96, gray=True)
    ink = [sum(255 - image.getpixel((50, y)) for y in range(top, top + 20)) / 255 for top in (0, 20, 40)]
    assert ink == pytest.approx([1.5] * 3, abs=0.05)
