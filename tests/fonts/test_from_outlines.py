import pytest
from fontTools.pens.recordingPen import RecordingPen

from fixedpage.errors import InputError
from fixedpage.fonts import Style
from fixedpage.fonts.from_outlines import EMPTY, build_font
from fixedpage.geometry import Geometry
from tests.support.fonts import opened


def test_outlines_advances_and_names_are_as_given():
    shape = Geometry("MLCZ", [0, 0, 0.5, 0.0005, 0.5, 1.5, -0.25, 0.75, 0, 0.5])
    font = build_font("My Font", [EMPTY, shape], [0.5, 0.75], {0x41: 1}, style=Style(700, True, 75))
    parsed, pen = opened(font.data), RecordingPen()
    glyph = parsed.getGlyphSet()[parsed.getBestCmap()[0x41]]
    glyph.draw(pen)
    assert glyph.width == 750
    assert pen.value[1:3] == [("lineTo", ((500, 0.5),)), ("curveTo", ((500, 1500), (-250, 750), (0, 500)))]
    assert (font.postscript_name, font.style, font.bbox) == ("MyFont", (700, True, 75), (-0.25, 0, 0.5, 1.5))


def test_a_long_figure_does_not_overflow_the_stack():
    coords = [value for step in range(400) for value in (step / 1000, step % 2 / 10)]
    font = build_font("F", [Geometry("M" + "L" * 399, coords)], [1], {})
    assert font.outline(0).coords[:800] == pytest.approx(coords)


def test_huge_coordinates_are_clamped():
    font = build_font("F", [Geometry("MLL", [0, 0, 1e30, 0, -1e30, 1])], [1e30], {})
    assert font.outline(0).bounds() == (-16.383, 0, 16.383, 1)


def test_too_many_glyphs_are_refused():
    with pytest.raises(InputError, match="65,536 glyphs"):
        build_font("F", [EMPTY] * 0x10000, [0] * 0x10000, {})
