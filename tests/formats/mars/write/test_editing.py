"""What is written can be edited (§3.3): lines, Type 3 fonts, and references that can be moved."""

import io
import re

import pikepdf
import pytest
from lxml import etree

import fixedpage
from fixedpage.color import BLACK, Color
from fixedpage.errors import Log
from fixedpage.fonts import Style
from fixedpage.fonts.from_outlines import build_font
from fixedpage.fonts.matching import builtin_font
from fixedpage.formats.mars.check import check
from fixedpage.geometry import Geometry, Rect
from fixedpage.model import Glyphs, Name
from fixedpage.model.traversal import placed_nodes
from tests.support import mars
from tests.support.drawing import assert_pixels, render

PAGE, SVG = "page/0/pg.svg", "{http://www.w3.org/2000/svg}"
SANS, BOLD = builtin_font("sans"), builtin_font("sans", Style(700))
BOX = Geometry.rectangle(Rect(0.05, 0, 0.45, 0.5))
SPACELESS = build_font("Spaceless", [BOX] * 27, [0.5] * 27, {ord("a") + n: n + 1 for n in range(26)})


def run(text, x=2.0, font=SANS, gap=0.3, fill=BLACK):
    """Each space is only a gap, of so many ems."""
    letters = re.findall(r"(\S)( ?)", text)
    ids = [font.glyphs[letter] for letter, _ in letters]
    advances = [font.advances[id] + gap * len(space) for id, (_, space) in zip(ids, letters, strict=True)]
    return Glyphs(font, 4.0, x, 50.0, ids, advances, [letter for letter, _ in letters], fill)


def after(first, text, **options):
    return run(text, first.x + first.size * (sum(first.advances) + 0.3), **options)


def written(*nodes):
    return mars.unzipped(mars.written(mars.document_of(*nodes)))


def spans(files):
    return [[span.text for span in text] for text in etree.fromstring(files[PAGE]).iter(SVG + "text")]


def words(files, old=b"", new=b""):
    with fixedpage.open(mars.zipped(files | {PAGE: files[PAGE].replace(old, new)}), strict=True) as document:
        return {word.text: word.box for word in document.pages[0].words()}


@pytest.mark.parametrize("font", [SANS, SPACELESS], ids=["with a space", "without"])
def test_a_longer_word_pushes_the_next_along(font):
    files = written(run("the cat sat", font=font))
    assert spans(files) == [["the cat sat"]]
    before, edited = words(files), words(files, b"cat", b"cheetah" if font is SANS else b"catches")
    assert list(before) == ["the", "cat", "sat"]
    (_, longer, last) = edited.values()
    assert longer.x1 + 0.5 < last.x0 < longer.x1 + 2
    assert last.x0 > before["sat"].x0 + 5


def test_gaps_stay_gaps_where_the_font_has_no_space():
    before = run("the cat sat", font=SPACELESS)
    (leaf,) = placed_nodes(mars.opened(mars.zipped(written(before))).page(0).children)
    assert leaf.node.ids == before.ids
    assert leaf.node.advances == pytest.approx(before.advances, abs=1e-3)


def test_runs_of_one_line_are_joined_and_other_styles_follow():
    second = after(first := run("the"), "cat")
    third = after(second, "sat", font=BOLD)
    files = written(first, second, third, after(third, "here", fill=Color((1.0, 0.0, 0.0))))
    assert spans(files) == [["the cat ", "sat ", "here"]]
    before, edited = words(files), words(files, b"cat", b"cheetah")
    assert before["sat"].x0 == pytest.approx(third.x, abs=0.01)
    assert edited["sat"].x0 > edited["cheetah"].x1
    assert edited["here"].x0 - edited["sat"].x0 == pytest.approx(before["here"].x0 - third.x, abs=0.2)


def test_a_column_stays_where_it_is():
    files = written(run("cat sat", gap=8))
    assert spans(files) == [["cat", "sat"]]
    assert words(files, b">cat", b">catcat")["sat"] == words(files)["sat"]


def test_spaced_out_letters_get_no_spaces():
    assert spans(written(run("T I T L E", gap=0.2))) == [["TITLE"]]


def test_a_glyph_of_unknown_meaning_gets_no_letter():
    unknown = Glyphs(SPACELESS, 4.0, 2.0, 50.0, [1, 2], [0.9, 0.5], ["", ""], BLACK)
    assert spans(mars.unzipped(mars.written(mars.document_of(unknown), log=Log()))) == [[None]]


def converted(data, to):
    out = io.BytesIO()
    fixedpage.convert(data, out, to=to, strict=True)
    return out.getvalue()


def pdf_with(content, font):
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(100, 100))
    page.Contents, page.Resources = pdf.make_stream(content), {"/Font": {"/F": font(pdf)}}
    pdf.save(out := io.BytesIO())
    return out.getvalue()


def type_3(pdf):
    font = pikepdf.Object.parse(
        b"<</Type/Font/Subtype/Type3/FontMatrix[.01 0 0 .01 0 0]/FontBBox[0 0 50 100]/FirstChar 97"
        b"/LastChar 99/Widths[50 50 50]/Encoding<</Differences[97/a/b/c]>>>>"
    )
    font.CharProcs = {
        "/a": pdf.make_stream(b"50 0 0 0 50 50 d1 0 0 50 50 re f"),
        "/b": pdf.make_stream(b"50 0 0 0 50 99 d1 50 0 0 99 0 0 cm BI/IM true/W 1/H 1 ID \0 EI"),
        "/c": pdf.make_stream(b"50 0 d0 0 0 1 rg 0 0 25 50 re f 0 1 0 rg 25 0 25 50 re f"),
    }
    return font


RED, BLUE, GREEN, WHITE = "#ff0000", "#0000ff", "#00ff00", "#ffffff"


@pytest.mark.parametrize("trips", [1, 2])
def test_table_37_has_type_3_fonts_as_svg_fonts(trips):
    data = pdf_with(b"BT/F 40 Tf 1 0 0 rg 0 50 Td(abc)Tj 0 1 0 rg 0 1 -1 0 90 0 Tm(a)Tj ET", type_3)
    for _ in range(trips):
        data = converted(data, "mars")
    assert check(io.BytesIO(data)) == []
    files = mars.unzipped(data)
    (font,) = etree.fromstring(files[PAGE]).iter(SVG + "font")
    assert [glyph.get("unicode") for glyph in font.iter(SVG + "glyph")] == [None, "a", "b", "c"]
    assert spans(files) == [["abc"], ["a"]]
    turned = {(80, 90): GREEN}
    wanted = {(10, 40): RED, (10, 20): WHITE, (30, 20): RED, (45, 40): BLUE, (55, 40): GREEN}
    assert_pixels(render(mars.opened(data)), wanted | turned)
    edited = mars.zipped(files | {PAGE: files[PAGE].replace(b">abc<", b">bca<")})
    assert_pixels(render(mars.opened(edited)), {(10, 20): RED, (25, 40): BLUE, (50, 40): RED} | turned)


def test_a_letter_that_a_type_3_font_lacks_is_drawn_in_another():
    files = mars.unzipped(converted(pdf_with(b"BT/F 40 Tf 0 50 Td(a)Tj ET", type_3), "mars"))
    edited = mars.zipped(files | {PAGE: files[PAGE].replace(b">a<", b">Z<")})
    (leaf,) = placed_nodes(mars.opened(edited, log := Log()).page(0).children)
    assert leaf.node.fill and leaf.node.outline().verbs
    assert "lacks some characters" in log.entries[0].message


def test_clause_7_5_7_glyphs_of_a_font_that_is_only_named_are_read_back():
    font = b"""<</Type/Font/Subtype/Type0/BaseFont/Absent/Encoding/Identity-H/DescendantFonts[<</DW 600
    /Subtype/CIDFontType2/BaseFont/Absent
    /CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>>>]>>"""
    source = pdf_with(b"BT/F 9 Tf<002b0f48>Tj ET", lambda pdf: pikepdf.Object.parse(font))
    fixedpage.convert(source, out := io.BytesIO(), to="mars")
    (leaf,) = placed_nodes(mars.opened(out.getvalue(), log := Log()).page(0).children)
    assert (leaf.node.ids, leaf.node.advances) == ([0x2B, 0xF48], pytest.approx([0.6, 0.6]))
    assert not [entry for entry in log.entries if "altGlyphs" in entry.message]


@pytest.mark.parametrize("seed", [0, 1])
def test_clause_c_1_references_are_relative(seed):
    data = converted(mars.zipped(list(mars.seeds())[seed]), "pdfxml")
    text = b"".join(mars.unzipped(data).values()).decode("latin-1")
    addresses = re.findall(r'(?:[Ss]rc|ref)="([^"]*)"', text)
    assert len(addresses) > 3
    assert [address for address in addresses if address.startswith("/")] == []
    assert check(io.BytesIO(data)) == []


def test_clause_5_1_annotations_that_need_an_order_keep_their_namespace():
    listed = [{"Subtype": Name(kind), "Rect": [0, 0, 9, 9]} for kind in ("Text", "Link")]
    files = mars.unzipped(mars.written(mars.document_of(page_extras={"Annots": listed})))
    names = ("page/0/pg.svg.ann", "page/0/pg.can")
    for name in names:
        assert b"fp:order" in files[name]
        assert {etree.QName(each).namespace for each in etree.fromstring(files[name]).iter()} == {
            mars.NS[7:-1]
        }

    released = mars.zipped(files | {name: files[name].replace(mars.NS.encode(), b"") for name in names})
    assert [each["Subtype"] for each in mars.plain(mars.opened(released).page(0).extras["Annots"])] == [
        "/Text",
        "/Link",
    ]
    assert {(finding.severity, finding.rule) for finding in check(io.BytesIO(released))} == {("error", "5.1")}


def test_one_shading_in_many_places_is_stored_and_read_once():
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(100, 100))
    mesh = pdf.make_stream(
        bytes([0, 0, 0, 255, 0, 0, 0, 255, 0, 255, 0, 0, 0, 0, 255, 255, 0, 0]),
        pikepdf.Object.parse(
            b"<</ShadingType 4/ColorSpace/DeviceRGB/BitsPerCoordinate 8/BitsPerComponent 8/BitsPerFlag 8"
            b"/Decode[0 1 0 1 0 1 0 1 0 1]>>"
        ),
    )
    page.Resources = {"/Shading": {"/S": mesh}}
    page.Contents = pdf.make_stream(b"".join(b"q 20 0 0 20 %d %d cm/S sh Q " % (n, n) for n in (0, 30, 60)))
    pdf.save(source := io.BytesIO())
    data = converted(source.getvalue(), "mars")
    assert mars.unzipped(data)[PAGE].count(b"<pdf:FreeFormShader") == 1
    leaves = list(placed_nodes(mars.opened(data).page(0).children))
    assert (len(leaves), len({id(leaf.node.fill.pieces) for leaf in leaves})) == (3, 1)
    assert_pixels(render(mars.opened(data)), {(3, 96): RED, (33, 66): RED, (63, 36): RED, (78, 22): WHITE})
