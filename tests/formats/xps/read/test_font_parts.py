"""Text whose font is missing, damaged or incomplete (XPS §9.1.7, §12.1.4)."""

import io

import pypdfium2
import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.fonts import sfnt
from fixedpage.formats.xps.read import read
from fixedpage.model import ReadContext
from fixedpage.model.traversal import placed_nodes
from tests.support.fonts import GLYPH_IDS, box_font
from tests.support.xps import package
from tests.support.xps_input import glyphs, with_font


def zeroed(tag, **options):
    font = box_font(**options)
    offset, length = sfnt.directory(font)[tag]
    return font[:offset] + bytes(length) + font[offset + length :]


def cut():
    font = box_font()
    return font[: sfnt.directory(font)["glyf"][0] + 30]


def runs(data):
    log = Log()
    page = read(io.BytesIO(data), ReadContext(log)).page(0)
    return [leaf.node for leaf in placed_nodes(page.children)], log


BROKEN = {
    "missing": package(glyphs("Hello")),
    "no font": with_font(glyphs("Hello"), font=b"not a font"),
    "cut": with_font(glyphs("Hello"), font=cut()),
    "CFF zeroed": with_font(glyphs("Hello"), font=zeroed("CFF ", cff=True)),
    **{
        f"{tag} zeroed": with_font(glyphs("Hello"), font=zeroed(tag))
        for tag in ("glyf", "loca", "cmap", "hmtx")
    },
}


@pytest.mark.parametrize("data", BROKEN.values(), ids=BROKEN)
def test_a_stand_in_shows_the_text(data):
    out = io.BytesIO()
    (warning,) = fixedpage.convert(data, out, to="pdf").warnings
    assert warning.damage
    assert "box.ttf" in warning.message
    page = pypdfium2.PdfDocument(out.getvalue())[0]
    assert page.get_textpage().get_text_range() == "Hello"
    # Five letters of Arial's metrics are 2.278 em wide.
    left, _, right, _ = (
        page.render(scale=4 / 3).to_pil().convert("L").point(lambda gray: gray < 128).getbbox()
    )
    assert (left, right) == pytest.approx((1, 45), abs=1.5)


def test_a_stand_in_keeps_the_advances_and_spells_out_clusters():
    (run,), _ = runs(package(glyphs("afib", more='Indices="900,100;(2:1)901,80;902"')))
    assert run.ids == [run.font.glyphs[letter] for letter in "afib"]
    assert run.advances[:3] == pytest.approx([1.0, 0.4, 0.4])


def test_a_stand_in_runs_from_right_to_left():
    (run,), _ = runs(package(glyphs("אבג", x=90, more='BidiLevel="1" Indices="5,50;6,50;7,50"')))
    assert (run.text, list(run.texts)) == ("אבג", ["ג", "ב", "א"])
    assert 55 < run.x < 65


def test_what_the_first_stand_in_lacks_comes_from_another():
    found, _ = runs(package(glyphs("a✂b")))
    assert [run.text for run in found] == ["a", "✂", "b"]
    assert all(run.font.outline(run.ids[0]).verbs for run in found)
    assert found[0].x < found[1].x < found[2].x


def test_letters_that_a_font_lacks_are_noted_and_drawn_as_the_missing_glyph():
    (first, _), log = runs(with_font(glyphs("aéb ñ") + glyphs("ü")))
    assert list(first.ids) == [GLYPH_IDS["a"], 0, GLYPH_IDS["b"], GLYPH_IDS[" "], 0]
    assert log.entries == []
    assert ["'éñü'" in note.message for note in log.notes] == [True]


@pytest.mark.parametrize(
    "markup",
    [glyphs("a\u00a0b\u200b"), glyphs("é", more='Indices="0"'), glyphs("é", fill="")],
    ids=["spaces", "asked for", "invisible"],
)
def test_nothing_is_said_where_no_letter_is_lost(markup):
    _, log = runs(with_font(markup))
    assert log.entries + log.notes == []


def test_a_wrong_checksum_alone_is_no_damage():
    font = box_font()
    at = font.index(b"glyf") + 4
    (run,), log = runs(with_font(glyphs("a"), font=font[:at] + bytes(4) + font[at + 4 :]))
    assert (run.font.family, log.entries) == ("Box", [])
