"""From what documents and fonts say of glyphs to what people search for."""

import struct

import pytest
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString

from fixedpage.fonts import Font, gsub
from fixedpage.fonts.cmap import write_cmap
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.sfnt import read_tables, write_sfnt
from fixedpage.fonts.true_text import UNKNOWN, true_texts
from tests.support.fonts import GLYPH_IDS, box_font, opened, saved

A, SPACE, LIGATURE = GLYPH_IDS["a"], GLYPH_IDS[" "], GLYPH_IDS["\ufb01"]
NO_NAMES = struct.pack(">I28x", 0x30000)


def with_cmap(data, cmap, *, symbol=False, names=False):
    tables = read_tables(data) | {"cmap": write_cmap(cmap, symbol=symbol)}
    return Font.load(write_sfnt(tables if names else tables | {"post": NO_NAMES}))


def of_letters(letters):
    return {ord(letter): GLYPH_IDS[letter] for letter in letters}


def recovered(font, *ids):
    return list(true_texts(font, ids, UNKNOWN * len(ids)))


@pytest.mark.parametrize(
    ("family", "text", "expected"),
    [
        ("Symbol", "\uf06d", "μ"),
        ("SymbolMT", "W", "Ω"),
        ("Symbol", "\uf0b4", "×"),
        ("Symbol", "\uf8eb", "⎛"),
        ("Symbola", "W", "W"),
        ("Wingdings", "\x9f", "•"),
        ("Wingdings", "Ÿ", "•"),
        ("Wingdings", "q", "❑"),
        ("Wingdings", "\uf0fc", "✓"),
        ("Wingdings 2", "R", "☑"),
        ("Wingdings 3", "\uf070", "▲"),
        ("Webdings", "a", "✔"),
        ("ZapfDingbats", "4", "✔"),
        ("Box", "\uf0b7", "•"),
        ("Box", "\ufefc", "لا"),
        ("Box", "\ufb03", "ffi"),
        ("Box", "\xad", "-"),
        ("Box", "a\xad", "a"),
        ("Box", "\xa0", " "),
        ("Box", "\u200e", ""),
        ("Box", "\ue000", "\ue000"),
        ("Box", "²", "²"),
    ],
)
def test_text_becomes_what_it_shows_and_then_stays(family, text, expected):
    font = with_cmap(box_font(family=family), {})
    assert list(true_texts(font, [A], [text])) == [expected]
    assert list(true_texts(font, [A], [expected])) == [expected]


def test_a_soft_hyphen_that_is_not_drawn_is_nothing():
    assert true_texts(Font.load(box_font()), [A, SPACE], "a\xad") == ["a", ""]


def test_ordinary_text_is_not_even_copied():
    text = "aé中"
    assert true_texts(Font.load(box_font()), [A] * 3, text) is text


def test_a_sign_of_latin_1_is_a_code_only_if_the_cmap_says_so():
    font = with_cmap(box_font(family="Symbol"), {0xF0B4: A, 0xF0D7: A + 1}, symbol=True)
    assert true_texts(font, [A, A + 1], "××") == ["×", "⋅"]
    assert recovered(font, A) == ["×"]


def test_the_codes_that_a_printer_gave_are_not_text():
    font = with_cmap(box_font(), {0xF0B7: A, 0xF0B8: A + 1}, symbol=True)
    assert true_texts(font, [A, A + 1], "\uf0b7\uf0b8") == ["", ""]


def test_the_cmap_and_ligatures_name_glyphs():
    font = with_cmap(box_font(), of_letters("afi"))
    assert recovered(font, A, SPACE, LIGATURE, A + 1) == ["a", " ", "fi", UNKNOWN]


@pytest.mark.parametrize("cff", [False, True])
def test_names_name_glyphs(cff):
    assert recovered(with_cmap(box_font(cff=cff), {}, names=True), A, LIGATURE) == ["a", "fi"]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("sub a by X;", "a"),
        ("sub a from [Y X];", "a"),
        ("sub a by X; sub A by X;", "A"),
        ("sub a by X; sub b by X;", ""),
        ("lookup one { sub a by Y; } one; lookup two useExtension { sub Y b by X; } two;", "ab"),
    ],
)
def test_substitutions_name_glyphs_unless_they_disagree(rules, expected):
    source = opened(box_font())
    addOpenTypeFeaturesFromString(source, f"feature salt {{ {rules} }} salt;")
    assert recovered(with_cmap(saved(source), of_letters("Aab")), GLYPH_IDS["X"]) == [expected]


def test_letters_that_share_a_glyph_go_by_their_neighbours():
    font = with_cmap(box_font(), {ord("a"): A, 0x430: A, ord("c"): A + 1, ord("ж"): A + 2})
    assert [recovered(font, A, other)[0] for other in (A, A + 1, A + 2)] == ["", "a", "\u0430"]


@pytest.mark.parametrize("first", [1, 0x20, 0x21, 0x41, 0x61])
def test_a_cmap_that_numbers_glyphs_as_they_come_is_not_believed(first):
    sans = builtin_font("sans")
    ids = [sans.glyphs[letter] for letter in dict.fromkeys("Paying,quickly.for-the'goods")]
    assert not any(recovered(with_cmap(sans.data, dict(enumerate(ids, first))), *ids))


@pytest.mark.parametrize("family", ["sans", "serif", "mono"])
def test_a_true_cmap_is_believed(family):
    font, text = builtin_font(family), "".join(map(chr, range(0x20, 0x7F)))
    assert "".join(recovered(font, *(font.glyphs[letter] for letter in text))) == text


def test_a_gsub_table_that_repeats_itself_is_given_up():
    lookup_list = struct.pack(">H", 9000) + struct.pack(">H", 18002) * 9000
    lookup = struct.pack(">4H", 1, 0, 1, 8) + struct.pack(">8H", 1, 6, 1, 2, 1, 0, 65535, 0)
    assert gsub.substitutions(struct.pack(">I3H", 0x10000, 0, 0, 10) + lookup_list + lookup) == []
