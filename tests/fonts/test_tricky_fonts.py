import io

import pytest
from fontTools.ttLib import TTFont, newTable
from fontTools.ttLib.tables.ttProgram import Program

from fixedpage.fonts import Font
from fixedpage.fonts.subset import subset
from tests.support.fonts import GLYPH_IDS, box_font


def shifting(family):
    """Its hinting moves the box of A right by 16 pixels. PDFium loads outlines at 64 to the em."""
    font = TTFont(io.BytesIO(box_font(family=family)))
    font["fpgm"] = newTable("fpgm")
    font["fpgm"].program, glyph = Program(), font["glyf"][font.getGlyphName(GLYPH_IDS["A"])]
    font["fpgm"].program.fromAssembly("PUSH[] 0 FDEF[] ENDF[]")
    glyph.program = Program()
    glyph.program.fromAssembly("SVTCA[1] PUSH[] 0 1 2 3 1024 4 SLOOP[] SHPIX[]")
    font["maxp"].maxStackElements, font["maxp"].maxFunctionDefs = 16, 1
    font.save(file := io.BytesIO())
    return Font.load(file.getvalue())


def left_edge(font):
    return font.outline(font.glyphs["A"]).bounds().x0


def test_only_a_tricky_font_has_its_program_run():
    assert left_edge(shifting("MingLiU")) - left_edge(shifting("Box")) == pytest.approx(0.25, abs=0.01)


def test_a_web_font_gets_the_assembled_outlines():
    font = shifting("MingLiU")
    web = TTFont(io.BytesIO(subset(font, (), keep_ids=False, cmap={65: GLYPH_IDS["A"]}, purpose="web").data))
    assert "fpgm" not in web
    assert web["glyf"][web.getBestCmap()[65]].xMin / web["head"].unitsPerEm == pytest.approx(
        left_edge(font), abs=0.01
    )
