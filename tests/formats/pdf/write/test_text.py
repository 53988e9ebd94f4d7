"""What readers extract from our PDF, and the licensing rights of its fonts (XPS §9.1.7.2)."""

import ctypes
import io
import subprocess
from dataclasses import replace

import numpy as np
import pikepdf
import pypdfium2
import pytest

import fixedpage
from fixedpage.color import BLACK
from fixedpage.errors import Log
from fixedpage.fonts import Font
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.to_opentype import from_program
from fixedpage.formats.pdf.write import write
from fixedpage.model import Glyphs, WriteContext
from tests.support import outside
from tests.support.fonts import GLYPH_IDS, box_font, opened
from tests.support.text import document, page

SANS = builtin_font("sans")


def run(letters, texts=None, font=SANS, extra=0.0):
    ids = [font.glyphs[letter] for letter in letters]
    advances = [font.advances[glyph] + extra for glyph in ids]
    return Glyphs(font, 20, 50, 100, ids, advances, letters if texts is None else texts, BLACK)


def written(*nodes, log=None):
    out = io.BytesIO()
    write(document(page(*nodes)), out, WriteContext(log or Log(strict=True), None))
    return out.getvalue()


def by_pdfium(data, _):
    with pypdfium2.PdfDocument(data) as pdf:
        return pdf[0].get_textpage().get_text_range()


def by_poppler(data, folder):
    (folder / "a.pdf").write_bytes(data)
    return subprocess.check_output([outside.program("pdftotext"), folder / "a.pdf", "-"], encoding="utf-8")


def by_mupdf(data, folder):
    (folder / "a.pdf").write_bytes(data)
    command = [outside.program("mutool"), "draw", "-q", "-F", "txt", folder / "a.pdf"]
    return subprocess.check_output(command, encoding="utf-8", stderr=subprocess.DEVNULL)


def by_us(data, _):
    with fixedpage.open(io.BytesIO(data)) as pdf:
        return pdf[0].text()


def the_font(pdf):
    return pdf.pages[0].Resources.Font.F0


@pytest.mark.parametrize("reader", [by_pdfium, by_poppler, by_mupdf])
@pytest.mark.parametrize(("texts", "letters"), [(["", "", ""], ""), (["a", "\ufffd", "c"], "ac")])
def test_unknown_glyphs_are_no_letters(reader, texts, letters, tmp_path):
    log = Log(strict=True)
    found = reader(written(run("abc", texts), log=log), tmp_path)
    assert "".join(filter(str.isalnum, found)) == letters
    assert ["--ocr" in note.message for note in log.notes] == [True]


def test_every_glyph_is_mapped_and_private_use_has_actual_text():
    """ISO 19005-2 §6.2.11.7.2 and §6.2.11.7.3."""
    log = Log(strict=True)
    with pikepdf.open(io.BytesIO(written(run("abc", ["x", "", "\ue000"]), log=log))) as pdf:
        rows = the_font(pdf).ToUnicode.read_bytes().decode().splitlines()
        content = pikepdf.parse_content_stream(pdf.pages[0], "BDC")
        assert [str(each.operands[1].ActualText) for each in content] == ["x", "\ue000"]
    a, b, c = (f"<{SANS.glyphs[letter]:04X}>" for letter in "abc")
    assert {f"{a} <0078>", f"{b} <200B>", f"{c} <200B>", "/CMapType 2 def"} <= set(rows)
    assert not log.notes


@pytest.mark.parametrize("reader", [by_pdfium, by_poppler, by_us])
def test_a_word_with_lam_alef_is_found(reader, tmp_path):
    assert "سلام" in reader(written(replace(run("abc", ["م", "لا", "س"]), rtl=True)), tmp_path)


@pytest.mark.parametrize("reader", [by_pdfium, by_poppler, by_us])
def test_spaced_out_letters_stay_a_word(reader, tmp_path):
    assert reader(written(run("spaced letters", extra=0.25)), tmp_path).split() == ["spaced", "letters"]


def test_a_gap_between_symbols_becomes_a_space(tmp_path):
    symbols = run("♠♣♥")
    symbols.advances[0] += 0.2
    assert by_mupdf(written(symbols), tmp_path).split() == ["♠", "♣♥"]


def embedded(data):
    with pikepdf.open(io.BytesIO(data)) as pdf:
        descriptor = the_font(pdf).DescendantFonts[0].FontDescriptor
        program = descriptor.get("/FontFile2") or descriptor.FontFile3
        return str(descriptor.FontName), program.read_bytes()


def licensed(fs_type, **options):
    return run("AB", font=Font.load(box_font(fs_type=fs_type, **options)))


@pytest.mark.parametrize("fs_type", [0x4, 0x8])
def test_the_rights_survive_subsetting(fs_type):
    assert opened(embedded(written(licensed(fs_type)))[1])["OS/2"].fsType == fs_type
    _, program = embedded(written(licensed(fs_type, cff=True)))
    assert b"/FSType %d def" % fs_type in program
    assert from_program(program).font.rights.fs_type == fs_type


@pytest.mark.parametrize("cff", [False, True])
def test_a_font_that_may_not_be_subset_stays_whole(cff):
    """M2.49."""
    name, program = embedded(written(licensed(0x100, cff=cff)))
    font = from_program(program).font
    assert name == "/Box-Regular"
    assert all(font.has_ink(glyph) for letter, glyph in GLYPH_IDS.items() if letter != " ")


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("fs_type", [0x2, 0x200])
def test_a_font_that_may_not_be_embedded_is_shapes_over_text(fs_type, bold, tmp_path):
    """M2.42 and M2.51."""
    log = Log(strict=True)
    data = written(replace(licensed(fs_type), bold=bold), log=log)
    assert embedded(data)[0].endswith("+Invisible")
    assert by_pdfium(data, tmp_path) == by_poppler(data, tmp_path).strip() == "AB"
    assert "licence" in log.notes[0].message
    with pypdfium2.PdfDocument(data) as pdf:
        ink = np.asarray(pdf[0].render().to_pil().convert("L")) < 128
    assert ink[85:99, 51:65].all()
    assert ink.sum() == pytest.approx(2 * 16 * 16, rel=0.1)


@pytest.mark.parametrize(("size", "tolerance"), [(10, 0.06), (40, 0.03), (400, 0.03)])
def test_glyphs_keep_their_places_although_adjustments_are_rounded(size, tolerance):
    """The errors of the advances would add up, and so would those of the moves from line to line."""
    line = replace(run("Il(l)i\\" * 10, extra=0.0034), size=size)
    lines = [replace(line, x=20.004 + 0.014 * number, y=20 + 1.504 * size * number) for number in range(10)]
    expected = np.array([origin for each in lines for origin in each.origins()])
    found = []
    with pypdfium2.PdfDocument(written(*lines)) as pdf:
        text, x, y = pdf[0].get_textpage(), ctypes.c_double(), ctypes.c_double()
        for index in range(text.count_chars()):
            if not pypdfium2.raw.FPDFText_IsGenerated(text, index):
                pypdfium2.raw.FPDFText_GetCharOrigin(text, index, x, y)
                found.append((x.value, pdf[0].get_height() - y.value))
    assert np.abs(found - expected).max() < tolerance


def test_a_gap_keeps_its_width():
    """Readers take a gap for a space from some width on, so rounding it could join or part words."""
    line = replace(run("ab"), size=10)
    line.advances[0] = round(line.advances[0], 3) + 0.1543
    with pikepdf.open(io.BytesIO(written(line))) as pdf:
        (shown,) = pikepdf.parse_content_stream(pdf.pages[0], "TJ")
    assert float(shown.operands[0][1]) == -154.3
