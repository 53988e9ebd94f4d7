"""In the box font at size 10 a capital is 10 wide, a small letter 5 and a space 2.5."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fixedpage
from fixedpage import Drawing, Font
from fixedpage.drawing.line_breaking import wrapped
from tests.support.fonts import box_font

BOX = Font(box_font(), 10)


def words(text, font=BOX, x=100, **options):
    drawing, out = Drawing(), io.BytesIO()
    box = drawing.add_page().text(x, 100, text, font, **options)
    drawing.save(out, to="oxps")
    found = fixedpage.open(out.getvalue()).pages[0].words()
    return box, [(word.text, round(word.box[0], 1), round(word.box[2], 1)) for word in found]


@pytest.mark.parametrize(
    ("text", "width"), [("AB c", 27.5), ("AV", 19), ("fi", 9), ("A\nBBB\r\nc", 30), ("", 0), ("a\xadb", 10)]
)
def test_measuring_follows_the_shaped_text(text, width):
    assert BOX.measure(text).width == pytest.approx(width)


def test_lines_are_spaced_by_the_size():
    assert BOX.measure("a\n\nb", line_height=1.5).height == 45
    assert BOX.measure("aa aa aa", width=23) == (0, 0, 22.5, 24)


@pytest.mark.parametrize(
    ("options", "left"),
    [
        ({}, 100),
        ({"align": "center"}, 90),
        ({"align": "right"}, 80),
        ({"align": "center", "width": 50}, 115),
        ({"align": "right", "width": 50}, 130),
    ],
)
def test_alignment(options, left):
    box, found = words("AB", **options)
    assert (box.x, box.right) == (left, left + 20)
    assert found == [("AB", left, left + 20)]


def test_justified_lines_fill_the_width_except_the_last():
    _, found = words("aa bb cc", width=25, align="justify")
    assert found == [("aa", 100, 110), ("bb", 115, 125), ("cc", 100, 110)]


@pytest.mark.parametrize(("valign", "top"), [("top", 100), ("middle", 94), ("bottom", 88), ("baseline", 91)])
def test_vertical_alignment(valign, top):
    assert words("A", valign=valign)[0].y == pytest.approx(top)


def test_right_to_left_text_is_ordered_and_wrapped_from_the_right():
    assert words("אב גד")[1] == [("אב", 116.5, 130.5), ("גד", 100, 114)]
    assert words("אבג דה", width=25, align="right")[1] == [("אבג", 104, 125), ("דה", 111, 125)]


def test_a_style_that_a_font_file_lacks_is_simulated(tmp_path):
    (tmp_path / "box.ttf").write_bytes(box_font())
    assert Font(tmp_path / "box.ttf", 10, bold=True).measure("AB").width == pytest.approx(20.4)
    assert Font(box_font(weight=700), 10, bold=True).measure("AB").width == pytest.approx(20)


def test_families_fall_back_to_the_built_in_fonts():
    assert Font("No Such Family, monospace", 10).measure("iW").width == pytest.approx(12, abs=0.01)
    assert Font(size=10, bold=True).measure("b").width == pytest.approx(
        6.11, abs=0.01
    )  # as in Helvetica-Bold


def test_a_character_that_no_font_has_is_reported(monkeypatch):
    monkeypatch.setenv("FIXEDPAGE_FONT_PATH", "")
    drawing = Drawing()
    drawing.add_page().text(0, 0, "a漢")
    (warning,) = drawing.save(io.BytesIO(), to="pdf").warnings
    assert "U+6F22" in warning.message


def lines(text, width):
    return list(wrapped(text, [float(each not in "\xad\u0301") for each in text], width, 1))


@pytest.mark.parametrize(
    ("text", "width", "expected"),
    [
        ("aa bb  cc", 5, ["aa bb", "cc"]),
        ("  aa bb", 5, ["  aa", "bb"]),
        ("a well-known -5", 7, ["a well-", "known", "-5"]),
        ("a\xa0b c\xa0d", 5, ["a\xa0b", "c\xa0d"]),
        ("aa\xadbb\xadcc", 5, ["aa\xadbb-", "cc"]),
        ("a bbbbbbb c", 3, ["a", "bbb", "bbb", "b c"]),
        ("e\u0301e\u0301", 0.5, ["e\u0301", "e\u0301"]),
        ("日本語。「次」", 3, ["日本", "語。", "「次」"]),
        ("", 3, [""]),
    ],
)
def test_line_breaks(text, width, expected):
    assert lines(text, width) == expected


@given(st.text("ab -日。", max_size=40), st.integers(1, 12))
def test_lines_fit_and_lose_nothing_but_spaces(text, width):
    result = lines(text, width)
    assert "".join(result).replace(" ", "") == text.replace(" ", "")
    assert all(len(line.strip()) <= width for line in result)
