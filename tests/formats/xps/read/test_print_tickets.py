"""XPS §9.1.9."""

import io

import pikepdf
import pytest

import fixedpage
from fixedpage.errors import Log
from fixedpage.formats.xps.read import read
from fixedpage.model import PrintSettings, ReadContext
from tests.support import outside
from tests.support.tickets import feature, parameter, ticket, ticketed

LANDSCAPE, PORTRAIT = feature("PageOrientation", "Landscape"), feature("PageOrientation", "Portrait")


def settings(log=None, **tickets):
    """Those of the job, and of each of its two pages."""
    document = read(io.BytesIO(ticketed(**tickets)), ReadContext(log or Log(strict=True)))
    return [document.print_settings(index) for index in (None, 0, 1)]


def of_job(*elements):
    return settings(job=ticket(*elements))[0]


def test_without_a_ticket_nothing_is_asked_for():
    assert settings() == [PrintSettings()] * 3


@pytest.mark.parametrize("openxps", [False, True])
def test_settings_are_inherited(openxps):
    assert [each.orientation for each in settings(job=ticket(LANDSCAPE), openxps=openxps)] == [
        "landscape"
    ] * 3


def test_the_most_specific_ticket_wins():
    page = ticket(feature("PageOrientation", "ReversePortrait"))
    merged = settings(job=ticket(LANDSCAPE), document=ticket(PORTRAIT), page=page)
    assert [each.orientation for each in merged] == ["landscape", "reverse-portrait", "portrait"]


def test_a_root_element_is_replaced_whole():
    job = ticket(feature("PageScaling", "Custom", feature("ScaleOffsetAlignment", "Center")), LANDSCAPE)
    _, page, _ = settings(job=job, page=ticket(feature("PageScaling", "None")))
    assert page.features == {"PageScaling": "None", "PageOrientation": "Landscape"}
    assert page.scaling is None


def test_settings_above_the_level_of_their_ticket_are_ignored():
    copies, duplex = parameter("JobCopiesAllDocuments", 3), feature("DocumentDuplex", "TwoSidedLongEdge")
    assert settings(document=ticket(copies, duplex))[1].features == {"DocumentDuplex": "TwoSidedLongEdge"}
    assert settings(page=ticket(copies, duplex, PORTRAIT))[1].features == {"PageOrientation": "Portrait"}


def test_a_name_counts_by_its_namespace():
    assert of_job(LANDSCAPE.replace("k:Page", "own:Page")).orientation is None
    assert (
        settings(job=ticket(LANDSCAPE).replace("k:", "x:").replace(":k=", ":x="))[0].orientation
        == "landscape"
    )


def test_of_two_like_settings_the_first_counts():
    assert of_job(PORTRAIT, LANDSCAPE).orientation == "portrait"


def test_utf_16():
    assert settings(job=ticket(LANDSCAPE).encode("utf-16"))[0].orientation == "landscape"


@pytest.mark.parametrize(
    ("option", "microns", "points"),
    [
        ("ISOA4", None, (595.28, 841.89)),
        ("JISB5", None, (515.91, 728.5)),
        ("NorthAmericaNumber10Envelope", None, (297, 684)),
        ("NorthAmericaTabloid", (215900, 279400), (792, 1224)),
        ("CustomMediaSize", (101600, 152400), (288, 432)),
        ("CustomMediaSize", ("wide", -1), None),
    ],
)
def test_media_size(option, microns, points):
    measures = dict(zip(("MediaSizeWidth", "MediaSizeHeight"), microns or (), strict=False))
    assert of_job(feature("PageMediaSize", option, **measures)).media_size == pytest.approx(points, abs=0.01)


def test_a_parameter_is_looked_up_in_the_merged_ticket():
    size = feature("PageMediaSize", "CustomMediaSize", MediaSizeWidth="W", MediaSizeHeight=25400)
    size = size.replace("<f:Value>W</f:Value>", '<f:ParameterRef name="k:PageMediaSizeMediaSizeWidth"/>')
    narrow, wide = (parameter("PageMediaSizeMediaSizeWidth", microns) for microns in (12700, 50800))
    _, first, second = settings(job=ticket(size, narrow), page=ticket(wide))
    assert (*first.media_size, *second.media_size) == pytest.approx((144, 72, 36, 72))


def test_copies_of_job_and_document_multiply():
    assert of_job(parameter("JobCopiesAllDocuments", 2), parameter("DocumentCopiesAllPages", 3)).copies == 6


def test_duplex_and_copies_reach_the_viewer_preferences():
    job = ticket(
        feature("JobDuplexAllDocumentsContiguously", "OneSided"), parameter("JobCopiesAllDocuments", 2)
    )
    out = io.BytesIO()
    fixedpage.convert(
        ticketed(job=job, document=ticket(feature("DocumentDuplex", "TwoSidedShortEdge"))), out, to="pdf"
    )
    with pikepdf.open(out) as pdf:
        assert dict(pdf.Root.ViewerPreferences) == {"/Duplex": "/DuplexFlipShortEdge", "/NumCopies": 2}


@pytest.mark.parametrize("broken", ["<f:PrintTicket", "<Other/>", ticket(LANDSCAPE.replace("k:", "none:"))])
def test_a_broken_ticket_costs_only_itself(broken):
    log = Log()
    assert settings(log, job=ticket(PORTRAIT), page=broken)[1].orientation == "portrait"
    assert [(entry.part, entry.damage) for entry in log.entries] == [
        ("/Documents/1/Pages/1.fpage.ticket", False)
    ]


# Each has documents of four, three and two pages, and a landscape ticket on the parts that its name lists.
@pytest.mark.parametrize(
    ("name", "job", "pages"),
    [
        ("d1p2-d2p1", "-", "-L-- L-- --"),
        ("d2-d1p2", "-", "-L-- LLL --"),
        ("d2-d3", "-", "---- LLL LL"),
        ("fds", "L", "LLLL LLL LL"),
        ("fds-d1p2", "L", "LLLL LLL LL"),
        ("fds-d3", "L", "LLLL LLL LL"),
    ],
)
def test_tickets_merge_across_documents(name, job, pages):
    with outside.shared(f"corpus/xps/handcrafted/pt-{name}.xps").open("rb") as file:
        document = read(file, ReadContext(Log(strict=True)))
        merged = [document.print_settings(index).features for index in (None, *range(9))]
    meant = {"-": None, "L": {"PageOrientation": "Landscape"}}
    assert merged == [meant[letter] for letter in job + pages.replace(" ", "")]
