import pickle

import pytest

from fixedpage.fonts import FontDescriptor, Style, traits
from fixedpage.fonts.matching import builtin_font, postscript_font
from fixedpage.fonts.standard14 import standard_encoding, standard_font, standard_widths
from fixedpage.fonts.substitute import missing_characters, substitute
from fixedpage.fonts.traits import Character
from tests.support import outside
from tests.support.fonts import box_font


def test_glyphs_have_the_given_ids_and_widths(font_folder):
    (font_folder / "box.ttf").write_bytes(box_font())
    characters = {1: Character("A", 0.50025), 7: Character("a", 0.9, "a"), 9: Character("aa", 1)}
    descriptor = FontDescriptor("Box", characters=characters)
    font = pickle.loads(pickle.dumps(substitute(descriptor)))
    assert (font.descriptor, font.glyphs["a"], font.glyph_name(7)) == (descriptor, 7, "a")
    assert [font.advances[glyph] for glyph in (1, 7)] == [0.50025, 0.9]
    assert font.outline(1).bounds() == pytest.approx((0, 0, 0.4002, 0.8), abs=1e-4)
    assert [font.outline(glyph).bounds() for glyph in (7, 9)] == [(0, 0, 0.4, 0.5), (0, 0, 0.9, 0.5)]


def test_a_missing_italic_is_slanted(font_folder):
    (font_folder / "box.ttf").write_bytes(box_font())
    font = substitute(FontDescriptor("Box-Italic", characters={1: Character("A", 1)}))
    assert font.outline(1).bounds().x1 == pytest.approx(0.97, abs=0.001)


@pytest.mark.parametrize(
    ("known", "character", "family", "style", "drawn"),
    [
        (
            {"name": "Unknown", "flags": traits.SERIF, "weight": 700},
            Character("g", 1),
            "serif",
            Style(700),
            "g",
        ),
        ({"name": "Unknown", "flags": traits.FIXED_PITCH}, Character("g", 1), "mono", Style(), "g"),
        ({"name": "Arial,Italic"}, Character("", 1, "eacute"), "sans", Style(italic=True), "é"),
        ({"name": "Symbol"}, Character("", 1, "alpha"), "symbol", Style(), "α"),
        ({"name": "SymbolMT"}, Character("\uf0b7", 1), "symbol", Style(), "•"),
        ({"name": "ZapfDingbats"}, Character("4", 1), "dingbats", Style(), "✔"),
    ],
)
def test_the_nearest_built_in_glyph_is_drawn(known, character, family, style, drawn):
    model = builtin_font(family, style)
    outline = substitute(FontDescriptor(**known, characters={1: character})).outline(1)
    assert outline.bounds() == pytest.approx(model.outline(model.glyphs[drawn]).bounds(), abs=1e-4)


def test_characters_without_an_outline_are_reported():
    characters = {
        1: Character(" ", 1),
        2: Character("中", 1),
        3: Character("a", 1),
        4: Character("", 1, "g77"),
    }
    font = substitute(FontDescriptor("SimSun", characters=characters))
    assert missing_characters(font, range(9)) == [2, 4]


def test_descriptors_tell_substitutes_apart():
    assert substitute(FontDescriptor("F", stem_v=70)) != substitute(FontDescriptor("F", stem_v=71))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Times-Roman", "Times-Roman"),
        ("Arial,BoldItalic", "Helvetica-BoldOblique"),
        ("TimesNewRomanPS-ItalicMT", "Times-Italic"),
        ("Courier New", "Courier"),
        ("ArialNarrow", None),
    ],
)
def test_standard_names(name, expected):
    assert standard_font(name) == expected


@pytest.mark.parametrize(
    ("name", "clone"),
    [
        ("Helvetica", "NimbusSans-Regular"),
        ("Helvetica-BoldOblique", "NimbusSans-BoldItalic"),
        ("Times-Roman", "NimbusRoman-Regular"),
        ("Times-BoldItalic", "NimbusRoman-BoldItalic"),
        ("Courier-Bold", "NimbusMonoPS-Bold"),
        ("Symbol", "StandardSymbolsPS"),
        ("ZapfDingbats", "D050000L"),
    ],
)
def test_standard_widths_and_encodings_agree_with_urws_clones(name, clone):
    text = outside.system_path(f"/usr/share/fonts/type1/urw-base35/{clone}.afm").read_text()
    rows = [line.split() for line in text.splitlines() if line.startswith("C ")]
    assert standard_encoding(name) == {
        int(row[1]): row[7] for row in rows if row[1] != "-1" and row[7] != "apple"
    }
    names = {*standard_encoding(name).values(), "divide", "plusminus", "mu", "Euro"} - {"fraction"}
    expected = {row[7]: int(row[4]) / 1000 for row in rows if row[7] in names}
    assert {key: standard_widths(name)[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("Helvetica-Bold", "R", postscript_font("sans", Style(700))),
        ("Times-Italic", "g", postscript_font("serif", Style(italic=True))),
        ("Courier", "R", postscript_font("mono")),
        ("Times-Roman", "א", builtin_font("serif")),
        ("Arial,Bold", "R", builtin_font("sans", Style(700))),
        ("CourierNewPSMT", "R", builtin_font("mono")),
    ],
)
def test_the_postscript_families_keep_their_shapes(name, text, expected):
    font = substitute(FontDescriptor(name, characters={1: Character(text, 1)}))
    assert font.outline(1).bounds() == pytest.approx(
        expected.outline(expected.glyphs[text]).bounds(), abs=1e-3
    )
