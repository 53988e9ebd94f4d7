import contextlib
import io
import struct

import pikepdf
import pytest
from fontTools.cffLib import CFFFontSet
from fontTools.misc import eexec
from fontTools.misc.psCharStrings import T1CharString
from fontTools.pens.boundsPen import BoundsPen
from hypothesis import given, settings
from hypothesis import strategies as st

from fixedpage.errors import InputError
from fixedpage.fonts import Font
from fixedpage.fonts.subset import cff_for_pdf, subset
from fixedpage.fonts.to_opentype import from_program
from tests.support import outside
from tests.support.fonts import GLYPH_IDS, box_font, opened, saved

FLEX_POINTS = ["100 0", "-70 0", "40 20", "30 0", "30 0", "40 -20", "30 0"]
GLYPHS = {
    "A": "50 1201 2 div hsbw 0 vmoveto 400 hlineto 500 vlineto 4 callsubr closepath endchar",
    "acute": "20 300 hsbw 600 vmoveto 100 hlineto 100 vlineto -100 hlineto closepath endchar",
    "Aacute": "50 600 hsbw 20 400 30 65 194 seac",
    "flex": "0 500 hsbw 0 hmoveto 1 callsubr "
    + "".join(f"{point} rmoveto 2 callsubr " for point in FLEX_POINTS)
    + "50 200 0 0 callsubr -100 vlineto closepath endchar",
    "hinted": "10 20 700 0 sbw 3 1 3 callothersubr pop callsubr 0 hmoveto 5 hlineto 5 vlineto endchar",
}
SUBRS = [
    "3 0 callothersubr pop pop setcurrentpoint return",
    "0 1 callothersubr return",
    "0 2 callothersubr return",
    "return",
    "-400 hlineto return",
]


def binary(source):
    code = T1CharString(program=[word if word.isalpha() else int(word) for word in source.split()])
    code.compile()
    cipher = eexec.encrypt(bytes(4) + code.bytecode, 4330)[0]
    return b"%d -| %b" % (len(cipher), cipher)


def type1(form="binary", matrix="0.001 0 0 0.001 0 0", encoding="StandardEncoding", **changed):
    glyphs = GLYPHS | changed
    clear = (
        "%!PS-AdobeFont-1.0: Tiny\n/FontName /ABCDEF+Tiny-Bold def /ItalicAngle -12 def /FSType 4 def\n"
        f"/FontMatrix [{matrix}] def /Encoding {encoding} def\ncurrentfile eexec\n"
    ).encode()
    private = b"seed dup /Private 8 dict dup begin /Subrs 5 array\n"
    private += b"".join(b"dup %d %b |\n" % (number, binary(code)) for number, code in enumerate(SUBRS))
    private += b"2 index /CharStrings 5 dict dup begin\n"
    private += b"".join(b"/%b %b |-\n" % (name.encode(), binary(code)) for name, code in glyphs.items())
    cipher = eexec.encrypt(private + b"end end closefile\n", 55665)[0]
    if form == "pfb":
        segments = enumerate([clear, cipher], 1)
        return (
            b"".join(struct.pack("<BBI", 128, kind, len(part)) + part for kind, part in segments) + b"\x80\3"
        )
    return clear + (cipher.hex("\n", 32).encode() if form == "hex" else cipher) + b"\n" + b"0" * 64


def bounds(program, name):
    return pytest.approx(program.font.outline(program.names[name]).bounds(), abs=1e-4)


@pytest.mark.parametrize("form", ["binary", "hex", "pfb"])
def test_type1(form):
    program = from_program(type1(form))
    font, glyph = program.font, program.names["A"]
    assert bounds(program, "A") == (0.05, 0, 0.45, 0.5)
    assert font.advances[glyph] == pytest.approx(0.6005, abs=6e-4)
    assert (program.encoding[65], font.glyphs["A"], font.glyph_name(glyph)) == (glyph, glyph, "A")
    assert (font.postscript_name, font.style[:2], font.rights.fs_type) == ("Tiny-Bold", (700, True), 4)
    assert opened(font.data).getGlyphOrder() == [".notdef", *GLYPHS]


def test_type1_seac_places_the_accent_from_the_side_bearing():
    assert bounds(from_program(type1()), "Aacute") == (0.05, 0, 0.55, 0.73)


def test_type1_flex_is_two_curves():
    program = from_program(type1())
    outline = program.font.outline(program.names["flex"])
    assert outline.verbs.startswith("MCCL")
    expected = [0, 0, 30, 0, 70, 20, 100, 20, 130, 20, 170, 0, 200, 0, 200, -100]
    assert [value * 1000 for value in outline.coords[:16]] == pytest.approx(expected)


def test_type1_sbw_and_hint_replacement():
    assert bounds(from_program(type1()), "hinted") == (0.01, 0.02, 0.015, 0.025)


def test_type1_matrix_goes_into_the_outlines():
    program = from_program(type1(matrix="0.0005 0 0.0002 0.001 0 0"))
    assert bounds(program, "A") == (0.025, 0, 0.325, 0.5)
    assert program.font.advances[program.names["Aacute"]] == 0.3


def test_type1_own_encoding():
    program = from_program(type1(encoding="256 array dup 1 /A put dup 8#101/flex put dup 2 /absent put"))
    assert program.encoding == {1: program.names["A"], 65: program.names["flex"]}


def test_type1_endless_composition_is_refused():
    with pytest.raises(InputError, match="do not end"):
        from_program(type1(A="0 0 hsbw 0 0 0 65 65 seac"))


@pytest.mark.parametrize("name", ["NimbusRoman-Italic", "StandardSymbolsPS"])
def test_real_type1_agrees_with_its_metrics_file(name):
    folder = outside.system_path("/usr/share/fonts/type1/urw-base35")
    program = from_program((folder / f"{name}.t1").read_bytes())
    lines = [line.split() for line in (folder / f"{name}.afm").read_text().splitlines() if line[:2] == "C "]
    assert len(lines) > 150
    for _, code, _, _, width, _, _, key, _, _, *box, _ in lines:
        glyph = program.names[key]
        assert program.font.advances[glyph] == int(width) / 1000
        assert code == "-1" or program.encoding[int(code)] == glyph
        if found := program.font.outline(glyph).bounds():
            assert found == pytest.approx([int(value) / 1000 for value in box], abs=0.002)


def bare_cff(**entries):
    font = opened(box_font(cff=True))
    for key, value in entries.items():
        setattr(font["CFF "].cff[0], key, value)
    return opened(saved(font)).reader["CFF "]


def test_bare_cff_keeps_its_charstrings():
    program = from_program(bare_cff())
    glyph = GLYPH_IDS["0"]
    assert (program.names["zero"], program.encoding[0x30], program.font.glyphs["0"]) == (glyph,) * 3
    assert (program.font.advances[glyph], program.cids) == (0.6, None)
    before, after = (
        opened(data)["CFF "].cff[0].CharStrings for data in (box_font(cff=True), program.font.data)
    )
    assert before["zero"].bytecode == after["zero"].bytecode


def test_cff_own_encoding():
    encoding = [".notdef", "space", "A", "B", *[".notdef"] * 252]
    assert from_program(bare_cff(Encoding=encoding)).encoding.items() >= {1: 1, 2: 2, 3: 3}.items()


def test_cff_expert_encoding():
    assert from_program(bare_cff(Encoding="ExpertEncoding")).encoding == {32: 1, 87: GLYPH_IDS["\ufb01"]}


@pytest.mark.parametrize(
    ("matrix", "box", "advance"),
    [
        ([0.0005, 0, 0, 0.0005, 0, 0], (0, 0, 0.4, 0.4), 0.5),
        ([0.001, 0, 0.0005, 0.002, 0, 0], (0, 0, 1.2, 1.6), 1),
    ],
)
def test_cff_matrix(matrix, box, advance):
    program = from_program(bare_cff(FontMatrix=matrix))
    assert (bounds(program, "A"), program.font.advances[program.names["A"]]) == (box, advance)


def test_cid_keyed_cff():
    program = from_program(cff_for_pdf(Font.load(box_font(cff=True)), [5, 60]))
    assert (program.cids, program.names) == ({0: 0, 5: 1, 60: 2}, {})
    assert (program.font.advances[2], program.font.outline(2).as_rect()) == (0.6, (0.1, 0, 0.5, 0.7))


def test_truetype():
    program = from_program(box_font(symbol=True))
    assert (list(program.cmaps), program.cmaps[3, 0][0xF041]) == ([(3, 0)], 2)
    assert (program.encoding[0x41], program.names["A"]) == (2, 2)
    assert from_program(box_font(without=("cmap", "post")))[1:5] == ({}, {}, None, {})


def test_real_cff_fonts_agree_with_fonttools():
    programs = set()
    for path in [*outside.shared("corpus/pdf").glob("*/*.pdf"), outside.shared("spec/mars-0.8.pdf")]:
        with contextlib.suppress(pikepdf.PasswordError), pikepdf.open(path) as pdf:
            entries = (each for each in pdf.objects if isinstance(each, pikepdf.Dictionary))
            programs |= {each.FontFile3.read_bytes() for each in entries if "/FontFile3" in each}
    programs = {data for data in programs if data[0] == 1}
    assert len(programs) > 10
    for data in programs:
        font, theirs = from_program(data).font, CFFFontSet()
        theirs.decompile(io.BytesIO(data), None)
        for glyph, name in enumerate(theirs[0].charset[:20]):
            charstring, pen = (
                theirs[0].CharStrings[name],
                BoundsPen(theirs[0].CharStrings, ignoreSinglePoints=True),
            )
            charstring.draw(pen)
            ours = [*(font.outline(glyph).tight_bounds() or ()), font.advances[glyph]]
            expected = [*(pen.bounds or ()), charstring.width]
            assert [value * font.units_per_em for value in ours] == pytest.approx(expected, abs=0.51)


@settings(max_examples=150)
@given(
    st.sampled_from([box_font(), box_font(cff=True), bare_cff(), type1()]),
    st.lists(st.tuples(st.integers(0, 4000), st.binary(min_size=1, max_size=4)), max_size=6),
)
def test_a_damaged_font_is_refused_or_can_be_subset(source, edits):
    data = bytearray(source)
    for at, replacement in edits:
        data[at % len(data) : at % len(data) + len(replacement)] = replacement
    try:
        font = from_program(bytes(data)).font
    except InputError:
        return
    for purpose in ("pdf", "package", "web"):
        result = subset(font, range(9), keep_ids=False, purpose=purpose)
        assert Font.load(result.data).glyph_count > max(result.ids.values())
