"""A large SVG Print file is parsed page by page, and gives what it gives when parsed whole."""

import gzip
import io

import pytest

from fixedpage.errors import Log
from fixedpage.formats.svg.read import read, unread_pages
from fixedpage.limits import Limits
from fixedpage.model import ReadContext
from tests.support.svg_input import BLUE, RED, fills, square, svg

PAGES = [
    f'<page id="one"><a href="#deep">{square("url(#shared)")}</a><a href="#two">{square(RED)}</a></page>',
    "<!-- <page> -->\n<masterPage><circle r='5'/></masterPage>",
    f'<page id="two" data-odd="a>b">\n\n{square("bad")}<desc><![CDATA[</page>]]></desc><text>é</text></page>',
    '<page><rect id="deep" class="a" x="8" y="4" width="5" height="5"/><use href="#deep" x="9"/></page>',
    '<page>\n<use href="#deep"/><use href="#absent"/><?note </page> ?></page>',
    f'<page><font-face font-family="F"/>{square("blue")}</page>',
    '<page/><use href="#one"/>',
]
SHARED = '<style>page + page > .a {fill: lime}</style><solidColor id="shared" solid-color="red"/>'
FILE = svg(f"{SHARED}<pageSet>{chr(10).join(PAGES)}</pageSet>")


def everything(data, **context):
    document = read(io.BytesIO(data), ReadContext(log := Log(), **context))
    return document, (list(document.pages()), document.destinations, log.entries)


@pytest.fixture
def always_large(monkeypatch):
    monkeypatch.setattr(unread_pages, "_LARGE_BYTES", 1)


@pytest.mark.parametrize(
    "data",
    [
        FILE.encode(),
        gzip.compress(FILE.encode()),
        b'<?xml version="1.0" encoding="ISO-8859-1"?>\n' + FILE.encode("latin-1"),
    ],
    ids=["plain", "compressed", "latin-1"],
)
def test_both_ways_give_the_same_pages_links_and_messages(data, request):
    _, whole = everything(data)
    request.getfixturevalue("always_large")
    document, by_page = everything(data)
    assert by_page == whole
    assert (len(whole[0]), set(whole[1]), len(whole[2])) == (7, {"deep", "two"}, 3)
    assert [len(page) for page in document.source.page_set] == [0, 1, 0, 0, 0, 2, 0, 0]


def test_pages_are_found_across_chunks(always_large, monkeypatch):
    monkeypatch.setattr(unread_pages, "_CHUNK_BYTES", 400)
    monkeypatch.setattr(unread_pages, "_LONGEST_TAG_BYTES", 50)
    pages = "".join(f"<page>{' ' * (7 * number)}{square(RED)}</page>" for number in range(120))
    document, _ = everything(svg(f"<pageSet>{pages}</pageSet>").encode(), limits=Limits(xml_bytes=5000))
    assert fills(document) == [[RED]] * 120


def test_a_broken_page_costs_no_other(always_large):
    data = svg(f"<pageSet><page><g></page><page>{square(BLUE)}</page></pageSet>").encode()
    document, (_, _, messages) = everything(data)
    assert fills(document) == [[], [BLUE]]
    assert [entry.damage for entry in messages] == [True]
