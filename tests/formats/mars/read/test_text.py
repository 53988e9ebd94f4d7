import pytest

from fixedpage.errors import Log
from fixedpage.fonts.matching import builtin_font
from fixedpage.model.traversal import placed_nodes
from tests.support import mars
from tests.support.drawing import assert_pixels, render

FONT = builtin_font("serif")
FACE = '<defs><font-face font-family="F"><font-face-src>{}</font-face-src></font-face></defs>'
EMBEDDED = FACE.format('<font-face-uri xlink:href="/font/f.otf"/>')
DESCRIBED = FACE.format('<font-face-name name="Bembo"/><pdf:font-information xlink:href="/font/f.fd"/>')


def runs(spans, face=EMBEDDED, log=None, **files):
    more = {"font/f.otf": mars.obfuscated(FONT.data)} | {f"font/f.{end}": data for end, data in files.items()}
    data = mars.package(f'{face}<text font-family="F" font-size="10">{spans}</text>', more=more)
    return [leaf.node for leaf in placed_nodes(mars.opened(data, log).page(0).children)]


def test_there_are_no_ligatures_and_no_kerning():
    (run,) = runs("<tspan>fiAV</tspan>")
    assert run.ids == [FONT.glyphs[each] for each in "fiAV"]
    assert run.advances == pytest.approx([FONT.advances[glyph] for glyph in run.ids])


def test_glyphs_past_the_last_position_follow_on():
    (run,) = runs('<tspan x="5 20" y="30">abc</tspan>')
    assert [x for x, _ in run.origins()] == pytest.approx([5, 20, 20 + 10 * FONT.advances[FONT.glyphs["b"]]])


def test_alternate_glyphs_without_characters():
    (run,) = runs('<tspan x="0 12 16 27" pdf:altGlyphs="4 14 16 12"/>')
    assert (run.ids, run.text) == ([4, 14, 16, 12], "")


def test_alternate_glyphs_with_characters():
    (run,) = runs(
        '<tspan x="0 0 0 0 12 16 27 34" pdf:altGlyphs="(3,4) 4 14 16 12 13 14 15 78">abcdefg</tspan>'
    )
    assert run.ids == [4, 14, 16, 12, 13, 14, 15, 78]
    assert run.texts == ["abc", "", "", "", "d", "e", "f", "g"]
    assert run.origins()[-1] == pytest.approx((34, 0))


@pytest.mark.parametrize("value", ["(3) 4", "(1,2) 4", "4 5 6", "99999", "(1"])
def test_malformed_alternates_are_ignored(value):
    log = Log()
    (run,) = runs(f'<tspan pdf:altGlyphs="{value}">ab</tspan>', log=log)
    assert run.ids == [FONT.glyphs["a"], FONT.glyphs["b"]]
    assert "altGlyphs" in log.entries[0].message


def test_line_breaks_between_spans_are_no_text():
    assert [run.text for run in runs('\n\t<tspan y="9">a </tspan>\n\t<tspan y="19">b</tspan>\n')] == [
        "a ",
        "b",
    ]


def test_a_span_with_a_transform():
    data = mars.package('<text>a<tspan pdf:Transform="translate(7 0)">b</tspan></text>')
    assert [leaf.matrix.e for leaf in placed_nodes(mars.opened(data).page(0).children)] == [0, 7]


def test_a_substitute_keeps_the_widths():
    described = '<Type1 BaseFont="Bembo" FirstChar="65" LastChar="66"><Widths>300 900</Widths></Type1>'
    (run,) = runs("AB", DESCRIBED, fd=mars.xml("Font", described))
    assert run.advances == pytest.approx([0.3, 0.9])
    assert run.font.descriptor.name == "Bembo"


def test_a_described_cid_font_finds_its_characters():
    system = '<CIDSystemInfo Registry="Adobe" Ordering="Japan1" Supplement="2"/>'
    described = (
        '<Type0 BaseFont="Mincho"><DescendantFonts><CIDFont '
        f'DW="700">{system}</CIDFont></DescendantFonts></Type0>'
    )
    (run,) = runs("A", DESCRIBED, fd=mars.xml("Font", described))
    assert (run.ids, run.advances) == ([34], [0.7])


def test_a_font_with_nothing_but_a_cff_table():
    from fixedpage.fonts.sfnt import write_sfnt
    from fixedpage.fonts.standard14 import standard_face

    whole = standard_face("Symbol")
    (run,) = runs("α", otf=mars.obfuscated(write_sfnt({"CFF ": whole.table("CFF ")})))
    assert run.ids == [whole.glyphs["α"]]


@pytest.mark.parametrize("is_inline", [True, False])
def test_svg_fonts(is_inline):
    font = mars.STAR.replace('d="M0 0h500v500H0z"/>', '><rect width="500" height="500" fill="#f00"/></glyph>')
    face = f"<defs>{font}</defs>" if is_inline else EMBEDDED.replace('"F"', '"S"')
    more = {"font/f.otf": mars.obfuscated(mars.svg(font).encode())}
    data = mars.package(f'{face}<text font-family="S" font-size="100" y="100">a</text>', more=more)
    assert_pixels(render(mars.opened(data)), {(25, 75): "#ff0000", (75, 75): "#ffffff"})


def test_a_broken_font_is_replaced_and_reported():
    log = Log()
    assert [run.text for run in runs("ab", log=log, otf=b"junk" * 9)] == ["ab"]
    assert [entry.damage for entry in log.entries] == [True]


def test_a_broken_font_is_replaced_by_its_descriptor():
    face = DESCRIBED.replace("<pdf:font", '<font-face-uri xlink:href="/font/f.otf"/><pdf:font')
    described = '<Type1 BaseFont="Bembo" FirstChar="65" LastChar="65"><Widths>300</Widths></Type1>'
    (run,) = runs("A", face, log := Log(), otf=b"junk" * 9, fd=mars.xml("Font", described))
    assert (run.advances, log.entries[0].damage) == ([0.3], True)


def test_alternate_glyphs_without_a_prefix():
    (run,) = runs('<tspan altGlyphs="(2) 9">abc</tspan>')
    assert run.ids == [9, FONT.glyphs["c"]]


def test_relative_positions():
    (run,) = runs('<tspan x="5 20" y="30" dx="1 2" dy="0 -4">ab</tspan>')
    assert run.origins() == [pytest.approx((6, 30)), pytest.approx((22, 26))]


TYPE_3 = """<defs><font pdf:Matrix="0.1 0 0 0.1 0 0"><font-face font-family="T"/>
<glyph glyph-name=".notdef" pdf:HWidth="2"/>
<glyph glyph-name="120" pdf:HWidth="3" pdf:IsShapeOnly="true"><rect width="2" height="5" fill="#000"/></glyph>
<glyph glyph-name="plus" pdf:HWidth="3"><rect width="2" height="5" fill="#00f"/></glyph></font></defs>"""


@pytest.mark.parametrize("span", ["<tspan>?x+</tspan>", '<tspan pdf:altGlyphs="0 1 plus"/>'])
def test_a_type_3_font(span):
    data = mars.package(f'{TYPE_3}<text font-family="T" font-size="100" y="100" fill="#f00">{span}</text>')
    wanted = {(10, 75): "#ffffff", (30, 75): "#ff0000", (45, 75): "#ffffff", (60, 75): "#0000ff"}
    assert_pixels(render(mars.opened(data)), wanted | {(30, 45): "#ffffff"})
