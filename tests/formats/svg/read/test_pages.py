"""SVG Print §2 to §4. A docstring names the conformance statements that a test is for."""

import pytest

from fixedpage.model import Destination, NamedDestination, Uri
from fixedpage.model.traversal import bounds
from tests.support.svg_input import BLUE, LIME, RED, document_of, fills, opened, square, svg

GRAY, PINK = "#808080", "#ff00ff"


def page(fill, more=""):
    return f"<page {more}>{square(fill)}</page>"


def master(fill, order=None, more=""):
    order = f'rendering-order="{order}"' if order else ""
    return f"<masterPage {order} {more}>{square(fill)}</masterPage>"


def page_set(*children):
    return f"<pageSet>{''.join(children)}</pageSet>"


@pytest.mark.parametrize(
    "body",
    [
        "",
        f"<defs>{square(RED)}</defs>",
        square("none"),
        square(RED, more='display="none"'),
        square(RED, more='x="200"'),
        "<g><title>Nothing</title></g>",
    ],
)
def test_a_drawing_that_makes_no_mark_is_not_printed(body):
    assert document_of(body).page_count == 0


def test_a_drawing_without_a_page_set_is_one_page():
    document = document_of(square(RED))
    assert (document.format, fills(document)) == ("SVG", [[RED]])


def test_every_page_is_printed_in_order_with_only_its_own_content():
    """renderingPages, printPagesPageAll"""
    document = document_of(page_set(page(RED), "<page/>", page(BLUE)))
    assert (document.format, fills(document)) == ("SVG Print", [[RED], [], [BLUE]])


def test_pages_can_be_chosen_in_any_order():
    """printPagesPageChoice"""
    document = document_of(page_set(page(RED), master(GRAY), page(BLUE)))
    assert [document.page(1), document.page(0)] == list(document.pages())[::-1]


def test_only_the_first_page_set_counts():
    """numberOfPageSets"""
    assert fills(document_of(page_set(page(LIME)) + page_set(page(RED)), warns="pageSet")) == [[LIME]]


def test_other_children_of_the_page_set_are_unsupported():
    """elementsInPageSet"""
    body = page_set(square(RED), f"<g>{page(RED)}</g>", page(LIME))
    assert fills(document_of(body, warns=["rect element in a pageSet", "g element in a pageSet"])) == [[LIME]]


def test_what_follows_the_page_set_is_unsupported():
    """elementsAfterPageSet"""
    body = page_set(page(LIME)) + square(RED) + '<style>rect {fill: red}</style><note xmlns="urn:x"/>'
    assert fills(document_of(body, warns=["rect element after", "style element after"])) == [[LIME]]


def test_what_follows_the_page_set_cannot_be_used():
    body = page_set('<page><use href="#late"/></page>') + square(RED, more='id="late"')
    assert fills(document_of(body, warns="after the pageSet", damaged="leads to no element")) == [[]]


@pytest.mark.parametrize("stray", [page(RED), master(RED), f"<g>{page_set(page(RED))}</g>"])
def test_pages_outside_the_page_set_are_unsupported(stray):
    """containingPages, masterPageNoDisplay"""
    assert fills(document_of(square(LIME) + stray, warns="is not drawn")) == [[LIME]]


def test_a_page_in_a_page_is_unsupported():
    body = page_set(f"<page>{square(LIME)}{page(RED)}</page>")
    assert fills(document_of(body, warns="outside the pageSet")) == [[LIME]]


def test_a_page_may_refer_to_itself_and_to_what_precedes_the_page_set():
    shared, own = square(RED, more='id="shared"'), square(BLUE, more='id="own"')
    body = f"<defs>{shared}</defs>" + page_set(
        f'<page><use href="#shared"/><use href="#own"/><defs>{own}</defs></page>'
    )
    assert fills(document_of(body)) == [[RED, BLUE]]


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ('<use href="#shape"/>', []),
        (square("url(#paint)"), []),
        (square(LIME, more='clip-path="url(#clip)"'), [LIME]),
    ],
)
def test_a_reference_into_another_page_is_unsupported(reference, expected):
    """pageReferences, pageDiscard"""
    first = square(RED, more='id="shape"') + '<solidColor id="paint" solid-color="red"/><clipPath id="clip"/>'
    body = page_set(f"<page>{first}</page><page>{reference}</page>")
    assert fills(document_of(body, warns="another page")) == [[RED], expected]


def test_pages_that_repeat_an_id_each_find_their_own():
    pages = (f'<page><solidColor id="c" solid-color="{c}"/>{square("url(#c)")}</page>' for c in (RED, BLUE))
    assert fills(document_of(page_set(*pages))) == [[RED], [BLUE]]


def test_a_page_inherits_from_the_root_and_the_page_set():
    body = '<pageSet fill="currentColor"><page><rect width="9" height="9"/></page></pageSet>'
    assert fills(document_of(body, 'width="9" height="9" color="blue"')) == [[BLUE]]


def test_a_master_page_is_no_page():
    """masterPageNoDisplay"""
    assert fills(document_of(page_set(page(LIME), master(RED), master(RED, "over")))) == [[LIME]]


def test_master_pages_lie_under_and_over_each_page():
    """backgroundMasterPageDisplay, foregroundMasterPageDisplay"""
    body = page_set(master(PINK, "over"), master(GRAY, "under"), page(RED), page(BLUE))
    assert fills(document_of(body)) == [[GRAY, RED, PINK], [GRAY, BLUE, PINK]]


def test_a_master_page_replaces_only_the_one_of_its_kind():
    """backgroundMasterPageOverwrite, backgroundMasterPageDiscard, foregroundMasterPageDiscard"""
    body = page_set(
        *(master(RED), master(GRAY), master(PINK, "over"), "<page/>"),
        *(master(BLUE), "<page/>"),
        *(master(LIME, "over"), "<page/>"),
        *("<masterPage/>", "<page/>"),
    )
    assert fills(document_of(body)) == [[GRAY, PINK], [BLUE, PINK], [BLUE, LIME], [LIME]]


def test_what_precedes_the_page_set_is_the_first_background():
    """defaultBackgroundMasterPage, defaultForegroundMasterPage"""
    children = page(RED), master(PINK, "over"), page(RED), master(BLUE), page(RED)
    assert fills(document_of(square(GRAY) + page_set(*children))) == [
        [GRAY, RED],
        [GRAY, RED, PINK],
        [BLUE, RED, PINK],
    ]


def test_the_default_master_page_can_still_be_used_once_replaced():
    body = square(GRAY, more='id="a"') + page_set("<masterPage/>", '<page><use href="#a"/></page>')
    assert fills(document_of(body)) == [[GRAY]]


@pytest.mark.parametrize(
    ("degrees", "box"),
    [
        (0, (0, 0, 30, 10)),
        *((degrees, (190, 0, 200, 30)) for degrees in (90, -270)),
        *((degrees, (170, 90, 200, 100)) for degrees in (180, -180)),
        *((degrees, (0, 70, 10, 100)) for degrees in (270, -90)),
    ],
)
def test_page_orientation_turns_within_the_view_box(degrees, box):
    """pageOrientationInPrintPreview"""
    body = page_set(f'<page page-orientation="{degrees}"><rect width="30" height="10"/></page>')
    shown = document_of(body, 'width="400pt" height="200pt" viewBox="0 0 200 100"').page(0)
    assert (shown.width, shown.height) == pytest.approx((400, 200))
    assert bounds(shown.children) == pytest.approx([2 * value for value in box])


def test_page_orientation_is_a_property_that_is_not_inherited():
    body = "<style>.wide {page-orientation: 180}</style><pageSet page-orientation='90'>"
    body += f"<page class='wide'>{square(RED, 20)}</page><page>{square(RED, 20)}</page></pageSet>"
    assert [bounds(each.children)[:2] for each in document_of(body).pages()] == [(60, 60), (0, 0)]


@pytest.fixture
def folder(tmp_path):
    other = page_set(master(GRAY), master(PINK, "over"), page(LIME, 'id="p"'), master(RED), page(RED))
    (tmp_path / "other.svg").write_text(svg(other))
    return tmp_path


@pytest.mark.parametrize(
    ("attribute", "expected"),
    [
        ("", [RED, LIME, BLUE]),
        ('use-master-page="current"', [RED, LIME, BLUE]),
        ('use-master-page="external"', [GRAY, LIME, PINK]),
    ],
)
@pytest.mark.parametrize("place", ["{}", "<page>{}</page>"])
def test_a_page_of_another_file_takes_the_chosen_master_pages(folder, place, attribute, expected):
    """useMasterPageDefault, useMasterPageCurrent, useMasterPageExternal"""
    use = place.format(f'<use xlink:href="other.svg#p" {attribute}/>')
    document = document_of(page_set(master(RED), master(BLUE, "over"), use, "<page/>"), folder=folder)
    assert fills(document) == [expected, [RED, BLUE]]


def test_an_external_page_brings_its_default_master_page_and_definitions(tmp_path):
    other = '<solidColor id="c" solid-color="lime"/>' + square(GRAY) + page_set(page("url(#c)", 'id="p"'))
    (tmp_path / "other.svg").write_text(svg(other))
    body = square(RED) + page_set('<use href="other.svg#p" use-master-page="external"/>')
    assert fills(document_of(body, folder=tmp_path)) == [[GRAY, LIME]]


def test_a_missing_external_page_is_damage(folder):
    body = page_set('<use href="absent.svg#p"/>', page(LIME))
    assert fills(document_of(body, folder=folder, damaged="'absent.svg' is missing")) == [[LIME]]


def test_a_use_in_the_page_set_must_lead_to_a_page():
    body = "<defs>" + square(RED, more='id="a"') + "</defs>" + page_set('<use href="#a"/>', page(LIME))
    assert fills(document_of(body, warns="is no page")) == [[LIME]]


def test_no_print_is_as_display_none():
    """noPrint"""
    off = 'print-display="noPrint"'
    hidden = f"<g {off}>" + square(RED, more='print-display="print"') + "</g>"
    body = page_set(master(RED, more=off), page(RED, off), f"<page>{hidden}{square(LIME)}</page>")
    assert fills(document_of(body)) == [[LIME]]


def test_scripts_and_animation_never_run():
    """noScriptOrAnimation"""
    change = "document.getElementById('a').setAttribute('fill', 'red')"
    body = f"""<rect id="a" width="9" height="9" fill="lime" onload="{change}">
        <set attributeName="fill" to="red"/><animate attributeName="fill" from="red" to="red" dur="1s"/>
        </rect><script>{change}</script><discard href="#a"/>"""
    assert fills(document_of(body)) == [[LIME]]


@pytest.mark.parametrize(
    ("root", "size"),
    [
        ('width="96" height="48px"', (72, 36)),
        ('width="210mm" height="29.7cm"', (595.276, 841.89)),
        ('width="8.5in" height="66pc"', (612, 792)),
        ('width="10em" height="10ex" font-size="20"', (150, 75)),
        ('viewBox="0 0 400 200"', (300, 150)),
        ('width="100%" height="100%" viewBox="0 0 400 200"', (300, 150)),
        ('width="2in" viewBox="0 0 400 200"', (144, 72)),
        ("", (30, 30)),
    ],
)
def test_the_size_of_a_page(root, size):
    document = document_of(square(RED, 40), root)
    assert document.page_size(0) == pytest.approx(size, abs=1e-3)
    assert document.page(0).rect[2:] == pytest.approx(size, abs=1e-3)


def test_links_lead_to_addresses_pages_and_elements():
    links = "".join(
        f'<a href="{to}">{square(RED, 40)}</a>' for to in ("https://example.org/", "#two", "#spot")
    )
    spot = square(BLUE, 4, 'id="spot" x="20" y="40"')
    document = document_of(page_set(f'<page>{links}</page><page id="two">{spot}</page>'))
    targets = [Uri("https://example.org/"), NamedDestination("two"), NamedDestination("spot")]
    assert [link[:2] for link in document.page(0).links] == [((0, 0, 30, 30), target) for target in targets]
    assert document.destinations == {"two": Destination(1), "spot": Destination(1, 15, 30)}


def test_properties_come_from_the_title_and_the_metadata():
    metadata = """<metadata><RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:dc="http://purl.org/dc/elements/1.1/"><Description><dc:creator>Ada</dc:creator>
        <dc:date>2020-02-03</dc:date></Description></RDF></metadata>"""
    said = opened(svg("<title> A\n plan </title>" + metadata + square(RED), 'xml:lang="de"')).properties
    assert (said.title, said.author, said.language, said.created.day) == ("A plan", "Ada", "de", 3)


def test_a_master_page_that_was_replaced_cannot_be_referred_to():
    holder = f"""<masterPage><defs>{square(RED, more='id="a"')}</defs></masterPage>"""
    user = '<page><use href="#a"/></page>'
    document = document_of(page_set(holder, user, "<masterPage/>", user), warns="not current")
    assert fills(document) == [[RED], []]


def test_a_page_has_no_transform():
    document = document_of(page_set(page(LIME, 'transform="scale(2)"')), warns="cannot have a transform")
    assert bounds(document.page(0).children) == pytest.approx((0, 0, 75, 75))
