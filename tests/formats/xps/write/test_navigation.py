import pytest

from fixedpage.errors import Log
from fixedpage.geometry import Rect
from fixedpage.model import Bookmark, Destination, Link, NamedDestination, Page, Uri
from tests.support.xps_output import document_of, elements, reopened, written

AREA = Rect(9, 18, 45, 30)


def linking(*targets):
    return Page(100, 100, links=[Link(AREA, target) for target in targets])


def place(document, target):
    page, x, y, _ = document.destinations[target.name]
    return page, x and round(x, 3), y and round(y, 3)


@pytest.mark.parametrize(
    ("address", "uri"),
    [
        ("https://example.com/a?b=1&c=%20#d", "https://example.com/a?b=1&c=%20#d"),
        ('http://example.com/100% "é"[1]#a#b', "http://example.com/100%25%20%22%C3%A9%22%5B1%5D#a%23b"),
        ("http://[2001:db8::1]:8080/", "http://[2001:db8::1]:8080/"),
        ("mailto:a@example.com", "mailto:a@example.com"),
    ],
)
def test_web_links(address, uri):
    (link,) = reopened(written(linking(Uri(address)))).page(0).links
    assert link.target == Uri(uri)
    assert link.rect == pytest.approx(AREA)


def test_other_addresses_are_left_out_with_a_warning():
    log = Log()
    assert not elements(written(linking(Uri("javascript:alert(1)")), log=log), "Path")
    assert len(log.entries) == 1


def test_links_keep_their_point_forwards_and_backwards():
    pages = linking(Destination(1, 10, 20)), linking(Destination(0, None, 40), Destination(0))
    document = reopened(written(document_of(*pages)))
    targets = [link.target for page in document.pages() for link in page.links]
    assert [place(document, target) for target in targets] == [(1, 10, 20), (0, 0, 40), (0, None, None)]


def test_names_are_kept_where_xps_allows_them_and_stay_apart():
    names = ["intro", "sec.1", "sec-1", "1", "", "Mark1"]
    destinations = {name: Destination(0, 1, y) for y, name in enumerate(names, 1)}
    page = linking(*map(NamedDestination, [*names, "nowhere"]))
    document = reopened(written(document_of(page, destinations=destinations)))
    targets = [link.target for link in document.page(0).links]
    assert targets[0].name == "intro"
    assert [place(document, target)[2] for target in targets] == [1, 2, 3, 4, 5, 6]


def test_outline():
    outline = [
        Bookmark("<One>", Destination(0, 5, 6), [Bookmark("Web", Uri("https://example.com/"))]),
        Bookmark("A heading", None, [Bookmark("Two", Destination(1, 7, 8))]),
    ]
    data = written(document_of([], [], outline=outline))
    entries = elements(data, "OutlineEntry", ".struct")
    assert [(each.get("OutlineLevel"), each.get("Description")) for each in entries] == [
        ("1", "<One>"),
        ("2", "Web"),
        ("1", "A heading"),
        ("2", "Two"),
    ]
    document = reopened(data)
    assert [place(document, each.target) for each in document.outline] == [(0, 5, 6), (1, 7, 8)]
    assert document.outline[0].children[0].target == Uri("https://example.com/")
