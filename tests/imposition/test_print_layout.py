"""XPS §10.3.4, N-up and fitting to paper. What follows the pages is in test_sheets."""

import io

import pytest

import fixedpage
from fixedpage.color import BLACK
from fixedpage.errors import Log, UsageError
from fixedpage.geometry import Geometry, Rect
from fixedpage.imposition.paper import paper_size
from fixedpage.imposition.print_layout import fit_to_paper, print_layout
from fixedpage.model import Page, Path, PrintSettings
from fixedpage.model.traversal import bounds
from tests.support.drawing import assert_pixels, render
from tests.support.text import document
from tests.support.tickets import feature, ticket, ticketed


def inked(width=100, height=200, ink=None, **boxes):
    return Page(width, height, [Path(Geometry.rectangle(ink or Rect(0, 0, width, height)), BLACK)], **boxes)


def printed(*pages, log=None, **settings):
    source = document(*pages, print_settings=lambda index=None: PrintSettings(**settings))
    return print_layout(source, log or Log(strict=True))


def inks(sheet):
    """The size of a sheet, and where on it each page shows."""
    return [
        (sheet.width, sheet.height),
        *(tuple(round(n, 2) for n in bounds([each])) for each in sheet.children),
    ]


def test_without_settings_a_sheet_is_its_page():
    assert inks(printed(inked(200, 100)).page(0)) == [(200, 100), (0, 0, 200, 100)]


def test_without_scaling_a_page_lies_at_the_origin():
    assert inks(printed(inked(), media_size=(300, 400)).page(0)) == [(300, 400), (0, 0, 100, 200)]


@pytest.mark.parametrize(
    ("media_size", "orientation", "expected"),
    [
        ((612, 792), "landscape", (792, 612)),
        ((612, 792), "reverse-landscape", (792, 612)),
        ((288, 432), "portrait", (288, 432)),
    ],
)
def test_a_page_is_never_turned_but_clipped_with_a_warning(media_size, orientation, expected):
    log = Log()
    sheet = printed(inked(612, 792), log=log, media_size=media_size, orientation=orientation).page(0)
    assert inks(sheet) == [expected, (0, 0, min(612, expected[0]), expected[1])]
    assert "Page 1 does not fit" in log.entries[0].message


def test_a_blank_margin_is_clipped_without_a_word():
    assert inks(printed(inked(ink=Rect(0, 0, 50, 50)), media_size=(60, 60)).page(0))[1] == (0, 0, 50, 50)


BLEED, CONTENT = Rect(-10, -20, 110, 220), Rect(25, 50, 75, 150)
# 72 by 144 points, 36 from the left and the top
IMAGEABLE = {
    f"PageImageableSize/ImageableArea/{name}": str(microns)
    for name, microns in {
        "OriginWidth": 12700,
        "OriginHeight": 12700,
        "ExtentWidth": 25400,
        "ExtentHeight": 50800,
    }.items()
}


@pytest.mark.parametrize(
    ("option", "ink", "expected"),
    [
        ("BleedSizeToPageImageableSize", BLEED, (36, 36, 108, 180)),
        ("ContentSizeToPageImageableSize", CONTENT, (36, 36, 108, 180)),
        ("MediaSizeToPageImageableSize", None, (36, 36, 108, 180)),
        ("MediaSizeToPageMediaSize", None, (50, 0, 250, 400)),
    ],
)
def test_the_four_fits(option, ink, expected):
    page = inked(ink=ink, bleed_box=BLEED, content_box=CONTENT)
    sheets = printed(page, media_size=(300, 400), scaling=f"FitApplication{option}", features=IMAGEABLE)
    assert inks(sheets.page(0))[1] == expected


def test_without_an_imageable_area_or_a_box_the_page_fills_the_medium_as_aligned():
    features = {"PageScaling/ScaleOffsetAlignment": "BottomRight"}
    scaling = "FitApplicationContentSizeToPageImageableSize"
    assert inks(printed(inked(), media_size=(300, 400), scaling=scaling, features=features).page(0))[1] == (
        100,
        0,
        300,
        400,
    )


def test_custom_scaling():
    features = {
        "PageScalingScaleWidth": "50",
        "PageScaling/ScaleHeight": "25",
        "PageScalingOffsetWidth": "12700",
    }
    assert inks(printed(inked(), scaling="Custom", features=features).page(0))[1] == (36, 0, 86, 50)


def test_an_unknown_scaling_is_reported():
    log = Log()
    printed(inked(), log=log, scaling="own:Poster").page(0)
    assert "own:Poster" in log.entries[0].message


def test_two_up_turns_the_sheet():
    sheets = printed(*[inked(120, 160)] * 3, pages_per_sheet=2)
    assert [inks(sheet) for sheet in sheets.pages()] == [
        [(160, 120), (0, 6.67, 80, 113.33), (80, 6.67, 160, 113.33)],
        [(160, 120), (0, 6.67, 80, 113.33)],
    ]


@pytest.mark.parametrize(
    ("direction", "corners"),
    [
        ("RightBottom", [(0, 0), (50, 0), (0, 100)]),
        ("BottomRight", [(0, 0), (0, 100), (50, 0)]),
        ("LeftBottom", [(50, 0), (0, 0), (50, 100)]),
        ("TopLeft", [(50, 100), (50, 0), (0, 100)]),
    ],
)
def test_presentation_direction(direction, corners):
    features = {"DocumentNUp/PresentationDirection": direction}
    sheet = printed(*[inked()] * 3, pages_per_sheet=4, features=features).page(0)
    assert [ink[:2] for ink in inks(sheet)[1:]] == corners


@pytest.mark.parametrize(("name", "sheets"), [("DocumentNUp", 2), ("JobNUpAllDocumentsContiguously", 1)])
def test_each_document_begins_a_sheet_unless_the_job_asks(name, sheets):
    def settings(index):
        return PrintSettings(pages_per_sheet=2, features={f"{name}/PagesPerSheet": "2"}, document=index)

    assert print_layout(document(inked(), inked(), print_settings=settings), Log()).page_count == sheets


def test_what_was_applied_is_not_asked_for_again():
    features = {"DocumentNUp/PagesPerSheet": "2", "DocumentStaple": "None"}
    sheets = printed(inked(120, 160), pages_per_sheet=2, duplex="long-edge", features=features)
    assert sheets.print_settings(0) == PrintSettings(
        (120, 160), "landscape", duplex="long-edge", features={"DocumentStaple": "None"}
    )


def test_from_ticket_to_pixels():
    fills = [f'<Path Data="M0,0H96V128H0Z" Fill="{color}"/>' for color in ("#ff0000", "#0000ff")]
    source = ticketed(*fills, width=96, height=128, job=ticket(feature("DocumentNUp", PagesPerSheet=2)))
    out = io.BytesIO()
    fixedpage.convert(source, out, to="pdf", print_layout=True, strict=True)
    assert_pixels(render(out.getvalue()), {(24, 36): "#ff0000", (24, 1): "#ffffff", (72, 36): "#0000ff"})


@pytest.mark.parametrize(
    ("paper", "page", "expected"),
    [
        ("letter", inked(), [(612, 792), (108, 0, 504, 792)]),
        ("Letter", inked(2000, 1000), [(792, 612), (0, 108, 792, 504)]),
        ("1x2in", inked(200, 100), [(72, 144), (0, 54, 72, 90)]),
    ],
)
def test_fitting_to_paper(paper, page, expected):
    assert inks(fit_to_paper(document(page), paper).page(0)) == expected


@pytest.mark.parametrize(
    ("paper", "millimetres"),
    [
        ("A4", (210, 297)),
        ("a7", (74, 105)),
        ("B5", (176, 250)),
        ("C6", (114, 162)),
        ("10 x 15.5cm", (100, 155)),
    ],
)
def test_paper_sizes(paper, millimetres):
    assert [side * 25.4 / 72 for side in paper_size(paper)] == pytest.approx(millimetres)


@pytest.mark.parametrize("paper", ["", "A11", "0x5mm", "210x297", "99999999x1in"])
def test_an_unknown_paper_is_refused(paper):
    with pytest.raises(UsageError, match="no paper size"):
        paper_size(paper)
