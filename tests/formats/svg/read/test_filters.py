"""Filter primitives and filter functions, against Chromium and against values worked out by hand."""

import numpy as np
import pytest

from fixedpage.budget import budgeted
from fixedpage.formats.svg.read.filters.turbulence import _random
from fixedpage.limits import STEPS_PER_FILTERED_PIXEL, Limits
from fixedpage.model import Glyphs, Image, Path
from tests.support.drawing import assert_pixels
from tests.support.svg_input import by_chromium, difference, document_of, drawn, marks, square, svg

SHAPES = (
    '<circle cx="42" cy="45" r="22" fill="teal"/><rect x="45" y="40" width="35" height="35" fill="#e90c"/>'
)
FLOOD = '<feFlood flood-color="#c3a" flood-opacity="0.7" x="10" y="30" width="50" height="60"/>'
BLEND_MODES = (
    "normal multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference "
    "exclusion hue saturation color luminosity"
)


def filtered(primitives, content=SHAPES, more=""):
    region = 'filterUnits="userSpaceOnUse" x="0" y="0" width="100" height="100"'
    return f'<filter id="f" {region} {more}>{primitives}</filter><g filter="url(#f)">{content}</g>'


def styled(functions, content=SHAPES):
    return f'<g style="filter: {functions}">{content}</g>'


LOOKS = {
    "blur": filtered('<feGaussianBlur stdDeviation="5 2"/>'),
    "blur in sRGB": filtered('<feGaussianBlur stdDeviation="4"/>', more='color-interpolation-filters="sRGB"'),
    "turned blur": '<g transform="rotate(30 50 50)">'
    + filtered('<feGaussianBlur stdDeviation="5 0"/>')
    + "</g>",
    "drop shadow": filtered('<feDropShadow dx="6" dy="9" stdDeviation="3" flood-color="navy"/>'),
    "merged shadow": filtered(
        '<feGaussianBlur in="SourceAlpha" stdDeviation="3"/><feOffset dx="-8" dy="5"/>'
        '<feMerge><feMergeNode/><feMergeNode in="SourceGraphic"/></feMerge>'
    ),
    "matrix": filtered('<feColorMatrix values="0 1 0 0 0  0 0 1 0 0.1  1 0 0 0 0  0 0 0 0.7 0.1"/>'),
    "saturate": filtered('<feColorMatrix type="saturate" values="0.3"/>'),
    "luminance": filtered('<feColorMatrix type="luminanceToAlpha"/>'),
    "transfer": filtered(
        '<feComponentTransfer><feFuncR type="table" tableValues="1 0.2 0.6"/>'
        '<feFuncG type="discrete" tableValues="0.1 0.9"/><feFuncB type="gamma" exponent="2" offset="0.2"/>'
        '<feFuncA type="linear" slope="0.8"/></feComponentTransfer>'
    ),
    "arithmetic": filtered(
        FLOOD + '<feComposite in2="SourceGraphic" operator="arithmetic" k1=".5" k2=".4" k3=".6"/>'
    ),
    "dilate": filtered('<feMorphology operator="dilate" radius="7 2"/>'),
    "erode": filtered('<feMorphology radius="5"/>'),
    "tile": filtered('<feOffset x="30" y="30" width="30" height="25"/><feTile/>'),
    "turbulence": filtered('<feTurbulence baseFrequency="0.02" numOctaves="2" seed="5"/>'),
    "fractal noise": filtered('<feTurbulence type="fractalNoise" baseFrequency="0.03 0.05" numOctaves="3"/>'),
    "displacement": filtered(
        '<feFlood flood-color="red"/>'
        '<feDisplacementMap in="SourceGraphic" scale="20" xChannelSelector="R" yChannelSelector="G"/>'
    ),
    "point light": filtered(
        '<feFlood/><feDiffuseLighting lighting-color="gold">'
        '<fePointLight x="30" y="40" z="20"/></feDiffuseLighting>'
    ),
    "spot light": filtered(
        '<feFlood/><feSpecularLighting specularExponent="4" lighting-color="red">'
        '<feSpotLight x="20" y="20" z="40" pointsAtX="60" pointsAtY="60" specularExponent="6"/>'
        "</feSpecularLighting>"
    ),
    "image": '<defs><circle id="c" cx="20" cy="20" r="15"/></defs>'
    + filtered('<feImage href="#c" x="30" y="10"/>'),
    "box units": '<filter id="f" primitiveUnits="objectBoundingBox">'
    '<feFlood x="0.2" width="0.5" flood-color="red"/>'
    '</filter><rect x="20" y="20" width="60" height="40" filter="url(#f)"/>',
    "then clipped": '<clipPath id="c"><rect width="50" height="100"/></clipPath>'
    f'<g style="filter: blur(4px)" clip-path="url(#c)">{SHAPES}</g>',
    **{
        name: filtered(f'{FLOOD}<feComposite in2="SourceGraphic" operator="{name}"/>')
        for name in ("over", "in", "out", "atop", "xor")
    },
    **{
        mode: filtered(f'{FLOOD}<feBlend in2="SourceGraphic" mode="{mode}"/>') for mode in BLEND_MODES.split()
    },
    **{
        functions: styled(functions)
        for functions in (
            *("brightness(1.5)", "contrast(40%)", "grayscale()", "hue-rotate(0.3turn)", "invert(0.8)"),
            *("opacity(0.4)", "saturate(3)", "sepia(0.9)", "drop-shadow(red 5px 6px 3px) blur(1px)"),
        )
    },
}


@pytest.fixture(scope="module")
def pictures(browser):
    return dict(zip(LOOKS, by_chromium(browser, list(map(svg, LOOKS.values())), (100, 100)), strict=True))


@pytest.mark.parametrize("name", LOOKS)
def test_filters_like_chromium(name, pictures):
    assert difference(drawn(LOOKS[name]), pictures[name]) < 0.01


def test_the_random_numbers_are_those_of_the_specification():
    numbers = _random(1)
    assert [next(numbers) for _ in range(10_000)][-1] == 1043618065


def test_a_kernel_is_turned_and_has_its_unit():
    kernel = '<feConvolveMatrix order="3 1" kernelMatrix="0 0 1" kernelUnitLength="20" edgeMode="none"/>'
    assert_pixels(drawn(filtered(kernel, square("red", 50))), {(10, 9): "#ffffff", (60, 9): "#ff0000"})


def test_a_flat_surface_is_lit_by_the_sine_of_the_elevation():
    light = '<feFlood/><feDiffuseLighting><feDistantLight elevation="30"/></feDiffuseLighting>'
    assert_pixels(drawn(filtered(light)), {(50, 50): (188, 188, 188)})


def test_a_slope_that_faces_the_light_is_brighter():
    light = '<feDiffuseLighting surfaceScale="20"><feDistantLight elevation="30"/></feDiffuseLighting>'
    picture = drawn(
        filtered('<feGaussianBlur stdDeviation="4"/>' + light, '<circle cx="50" cy="50" r="30"/>')
    )
    assert picture.getpixel((20, 50))[0] < picture.getpixel((50, 50))[0] < picture.getpixel((80, 50))[0]


def test_the_background_and_the_paint_as_inputs():
    effect = (
        '<feOffset in="BackgroundImage" dx="50" result="moved"/><feComposite in="FillPaint" operator="in"/>'
    )
    body = f'<g enable-background="new" fill="lime">{square("red", 40)}{filtered(effect, "")}</g>'
    assert_pixels(drawn(body), {(20, 20): "#ff0000", (70, 20): "#00ff00", (70, 70): "#ffffff"})


@pytest.mark.parametrize(
    "body",
    [
        lambda content: styled("drop-shadow(2px 2px 1px)", content),
        lambda content: filtered('<feDropShadow stdDeviation="1"/>', content),
        lambda content: filtered('<feGaussianBlur stdDeviation="1"/><feBlend in="SourceGraphic"/>', content),
    ],
)
def test_only_the_shadow_becomes_pixels(body):
    shadow, shape, text = marks(body(square("red", 20) + '<text y="30">Hi</text>'))
    assert (type(shadow), type(shape), type(text)) == (Image, Path, Glyphs)
    assert text.fill


def test_blurred_text_stays_searchable():
    picture, text = marks(styled("blur(1px)", '<text y="30">Find me</text>'))
    assert (type(picture), text.text, text.fill) == (Image, "Find me", None)


def test_an_image_covers_only_the_ink_at_288_dpi():
    (image,) = marks(
        filtered('<feGaussianBlur stdDeviation="1"/>', '<rect x="40" y="40" width="10" height="10"/>')
    )
    assert np.allclose(image.rect, (37, 37, 53, 53), atol=1)
    assert image.bitmap.width == pytest.approx(3 * image.rect.width, rel=0.03)


def test_what_lies_off_the_page_is_not_computed():
    body = '<filter id="f"><feTurbulence baseFrequency=".1"/></filter>'
    body += square("red", 1e6, 'filter="url(#f)"')
    (image,) = marks(body)
    assert image.bitmap.width <= 302


def test_each_size_of_a_reused_element_has_its_own_resolution():
    body = f'<defs><g id="a">{styled("invert()", square("red", 10))}</g></defs><use href="#a"/>'
    small, large = marks(body + '<use href="#a" transform="scale(4)"/>')
    assert (small.bitmap.width, large.bitmap.width) == (30, 120)


def test_a_filter_beyond_the_limit_on_pixels_is_coarser():
    body = filtered("<feFlood/>")
    (image,) = marks(body, limits=Limits(pixels=10_000), warns="less than 144 dpi")
    assert image.bitmap.width * image.bitmap.height <= 10_000


def test_the_filters_of_a_page_grow_coarser_as_they_use_up_their_share_of_the_work():
    body = styled("invert()", square("red", 20)) * 60
    images = marks(body, limits=Limits(work=20_000), warns="less than 144 dpi")
    assert list(dict.fromkeys(image.bitmap.width for image in images)) == pytest.approx([60, 30, 20], abs=1)


def test_filters_are_charged_to_the_budget():
    with budgeted(Limits()) as budget:
        document_of(filtered('<feGaussianBlur stdDeviation="9"/>'))
    assert budget.spent > 300 * 300 * STEPS_PER_FILTERED_PIXEL
