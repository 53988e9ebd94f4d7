"""Text, measured in an SVG font whose metrics are round numbers, and beside Chromium's layout."""

import pytest

from fixedpage.fonts.matching import builtin_font
from tests.support.drawing import render
from tests.support.svg_input import (
    by_chromium,
    data_uri,
    difference,
    document_of,
    drawn,
    glyph_places,
    is_blank,
    marks,
    square,
    svg,
)

BLOCK = 'd="M0 0H500V500H0z"'
BLOCKS = f"""<font id="f" horiz-adv-x="1000"><font-face font-family="Blocks" ascent="800" descent="200"/>
    <missing-glyph horiz-adv-x="300"/><glyph id="fi" unicode="fi" {BLOCK}/><glyph unicode=" "/>
    {"".join(f'<glyph unicode="{each}" {BLOCK}/>' for each in "abcfiVW")}
    <glyph unicode="-" glyph-name="dash"/>
    <glyph unicode="ب" arabic-form="initial" horiz-adv-x="100"/>
    <glyph unicode="ب" arabic-form="medial" horiz-adv-x="200"/>
    <glyph unicode="ب" arabic-form="terminal" horiz-adv-x="400"/>
    <glyph unicode="o"><circle cx="500" cy="500" r="400"/></glyph>
    <hkern u1="V" u2="W" k="200"/><hkern u1="U+56-57" g2="dash" k="100"/></font>"""
ROOT = 'width="100" height="100" font-family="Blocks" font-size="10"'


def places(body, **expected):
    return glyph_places(BLOCKS + body, ROOT, **expected)


def lines(body):
    found = {}
    for text, x, y in places(body):
        found.setdefault(y, [x, ""])[1] += text
    return [(x, y, text.rstrip()) for y, (x, text) in found.items()]


@pytest.fixture(autouse=True)
def no_installed_fonts(monkeypatch):
    monkeypatch.setenv("FIXEDPAGE_FONT_PATH", "")


@pytest.mark.parametrize(
    ("family", "built_in"),
    [("Verdana", "sans"), ("'Times New Roman'", "serif"), ("No Such Font, monospace", "mono")],
)
def test_text_appears_on_a_machine_with_no_fonts(family, built_in):
    body = f'<text y="50" font-family="{family}">Hello</text>'
    assert marks(body)[0].font == builtin_font(built_in)
    assert not is_blank(drawn(body))


def test_characters_that_no_font_has_are_reported():
    assert marks('<text y="50">\u4e2d</text>', warns="No font has")[0].text == "\u4e2d"


def test_the_font_shorthand():
    (run,) = marks('<text y="50" style="font: italic bold 15pt/2 Arial, serif">a</text>')
    assert (run.size, run.font.style.weight, run.font.style.italic) == (20, 700, True)


@pytest.mark.parametrize(
    "declaration",
    [
        "<style>@font-face {font-family: Own; src: url(absent.ttf), url(own.ttf) format('truetype')}</style>",
        '<font-face font-family="Own">'
        '<font-face-src><font-face-uri xlink:href="own.ttf"/></font-face-src></font-face>',
    ],
)
def test_a_font_file_is_used(tmp_path, declaration):
    (tmp_path / "own.ttf").write_bytes(builtin_font("mono").data)
    (run,) = marks(declaration + '<text y="50" font-family="own">a</text>', folder=tmp_path)
    assert run.font == builtin_font("mono")


def test_a_broken_font_is_replaced_with_a_warning():
    rule = f"<style>@font-face {{font-family: Own; src: url({data_uri(b'junk')})}}</style>"
    (run,) = marks(rule + '<text y="50" font-family="Own, serif">a</text>', warns="stands in for 'Own'")
    assert run.font == builtin_font("serif")


def test_an_svg_font_of_another_file(tmp_path):
    (tmp_path / "font.svg").write_text(svg(BLOCKS))
    body = '<style>@font-face {font-family: Blocks; src: url(font.svg#f)}</style><text y="9">ab</text>'
    assert glyph_places(body, ROOT, folder=tmp_path) == [("a", 0, 9), ("b", 10, 9)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("fia", [("fi", 0), ("a", 10)]),
        ("VWV", [("V", 0), ("W", 8), ("V", 18)]),
        ("W-", [("W", 0), ("-", 9)]),
        ("?a", [("?", 0), ("a", 3)]),
        ("ببب", [("ب", 0), ("ب", 4), ("ب", 6)]),
        ('<altGlyph xlink:href="#fi">abc</altGlyph>a', [("abc", 0), ("a", 10)]),
    ],
)
def test_svg_fonts_have_ligatures_kerning_missing_glyphs_and_forms(text, expected):
    assert [place[:2] for place in places(f'<text y="9">{text}</text>')] == expected


def test_the_glyphs_of_an_svg_font_are_outlines_or_drawings():
    ours = drawn(BLOCKS + '<text y="60" font-size="40" fill="red">ao</text>', ROOT)
    plain = drawn('<g fill="red"><rect y="40" width="20" height="20"/><circle cx="60" cy="40" r="16"/></g>')
    assert difference(ours, plain) < 0.002


@pytest.mark.parametrize(
    ("attributes", "content", "expected"),
    [
        ("", "\n  a \t b\nc  ", "a b c"),
        ('style="text-transform: uppercase"', "ab", "AB"),
        ("", "a <tspan> b </tspan> c", "a b c"),
        ('xml:space="preserve"', " a\n\tb ", " a  b "),
        ("", 'a<tspan display="none">b</tspan><title>b</title>c', "ac"),
        ("", 'a<tref xlink:href="#t"/>', "abc"),
    ],
)
def test_which_characters_are_set(attributes, content, expected):
    body = f'<defs><text id="t">b<tspan>c</tspan></text></defs><text y="9" {attributes}>{content}</text>'
    assert "".join(text for text, _, _ in places(body)) == expected


@pytest.mark.parametrize(
    ("attributes", "content", "expected"),
    [
        ('width="55"', "ab ab abc", [(0, 11, "ab ab"), (0, 22, "abc")]),
        ('width="45"', "ab-abc", [(0, 11, "ab-"), (0, 22, "abc")]),
        ('width="25"', "abc", [(0, 11, "ab"), (0, 22, "c")]),
        (
            'x="5" y="9" line-increment="20"',
            "ab<tbreak/><tbreak/>c",
            [(5, 29, "ab"), (5, 49, ""), (5, 69, "c")],
        ),
        ('width="25" height="25"', "a b c", [(0, 11, "a"), (0, 22, "b")]),
        ('width="40" text-align="center"', "ab abc", [(10, 11, "ab"), (5, 22, "abc")]),
        ('width="40" text-align="end"', "ab abc", [(20, 11, "ab"), (10, 22, "abc")]),
        ('width="40" height="50" display-align="after"', "ab abc", [(0, 39, "ab"), (0, 50, "abc")]),
    ],
)
def test_a_text_area_wraps(attributes, content, expected):
    assert lines(f"<textArea {attributes}>{content}</textArea>") == expected


def test_right_to_left_text_keeps_its_logical_order():
    assert [run.text for run in marks('<text y="50">ab שלום</text>')] == ["ab ", "שלום"]


def test_small_capitals_keep_their_letters():
    runs = marks('<text y="50" font-size="10" font-variant="small-caps">Ab</text>')
    assert [(run.text, run.size, run.ids) for run in runs] == [
        ("A", 10, [runs[0].font.glyphs["A"]]),
        ("b", 7, [runs[0].font.glyphs["B"]]),
    ]


def test_a_decoration_has_the_paint_of_the_element_that_asks_for_it():
    body = '<text y="50" fill="red" text-decoration="underline"><tspan fill="blue">ab</tspan></text>'
    line, run = marks(BLOCKS + body, ROOT)
    box = line.geometry.bounds()
    assert (line.fill.hex, run.fill.hex, box.width) == ("#ff0000", "#0000ff", 20)
    assert 50 < box.y0 < 52


def test_text_can_clip():
    clipped = '<clipPath id="c"><text y="60" font-size="80">a</text></clipPath>'
    clipped += square("red", more='clip-path="url(#c)"')
    assert difference(drawn(BLOCKS + clipped, ROOT), drawn(square("red", 40, 'y="20"'))) == 0


def test_a_link_in_text_covers_its_words():
    body = '<text y="40">a<a xlink:href="https://example.org/">bc</a></text>'
    (link,) = document_of(BLOCKS + body, ROOT).page(0).links
    assert link.rect == pytest.approx([0.75 * value for value in (10, 32, 30, 42)])


TEXT = '<text x="100" y="50" {}>{}</text>'.format
LIKE_CHROMIUM = {
    "kerning": TEXT("", "AVATAR To"),
    "no kerning": TEXT('style="font-kerning: none"', "AVATAR To"),
    "middle": TEXT('text-anchor="middle"', 'one <tspan font-size="30">two</tspan>'),
    "end": TEXT('text-anchor="end"', 'one<tspan x="150" dy="20">two</tspan>'),
    "lists": '<text x="10 40 70" y="30 40" dx="0 1 2 3 4" dy="0 0 0 9">abcdef</text>',
    "nested lists": '<text x="10 40 70 99" y="30">a<tspan x="50" dx="5 5">bc</tspan>de</text>',
    "anchored lists": '<text x="30 60 120" y="30" text-anchor="middle">abcdef</text>',
    "anchored shift": TEXT('text-anchor="end" dx="10 10"', "abc"),
    "rotate": TEXT('rotate="10 40"', "abcd"),
    "spacing": TEXT('letter-spacing="3" word-spacing=".5em"', "a bc d"),
    "length": TEXT('textLength="90"', "abcd"),
    "stretched": TEXT('textLength="90" lengthAdjust="spacingAndGlyphs"', "abcd"),
    "shift": TEXT("", 'a<tspan baseline-shift="8">b<tspan baseline-shift="-1em">c</tspan></tspan>d'),
    "small caps": TEXT('font-variant="small-caps"', "Small"),
    "bidi": TEXT("", "ab שלום 12 cd"),
    "right to left": TEXT('direction="rtl"', "שלום ab!"),
    "override": TEXT("", 'a<tspan direction="rtl" unicode-bidi="bidi-override">bcd</tspan>e'),
    "path": '<path id="p" d="M10 80Q100 0 190 80" fill="none"/><text><textPath href="#p" startOffset="20%">'
    'along <tspan dy="-9">a</tspan> path</textPath></text>',
    "anchored on a path": '<path id="q" d="M10 10 190 90" fill="none"/><text text-anchor="middle">'
    '<textPath href="#q" startOffset="50%">centred</textPath></text>',
}
SANS = 'width="200" height="100" font-family="Own" font-size="20" text-rendering="geometricPrecision"'

# The left end of each character's baseline, which for right-to-left text is where it ends.
_MEASURE = """text => [...text.textContent].map((character, at) => {
    const [start, end] = [text.getStartPositionOfChar(at), text.getEndPositionOfChar(at)];
    const left = end.x < start.x ? end : start;
    return [character, left.x, left.y];
})"""


def own_font():
    return f"<style>@font-face {{font-family: Own; src: url({data_uri(builtin_font('sans').data)})}}</style>"


@pytest.fixture(scope="module")
def chromium_places(browser):
    tab = browser.new_page()
    tab.set_content(own_font() + "".join(svg(body, SANS) for body in LIKE_CHROMIUM.values()))
    tab.evaluate("document.fonts.load('20px Own').then(() => null)")
    found = tab.evaluate(f"[...document.querySelectorAll('text')].map({_MEASURE})")
    return dict(zip(LIKE_CHROMIUM, found, strict=True))


@pytest.mark.parametrize("name", LIKE_CHROMIUM)
def test_glyphs_stand_where_chromium_puts_them(name, chromium_places):
    ours = sorted(glyph_places(LIKE_CHROMIUM[name], SANS.replace("Own", "sans-serif")))
    theirs = sorted(chromium_places[name])
    assert [place[0] for place in ours] == [place[0] for place in theirs]
    assert [place[1:] for place in ours] == [pytest.approx(place[1:], abs=0.6) for place in theirs]


LOOKS = [
    *(
        f'<text x="{10 + 38 * at}" y="35" dominant-baseline="{name}">Hg</text>'
        for at, name in enumerate(["middle", "central", "hanging", "text-before-edge", "text-after-edge"])
    ),
    '<text x="20" y="55" writing-mode="tb">abc</text>',
    '<text x="40" y="85" rotate="20 -30" fill="gold" stroke="navy" font-size="30">ab</text>',
    '<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>',
    '<text x="90" y="90" font-size="40" fill="url(#g)">H<tspan opacity=".5" fill="teal">H</tspan>H</text>',
]


def test_baselines_turns_and_paint_look_as_in_chromium(browser):
    ours = render(document_of("".join(LOOKS), SANS.replace("Own", "sans-serif")), dpi=96)
    (theirs,) = by_chromium(browser, [svg(own_font() + "".join(LOOKS), SANS)], ours.size)
    assert difference(ours, theirs) < 0.002
