import io
import pickle
import struct
import subprocess
import sys
from types import SimpleNamespace

import imagecodecs
import pytest
from fontTools.ttLib import TTCollection, newTable, woff2
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable

from fixedpage.errors import InputError
from fixedpage.fonts import Font, Rights, Style
from fixedpage.fonts.cmap import write_cmap
from tests.support.fonts import GLYPH_IDS, box_font, opened, saved, with_tables

A = GLYPH_IDS["A"]
both_kinds = pytest.mark.parametrize("cff", [False, True])


def assert_is_box_font(font):
    assert font.glyph_count == 70
    assert [font.advances[GLYPH_IDS[c]] for c in " Aa0"] == [0.25, 1, 0.5, 0.6]
    assert font.outline(GLYPH_IDS["0"]).as_rect() == (0.1, 0, 0.5, 0.7)


@both_kinds
def test_a_sound_font_is_kept_and_measured(cff):
    font = Font.load(box_font(cff=cff, weight=700, italic=True))
    assert font.data == box_font(cff=cff, weight=700, italic=True)
    assert_is_box_font(font)
    assert (font.is_cff, font.postscript_name, font.family) == (cff, "Box-BoldItalic", "Box")
    assert font.style == Style(700, True, 100)
    assert (font.ascent, font.descent, font.cap_height, font.bbox) == (0.8, -0.2, 0.8, (0, 0, 0.8, 0.8))
    assert (font.glyphs["A"], font.glyphs["é"], font.glyph_name(A)) == (A, 0, "A")


@pytest.mark.parametrize("glyph", [-1, 70, 2**40])
def test_a_glyph_beyond_the_font_is_nothing(glyph):
    font = Font.load(box_font())
    assert (font.advances[glyph], font.outline(glyph).verbs, font.glyph_name(glyph)) == (0, "", None)


def test_fonts_are_identified_by_content():
    font = Font.load(box_font())
    assert {font, pickle.loads(pickle.dumps(font)), Font.load(bytearray(box_font()))} == {font}
    assert font != Font.load(box_font(fs_type=8))


def test_the_postscript_name_is_safe():
    assert Font.load(box_font(family="ABCDEF+A/(b)<é>")).postscript_name == "Ab-Regular"


def test_loading_imports_nothing_heavy():
    code = "import sys; from fixedpage.fonts import subset, matching; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"fontTools", "numpy"} & set(modules.split())


def test_a_collection_gives_the_face_asked_for():
    collection, file = TTCollection(), io.BytesIO()
    collection.fonts = [opened(box_font()), opened(box_font(family="Second"))]
    collection.save(file)
    font = Font.load(file.getvalue(), 1)
    assert opened(font.data)["name"].getDebugName(1) == "Second"
    with pytest.raises(InputError, match="The font /a has no face number 2"):
        Font.load(file.getvalue(), 2, "The font /a")


@both_kinds
@pytest.mark.parametrize("flavor", ["woff", "woff2"])
def test_web_formats(cff, flavor, monkeypatch):
    brotli = SimpleNamespace(MODE_FONT=2, compress=lambda data, mode: imagecodecs.brotli_encode(data))
    monkeypatch.setattr(woff2, "brotli", brotli, raising=False)
    monkeypatch.setattr(woff2, "haveBrotli", True)
    source = opened(box_font(cff=cff))
    source.flavor = flavor
    if flavor == "woff2" and not cff:
        source.flavorData = woff2.WOFF2FlavorData(transformedTables=["glyf", "loca", "hmtx"])
    assert_is_box_font(Font.load(saved(source)))
    with pytest.raises(InputError):
        Font.load(saved(source)[:100])


@pytest.mark.parametrize(
    ("cff", "tag"),
    [(False, tag) for tag in ("cmap", "name", "post", "OS/2", "maxp", "hhea")]
    + [(True, tag) for tag in ("head", "maxp", "hhea", "hmtx")],
)
def test_a_missing_table_is_supplied(cff, tag):
    font = Font.load(box_font(cff=cff, without=(tag,)))
    assert_is_box_font(font)
    complete = opened(font.data)
    complete.ensureDecompiled()
    assert tag in complete


def test_a_short_hmtx_leaves_outlines_in_place():
    hmtx = opened(box_font()).reader["hmtx"]
    font = Font.load(with_tables(box_font(), {"hmtx": hmtx[:40]}))
    assert font.outline(GLYPH_IDS["0"]).as_rect() == (0.1, 0, 0.5, 0.7)


def test_a_wrong_loca_format_is_corrected():
    head = opened(box_font()).reader["head"]
    assert_is_box_font(Font.load(with_tables(box_font(), {"head": head[:50] + b"\0\1\0\0"})))


def test_glyphs_stored_out_of_order_are_found():
    loca = bytearray(opened(box_font()).reader["loca"])
    loca[4:6], loca[56:58] = loca[56:58], loca[4:6]
    font = Font.load(with_tables(box_font(), {"loca": bytes(loca)}))
    assert (font.outline(2).as_rect(), font.outline(28).as_rect()) == ((0, 0, 0.4, 0.5), (0, 0, 0.8, 0.8))


def test_an_unsorted_directory_with_an_apple_signature_is_rewritten():
    data = box_font()
    font = Font.load(b"true" + data[4:12] + data[28:44] + data[12:28] + data[44:])
    assert_is_box_font(font)
    assert font.data[:4] == b"\0\1\0\0"
    assert sum(struct.unpack(f">{len(font.data) // 4}I", font.data)) % 2**32 == 0xB1B0AFBA


@pytest.mark.parametrize(
    "data", [b"", b"not a font at all" * 9, box_font(without=("loca",)), box_font()[:200]]
)
def test_a_hopeless_font_is_refused(data):
    with pytest.raises(InputError, match=r"^The font .*\.$"):
        Font.load(data)


def with_cmaps(*subtables):
    font = opened(box_font())
    font["cmap"].tables = []
    for platform, encoding, layout, mapping in subtables:
        table = CmapSubtable.newSubtable(layout)
        table.platformID, table.platEncID, table.language, table.cmap = platform, encoding, 0, mapping
        font["cmap"].tables.append(table)
    return Font.load(saved(font))


ORDER = [(3, 10), (3, 1), (3, 5), (3, 4), (3, 3), (3, 2), (3, 0), (0, 3), (1, 0)]


@pytest.mark.parametrize("first", range(len(ORDER)))
def test_cmaps_are_preferred_in_the_order_of_table_9_8(first):
    font = with_cmaps(*((*key, 4, {0x21: "ABCDEFGHI"[n]}) for n, key in enumerate(ORDER) if n >= first))
    assert font.glyphs["!"] == A + first


def test_only_the_selected_cmap_is_used():
    assert with_cmaps((3, 1, 4, {0x41: "A"}), (1, 0, 0, {0x42: "B"})).glyphs["B"] == 0


@pytest.mark.parametrize(
    ("key", "layout", "code", "character"),
    [
        ((3, 10), 12, 0x1F600, "😀"),
        ((3, 10), 13, 0x1F600, "😀"),
        ((3, 5), 2, 0xB0A1, "가"),
        ((3, 4), 2, 0xA4A4, "中"),
        ((3, 3), 4, 0xD6D0, "中"),
        ((3, 2), 2, 0x82A0, "あ"),
        ((3, 2), 2, 0x21, "!"),
        ((1, 0), 0, 0x8E, "é"),
        ((1, 0), 6, 0xA5, "•"),
        ((3, 0), 4, 0xF041, "A"),
        ((3, 0), 4, 0xF041, "\uf041"),
        ((3, 0), 4, 0xF085, "\x85"),
        ((3, 0), 4, 0x41, "\uf041"),
    ],
)
def test_encodings(key, layout, code, character):
    font = with_cmaps((*key, layout, {code: "A"}))
    assert (font.glyphs[character], font.glyphs["\ud800"], font.glyphs["Ж"]) == (A, 0, 0)


def test_a_written_cmap_holds_more_than_format_4_can():
    mapping = {code: 1 + code % 60 for code in [*range(0x100, 0x5000, 2), 0x1F600]}
    font = opened(with_tables(box_font(), {"cmap": write_cmap(mapping)}))
    assert {code: font.getGlyphID(name) for code, name in font.getBestCmap().items()} == mapping


def test_sideways_metrics_come_from_os2_before_hhea():
    font = opened(box_font())
    font["OS/2"].sTypoAscender, font["OS/2"].sTypoDescender = 700, -100
    assert Font.load(saved(font)).sideways_metrics(A) == (0.5, 0.7, 0.8)
    short = with_tables(saved(font), {"OS/2": opened(saved(font)).reader["OS/2"][:68]})
    assert Font.load(short).sideways_metrics(A) == (0.5, 0.8, 1.0)


@both_kinds
def test_sideways_metrics_come_from_vmtx(cff):
    vertical = {"vhea": b"\0\1\0\0" + bytes(30) + b"\0\1", "vmtx": struct.pack(">H70h", 1200, *[50] * 70)}
    assert Font.load(with_tables(box_font(cff=cff), vertical)).sideways_metrics(A) == (0.5, 0.85, 1.2)


def test_sideways_origins_come_from_vorg():
    font = opened(box_font(cff=True))
    table = font["VORG"] = newTable("VORG")
    table.majorVersion, table.minorVersion, table.defaultVertOriginY, table.VOriginRecords = (
        1,
        0,
        880,
        {"A": 900},
    )
    assert [Font.load(saved(font)).sideways_metrics(glyph)[1] for glyph in (A, A + 1)] == [0.9, 0.88]


@pytest.mark.parametrize(
    ("fs_type", "expected"),
    [
        (0, "embeddable"),
        (2, "restricted"),
        (4, "print_and_preview embeddable"),
        (6, "print_and_preview embeddable"),
        (0xE, "embeddable"),
        (0x108, "embeddable no_subsetting"),
        (0x200, "bitmap_only"),
    ],
)
def test_rights(fs_type, expected):
    rights = Font.load(box_font(fs_type=fs_type)).rights
    names = [name for name, value in vars(Rights).items() if isinstance(value, property)]
    assert {name for name in names if getattr(rights, name)} == set(expected.split())
