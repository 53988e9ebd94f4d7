"""Which link is where (XPS §16.2.1)."""

import io

import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.xps.read import read
from fixedpage.model import ReadContext, Uri
from tests.support.xps import XPS, package
from tests.support.xps_input import SQUARE, as_pdf

OUTER, INNER = "https://example.com/outer", "https://example.com/inner"
SMALL = f'<Path Fill="#000000" Data="M40,40H60V60H40Z" FixedPage.NavigateUri="{INNER}"/>'
LARGE = f'<Path Fill="#ffffff" Data="{SQUARE}"/>'


def linked(markup):
    return f'<Canvas FixedPage.NavigateUri="{OUTER}">{markup}</Canvas>'


def links_at(markup, x, y):
    page = read(io.BytesIO(package(markup)), ReadContext(Log(strict=True))).page(0)
    x, y = x * 0.75, y * 0.75
    return [target[0] for (x0, y0, x1, y1), target, *_ in page.links if x0 < x < x1 and y0 < y < y1]


@pytest.mark.parametrize(
    ("markup", "middle", "corner"),
    [
        (linked(SMALL), [INNER], []),
        (linked(LARGE + SMALL), [INNER], [OUTER]),
        (linked(LARGE) + SMALL, [INNER], [OUTER]),
        (SMALL + linked(LARGE), [INNER, OUTER], [OUTER]),
        (linked(f'<Canvas Clip="M40,40H60V60H40Z">{LARGE}</Canvas>'), [OUTER], []),
        (SMALL + '<Path Stroke="#000000" Data="M5,5L5,5"/>', [INNER], []),
    ],
    ids=["alone", "overriding", "on top", "beneath", "clipped", "beside a path that draws nothing"],
)
def test_only_the_topmost_link_is_live(markup, middle, corner):
    assert (links_at(markup, 50, 50), links_at(markup, 10, 10)) == (middle, corner)


def brushed(visual, viewport="0,0,100,100", more=""):
    return (
        f'<Path Data="M0,0H100V50H0Z"><Path.Fill><VisualBrush Viewbox="0,0,100,100" Viewport="{viewport}" '
        f'ViewboxUnits="Absolute" ViewportUnits="Absolute" {more}>'
        f"<VisualBrush.Visual>{visual}</VisualBrush.Visual></VisualBrush></Path.Fill></Path>"
    )


CORNER = f'<Path Fill="#000000" Data="M0,0H20V20H0Z" FixedPage.NavigateUri="{INNER}"/>'


@pytest.mark.parametrize(
    ("markup", "live", "dead"),
    [
        (brushed(SMALL), [(50, 45)], [(10, 10), (50, 55)]),
        (brushed(CORNER, "0,0,50,50", 'TileMode="Tile"'), [(5, 5), (55, 5)], [(15, 5), (95, 5), (5, 55)]),
        (brushed(CORNER, "0,0,50,50", 'TileMode="FlipX"'), [(5, 5), (95, 5)], [(55, 5)]),
        (brushed(brushed(CORNER, "50,0,50,50"), "0,0,50,50"), [(27, 2)], [(2, 2), (35, 2)]),
    ],
    ids=["cut by the shape", "tiled", "mirrored", "nested"],
)
def test_a_link_in_a_visual_brush_is_live_where_it_is_painted(markup, live, dead):
    """XPS §16.2.1: a hyperlink may be on any Canvas, Path or Glyphs."""
    assert [links_at(markup, *point) for point in live] == [[INNER]] * len(live)
    assert [links_at(markup, *point) for point in dead] == [[]] * len(dead)


def test_a_link_in_a_remote_dictionary_is_live_on_every_page():
    brush = brushed(SMALL).partition("<Path.Fill>")[2].removesuffix("</Path.Fill></Path>")
    keyed = brush.replace("<VisualBrush ", '<VisualBrush x:Key="b" ')
    namespaces = f'xmlns="{XPS}" xmlns:x="{XPS}/resourcedictionary-key"'
    page = (
        '<FixedPage.Resources><ResourceDictionary Source="/r.dict"/></FixedPage.Resources>'
        f'<Path Data="{SQUARE}" Fill="{{StaticResource b}}"/>'
    )
    parts = {"/r.dict": f"<ResourceDictionary {namespaces}>{keyed}</ResourceDictionary>"}
    document = read(io.BytesIO(package(page, page, parts=parts)), ReadContext(Log(strict=True)))
    assert [[link.rect for link in page.links] for page in document.pages()] == [[(30, 30, 45, 45)]] * 2


def test_endless_copies_of_a_link_are_cut_short_with_a_warning():
    log = Log()
    data = package(brushed(CORNER, "0,0,0.001,0.001", 'TileMode="Tile"'))
    assert 0 < len(read(io.BytesIO(data), ReadContext(log)).page(0).links) <= 10_000
    assert ["repeats its links" in entry.message for entry in log.entries] == [True]


def test_a_link_to_a_part_that_is_no_page_is_reported():
    log = Log()
    data = package(SMALL.replace(INNER, "/notes.bin"), parts={"/notes.bin": "x"})
    assert read(io.BytesIO(data), ReadContext(log)).page(0).links == []
    assert ["notes.bin" in entry.message for entry in log.entries] == [True]


def test_only_documents_count_as_nearby():
    nearby = ["a.pdf", "../b/Other.XPS#12", "my%20notes.html"]
    others = [
        "a.exe",
        "a.pdf.exe",
        "/etc/a.txt",
        "//host/a.pdf",
        "\\\\host\\a.pdf",
        "%2F/host/a.pdf",
        "c:a.pdf",
    ]
    others += [
        "file:///a.pdf",
        "javascript:a.pdf",
        " //host/a.pdf",
        "a.exe?b.pdf",
        "a.exe#b.pdf",
        "a.exe%00.pdf",
    ]
    assert [address for address in nearby + others if Uri(address).is_nearby_document] == nearby


@pytest.mark.parametrize("to", ["pdf", "pdfxml", "oxps", "svg", "html"])
def test_a_link_to_another_file_is_kept_or_reported(to):
    """S9.7. In a browser a relative address would lead to wherever the page is served from."""

    def converted(address):
        out = io.BytesIO()
        report = fixedpage.convert(package(SMALL.replace(INNER, address)), out, to=to, paper="A5")
        return out.getvalue(), ["link" in warning.message for warning in report.warnings]

    assert converted("run.exe")[1] == [True]
    data, warned = converted("other.pdf")
    if to in ("svg", "html"):
        assert warned == [True]
    else:
        pdf = as_pdf(data)
        assert (warned, [link.A.URI for link in pdf.pages[0].Annots]) == ([], ["other.pdf"])
