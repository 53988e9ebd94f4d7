import pytest

from fixedpage.fonts import Font
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.shaping import itemize, shape
from tests.support.fonts import GLYPH_IDS, box_font

BOX = Font.load(box_font())


def ids(text):
    return [GLYPH_IDS[character] for character in text]


def test_ligatures_and_kerning():
    shaped = shape(BOX, "fiAV")
    assert (shaped.ids, shaped.texts) == (ids("\ufb01AV"), ["fi", "A", "V"])
    assert shaped.advances == [0.9, 0.9, 1]
    assert shape(BOX, "fiAV", features={"liga": 0, "kern": 0}).advances == [0.5, 0.5, 1, 1]


def test_right_to_left_text_comes_in_visual_order():
    shaped = shape(BOX, "אבג", rtl=True)
    assert (shaped.ids, shaped.texts) == (ids("גבא"), ["ג", "ב", "א"])


def test_the_first_glyph_of_a_cluster_has_its_text():
    assert shape(builtin_font("sans"), "\u200eq\u0301x").texts == ["\u200eq\u0301", "", "x"]


def test_vertical_text_is_centred_and_advances_down():
    shaped = shape(BOX, "A", vertical=True)
    assert (shaped.advances, shaped.offsets[0][0]) == ([1], -0.5)


def test_a_symbol_font_is_shaped():
    assert shape(Font.load(box_font(symbol=True)), "A\uf042").ids == ids("AB")


@pytest.mark.parametrize("text", ["", "\u200d"])
def test_nothing_to_draw(text):
    assert shape(BOX, text) == ([], [], [], [])


def pieces(text, **options):
    return [
        (text[i.start : i.end], i.font.family, i.level, i.script) for i in itemize(text, [BOX], **options)
    ]


def test_items_come_in_visual_order():
    assert pieces("אב ab", rtl=True) == [("ab", "Box", 2, "Latn"), ("אב ", "Box", 1, "Hebr")]
    assert pieces("") == []


def test_fallback_keeps_a_mark_with_its_base():
    assert [piece[:2] for piece in pieces("ae\u0301b")] == [
        ("a", "Box"),
        ("e\u0301", "Liberation Sans"),
        ("b", "Box"),
    ]


def test_a_character_that_no_font_has_stays_in_the_first():
    assert pieces("1中") == [("1中", "Box", 0, "Hani")]
