"""What browsers draw beyond SVG 1.1, and the rules in which SVG Tiny 1.2 differs from them."""

import struct

import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from fixedpage.model import Glyphs, Path
from tests.support.drawing import assert_pixels
from tests.support.svg_input import (
    BLUE,
    RED,
    SIZE,
    by_chromium,
    difference,
    document_of,
    drawn,
    fills,
    glyph_places,
    marks,
    opened,
    png_uri,
    square,
    svg,
)

TINY = SIZE + ' version="1.2"'
WHITE = "#ffffff"
GRADIENT = (
    '<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>'
)
TEXT = 'font-family="Liberation Sans" font-size="40"'


def png_with_gamma(gamma):
    info = PngInfo()
    info.add(b"gAMA", struct.pack(">I", round(gamma * 100_000)))
    return png_uri(Image.new("RGB", (2, 2), (128, 64, 200)), pnginfo=info)


LOOKS = {
    **{
        shape: square("red", 80, f'x="10" y="10" stroke="blue" stroke-width="10" style="clip-path: {shape}"')
        for shape in (
            *("circle()", "circle(30% at left 40px) fill-box", "ellipse(40px 20%) view-box"),
            *("inset(5px 20% round 9px)", "polygon(0 0, 100% 20px, 50% 100%)", "path('M9 9H70V50z')"),
        )
    },
    "light-dark": square("none", more='style="fill: light-dark(rgb(0, 128, 0), var(--dark, red))"'),
    "supports": "<style>@supports (color: light-dark(red, blue)) and (not (fill: 3)) {rect {fill: lime}}"
    "@supports (no: such) {rect {fill: red}}</style>" + square("blue"),
    "units": '<rect x="1rem" y="10vh" width="50vmin" height="2rem" font-size="5"/>',
    "linear PNG": f'<image width="100" height="100" href="{png_with_gamma(1.0)}"/>',
    "usual PNG": f'<image width="100" height="100" href="{png_with_gamma(0.45455)}"/>',
    "stroked text": f'{GRADIENT}<text y="60" {TEXT} fill="none" stroke="url(#g)" stroke-width="5">Hit</text>',
    "dots": '<g stroke="green" stroke-width="20">'
    '<path d="M20 20c0 0 0 0 0 0M20 50h0h0" stroke-linecap="square"/>'
    '<path d="M60 20z" stroke-linecap="round"/><path d="M60 60L60 60"/></g>',
    "context gradient": f'{GRADIENT}<defs><g id="a" fill="context-fill"><rect width="40" height="40"/>'
    '<rect x="50" y="-90" width="40" height="40" transform="rotate(90)"/></g></defs>'
    '<use href="#a" fill="url(#g)"/>',
    "blending as an attribute": square("red") + square("lime", 50, 'mix-blend-mode="multiply"'),
    "gradient origin": '<radialGradient id="g" gradientUnits="userSpaceOnUse" gradientTransform="scale(0.5)" '
    'transform-origin="center"><stop stop-color="red"/><stop offset="1"/></radialGradient>'
    + square("url(#g)"),
}


@pytest.fixture(scope="module")
def pictures(browser):
    return dict(zip(LOOKS, by_chromium(browser, list(map(svg, LOOKS.values())), (100, 100)), strict=True))


@pytest.mark.parametrize("name", LOOKS)
def test_draws_like_chromium(name, pictures):
    assert difference(drawn(LOOKS[name]), pictures[name]) < 0.01


def test_the_background_of_the_root_covers_the_page():
    root = SIZE + ' viewBox="0 0 10 20" style="background: #123"'
    assert_pixels(drawn("", root), {(2, 2): "#112233", (97, 97): "#112233"})


def test_a_mask_can_have_a_mask():
    masks = f'<mask id="a">{square("white", 50)}</mask><mask id="b" mask="url(#a)">{square("white")}</mask>'
    assert_pixels(drawn(masks + square("red", more='mask="url(#b)"')), {(20, 20): RED, (70, 70): WHITE})


def test_an_inherited_address_belongs_to_the_file_that_wrote_it(tmp_path):
    wrong = '<solidColor id="c" solid-color="red"/>'
    (tmp_path / "lib.svg").write_text(svg(wrong + '<rect id="r" width="9" height="9"/>'))
    body = '<solidColor id="c" solid-color="blue"/><use href="lib.svg#r" fill="url(#c)"/>'
    assert fills(document_of(body, folder=tmp_path)) == [[BLUE]]


def test_an_entity_may_use_a_prefix_of_the_root():
    doctype = """<!DOCTYPE svg [<!ENTITY e "<use xlink:href='#r'/>">]>"""
    assert fills(opened(doctype + svg(square(RED, more='id="r"') + "&e;"))) == [[RED, RED]]


def test_text_is_kerned_across_spans():
    whole, parts = (
        glyph_places(f'<text y="50" {TEXT}>{text}</text>') for text in ("AVA", "A<tspan>V</tspan>A")
    )
    assert parts == whole
    assert whole[1][1] < 40 * 0.667 - 2


def test_letter_spacing_does_not_move_the_end_of_text():
    body = f'<text x="100" y="50" {TEXT} text-anchor="end" letter-spacing="9">HH</text>'
    assert glyph_places(body)[-1][1] == pytest.approx(100 - 40 * 0.722, abs=0.1)


def test_decoration_reaches_text_from_a_group():
    line, text = marks('<g text-decoration="underline"><text y="50">a</text></g>')
    assert (type(line), type(text)) == (Path, Glyphs)


def test_text_on_the_right_side_of_a_path_runs_backwards():
    body = '<text><textPath path="M10 50H90" side="right">ab</textPath></text>'
    (_, first, _), (_, second, _) = glyph_places(body)
    assert first == pytest.approx(90) and second < first


@pytest.mark.parametrize(("root", "expected"), [(SIZE, BLUE), (TINY, RED)])
def test_tiny_resolves_current_color_where_it_is_declared(root, expected):
    body = '<g color="red" fill="currentColor"><rect color="blue" width="9" height="9"/></g>'
    assert fills(document_of(body, root)) == [[expected]]


@pytest.mark.parametrize(("root", "expected"), [(SIZE, "a b"), (TINY, "ab")])
def test_tiny_removes_line_breaks(root, expected):
    assert marks('<text y="50">a\nb</text>', root)[0].text == expected


def test_a_tbreak_does_not_enlarge_the_line_that_it_ends():
    body = '<textArea line-increment="20">a<tspan line-increment="30"><tbreak/><tbreak/>b</tspan></textArea>'
    assert [(text, y) for text, _, y in glyph_places(body, TINY) if text != " "] == [("a", 20), ("b", 80)]


@pytest.mark.parametrize("text", ["a", "aa"])
@pytest.mark.parametrize(("language", "glyph"), [("en", 1), ("en-GB", 1), ("fr", 2), ("fr-CA", 3), ("", 3)])
def test_a_glyph_of_an_svg_font_is_chosen_by_language(language, glyph, text):
    """SVG 1.1 §20.4: xml:lang must be one of the languages of the glyph, or a prefix of one."""
    glyphs = "".join(
        f'<glyph unicode="a" {more} d="M0 0H9V9z"/>' for more in ('lang="en-GB"', 'lang="de,fr"', "")
    )
    body = f'<font horiz-adv-x="9"><font-face font-family="F"/>{glyphs}</font>'
    (run,) = marks(body + f'<text x="1" y="50" font-family="F" xml:lang="{language}">{text}</text>', TINY)
    assert set(run.ids) == {glyph}


@pytest.mark.parametrize(
    "body",
    [
        square("red", more='opacity="0"'),
        square("transparent"),
        '<text y="9" fill="none">a</text>',
        "<text>&#160;</text>",
    ],
)
def test_what_makes_no_mark_makes_no_page(body):
    assert document_of(body).page_count == 0


def test_a_page_that_is_used_inside_a_group_brings_its_masters(tmp_path):
    """SVG Print §3.9."""
    (tmp_path / "b.svg").write_text(
        svg(f'<pageSet><masterPage>{square(BLUE)}</masterPage><page id="p"/></pageSet>')
    )
    page = '<page><g><use href="b.svg#p" use-master-page="external"/></g></page>'
    body = f"<pageSet><masterPage>{square(RED)}</masterPage>{page}</pageSet>"
    assert fills(document_of(body, folder=tmp_path)) == [[BLUE]]


@pytest.mark.parametrize(("family", "zero"), [("Liberation Sans", 1139), ("Liberation Mono", 1229)])
def test_the_unit_ch_is_the_advance_of_a_zero(family, zero):
    """CSS Values 3 §5.1.1. The advances are those of Arial and Courier New, in 2048ths of an em."""
    body = f'<g font-family="{family}" font-size="20"><text x="3ch" y="50">a</text></g>'
    assert glyph_places(body)[0][1] == pytest.approx(3 * 20 * zero / 2048, abs=0.01)


def test_ch_in_an_inherited_property_is_an_estimate_that_is_reported():
    (run,) = marks('<text y="50" font-size="4ch">a</text>', warns="half an em")
    assert run.size == 4 * 16 / 2


@pytest.mark.parametrize("text", ["a", "much more than the path can hold"])
def test_text_after_a_text_path_goes_on_from_the_end_of_the_path(text):
    """SVG 2 §11.8.3."""
    body = f'<text><textPath path="M10 20L50 50">{text}</textPath>Z</text>'
    assert glyph_places(body)[-1] == ("Z", pytest.approx(50), pytest.approx(50))


@pytest.mark.parametrize(
    ("path", "place", "tip"),
    [
        ("M50 50L50 50L50 90", "start", (50, 70)),
        ("M50 50L50 50L50 90", "mid", (50, 70)),
        ("M50 50H90V90H50Z", "start", (64, 36)),
        ("M50 50H90V90H50V50Z", "end", (64, 36)),
    ],
)
def test_the_direction_of_a_marker(path, place, tip):
    """SVG 2 §9.5.1 for segments without length, and §13.7.4 for the corner that closes a subpath."""
    dot = '<circle cx="20" r="3" fill="red"/>'
    marker = f'<marker id="m" orient="auto" overflow="visible">{dot}</marker>'
    assert_pixels(drawn(marker + f'<path d="{path}" fill="none" marker-{place}="url(#m)"/>'), {tip: RED})


@pytest.mark.parametrize("path", ["M50 50L50 50", "M50 50Z", "M50 50C50 50 50 50 50 50"])
@pytest.mark.parametrize(
    ("cap", "middle", "corner"), [("butt", WHITE, WHITE), ("round", RED, WHITE), ("square", RED, RED)]
)
def test_a_subpath_without_length_is_drawn_as_its_caps(path, cap, middle, corner):
    """SVG Tiny 1.2 §11.4."""
    body = square(WHITE) + f'<path d="{path}" stroke="red" stroke-width="40" stroke-linecap="{cap}"/>'
    assert_pixels(drawn(body, TINY), {(50, 50): middle, (32, 32): corner, (25, 50): WHITE})
