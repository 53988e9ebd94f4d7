"""From glyphs to words and lines."""

from dataclasses import replace

import pytest

from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Group, Path, Semantics, Tile
from fixedpage.textlayout.layout import page_layout
from tests.support import pdf
from tests.support.text import column, layout, run, text


def test_a_word_has_its_box_font_and_size():
    _, word = layout(run("one two")).words
    assert (word.text, word.font, word.size) == ("two", "Box-Regular", 10)
    assert word.box == pytest.approx((70, 92, 85, 102))


def test_size_and_box_are_as_they_appear_on_the_page():
    (word,) = layout(Group([run("ab", 10, 20)], Matrix(2, 0, 0, 2, 5, 0))).words
    assert (word.size, *word.box) == pytest.approx((20, 25, 24, 45, 44))


@pytest.mark.parametrize(
    ("x", "expected"), [(64, "onetwo"), (66, "onetwo"), (68, "one two"), (95, "one\ttwo")]
)
def test_a_gap_is_nothing_a_space_or_a_tab(x, expected):
    assert text(run("two", x), run("one")) == expected


def test_a_long_advance_is_a_space():
    assert text(replace(run("onetwo"), advances=[0.5, 0.5, 0.8, 0.5, 0.5, 0.5])) == "one two"


@pytest.mark.parametrize("tracking", [0.13, 0.14, 0.15, 0.4])
def test_spaced_out_letters_are_words(tracking):
    assert text(run("wide text", tracking=tracking)) == "wide text"


def test_kerning_does_not_break_spaced_out_letters():
    glyphs = run("automatic")
    assert (
        text(replace(glyphs, advances=[0.63, 0.65, 0.63, 0.55, 0.63, 0.65, 0.63, 0.63, 0.5])) == "automatic"
    )


def test_spaced_out_letters_that_are_each_a_run_are_words():
    assert text(*(run(letter, 50 + 8 * at) for at, letter in enumerate("wide text"))) == "wide text"


def test_spaced_out_digits_are_numbers_of_their_own():
    assert text(run("12345", tracking=0.4)) == "1 2 3 4 5"


def test_ligatures_are_their_letters():
    assert text(run(["o", "ffi", "c", "e", " ", "\ufb01", "t"])) == "office fit"


def test_a_cluster_of_several_glyphs_is_read_once():
    assert text(run(["é", "", "t", "é"])) == "été"


def test_an_accent_printed_over_a_letter_joins_it():
    assert text(run("cafe"), run("´", 65)) == "café"


@pytest.mark.parametrize(
    ("family", "shown", "expected"), [("Symbol", "\uf061\uf062", "αβ"), ("Wingdings", "\uf0fc", "✓")]
)
def test_the_codes_of_symbol_fonts_are_what_they_show(family, shown, expected):
    assert text(run(shown, family=family)) == expected


def test_control_characters_are_dropped():
    assert text(run(["a\x1b", "b\u202e", "c\ud800"])) == "abc\ufffd"


@pytest.mark.parametrize("shift", [(0, 0), (0.3, 0), (0.3, 0.3), (-1, 1)])
def test_overprinted_text_is_read_once(shift):
    assert text(run("bold text"), run("bold text", 50 + shift[0], 100 + shift[1])) == "bold text"


def test_part_of_a_word_overprinted_is_read_once():
    assert text(run("undone"), run("do", 60.3)) == "undone"


def test_a_double_letter_is_no_overprint():
    assert text(*(run(letter, 50 + 5 * at) for at, letter in enumerate("hall"))) == "hall"


def test_scripts_stay_on_their_line():
    assert text(run("H"), run("2", 55, 102, 6), run("O is x", 58), run("n", 88, 96, 6)) == "H2O is xn"


def test_an_exponent_does_not_make_another_number():
    assert text(run("10"), run("3", 60, 96, 6)) == "10³"


def test_a_long_superscript_does_not_end_the_paragraph():
    lines = column(["the first line of it", "and"])
    assert text(*lines, run("superscript", 65, 108, 6.5)) == "the first line of it\nandsuperscript"


@pytest.mark.parametrize("first", [True, False])
def test_a_dropped_capital_begins_the_first_line(first):
    capital, lines = run("E ", 30, 124, 40), column(["uro is here", "and here too", "and here last"], 51)
    nodes = [capital, *lines] if first else [*lines, capital]
    assert text(*nodes) == "Euro is here\nand here too\nand here last"


def test_a_large_number_begins_the_line_at_its_top():
    assert text(run("00 Lunch", 76, 90), run("12", 50, 100, 25)) == "12 00 Lunch"


def test_chinese_gets_no_spaces_from_justification():
    assert text(*(run(each, 50 + 8.5 * at) for at, each in enumerate("中文没有空格"))) == "中文没有空格"


@pytest.mark.parametrize(("gap", "expected"), [(2.5, "中文API"), (3, "中文 API")])
def test_a_quarter_em_beside_chinese_is_no_space(gap, expected):
    assert text(run("中文"), run("API", 60 + gap)) == expected


@pytest.mark.parametrize(
    ("seen", "read"),
    [
        ("םלוע םולש", "שלום עולם"),
        ("םלוע 123 םולש", "שלום 123 עולם"),
        ("םולש םלוע big cat םולש", "שלום big cat עולם שלום"),
        ("he said םלוע םולש to them", "he said שלום עולם to them"),
        ("(םלוע) םולש", "שלום (עולם)"),
        (".1,234.5 םולש", "שלום 1,234.5."),
        ("\ufe8f\ufe8e\ufe91", "باب"),
    ],
)
def test_right_to_left_text_comes_in_logical_order(seen, read):
    assert text(run(seen)) == read


def test_the_letters_of_a_right_to_left_ligature_keep_their_order():
    assert text(run(["م", "لا", "س"], rtl=True)) == "سلام"


def test_right_to_left_runs_are_read_from_the_right():
    (line,) = layout(run("םלוע", 50, rtl=True), run("םולש", 75, rtl=True)).lines
    assert line.rtl
    assert [(word.text, word.box.x0) for word in line.words] == [("שלום", 75), ("עולם", 50)]


def test_hebrew_that_is_set_from_the_left_is_read_as_it_is_spelled():
    assert text(*column(["שלום עולם", "אני יכול"])) == "שלום עולם\nאני יכול"


def test_a_right_to_left_number_and_its_item_have_no_tab():
    assert text(run("םולש", 50), run(".1", 100)) == "1. שלום"


@pytest.mark.parametrize("angle", [90, 180, 270, 30, 315])
def test_turned_text_reads_along_its_baselines(angle):
    turned = Matrix.rotation(angle).then(Matrix.translation(300, 300))
    result = layout(Group(column(["first line", "second line"], 0, 0), turned))
    assert [(line.text, line.angle) for line in result.lines] == [
        ("first line", angle),
        ("second line", angle),
    ]


def test_upright_characters_in_columns_are_read_down_and_from_the_right():
    left, right = column("日本語", 50, leading=10), column("あいうえ", 65, leading=10)
    assert text(*left, *right) == "あいうえ\n日本語"


def test_text_along_a_curve_is_one_line():
    letters = [
        Group([run(letter, 0, -100)], Matrix.rotation(3 * at).then(Matrix.translation(300, 300)))
        for at, letter in enumerate("curving")
    ]
    assert text(*letters) == "curving"


def test_text_off_the_page_clipped_away_or_on_a_hidden_layer_is_left_out():
    clipped = Group([run("shown hidden")], clip=Geometry.rectangle(Rect(0, 0, 77, 200)))
    layer = Group([run("layer", y=200)], semantics=Semantics(hidden=True))
    assert text(run("off", 700), clipped, layer) == "shown"


def test_the_value_of_a_form_field_is_read_where_it_shows():
    field = "/Subtype/Widget/FT/Tx/T(a)/V(Ada)/DA(/Helv 10 Tf 0 g)/Rect[42 45 90 61]"
    data = pdf.pdf("BT/F 10 Tf 10 50 Td(Name:)Tj ET", pdf.HELVETICA, page=f"/Annots[<<{field}>>]")
    assert page_layout(pdf.opened(data), 0).text == "Name: Ada\n"


def test_the_invisible_text_of_a_scan_is_read():
    assert text(run("scanned", fill=None)) == "scanned"


@pytest.mark.parametrize(("step", "expected"), [(None, "brush"), ((100, 120), "")])
def test_text_in_a_brush_is_read_unless_it_repeats(step, expected):
    tile = Tile([run("brush")], Rect(0, 0, 100, 120), step=step)
    assert text(Path(Geometry.rectangle(Rect(0, 0, 400, 400)), tile)) == expected


def test_actual_text_replaces_what_is_shown():
    assert text(run("Dru"), Group([run("k-", 65)], semantics=Semantics(actual_text="c"))) == "Druc"


@pytest.mark.parametrize("matrix", [Matrix(0, 0, 0, 0), Matrix(1, 1, 1, 1), Matrix.scaling(1e300)])
def test_text_without_a_visible_size_is_left_out(matrix):
    assert text(Group([run("none")], matrix)) == ""
