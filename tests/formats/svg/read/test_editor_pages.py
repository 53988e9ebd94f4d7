"""The pages of Inkscape, and the slides and pages of LibreOffice."""

import io

import pytest

import fixedpage
from fixedpage.model import Destination, Glyphs
from fixedpage.model.traversal import placed_nodes
from tests.support.drawing import assert_pixels, render
from tests.support.svg_input import BLUE, LIME, RED, document_of, fills, square, svg

INKSCAPE = (
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
    'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" '
    'width="100pt" height="50pt" viewBox="0 0 200 100"'
)
TWO_PAGES = (
    '<sodipodi:namedview><inkscape:page x="0" y="0" width="200" height="100"/>'
    '<inkscape:page x="210" y="-20" width="100" height="160"/></sodipodi:namedview>'
)
OFFICE = 'xmlns:ooo="http://xml.openoffice.org/svg/export" viewBox="0 0 25400 12700" font-size="500"'


def words(document):
    return [
        [node.text for node, _, _ in placed_nodes(page.children) if isinstance(node, Glyphs)]
        for page in document.pages()
    ]


def test_inkscapes_pages_have_their_own_size_and_content():
    body = '<g><text x="170" y="50">One</text><text x="212" y="50">Two</text><text x="900">Aside</text></g>'
    document = document_of(TWO_PAGES + body, INKSCAPE)
    assert [*document.page_size(0), *document.page_size(1)] == pytest.approx([100, 50, 50, 80])
    assert words(document) == [["One"], ["Two"]]


@pytest.mark.parametrize(("version", "sizes"), [("1.5-dev (0)", [100, 50, 50, 80]), ("1.4.2 (0)", [100, 50])])
def test_later_versions_of_inkscape_write_pages_as_views(version, sizes):
    views = '<defs><view viewBox="0 0 200 100"/><view viewBox="210 -20 100 160"/></defs>'
    body = views + '<text x="9" y="50">One</text><text x="212" y="50">Two</text>'
    document = document_of(body, f'{INKSCAPE} inkscape:version="{version}"')
    assert [side for page in document.pages() for side in (page.width, page.height)] == pytest.approx(sizes)
    assert words(document)[-1][-1] == "Two"


def test_a_shape_across_two_of_inkscapes_pages_is_on_both():
    body = '<rect x="150" width="100" height="20" fill="red"/>'
    document = document_of(TWO_PAGES + body, INKSCAPE + ' style="background: blue"')
    assert_pixels(render(document, 0), {(90, 5): RED, (50, 5): BLUE})
    assert_pixels(render(document, 1), {(10, 15): RED, (10, 5): BLUE, (30, 15): BLUE})


def test_links_between_inkscapes_pages():
    body = f'<a href="#there">{square("red", 10)}</a><rect id="there" x="230" y="20" width="9" height="9"/>'
    document = document_of(TWO_PAGES + body, INKSCAPE)
    assert [len(page.links) for page in document.pages()] == [1, 0]
    assert document.destinations == {"there": Destination(1, pytest.approx(10), pytest.approx(20))}


def field(kind, placeholder, adjust="left"):
    return (
        f'<g visibility="hidden" ooo:text-adjust="{adjust}" class="{kind}"><g>'
        '<rect class="BoundingBox" fill="none" x="1000" y="0" width="9000" height="900"/><text>'
        f'<tspan class="TextPosition" x="1000" y="700"><tspan class="PlaceholderText">&lt;{placeholder}&gt;'
        "</tspan></tspan></text></g></g>"
    )


def master(name, color, objects=""):
    return (
        f'<g id="{name}" class="Master_Slide"><g class="Background">{square(color, 30000)}</g>'
        f'<g class="BackgroundObjects">{objects}</g></g>'
    )


def slide_group(*contents, wrapper='visibility="hidden"'):
    slides = (
        f'<g {wrapper}><g><g id="s{number}" class="Slide"><g class="Page">{content}</g></g></g></g>'
        for number, content in enumerate(contents)
    )
    return f'<g class="SlideGroup">{"".join(slides)}</g>'


def impress(masters, *slides):
    """Each slide is its attributes in the list of slides, and its content."""
    entries = "".join(f'<g ooo:slide="s{number}" {more}/>' for number, (more, _) in enumerate(slides))
    fields = '<g id="f" class="FooterField">Acme</g><g id="now" class="VariableDateTimeField"/>'
    listed = f'<defs><g id="ooo:meta_slides">{entries}{fields}</g>{masters}</defs>'
    return listed + slide_group(*(content for _, content in slides))


def test_slides_lie_on_their_masters_in_hundredths_of_a_millimetre():
    own = f'<defs class="SlideBackground"><g class="Background">{square(LIME, 30000)}</g></defs>'
    body = impress(
        master("a", RED, square("black")) + master("b", BLUE),
        ('ooo:master="a"', square("white")),
        ('ooo:master="b"', ""),
        ('ooo:master="a" ooo:master-objects-visibility="hidden"', own),
        ('ooo:master="a" ooo:background-visibility="hidden"', ""),
    )
    document = document_of(body, OFFICE)
    assert document.page_size(0) == pytest.approx((720, 360))
    assert fills(document) == [[RED, "#000000", "#ffffff"], [BLUE], [LIME], ["#000000"]]


def test_fields_get_the_values_of_each_slide():
    body = impress(
        master("a", "none", field("Footer", "footer") + field("Slide_Number", "number", "right")),
        ('ooo:master="a" ooo:footer-field="f"', ""),
        ('ooo:master="a" ooo:page-number-visibility="visible"', ""),
    )
    document = document_of(body, OFFICE)
    assert words(document) == [["Acme"], ["2"]]
    ((number, _, _),) = placed_nodes(document.page(1).children)
    assert number.box().x1 == pytest.approx(10000)


def test_the_current_date_is_not_made_up():
    body = impress(
        master("a", "none", field("Date/Time", "date/time")), ('ooo:master="a" ooo:date-time-field="now"', "")
    )
    assert words(document_of(body, OFFICE, warns="current date")) == [[]]


def test_the_pages_of_draw_share_its_only_master():
    body = f"<g>{master('a', RED)}</g>" + slide_group(square(LIME), square(BLUE), wrapper="")
    assert fills(document_of(body + square("black"), OFFICE)) == [
        [RED, LIME, "#000000"],
        [RED, BLUE, "#000000"],
    ]


def test_draw_does_not_say_which_of_several_masters_a_page_has():
    body = f"<g>{master('a', RED)}{master('b', BLUE)}</g>" + slide_group(square(LIME), wrapper="")
    assert fills(document_of(body, OFFICE, damaged="which master page")) == [[LIME]]


def test_slides_become_svg_print():
    body = impress("", ("", '<text y="900">One</text>'), ("", '<text y="900">Two</text>'))
    fixedpage.convert(svg(body, OFFICE).encode(), out := io.BytesIO(), to="svg", strict=True)
    with fixedpage.open(out.getvalue()) as document:
        assert [page.text().strip() for page in document.pages] == ["One", "Two"]
    assert b"<pageSet>" in out.getvalue()
