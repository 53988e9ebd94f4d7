import pytest

from fixedpage.fonts import Style
from fixedpage.fonts.from_outlines import EMPTY, build_font
from fixedpage.fonts.matching import builtin_font, find_font, font_for
from fixedpage.fonts.style_names import family_of_name, style_of_name
from fixedpage.geometry import Geometry, Rect
from tests.support.fonts import box_font


@pytest.mark.parametrize(
    ("families", "style", "expected"),
    [
        (["Nowhere", "serif"], Style(), "LiberationSerif"),
        (["Arial"], Style(700), "LiberationSans-Bold"),
        (["Times New Roman", "monospace"], Style(italic=True), "LiberationSerif-Italic"),
        (["courier"], Style(900, True), "LiberationMono-BoldItalic"),
        (["Adobe Garamond"], Style(), "LiberationSerif"),
        (["Consolas"], Style(), "LiberationMono"),
        ([], Style(), "LiberationSans"),
    ],
)
def test_a_machine_with_no_fonts(families, style, expected):
    assert find_font(families, style).postscript_name == expected


def test_the_symbolic_fonts_map_unicode():
    assert builtin_font("symbol").advances[builtin_font("symbol").glyphs["∀"]] == 0.713
    assert font_for("✈") == builtin_font("dingbats")
    assert font_for("中") is None


@pytest.mark.parametrize(
    ("wanted", "weight", "italic"),
    [
        (Style(), 500, False),
        (Style(350), 300, False),
        (Style(600), 900, False),
        (Style(900, True), 300, True),
    ],
)
def test_css_matching(font_folder, wanted, weight, italic):
    for number, face in enumerate([(300, False), (500, False), (900, False), (300, True)]):
        (font_folder / f"{number}.ttf").write_bytes(box_font(family="My Box", weight=face[0], italic=face[1]))
    assert find_font(["my box"], wanted).style[:2] == (weight, italic)


def test_aliases_and_postscript_names_are_found_past_broken_files(font_folder):
    (font_folder / "deep").mkdir()
    (font_folder / "deep/font.OTF").write_bytes(box_font(family="Carlito", cff=True))
    (font_folder / "empty.ttf").write_bytes(b"")
    (font_folder / "cut.ttf").write_bytes(box_font(family="Calibri", without=("loca",)))
    assert find_font(["Calibri"]).family == find_font(["Carlito-Regular"]).family == "Carlito"


def test_an_installed_font_covers_a_character(font_folder):
    for name, outline in (("Blank", EMPTY), ("Han", Geometry.rectangle(Rect(0, 0, 1, 1)))):
        (font_folder / f"{name}.otf").write_bytes(
            build_font(name, [EMPTY, outline], [1, 1], {0x4E2D: 1}).data
        )
    assert font_for("中").family == "Han"


@pytest.mark.parametrize(
    ("name", "family", "style"),
    [
        ("TimesNewRomanPS-BoldItalicMT", "TimesNewRoman", Style(700, True)),
        ("ABCDEF+MyriadPro-SemiboldIt", "MyriadPro", Style(600, True)),
        ("ArialNarrow,Bold", "ArialNarrow", Style(700, False, 75)),
        ("ITCStoneSans", "ITCStoneSans", Style()),
    ],
)
def test_what_a_name_tells(name, family, style):
    assert (family_of_name(name), style_of_name(name)) == (family, style)
