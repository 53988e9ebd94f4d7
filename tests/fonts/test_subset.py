import base64
import io
import re
import subprocess

import pikepdf
import pypdfium2
import pytest
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from PIL import Image

from fixedpage.fonts import Font
from fixedpage.fonts import subset as subsetting
from fixedpage.fonts.from_outlines import EMPTY, build_font
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.subset import cff_for_pdf, subset, woff
from fixedpage.geometry import Geometry, Rect
from tests.support import outside
from tests.support.fonts import GLYPH_IDS, box_font, opened, saved, with_tables

A, ZERO = GLYPH_IDS["A"], GLYPH_IDS["0"]
REQUIRED = {"cmap", "head", "hhea", "hmtx", "maxp", "name", "OS/2", "post"}


def measured(data, glyph):
    """A glyph's advance and bounds according to fontTools."""
    font = opened(data)
    glyphs = font.getGlyphSet()
    drawn, pen = glyphs[font.getGlyphName(glyph)], BoundsPen(glyphs)
    drawn.draw(pen)
    return drawn.width, pen.bounds


@pytest.mark.parametrize("cff", [False, True])
@pytest.mark.parametrize("keep_ids", [False, True])
@pytest.mark.parametrize("purpose", ["pdf", "package", "web"])
@pytest.mark.parametrize("harfbuzz_fails", [False, True])
def test_glyphs_survive(cff, keep_ids, purpose, harfbuzz_fails, monkeypatch):
    if harfbuzz_fails:
        monkeypatch.setattr(subsetting, "_cut", lambda *_: None)
    font = Font.load(box_font(cff=cff))
    data, ids = subset(font, [ZERO, A, 999], keep_ids=keep_ids, purpose=purpose)
    assert ids == ({0: 0, A: A, ZERO: ZERO, 999: 0} if keep_ids else {0: 0, A: 1, ZERO: 2, 999: 0})
    assert measured(data, ids[ZERO]) == (600, (100, 0, 500, 700))
    assert measured(data, 0) == (500, (100, 0, 400, 300))
    assert ("CFF " in opened(data)) == cff
    assert not keep_ids or measured(data, A + 1)[1] is None
    assert data == subset(font, [A, 999, ZERO], keep_ids=keep_ids, purpose=purpose).data


def test_for_pdf_only_what_draws_is_kept():
    font = builtin_font("sans")
    data, ids = subset(font, [font.glyphs["é"]], keep_ids=False, purpose="pdf")
    assert set(opened(data).reader.tables) == {"glyf", "head", "hhea", "hmtx", "loca", "maxp"}
    assert measured(data, ids[font.glyphs["é"]]) == measured(font.data, font.glyphs["é"])


def test_redrawing_for_the_web_keeps_the_curves_exactly():
    font = builtin_font("serif")
    data, ids = subset(font, [font.glyphs["g"]], keep_ids=False, purpose="web")
    areas = []
    for parsed, glyph in ((opened(font.data), font.glyphs["g"]), (opened(data), ids[font.glyphs["g"]])):
        parsed.getGlyphSet()[parsed.getGlyphName(glyph)].draw(pen := AreaPen())
        areas.append(pen.value)
    assert areas[1] == pytest.approx(areas[0], abs=0.01)


def test_a_tricky_font_keeps_its_hints():
    font = Font.load(with_tables(box_font(family="MingLiU"), {"fpgm": b"\xb0\0\x2c\x2d"}))
    assert {"fpgm", "name"} <= set(
        opened(subset(font, [A], keep_ids=False, purpose="pdf").data).reader.tables
    )


def test_for_a_package_the_font_is_complete_and_keeps_its_rights():
    font = Font.load(box_font(fs_type=4, without=("name", "post")))
    result = opened(subset(font, [A], keep_ids=False, purpose="package").data)
    result.ensureDecompiled()
    assert set(result.reader.tables) >= REQUIRED
    assert (result["OS/2"].fsType, list(result["cmap"].getcmap(3, 1).cmap)) == (4, [0x41])


def test_a_symbol_font_stays_one():
    result = opened(subset(Font.load(box_font(symbol=True)), [A], keep_ids=False, purpose="package").data)
    assert list(result["cmap"].getcmap(3, 0).cmap) == [0xF041]


def test_no_subsetting_is_honoured():
    data = box_font(fs_type=0x100)
    assert subset(Font.load(data), [ZERO], keep_ids=False, purpose="package") == (data, {0: 0, ZERO: ZERO})


def test_a_given_cmap_replaces_the_fonts_own():
    data, ids = subset(Font.load(box_font()), [A], keep_ids=False, cmap={0xF0000: ZERO}, purpose="web")
    result = opened(data)
    assert {code: result.getGlyphID(name) for code, name in result.getBestCmap().items()} == {
        0xF0000: ids[ZERO]
    }


def test_woff_holds_the_same_tables():
    packed, plain = opened(woff(box_font())), opened(box_font())
    assert packed.flavor == "woff"
    assert all(packed.reader[tag] == plain.reader[tag] for tag in plain.reader.tables)


def test_chromium_accepts_web_fonts(tmp_path):
    bare = ("cmap", "name", "post", "OS/2")
    sources = [box_font(), box_font(cff=True), box_font(symbol=True), box_font(without=bare)]
    glyf = opened(box_font()).reader["glyf"]
    sources.append(with_tables(box_font(), {"glyf": glyf[:2] + b"\x7f\xff" + glyf[4:]}))  # xMin beyond xMax.
    fonts = [*map(Font.load, sources), builtin_font("serif"), builtin_font("symbol")]
    files = [woff(subset(f, ids, keep_ids=False, purpose="web").data) for f in fonts for ids in ([], [2, 40])]
    encoded = [base64.b64encode(file).decode() for file in [*files, box_font(without=bare)]]
    (tmp_path / "page.html").write_text(
        f"<body><script>for (const text of {encoded}) document.body.append('[' + "
        "new FontFace('f', Uint8Array.from(atob(text), c => c.charCodeAt(0))).status + ']')</script>"
    )
    command = [outside.program("chromium"), "--headless", "--no-sandbox", "--disable-background-networking"]
    command += [f"--user-data-dir={tmp_path}", "--dump-dom", (tmp_path / "page.html").as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert re.findall(r"\[(\w+)\]", page) == ["loaded"] * len(files) + ["error"]


def name_keyed():
    return Font.load(box_font(cff=True))


def with_composed_accent():
    font = opened(box_font(cff=True))
    strings = font["CFF "].cff[0].CharStrings
    old = strings["zero"]
    strings["zero"] = T2CharString(None, [600, 0, 0, 32, ord("1"), "endchar"], old.private, old.globalSubrs)
    return Font.load(saved(font))


def cid_keyed():
    outlines = [*[EMPTY] * ZERO, Geometry.rectangle(Rect(0.1, 0, 0.5, 0.7))]
    return build_font("Keyed", outlines, [0.6] * len(outlines), {}, units_per_em=2048)


def page_showing(program, cid):
    pdf = pikepdf.new()
    name, entries = pikepdf.Name, pikepdf.Dictionary
    file = pdf.make_stream(program, Subtype=name.CIDFontType0C)
    descriptor = entries(Type=name.FontDescriptor, FontName=name.F, Flags=4, FontFile3=file)
    system = entries(Registry="Adobe", Ordering="Identity", Supplement=0)
    inner = entries(Type=name.Font, Subtype=name.CIDFontType0, BaseFont=name.F, CIDSystemInfo=system)
    inner.FontDescriptor = pdf.make_indirect(descriptor)
    font = entries(Type=name.Font, Subtype=name.Type0, BaseFont=name.F, Encoding=name("/Identity-H"))
    font.DescendantFonts = [pdf.make_indirect(inner)]
    page = pdf.add_blank_page(page_size=(100, 100))
    page.Resources = entries(Font=entries(F=pdf.make_indirect(font)))
    page.Contents = pdf.make_stream(b"BT /F 100 Tf 10 10 Td <%04x> Tj ET" % cid)
    return pdf


@pytest.mark.parametrize("source", [name_keyed, with_composed_accent, cid_keyed])
@pytest.mark.parametrize("viewer", ["pdfium", "mutool draw -r 72 -F png -o -", "pdftoppm -r 72 -png"])
def test_in_a_pdf_the_cid_is_the_original_glyph_id(source, viewer, tmp_path):
    path = tmp_path / "page.pdf"
    page_showing(cff_for_pdf(source(), [A, ZERO]), ZERO).save(path)
    if viewer == "pdfium":
        with pypdfium2.PdfDocument(path) as document:
            picture = document[0].render().to_pil()
    else:
        program, *options = viewer.split()
        run = subprocess.run([outside.program(program), *options, path], capture_output=True, check=True)
        picture = Image.open(io.BytesIO(run.stdout))
    ink = picture.convert("L").point(lambda value: 255 * (value < 128)).getbbox()
    assert ink == pytest.approx((20, 20, 60, 90), abs=1)
