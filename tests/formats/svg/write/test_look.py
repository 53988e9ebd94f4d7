"""Each scene in Chromium and librsvg as plain SVG, and in our own reader as SVG Print."""

import io
import subprocess

import numpy as np
import pytest
from PIL import Image as Pillow

from fixedpage.errors import Log
from fixedpage.formats.svg.read import read
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Destination, Group, Image, Link, Path, ReadContext, Tile
from tests.support.browser import chromium, draw_svg
from tests.support.drawing import assert_pixels, render, write_context
from tests.support.outside import program
from tests.support.svg_output import (
    ALL_SCENES,
    BLACK,
    BLUE,
    FLATTENED_SCENES,
    PINK,
    RED,
    SCENES,
    WHITE,
    at_96_dpi,
    bitmap,
    box,
    color,
    page,
    run,
    square,
    written,
)


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page()


def plain(name):
    context = write_context()
    data = written(page(*ALL_SCENES[name][0]), plain=True, context=context)
    assert len(context.log.entries) == (name in FLATTENED_SCENES)
    return data


@pytest.mark.parametrize("name", ALL_SCENES)
def test_in_chromium(name, tab, tmp_path):
    (tmp_path / "page.svg").write_bytes(plain(name))
    assert_pixels(draw_svg(tab, tmp_path / "page.svg", (160, 160)), at_96_dpi(ALL_SCENES[name][1]))


# librsvg 2.54 smooths every image.
@pytest.mark.parametrize("name", [name for name in ALL_SCENES if name != "sharp image"])
def test_in_librsvg(name):
    command = [program("rsvg-convert"), "--background-color=white", "--width=120"]
    png = subprocess.run(command, input=plain(name), capture_output=True, check=True).stdout
    assert_pixels(Pillow.open(io.BytesIO(png)).convert("RGB"), ALL_SCENES[name][1])


@pytest.mark.parametrize("name", ALL_SCENES)
def test_as_svg_print(name):
    nodes, points = ALL_SCENES[name]
    context = write_context()
    data = written(page(*nodes), context=context)
    assert len(context.log.entries) == (name not in SCENES)
    assert_pixels(render(read(io.BytesIO(data), ReadContext(Log(strict=True)))), points)


@pytest.mark.parametrize("name", ALL_SCENES)
def test_the_scene_itself(name):
    nodes, points = ALL_SCENES[name]
    assert_pixels(render(page(*nodes)), points)


@pytest.mark.parametrize("flip", [(False, False), (True, True)])
@pytest.mark.parametrize("content", ["shape", "image"])
def test_tiles_have_no_seams(content, flip, tab, tmp_path):
    cell = Rect(0, 0, 10, 10)
    node = box(BLACK, *cell) if content == "shape" else Image(bitmap("RGB", [BLACK] * 3), cell)
    tile = Tile([node], cell, Matrix(1.23, 0, 0, 0.94, 0.3, 0.4), (10, 10), flip)
    (tmp_path / "page.svg").write_bytes(written(page(box(tile)), plain=True))
    assert np.asarray(draw_svg(tab, tmp_path / "page.svg", (160, 160))).max() <= 8


def _bands(make, height):
    return [make(Rect(0, n * height, 120, (n + 1) * height)) for n in range(int(125 / height))]


_CELL = Rect(0, 0, 200, 200)
_HOLE = square(20.3, 20.3, 80.6, 80.6)
ABUTTING = {
    "colours": _bands(lambda rect: box(BLACK, *rect), 7.3),
    "thin colours": _bands(lambda rect: box(BLACK, *rect), 0.24),
    "images": _bands(lambda rect: Image(bitmap("RGB", [BLACK]), rect), 7.3),
    "cropped images": _bands(
        lambda rect: box(Tile([Image(bitmap("RGB", [BLACK]), _CELL)], _CELL, step=(200, 200)), *rect), 7.3
    ),
    "a shaded cell": [
        Group([box(BLACK)], clip=Geometry("MLLLZ" * 2, (*square().coords, *_HOLE.coords), True)),
        Group([Path(_HOLE, color(BLACK)), run("A")], clip=square()),
    ],
}


@pytest.mark.parametrize("name", ABUTTING)
def test_shapes_that_abut_have_no_seams(name, tab, tmp_path):
    (tmp_path / "page.svg").write_bytes(written(page(*ABUTTING[name]), plain=True))
    assert np.asarray(draw_svg(tab, tmp_path / "page.svg", (160, 160)))[2:-2].max() <= 8


def test_hiding_seams_paints_nothing_new(tab, tmp_path):
    nodes = [box(RED, 30, 30, 90, 60), box(BLUE, 30, 60, 90, 90), box(color(RED, 0.5), 30, 90, 90, 120)]
    (tmp_path / "page.svg").write_bytes(written(page(*nodes), plain=True))
    points = {(80, 79): RED, (80, 80): BLUE, (80, 120): PINK, (39, 80): WHITE, (80, 39): WHITE}
    assert_pixels(draw_svg(tab, tmp_path / "page.svg", (160, 160)), points)


def test_text_can_be_selected_and_links_followed(tab, tmp_path):
    first = page(run("one two", size=20), links=[Link(Rect(0, 90, 120, 120), Destination(1))])
    (tmp_path / "1.svg").write_bytes(written(first, page(), plain=True, page_href=lambda n: f"{n + 1}.svg"))
    (tmp_path / "2.svg").write_bytes(written(page(), plain=True))
    draw_svg(tab, tmp_path / "1.svg", (160, 160))
    tab.mouse.dblclick(90, 74)
    assert tab.evaluate("getSelection().toString()") == "two"
    tab.mouse.click(80, 140)
    tab.wait_for_url("**/2.svg")
