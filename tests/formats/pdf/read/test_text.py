"""Text state, fonts and their Unicode (ISO 32000-1 §9)."""

import gc

import pypdfium2
import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.fonts import Font
from fixedpage.fonts.cmap import write_cmap
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.sfnt import directory, read_tables, write_sfnt
from fixedpage.fonts.subset import subset
from fixedpage.model import Glyphs
from tests.support import outside
from tests.support.fonts import GLYPH_IDS, box_font
from tests.support.pdf import (
    assert_drawn_alike,
    form,
    marks,
    mupdf,
    opened,
    pdf,
    pdfium,
    poppler,
    rewritten,
    stream,
)

WIDTHS = "/FirstChar 32/LastChar 122/Widths[250" + " 600" * 32 + " 1000" * 32 + " 500" * 26 + "]"
BARE_CFF = Font.load(box_font(cff=True)).table("CFF ")


def descriptor(key="", program=b"", entries="", flags=32):
    file = f"/{key}{stream(entries, program)}" if key else ""
    metrics = "/FontBBox[0 -200 1000 800]/ItalicAngle 0/Ascent 800/Descent -200/CapHeight 800/StemV 80"
    return f"/FontDescriptor<</Type/FontDescriptor/FontName/Box/Flags {flags}{metrics}{file}>>"


def simple(subtype, entries):
    return f"<</Type/Font/Subtype/{subtype}/BaseFont/Box{entries}>>"


def composite(entries, encoding="/Identity-H", subtype="CIDFontType2", ordering="Identity", outer=""):
    system = f"/CIDSystemInfo<</Registry(Adobe)/Ordering({ordering})/Supplement 0>>"
    descendant = f"<</Type/Font/Subtype/{subtype}/BaseFont/Box{system}{entries}>>"
    return (
        f"<</Type/Font/Subtype/Type0/BaseFont/Box/Encoding{encoding}/DescendantFonts[{descendant}]{outer}>>"
    )


def cmap(body, entries=""):
    head = "/CIDInit/ProcSet findresource begin 12 dict begin begincmap /CMapName/Own def\n"
    return stream(f"/Type/CMap/CMapName/Own{entries}", f"{head}{body}\nendcmap end end")


def showing(content, font, resources=""):
    return pdf(f"BT /F 20 Tf 10 60 Td {content} ET", f"/Font<</F {font}>>{resources}")


def text_of(data, log=None):
    return "".join(node.text for node in marks(data, log) if isinstance(node, Glyphs))


def text_in_pdfium(data):
    with pypdfium2.PdfDocument(data) as document:
        return document[0].get_textpage().get_text_range()


TRUETYPE = descriptor("FontFile2", box_font())
BOX = simple("TrueType", f"/Encoding/WinAnsiEncoding{WIDTHS}{TRUETYPE}")
CONTENTS = {
    "character spacing": "6 Tc (Aa) Tj (1a) Tj",
    "word spacing": "15 Tw (A a a) Tj",
    "horizontal scale": "50 Tz 4 Tc [(Aa) -1000 (A)] TJ (a) Tj",
    "negative scale": "70 0 Td -100 Tz (Aa1) Tj",
    "rise": "(a) Tj 10 Ts (A) Tj -10 Ts (a) Tj",
    "adjustments": "[-500 (A) 300 200 (a) -900 () (1) -400] TJ (a) Tj",
    "lines": "22 TL (A) Tj T* (a) Tj (1) '",
    "spaced line": "20 TL 9 3 (a a) \" (a a) '",
    "TD sets the leading": "5 -20 TD (A) Tj T* (a) Tj",
    "matrix": ".8 .6 -.6 .8 30 10 Tm (Aa) Tj 0 20 Td (1a) Tj",
    "skew and mirror": "1 0 .5 -1.5 10 60 Tm (Aa1) Tj",
    "negative size": "/F -20 Tf 70 0 Td (Aa1) Tj",
    "tiny size": "/F .01 Tf 2000 0 0 2000 10 10 Tm (Aa1) Tj",
    "state outlives ET": "8 Tc ET BT 10 10 Td (Aa) Tj",
    "colour within a line": "(A) Tj 1 0 0 rg (a) Tj",
    "escapes": r"(\101\n\(a\) (1)\\) Tj",
    "odd hexadecimal": "<41 61 3> Tj",
    **{
        f"mode {n}": f"1 0 0 rg 0 0 1 RG 3 w /F 40 Tf {n} Tr (Aa) Tj ET 0 1 0 rg 0 65 99 9 re f BT"
        for n in range(8)
    },
    "clip of several strings": "7 Tr (A) Tj 0 -30 Td (aa) Tj ET 0 0 100 100 re f BT",
    "pen is not scaled by the text matrix": "1 Tr 2 w 3 0 0 3 10 10 Tm (A) Tj",
    "pen is stretched with the page": "ET 3 0 0 1 0 0 cm BT 1 Tr 3 w 5 40 Td (A) Tj",
}


@pytest.mark.parametrize("name", CONTENTS)
def test_showing(name):
    assert_drawn_alike(showing(CONTENTS[name], BOX), poppler if "stretched" in name else mupdf, most=40)


def test_a_font_from_the_graphics_state():
    data = pdf("/G gs BT 9 9 Td (Aa) Tj ET", "/ExtGState<</G<</Font[10 0 R 30]>>>>", objects={10: BOX})
    assert_drawn_alike(data, poppler)


def test_a_form_inherits_the_font():
    inner = form("BT 9 9 Td (Aa) Tj ET")
    assert_drawn_alike(
        showing("ET /X Do /F 40 Tf 1 0 0 1 0 40 cm /X Do BT", BOX, f"/XObject<</X{inner}>>"), mupdf
    )


def test_strings_that_follow_each_other_are_one_run():
    [run] = marks(showing("(A) Tj 22 0 Td (a) Tj", BOX))
    assert (run.text, run.x, run.y, run.advances) == ("Aa", 10, 40, pytest.approx([1.1, 0.5]))


SWAPPED = "/Encoding<</Differences[1/A/a/one]>>/FirstChar 1/LastChar 3/Widths[1000 500 600]"
IDS = "<{:04x}{:04x}{:04x}>".format(*map(GLYPH_IDS.get, "Aa1"))
CID_WIDTHS = "/DW 500/W[2 27 1000 54[600 600]]"
SPACES = "2 begincodespacerange <00><7f> <8000><ffff> endcodespacerange "
OWN_CMAP = SPACES + "1 begincidrange <41><5a> 2 endcidrange 2 begincidchar <8001> 28 <31> 55 endcidchar"
CFF = descriptor("FontFile3", BARE_CFF, "/Subtype/Type1C")
OPENTYPE = descriptor("FontFile3", box_font(cff=True), "/Subtype/OpenType")
FONTS = {
    "TrueType": (BOX, "(Aa1)"),
    "Mac Roman": (simple("TrueType", f"/Encoding/MacRomanEncoding{WIDTHS}{TRUETYPE}"), "(Aa1)"),
    "TrueType with differences": (
        simple("TrueType", SWAPPED.replace("<<", "<</BaseEncoding/WinAnsiEncoding") + TRUETYPE),
        "<010203>",
    ),
    "symbolic TrueType": (
        simple("TrueType", WIDTHS + descriptor("FontFile2", box_font(symbol=True), flags=4)),
        "(Aa1)",
    ),
    "CFF": (simple("Type1", WIDTHS + CFF), "(Aa1)"),
    "CFF with differences": (simple("Type1", SWAPPED + CFF), "<010203>"),
    "OpenType": (simple("Type1", SWAPPED + OPENTYPE), "<010203>"),
    "multiple master": (simple("MMType1", WIDTHS + CFF), "(Aa1)"),
    "widths overrule the font": (simple("Type1", SWAPPED.replace("1000 500", "1500 900") + CFF), "<010203>"),
    "CID TrueType": (composite(CID_WIDTHS + TRUETYPE + "/CIDToGIDMap/Identity"), IDS),
    "CID to glyph map": (
        composite(f"{TRUETYPE}/CIDToGIDMap{stream('', bytes.fromhex('0000' + IDS[1:-1]))}"),
        "<000100020003>",
    ),
    "CID CFF": (composite(CID_WIDTHS + CFF, subtype="CIDFontType0"), IDS),
    "embedded CMap": (
        composite(CID_WIDTHS + TRUETYPE + "/CIDToGIDMap/Identity", cmap(OWN_CMAP)),
        "<41800131>",
    ),
}


@pytest.mark.parametrize("name", FONTS)
def test_embedded_font(name):
    font, string = FONTS[name]
    data = showing(f"{string} Tj", font)
    assert_drawn_alike(data, poppler)
    assert text_of(data) == text_in_pdfium(rewritten(data)).replace(" ", "") == "Aa1"


def test_type_1():
    program = outside.system_path("/usr/share/fonts/type1/urw-base35/Z003-MediumItalic.t1").read_bytes()
    lengths = f"/Length1 {program.index(b'eexec') + 6}/Length2 {len(program)}/Length3 0"
    entries = "/Encoding<</Differences[1/Aacute]>>/FirstChar 1/LastChar 65/Widths[" + "600 " * 65 + "]"
    data = showing("/F 40 Tf <4101> Tj", simple("Type1", entries + descriptor("FontFile", program, lengths)))
    assert_drawn_alike(data)
    assert text_of(data) == "AÁ"


@pytest.mark.parametrize("metrics", ["", "/DW2[700 -1200]", "/W2[2[-1500 300 900]28 28 -700 100 600]"])
def test_vertical_writing(metrics):
    font = composite(CID_WIDTHS + TRUETYPE + metrics, "/Identity-V")
    assert_drawn_alike(showing(f"30 35 Td 3 Tc [{IDS} 300 <0002>] TJ", font), mupdf)


def test_word_spacing_applies_only_to_a_single_byte():
    [run] = marks(showing("20 Tw <00200020> Tj", composite(CID_WIDTHS + TRUETYPE)))
    assert run.advances == [0.5, 0.5]


@pytest.mark.parametrize(
    "name", ["Helvetica", "Times-BoldItalic", "Courier", "Symbol", "ZapfDingbats", "Arial,Bold"]
)
def test_a_standard_font_stays_a_name(name):
    data = showing("(Hag1) Tj", f"<</Type/Font/Subtype/Type1/BaseFont/{name}>>")
    assert_drawn_alike(data, most=0, on_screen=False)
    assert text_in_pdfium(rewritten(data)) == text_in_pdfium(data)
    assert marks(rewritten(data))[0].font.descriptor.name == name


@pytest.mark.parametrize("subtype", ["Type1", "TrueType"])
@pytest.mark.parametrize("flags", [32, 34, 33, 96])
def test_a_font_that_is_not_embedded_keeps_its_descriptor_and_widths(subtype, flags):
    data = showing(
        "(Ha1) Tj", simple(subtype, "/Encoding/WinAnsiEncoding" + WIDTHS + descriptor(flags=flags))
    )
    assert_drawn_alike(data, on_screen=False)
    assert_drawn_alike(data, poppler, on_screen=False)
    [run] = marks(rewritten(data))
    assert (run.advances, run.font.descriptor.flags, run.text) == ([1, 0.5, 0.6], flags, "Ha1")


@pytest.mark.parametrize(
    ("encoding", "ordering", "string", "text"),
    [
        ("90ms-RKSJ-H", "Japan1", "A日本".encode("shift_jis"), "A日本"),
        ("UniJIS-UTF16-V", "Japan1", "日本".encode("utf-16-be"), "日本"),
        ("GBK-EUC-H", "GB1", "中文".encode("gbk"), "中文"),
        ("ETen-B5-H", "CNS1", "中文".encode("big5"), "中文"),
        ("KSCms-UHC-H", "Korea1", "한글".encode("cp949"), "한글"),
        ("Identity-H", "Japan1", b"\0\x22\x03\x4b", "Aあ"),
    ],
)
def test_predefined_cmaps(encoding, ordering, string, text):
    data = showing(
        f"<{string.hex()}> Tj", composite(descriptor(flags=4), f"/{encoding}", "CIDFontType0", ordering)
    )
    log = Log()  # whether there is a font for these scripts depends on the machine
    assert text_of(data, log) == text_of(rewritten(data, log), log) == text
    assert not any(entry.damage for entry in log.entries)


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("2 beginbfchar <41><00660069> <42><d835dc00> endbfchar", "fi𝐀C"),
        ("1 beginbfrange <41><43><03b1> endbfrange", "αβγ"),
        ("1 beginbfrange <41><42>[<0078><00790079>] endbfrange", "xyyC"),
        ("1 beginbfrange <0000><ffff><0001> endbfrange", "BCD"),
    ],
)
def test_to_unicode(body, text):
    data = showing("(ABC) Tj", simple("TrueType", f"{WIDTHS}{TRUETYPE}/ToUnicode{cmap(body)}"))
    assert text_of(data) == text_of(rewritten(data)) == text


def test_text_from_glyph_names():
    font = simple("Type1", "/Encoding<</Differences[1/fi/uni0416/a.sc/f_f]>>" + CFF)
    assert text_of(showing("<01020304> Tj", font)) == "fiЖaff"


def test_right_to_left_text_is_in_logical_order():
    ids = "".join(f"{GLYPH_IDS[character]:04x}" for character in "גבא")
    assert text_of(showing(f"<{ids}> Tj", composite(TRUETYPE))) == "אבג"


def test_a_real_font_with_composite_glyphs():
    program = subset(
        font := builtin_font("serif"), [font.glyphs[each] for each in "Åéñ"], keep_ids=False, purpose="web"
    ).data
    entries = "/Encoding/WinAnsiEncoding/FirstChar 197/LastChar 241/Widths[" + "700 " * 45 + "]"
    assert_drawn_alike(
        showing("/F 30 Tf (Åéñ) Tj", simple("TrueType", entries + descriptor("FontFile2", program)))
    )


def type3(procedure, matrix=".001 0 0 .001 0 0", width=1000, resources=""):
    entries = f"/FontMatrix[{matrix}]/FontBBox[0 0 0 0]/FirstChar 97/LastChar 97/Widths[{width}]"
    glyphs = f"/Encoding<</Differences[97/a]>>/CharProcs<</a{stream('', procedure)}>>"
    return f"<</Type/Font/Subtype/Type3{entries}{glyphs}/Resources<<{resources}>>>>"


SHAPE = "1000 0 0 0 800 800 d1 0 0 m 800 0 l 0 800 l f"
TYPE_3 = {
    "shape": type3(SHAPE),
    "coloured": type3("1000 0 d0 0 0 800 300 re f 0 0 1 rg 0 400 400 400 re f"),
    "colour is ignored in a shape": type3(SHAPE.replace("d1", "d1 0 1 0 rg")),
    "own matrix": type3("10 0 0 -8 8 0 d1 0 0 m 8 0 l 0 -8 l f", ".1 0 .03 -.1 0 0", 10),
    "large units": type3("1.4 0 0 0 1 1 d1 0 0 m 1 0 l 0 1 l f", "1 0 0 1 0 0", 1.4),
    "bitmap": type3(
        "1000 0 0 0 800 800 d1 800 0 0 800 0 0 cm BI /W 16/H 16/IM true/F/AHx ID"
        + " 00ff" * 8
        + " ff00" * 8
        + "> EI"
    ),
    "text in a glyph": type3("1000 0 d0 BT /F 900 Tf (A) Tj ET", resources=f"/Font<</F {BOX}>>"),
}


@pytest.mark.parametrize("name", TYPE_3)
def test_type_3(name):
    data = showing("1 0 0 rg 2 Tc (aa) Tj 0 -30 Td 0 .5 0 rg 150 Tz [(a) -500 (a)] TJ", TYPE_3[name])
    assert_drawn_alike(data, pdfium if "text" in name else mupdf, most=40)
    assert "".join(fixedpage.open(data).pages[0].text().split()) == "aaaa"


def test_a_broken_font_is_replaced_and_reported():
    log = Log()
    assert (
        text_of(showing("(Aa) Tj", simple("TrueType", WIDTHS + descriptor("FontFile2", b"junk"))), log)
        == "Aa"
    )
    assert [entry.damage for entry in log.entries] == [True]


def test_a_missing_font_is_replaced_and_reported():
    log = Log()
    assert text_of(pdf("BT /F 9 Tf (Aa) Tj ET"), log) == "Aa"
    assert "Helvetica stands in" in log.entries[0].message


def test_a_glyph_past_the_end_of_the_font_is_blank():
    assert_drawn_alike(showing("<00020f000002> Tj", composite(TRUETYPE)))


def test_a_program_without_a_name_takes_that_of_its_dictionary():
    font = simple("TrueType", WIDTHS + descriptor("FontFile2", box_font(without=("name",))))
    [run] = marks(showing("(A) Tj", font.replace("/BaseFont/Box", "/BaseFont/ABCDEF+Own-Bold")))
    assert (run.font.postscript_name, run.font.family) == ("Own-Bold", "Own")


def test_a_stand_in_is_stretched_to_the_widths_of_a_wider_font():
    data = showing("(HH) Tj", simple("Type1", WIDTHS + descriptor()))
    [run] = marks(data)
    natural = builtin_font("sans")
    ink = natural.outline(natural.glyphs["H"]).bounds().width / natural.advances[natural.glyphs["H"]]
    assert run.font.outline(run.ids[0]).bounds().width == pytest.approx(ink, abs=0.01)


def test_a_truetype_font_with_no_encoding_has_the_standard_one():
    """§9.6.6.4. Annex D has ae, oslash, fi and quoteright at these codes."""
    assert text_of(showing(r"(\361\371\256\047) Tj", simple("TrueType", descriptor()))) == "æøfi’"


@pytest.mark.parametrize(
    ("name", "codec", "text"),
    [
        ("宋体", "gbk", "中文 A"),
        ("楷体_GB2312", "gbk", "中文"),
        ("SimSun", "gbk", "中文"),
        ("新細明體", "big5", "中文"),
        ("ＭＳ 明朝", "cp932", "日本語"),
        ("굴림", "cp949", "한글"),
    ],
)
def test_legacy_bytes_in_a_simple_font_that_is_named_for_them(name, codec, text):
    """They are read as the predefined CMaps of §9.7.5.2 say."""
    escaped = "".join(f"#{byte:02X}" for byte in name.encode(codec))
    font = f"<</Subtype/TrueType/BaseFont/{escaped}/Encoding/WinAnsiEncoding{descriptor(flags=4)}>>"
    assert text_of(showing(f"<{text.encode(codec).hex()}> Tj", font), Log()) == text


def test_latin_text_in_a_chinese_font_stays_latin():
    font = f"<</Subtype/TrueType/BaseFont/SimSun/Encoding/WinAnsiEncoding{descriptor()}>>"
    assert text_of(showing(r"(caf\351s) Tj", font)) == "cafés"


@pytest.mark.parametrize(("stray", "is_reported"), [("0 Tc", False), ("junk", True), ("Tf", True)])
def test_an_operator_in_a_text_array_does_not_cost_the_line(stray, is_reported):
    """§9.4.3 allows only strings and numbers there."""
    log = Log()
    [run] = marks(showing(f"[(Aa) {stray} -250 ([b])] TJ", BOX), log)
    assert (run.text, run.advances[1], bool(log.entries)) == ("Aa[b]", pytest.approx(0.75), is_reported)


def test_a_text_array_that_is_not_closed_ends_at_its_operator():
    assert text_of(showing("[(Aa) TJ [(b)] TJ", BOX)) == "Aab"


def test_glyphs_that_nothing_explains_are_unknown():
    program = subset(Font.load(box_font()), [2, 3], keep_ids=True, purpose="pdf").data
    known = f"/ToUnicode{cmap('1 beginbfchar <0002> <0041> endbfchar')}"
    font = composite(descriptor("FontFile2", program), outer=known)
    assert text_of(showing("<0002> Tj <0003> Tj", font)) == "A\ufffd"
    assert text_of(showing("<0003> Tj", font)) == ""


def test_arbitrary_codes_are_not_taken_for_latin_1():
    sans = builtin_font("sans")
    codes = dict(enumerate((sans.glyphs[letter] for letter in "Thequickbrownf"), 0x21))
    tables = read_tables(subset(sans, codes.values(), keep_ids=True, purpose="pdf").data)
    tables["cmap"] = write_cmap(codes, symbol=True)
    font = simple("TrueType", descriptor("FontFile2", write_sfnt(tables), flags=4))
    assert text_of(showing(f"<{bytes(codes).hex()}> Tj", font)) == ""


def test_a_font_whose_outlines_are_zeroed_is_reported():
    data = box_font()
    start, length = directory(data)["glyf"]
    zeroed = data[: start + 100] + bytes(length - 100) + data[start + length :]
    log = Log()
    marks(showing("(Aa) Tj", simple("TrueType", descriptor("FontFile2", zeroed))), log)
    assert [(entry.damage, "glyf" in entry.message) for entry in log.entries] == [(True, True)]


def test_a_page_is_freed_without_the_garbage_collector():
    document = opened(showing("(A) Tj", simple("TrueType", descriptor("FontFile2", box_font()))))
    gc.collect()
    gc.disable()
    try:
        before = sum(type(each) is Glyphs for each in gc.get_objects())
        assert document.page(0).children
        assert sum(type(each) is Glyphs for each in gc.get_objects()) == before
    finally:
        gc.enable()
