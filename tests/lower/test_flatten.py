import tracemalloc

import numpy as np
import pytest

from fixedpage.geometry import Matrix, Rect
from fixedpage.limits import Limits
from fixedpage.lower.flatten import flatten
from fixedpage.model import Glyphs, Group, Image, Mask, MeshShading, Path, Semantics, Tile
from fixedpage.model.traversal import placed_nodes
from tests.support.drawing import assert_pixels, render, write_context
from tests.support.svg_output import (
    ALL_SCENES,
    BLACK,
    BLENDED_SCENES,
    BLUE,
    CYAN,
    GREEN,
    RED,
    WHITE,
    YELLOW,
    box,
    color,
    page,
    run,
    square,
)


def unsupported(node):
    if isinstance(node, Group):
        return (
            "a special group"
            if node.blend != "Normal" or node.knockout or node.compositing != "sRGB"
            else None
        )
    return "a mesh" if isinstance(node, Path) and isinstance(node.fill, MeshShading) else None


def flat(*nodes, context=None):
    return flatten(page(*nodes), context or write_context(), unsupported)


def multiplied(*corners):
    return Group([box(CYAN, *corners)], blend="Multiply")


def kinds(result):
    return [type(leaf.node) for leaf in placed_nodes(result.children)]


def images(result):
    return [leaf.node for leaf in placed_nodes(result.children) if isinstance(leaf.node, Image)]


@pytest.mark.parametrize(
    "name", [*BLENDED_SCENES, "mesh", "mesh in a tile", "knockout", "linear compositing"]
)
def test_the_look_is_kept(name):
    nodes, points = ALL_SCENES[name]
    context = write_context()
    assert_pixels(render(flat(*nodes, context=context)), points)
    assert len(context.log.entries) == 1


def test_a_supported_page_is_left_alone():
    original, context = page(box(RED)), write_context()
    assert flatten(original, context, unsupported) is original
    assert context.log.entries == []


def test_only_the_region_becomes_an_image_and_what_is_above_stays():
    result = flat(box(YELLOW), Group([multiplied(10, 10, 20, 30), run("A")], Matrix.scaling(2), square()))
    assert kinds(result) == [Path, Image, Glyphs]
    (image,) = images(result)
    assert (image.rect, image.bitmap.width) == ((19, 19, 41, 61), 22 * 4)


def test_regions_merge_when_they_overlap():
    result = flat(multiplied(10, 10, 30, 30), multiplied(80, 80, 90, 90), multiplied(20, 20, 40, 40))
    assert sorted(image.rect for image in images(result)) == [(9, 9, 41, 41), (79, 79, 91, 91)]


def test_many_regions_cost_few_images():
    spots = [(x, y) for x in range(0, 120, 10) for y in range(0, 120, 10)]
    result = flat(box(YELLOW), *(multiplied(x, y, x + 4, y + 4) for x, y in spots))
    assert len(images(result)) <= 24
    assert_pixels(render(result), {(x + 2, y + 2): GREEN for x, y in spots} | {(57, 57): YELLOW})


@pytest.mark.parametrize("dpi", [72, 100, 150])
def test_the_edge_of_a_region_does_not_show(dpi):
    result = flat(box(BLUE), multiplied(30.3, 30.7, 70.1, 80.9))
    assert np.abs(np.asarray(render(result, dpi=dpi), int)[1:-1, 1:-1] - BLUE).max() <= 2


@pytest.mark.parametrize("options", [{"blend": "Multiply"}, {"knockout": True}])
def test_text_and_meaning_survive(options):
    named = Group([run("AB")], semantics=Semantics(name="inner"))
    result = flat(Group([named], semantics=Semantics(name="outer"), **options))
    (leaf,) = (leaf for leaf in placed_nodes(result.children) if isinstance(leaf.node, Glyphs))
    assert (leaf.node.text, leaf.node.fill) == ("AB", None)
    assert [group.semantics.name for group in leaf.groups if group.semantics] == ["outer", "inner"]


def test_a_mesh_keeps_its_edge_as_a_clip():
    shape = ALL_SCENES["mesh"][0][1]
    (leaf,) = placed_nodes(flat(shape).children)
    assert shape.geometry in [group.clip for group in leaf.groups]


def test_blending_inside_tiles_and_masks():
    drawing = [box(YELLOW), multiplied(0, 0, 60, 120)]
    tiled = box(Tile(drawing, Rect(0, 0, 120, 120), Matrix.scaling(0.5), (120, 120)))
    result = flat(Group([tiled], mask=Mask([multiplied(0, 0, 120, 60)])))
    context = write_context()
    assert flatten(result, context, unsupported) is result
    assert_pixels(render(result), {(75, 30): GREEN, (105, 30): YELLOW, (75, 90): WHITE})


def test_a_hidden_layer_stays_hidden():
    result = flat(
        box(YELLOW), Group([multiplied()], semantics=Semantics(layer={"Name": b"Off"}, hidden=True))
    )
    assert kinds(result) == [Path]


def test_knockout_blends_each_child_with_the_backdrop_alone():
    result = flat(box(YELLOW), Group([box(RED, 0, 0, 80, 120), multiplied(40, 0, 120, 120)], knockout=True))
    assert_pixels(render(result), {(20, 60): RED, (60, 60): GREEN})


@pytest.mark.parametrize(("space", "gray"), [("linearRGB", 188), ("Lab", 119), ("LCHab", 119)])
def test_half_black_over_paper(space, gray):
    result = flat(Group([box(color(BLACK, 0.5))], compositing=space))
    assert_pixels(render(result), {(60, 60): (gray,) * 3})


def test_images_keep_within_the_pixel_limit():
    (image,) = images(flat(multiplied(), context=write_context()._replace(limits=Limits(pixels=900))))
    assert (image.bitmap.width, image.bitmap.height) == (30, 30)


def test_clear_pixels_beside_a_shape_have_its_colour():
    (image,) = images(flat(Group([box(RED, 30, 30, 90, 90)], knockout=True)))
    pixels = image.bitmap.pillow()
    assert pixels.getpixel((1, 100)) == (*RED, 0)
    assert pixels.getpixel((100, 100)) == (*RED, 255)


def test_the_resolution_can_be_chosen():
    (image,) = images(flatten(page(multiplied()), write_context(), unsupported, dpi=600))
    assert image.bitmap.width == 1000


def test_without_paper_a_blended_region_stays_transparent():
    veil = Group([box(color(BLACK, 0.5), 30, 30, 90, 90)], compositing="linearRGB")
    nodes = box(WHITE, 0, 0, 50, 120), box(color(RED, 0.5), 0, 80, 120, 120), veil, box(BLUE, 0, 0, 120, 35)
    image = render(page(*nodes), transparent=True)
    expected = {(40, 60): (188, 188, 188, 255), (70, 60): (0, 0, 0, 128), (70, 32): (*BLUE, 255)}
    assert_pixels(image, expected | {(x, y): (*RED, 128) for x in (90, 91, 92) for y in (85, 90, 91)})
    assert image.getpixel((90, 60))[3] == 0


@pytest.mark.parametrize("options", [{"knockout": True}, {"compositing": "LCHab"}])
def test_compositing_takes_little_more_memory_than_its_pixels(options):
    nodes = [box(RED), Group([box(BLUE), box(GREEN)], opacity=0.5, **options)]
    flat(*nodes)  # so that imports do not count
    tracemalloc.start()
    try:
        result = flatten(page(*nodes), write_context(), unsupported, dpi=600)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    (image,) = images(result)
    assert peak < 24 * image.bitmap.width * image.bitmap.height
