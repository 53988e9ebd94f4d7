"""XPS §9.1.7 and §12.1, in the box font: "A" at size 20 is a square of 16, and advances 20."""

import io

import pypdfium2
import pytest
from fontTools.ttLib import TTCollection

from tests.support.fonts import box_font, opened
from tests.support.xps import package
from tests.support.xps_input import BLACK, GRAY, WHITE, assert_drawn, converted, damage_of, glyphs, with_font

TWO = {(8, 12): BLACK, (18, 12): WHITE, (28, 12): BLACK, (48, 12): WHITE}


def pdf_text(markup):
    return pypdfium2.PdfDocument(converted(with_font(markup)))[0].get_textpage().get_text_range()


@pytest.mark.parametrize("options", [{}, {"cff": True}, {"symbol": True}], ids=["TrueType", "CFF", "symbol"])
def test_characters_are_looked_up(options):
    assert_drawn(glyphs("AB"), TWO, font=box_font(**options))


def test_a_font_needs_no_cmap_name_or_post():
    assert_drawn(glyphs("AB", more='Indices="2;3"'), TWO, font=box_font(without=("cmap", "name", "post")))


@pytest.mark.parametrize(
    "guid", ["0F1E2D3C-4B5A-6978-8796-A5B4C3D2E1F0", "0a9a84f2-0000-0000-e84c-000000000000"]
)
def test_obfuscated_font(guid):
    key, font = bytes.fromhex(guid.replace("-", ""))[::-1] * 2, box_font()
    masked = bytes(a ^ b for a, b in zip(font[:32], key, strict=True)) + font[32:]
    markup = glyphs("AB").replace("/box.ttf", f"/{guid}.odttf")
    assert_drawn(package(markup, parts={f"/{guid}.odttf": masked}), TWO)


def test_a_fragment_picks_a_face_of_a_collection():
    collection, file = TTCollection(), io.BytesIO()
    collection.fonts = [opened(box_font()), opened(box_font())]
    collection.fonts[0]["hmtx"]["A"] = (3000, 0)
    collection.save(file)
    assert_drawn(glyphs("AB").replace("box.ttf", "box.ttf#1"), TWO, font=file.getvalue())


def test_indices_give_advances_and_offsets():
    markup = glyphs("AAA", y=50, more='Indices=",200;,-100,0,100;,,50,-100"')
    assert_drawn(markup, {(8, 42): BLACK, (48, 22): BLACK, (48, 42): WHITE, (38, 62): BLACK})


def test_an_odd_bidi_level_runs_leftwards():
    markup = glyphs("Aa", x=100, more='BidiLevel="1" Indices=",200"')
    assert_drawn(markup, {(88, 6): BLACK, (98, 12): WHITE, (53, 15): BLACK, (53, 6): WHITE, (70, 15): WHITE})


def test_sideways_glyphs_are_centred_on_the_baseline():
    """The top of "A" is at the origin, and its advance width spans y = 30 to 70."""
    markup = glyphs("AA", x=10, y=50, size=40, more='IsSideways="true"')
    assert_drawn(
        markup, {(12, 68): BLACK, (40, 40): BLACK, (25, 35): WHITE, (46, 50): WHITE, (52, 50): BLACK}
    )


def test_italic_simulation_leans_by_20_degrees():
    markup = glyphs("A", y=90, size=80, more='StyleSimulations="ItalicSimulation"')
    assert_drawn(markup, {(18, 30): WHITE, (26, 30): BLACK, (82, 30): BLACK, (70, 88): WHITE})


@pytest.mark.parametrize(("color", "ink"), [("#000000", BLACK), ("#80000000", GRAY)])
def test_bold_simulation_widens_outline_and_advance(color, ink):
    """At size 400 the outline grows by 4 all round, and the advance of a space from 100 to 108."""
    markup = glyphs(
        " A", x=-58, y=50, size=400, more='StyleSimulations="BoldSimulation"', fill=f'Fill="{color}"'
    )
    assert_drawn(markup, {(44, 20): WHITE, (52, 20): ink, (70, 20): ink, (70, 56): WHITE})


def test_text_takes_any_brush():
    brush = (
        '<Glyphs.Fill><VisualBrush ViewboxUnits="Absolute" ViewportUnits="Absolute" Viewbox="0,0,1,1" '
        'Viewport="0,0,40,100"><VisualBrush.Visual><Path Fill="#000000" Data="M0,0H1V1H0Z"/>'
        "</VisualBrush.Visual></VisualBrush></Glyphs.Fill>"
    )
    markup = glyphs("A", y=90, size=100, fill="").replace("/>", f">{brush}</Glyphs>")
    assert_drawn(markup, {(20, 50): BLACK, (60, 50): WHITE, (20, 95): WHITE})
    assert pdf_text(markup) == "A"


@pytest.mark.parametrize(
    ("text", "indices", "expected"),
    [
        ("fix", "(2:1)69", "fix"),
        ("{}{x", "2;3", "{x"),
        ("\U0001d400B", "(2:1)2;3", "\U0001d400B"),
        ("éB", "(1:2)32;54;3", "éB"),
        ("XY", "2;2", "XY"),
    ],
    ids=["ligature", "escape", "surrogates", "two glyphs", "one glyph, two meanings"],
)
def test_pdf_text_comes_from_the_unicode_string(text, indices, expected):
    assert pdf_text(glyphs(text, size=10, more=f'Indices="{indices}"')) == expected


def test_a_glyph_that_the_font_lacks_is_damage():
    [warning], image = damage_of(with_font(glyphs("AB", more='Indices="999,100"')))
    assert warning.damage
    assert "no glyph 999" in warning.message
    assert image.getpixel((28, 12)) == (0, 0, 0)
