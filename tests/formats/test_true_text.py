"""Every output has the text that `fixedpage text` gives."""

import io

import pytest

import fixedpage
from tests.support.fonts import GLYPH_IDS, box_font
from tests.support.xps_input import converted, glyphs, with_font


def indices(letters):
    return 'Indices="{}"'.format(";".join(str(GLYPH_IDS[letter]) for letter in letters))


def text_of(data):
    with fixedpage.open(data) as document:
        return document[0].text().strip()


@pytest.mark.parametrize("to", ["pdf", "svg", "mars"])
@pytest.mark.parametrize(
    ("markup", "font", "expected"),
    [
        (glyphs("", more=indices("pro\ufb01t 1")), box_font(), "profit 1"),
        (glyphs("a", more=indices("ab")), box_font(), "ab"),
        (glyphs("x", more=indices("ab")), box_font(), "x"),
        (glyphs("1&#xad;2", more=indices("1a2")), box_font(), "1-2"),
        (glyphs("a&#xf062;"), box_font(family="Symbol", symbol=True), "αβ"),
    ],
    ids=["no text", "too little text", "unmarked cluster", "soft hyphen", "symbol"],
)
def test_outputs_agree(markup, font, expected, to):
    data = with_font(markup, font=font)
    assert text_of(data) == text_of(converted(data, to)) == expected


def test_the_viewer_has_the_true_text():
    assert "profit" in converted(with_font(glyphs("", more=indices("pro\ufb01t"))), "html").decode()


@pytest.mark.parametrize("to", ["pdf", "svg", "html", "mars"])
def test_glyphs_of_unknown_meaning_get_a_note(to):
    font = box_font(without=("cmap", "post"))
    data = with_font(glyphs("", more=indices("ab")), font=font)
    report = fixedpage.convert(data, io.BytesIO(), to=to, strict=True)
    assert any("Box-Regular" in note.message and "--ocr" in note.message for note in report.notes)
