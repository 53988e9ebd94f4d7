import io
from dataclasses import replace

import pytest
from fontTools.ttLib import TTFont
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from fixedpage.color import BLACK
from fixedpage.errors import Log
from fixedpage.fonts import Font
from fixedpage.fonts.matching import builtin_font
from fixedpage.formats.xps.read.glyph_indices import Typesetter
from fixedpage.formats.xps.write.glyphs import glyph_attributes
from fixedpage.model import Glyphs, Group, Semantics
from fixedpage.model.traversal import placed_nodes
from tests.support.drawing import assert_pixels
from tests.support.fonts import box_font
from tests.support.xps_output import document_of, elements, libgxps, mupdf, named, reopened, written

FONT = Font.load(box_font())


def run(texts="AB", font=FONT, **fields):
    ids = list(range(2, 2 + len(texts)))
    return replace(Glyphs(font, 30, 10, 60, ids, [1.0] * len(ids), texts, BLACK), **fields)


def attributes(glyphs):
    return dict(etree.fromstring(f"<a{glyph_attributes(glyphs)}/>").attrib)


def unmasked(name, data):
    """XPS §9.1.7.3."""
    key = bytes.fromhex(name.rpartition("/")[2].partition(".")[0].replace("-", ""))[::-1] * 2
    return bytes(a ^ b for a, b in zip(data, key, strict=False)) + data[32:]


def embedded(data):
    return [unmasked(*part) for part in named(data, ".odttf").items()]


@pytest.mark.parametrize(
    ("glyphs", "indices", "text"),
    [
        (run(), "2,100;3,100", "AB"),
        (run(["ffi", "x"]), "(3:1)2,100;3,100", "ffix"),
        (run(["é", "", "x"]), "(1:2)2,100;3,100;4,100", "éx"),
        (run(["", "a"]), "(1:2)2,100;3,100", "a"),
        (run(["", ""]), "(1:2)2,100;3,100", "\u200b"),
        (run("😀"), "(2:1)2,100", "😀"),
        (run("{<"), "2,100;3,100", "{}{<"),
        (run("\n\0"), "2,100;3,100", " \ufffd"),
        (run(offsets=[(0, 0), (0.1, -0.25)]), "2,100;3,100,10,25", "AB"),
        (run("ABC", advances=[1, -0.4, 1]), "2,100;3,0;4,60,-40", "ABC"),
        (run("ABC", advances=[1 / 3] * 3), "2,33.33;3,33.34;4,33.33", "ABC"),  # M5.6
        (run(["ב", "", "א"], rtl=True), "4,100;(1:2)3,100;2,100", "אב"),
    ],
)
def test_indices(glyphs, indices, text):
    (element,) = elements(written([glyphs]), "Glyphs")
    assert (element.get("Indices"), element.get("UnicodeString")) == (indices, text)


EMS = st.floats(-2, 2)


@given(st.lists(st.tuples(st.integers(1, 69), EMS, EMS, EMS), min_size=1, max_size=30), *[st.booleans()] * 3)
def test_every_glyph_reads_back_in_its_place(glyphs, rtl, sideways, bold):
    ids, advances, across, down = zip(*glyphs, strict=True)
    offsets = list(zip(across, down, strict=True))
    before = run(
        "x" * len(ids), ids=ids, advances=advances, offsets=offsets, rtl=rtl, sideways=sideways, bold=bold
    )
    said = attributes(before)
    read_ids, read_advances, _, read_offsets, shift = Typesetter(FONT).layout(
        said["UnicodeString"],
        said["Indices"],
        pytest.fail,
        rtl="BidiLevel" in said,
        sideways=sideways,
        bold=bold,
    )
    x = float(said["OriginX"]) + shift * before.size
    after = replace(before, x=x, advances=read_advances, offsets=read_offsets)
    assert list(read_ids) == list(ids)
    assert after.origins() == [pytest.approx(origin, abs=0.005) for origin in before.origins()]


@pytest.mark.parametrize("cff", [False, True])
def test_both_kinds_of_outline_show(cff):
    data = written([run(font=Font.load(box_font(cff=cff)))])
    assert_pixels(mupdf(data), {(20, 50): "#000000", (37, 50): "#ffffff", (50, 50): "#000000"})
    assert b"/FontFile" in libgxps(data)


def test_a_font_is_obfuscated_subset_and_written_once():
    font = builtin_font("serif")
    pages = [[run(letter, font, ids=[font.glyphs[letter]])] for letter in "ab"]
    (data,) = embedded(written(document_of(*pages)))
    subset = TTFont(io.BytesIO(data))
    assert set(subset.getBestCmap()) == {ord("a"), ord("b")}
    assert len(data) < len(font.data) / 20


def test_a_font_that_must_not_be_subset_stays_whole():
    data = box_font(fs_type=0x100)
    assert embedded(written([run(font=Font.load(data))])) == [data]


@pytest.mark.parametrize(("fs_type", "count"), [(0, 0), (4, 1), (8, 0)])
def test_a_print_and_preview_font_is_marked(fs_type, count):
    data = written([run(font=Font.load(box_font(fs_type=fs_type)))])
    assert (
        sum(each.get("Type").endswith("/restricted-font") for each in elements(data, "Relationship", ".rels"))
        == count
    )


@pytest.mark.parametrize("fs_type", [2, 0x200])
def test_a_font_that_must_not_be_embedded_becomes_an_image_with_its_text(fs_type):
    log = Log()
    data = written([run(font=Font.load(box_font(fs_type=fs_type)))], log=log)
    assert "licence forbids embedding" in log.entries[0].message
    assert [TTFont(io.BytesIO(each))["OS/2"].fsType for each in embedded(data)] == [0]
    assert "AB" in [each.get("AutomationProperties.Name") for each in elements(data, "Canvas")]
    assert [each.get("UnicodeString") for each in elements(data, "Glyphs")] == ["AB"]
    assert_pixels(mupdf(data), {(20, 50): "#000000", (37, 50): "#ffffff"})


def test_a_font_is_written_once_with_the_glyphs_of_all_pages():
    other = Font.load(box_font(family="Other"))
    data = written(document_of([run("A")], [run("A")], [run("A", other)], [run("AB")]))
    assert len(embedded(data)) == 2
    (leaf,) = placed_nodes(reopened(data).page(3).children)
    assert leaf.node.font.outline(3).verbs


def test_actual_text_replaces_that_of_the_glyphs():
    data = written([Group([run("AB"), run("C")], semantics=Semantics(actual_text="word"))])
    assert [each.get("UnicodeString") for each in elements(data, "Glyphs")] == ["word", "\u200b"]
