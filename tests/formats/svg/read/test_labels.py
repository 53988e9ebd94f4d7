"""XHTML in foreignObject, in the shapes that draw.io and Mermaid give it."""

import pytest
from PIL import Image

from fixedpage.model import Glyphs, Uri
from tests.support.drawing import assert_pixels
from tests.support.svg_input import data_uri, document_of, drawn, glyph_places, marks, png_uri, svg

XHTML = 'xmlns="http://www.w3.org/1999/xhtml"'
ROOT = 'width="200" height="150" font-family="Liberation Sans"'
EXTENSIBILITY = 'requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"'


def label(html, style="", size='width="180" height="140"'):
    return f'<foreignObject x="10" y="5" {size}><div {XHTML} style="{style}">{html}</div></foreignObject>'


def drawio(html, down="center", across="center", width=118, wrapping="normal"):
    return (
        f'<switch><foreignObject style="overflow: visible" width="100%" height="100%" {EXTENSIBILITY}>'
        f'<div {XHTML} style="display: flex; align-items: unsafe {down}; justify-content: unsafe {across}; '
        f'width: {width}px; height: 1px; padding-top: 70px; margin-left: 60px">'
        '<div style="box-sizing: border-box; font-size: 0; text-align: center">'
        f'<div style="display: inline-block; font-size: 12px; line-height: 1.2; white-space: {wrapping}">'
        f"{html}</div></div></div></foreignObject><text>Short...</text></switch>"
    )


LONG = "Some words that will have to be wrapped somewhere"
LAYOUTS = {
    "draw.io wrapped": drawio(LONG),
    "draw.io on one line": drawio("One line<br/>and another", width=1, wrapping="nowrap"),
    "draw.io top left": drawio(
        "Title<div>Next</div><div><br/></div><div>Last</div>", "flex-start", "flex-start"
    ),
    "draw.io bottom right": drawio(
        'a <font style="font-size: 24px">big</font> <b>word</b>', "flex-end", "flex-end"
    ),
    "draw.io long word": drawio("Donaudampfschifffahrtsgesellschaft x"),
    "mermaid cell": "<style>p {margin: 0} .a {font-weight: bold}</style>"
    + label(
        '<span class="a"><p>Order<br/>is placed</p></span>',
        "display: table-cell; line-height: 1.5; text-align: center",
    ),
    "mermaid table": label(f"<span>{LONG}</span>", "display: table; width: 150px; text-align: center"),
    "mermaid middle": label(
        '<div style="display: table-cell; text-align: right; vertical-align: middle">Go to work</div>',
        "display: table; height: 100%; width: 100%",
    ),
    "margins": label('<h3>Head</h3><p>One</p><p style="margin: 5px auto; width: 50px; padding: 3px">Two</p>'),
    "lists": label("<ul><li>One<ol><li>Two</li></ol></li><li>Three</li></ul>", "list-style: none"),
    "table": label('<table><tr><td rowspan="2">A</td><td>Bee</td></tr><tr><th>C</th><td>D</td></tr></table>'),
    "white space": label('<div style="white-space: pre">a  b\n c</div> d \n e<i> f </i> g'),
    "pasted code": drawio('<div style="white-space-collapse: preserve">if  a:\n    b</div>'),
    "wrapping turned on again": drawio(f'<span style="text-wrap: wrap">{LONG}</span>', wrapping="nowrap"),
    "tab stops": label("\ta\nmmm\tb\n<b>i</b>\tc", "white-space: pre"),
    "centred tables": label(
        '<table align="center"><tr><td>a</td></tr><tr><td>wide</td></tr></table>'
        "<center><table><tr><td>c</td></tr></table></center>"
    ),
    "justified": label(LONG, "text-align: justify"),
    "scripts": label("x<sup>2</sup> H<sub>2</sub>O"),
    "split word": label("Donaudampfschifffahrt", "width: 70px; overflow-wrap: break-word"),
    "flex row": label("<span>A</span><span>B</span>C", "display: flex; justify-content: space-between"),
    "flex column": label(
        "<b>A</b><b>Bee</b>", "display: flex; flex-direction: column; align-items: end; gap: 9px"
    ),
    "absolute": label(
        '<span style="position: absolute; right: 9px; top: 30px">Far</span>', "position: relative"
    ),
}
CHARACTERS = """() => {
    const found = [], range = document.createRange();
    const walk = document.createTreeWalker(document.querySelector("foreignObject"), NodeFilter.SHOW_TEXT);
    while (walk.nextNode()) for (const [at, character] of [...walk.currentNode.data].entries()) {
        range.setStart(walk.currentNode, at);
        range.setEnd(walk.currentNode, at + 1);
        const box = range.getBoundingClientRect();
        if (character.trim()) found.push([character, box.left, box.top + box.height * 0.81]);
    }
    return found;
}"""


@pytest.fixture(scope="module")
def tab(browser):
    return browser.new_page()


@pytest.mark.parametrize("name", LAYOUTS)
def test_characters_stand_where_chromium_puts_them(name, tab):
    body = "<style>ul, ol {list-style: none} * {font-variant-ligatures: none}</style>" + LAYOUTS[name]
    tab.goto(data_uri(svg(body, ROOT).encode(), "image/svg+xml"))
    expected = tab.evaluate(CHARACTERS)
    ours = [place for place in glyph_places(body, ROOT) if place[0].strip()]
    assert [text for text, _, _ in ours] == [text for text, _, _ in expected]
    for (_, x, y), (text, their_x, their_y) in zip(ours, expected, strict=True):
        assert (text, x, y) == (text, pytest.approx(their_x, abs=1), pytest.approx(their_y, abs=2))


def texts(body, **expected):
    return [node.text.strip() for node in marks(body, ROOT, **expected) if isinstance(node, Glyphs)]


def test_styles_choose_the_face_and_the_colour():
    body = "<style>.n {color: light-dark(red, blue); fill: lime}</style>" + label(
        '<b class="n">a</b><em>b</em>'
    )
    bold, italic = marks(body, ROOT)
    assert (bold.font.style.weight, bold.fill.hex) == (700, "#ff0000")
    assert (italic.font.style.italic, italic.fill.hex) == (True, "#000000")


def test_the_notice_for_viewers_without_labels_is_not_drawn():
    notice = f"<switch><g {EXTENSIBILITY}/><text>Text is not SVG</text></switch>"
    assert texts(drawio("Whole") + notice) == ["Whole"]


def test_list_items_have_markers():
    html = '<ol start="9" style="list-style-type: upper-roman"><li>a</li><li>b</li></ol><ul><li>c</li></ul>'
    assert texts(label(html)) == ["IX.", "a", "X.", "b", "\N{BULLET}", "c"]


def test_backgrounds_borders_and_images():
    image = png_uri(Image.new("RGB", (20, 10), "lime"))
    html = f'<img src="{image}" width="40" style="display: block"/>'
    picture = drawn(label(html, "background: red; border: 5px solid blue; padding: 10px; width: 60px"), ROOT)
    assert_pixels(
        picture, {(12, 30): "#0000ff", (20, 30): "#ff0000", (60, 35): "#00ff00", (50, 62): "#ffffff"}
    )


def test_a_link_lies_on_its_words():
    (link,) = document_of(label('go <a href="https://example.org/">here</a>'), ROOT).page(0).links
    assert link.target == Uri("https://example.org/")
    assert link.rect.x0 / 0.75 == pytest.approx(10 + 16 * (0.556 * 2 + 0.278), abs=0.1)


@pytest.mark.parametrize(("family", "is_cut"), [("Liberation Sans", True), ("No Such Font", False)])
def test_a_box_that_was_measured_for_another_font_cuts_nothing_off(family, is_cut):
    body = label("MMMM", f"font: 30px {family}; white-space: nowrap", 'width="85" height="40"')
    assert (drawn(body, ROOT).crop((97, 0, 200, 50)).getextrema()[0][0] == 255) == is_cut


@pytest.mark.parametrize(
    ("html", "report"),
    [
        ("<canvas/>", {"damaged": "canvas"}),
        ('<math xmlns="http://www.w3.org/1998/Math/MathML"><mi>x</mi></math>', {"damaged": "math"}),
        ('<img src="https://example.org/a.png"/>', {"damaged": "image"}),
        ('<div style="background: url(a.png)"/>', {"damaged": "background image"}),
        ('<style>i::before {content: "x"}</style><i/>', {"damaged": "generated content"}),
        ('<div style="float: left"/>', {"warns": "float"}),
        ('<div style="display: grid"/>', {"warns": "grid"}),
    ],
)
def test_what_a_label_cannot_show_is_reported(html, report):
    assert texts(label("Kept" + html), **report) == ["Kept"]


def test_another_language_gives_way_to_its_alternative():
    body = '<switch><foreignObject width="9" height="9"><x xmlns="urn:x"/></foreignObject>'
    body += '<text y="20">Plain</text></switch>'
    assert texts(body) == ["Plain"]


def test_a_colour_attribute_needs_no_number_sign():
    """HTML §2.3.6."""
    assert marks(label('<font color="ff0000">a</font>'), ROOT)[0].fill.hex == "#ff0000"


def test_the_rules_of_a_table_have_the_colour_of_their_row():
    row = '<tr style="color: white; border-color: lime"><td>a</td></tr>'
    nodes = marks(label(f'<table border="1">{row}</table>'), ROOT)
    assert [node.stroke.paint.hex for node in nodes if node.stroke] == ["#808080", "#00ff00"]
