"""Simulated bold grows a glyph by 1% of the em all round (XPS §12.1.5, M5.13), in every viewer."""

import io

import numpy as np
import pikepdf
import pytest

from fixedpage.fonts.emboldened import widened
from fixedpage.geometry import Geometry
from tests.support.fonts import box_font
from tests.support.pdf import mupdf, pdfium
from tests.support.xps_input import converted, glyphs, with_font

BOLD = 'StyleSimulations="BoldSimulation"'


def ink(image):
    return (255 - np.asarray(image.convert("L"), int)).sum()


@pytest.mark.parametrize("step", [1, -1])
def test_ink_grows_and_holes_shrink_whichever_way_contours_wind(step):
    outer, hole = [(0, 0), (9, 0), (9, 9), (0, 9)][::step], [(3, 3), (3, 6), (6, 6), (6, 3)][::step]
    mirrored_part = [(20, 0), (20, 4), (24, 4), (24, 0)][::step]
    coords = [value for point in outer + hole + mirrored_part for value in point]
    grown = widened(Geometry("MLLLZ" * 3, coords), 0.5).coords
    extents = [sorted({round(x, 6) for x in grown[at : at + 8 : 2]}) for at in (0, 8, 16)]
    assert extents == [[-0.5, 9.5], [3.5, 5.5], [19.5, 24.5]]


@pytest.mark.parametrize("fs_type", [0, 0x100])
@pytest.mark.parametrize("cff", [False, True])
def test_small_bold_text_does_not_clog_in_pdfium(cff, fs_type):
    font = box_font(cff=cff, fs_type=fs_type)
    bold, regular = (
        converted(with_font(glyphs("AAAAAA", 5, size=8, more=more), font=font)) for more in (BOLD, "")
    )
    assert ink(pdfium(bold)) < 1.15 * ink(mupdf(bold))
    assert ink(mupdf(regular)) < ink(mupdf(bold))


def test_the_box_of_a_glyph_grows_by_two_percent():
    widths = []
    for more in ("", BOLD):
        data = converted(with_font(glyphs("A", 50, 450, 400, more), width=600, height=600))
        widths.append(ink(pdfium(data).crop((0, 250, 450, 251))) / 255)
    assert widths[1] - widths[0] == pytest.approx(0.02 * 400 * 72 / 96, abs=0.5)


def test_no_font_is_made_from_one_that_forbids_subsetting():
    pdf = pikepdf.open(io.BytesIO(converted(with_font(glyphs("A", more=BOLD), font=box_font(fs_type=0x100)))))
    [font] = pdf.pages[0].Resources.Font.values()
    assert "Emboldened" not in str(font.BaseFont)
