"""What a page carries follows it onto its sheet."""

import pytest

from fixedpage.errors import Log
from fixedpage.geometry import Rect
from fixedpage.imposition.print_layout import fit_to_paper, print_layout
from fixedpage.model import Bookmark, Destination, Link, NamedDestination, PrintSettings
from fixedpage.textlayout.layout import page_layout
from tests.support import pdf
from tests.support.rich_pdf import converted, rich
from tests.support.text import document, element, named, page, run


@pytest.fixture
def four_up():
    """Five pages of 600 by 800, each at half its size."""
    area = Rect(100, 200, 300, 400)
    links = [Link(area, Destination(3, 100, 200)), Link(area, NamedDestination("end"))]
    source = document(
        *(page(named("a", run(f"page{at}")), links=links) for at in range(5)),
        print_settings=lambda index=None: PrintSettings(pages_per_sheet=4),
        destinations={"end": Destination(4, 100, 200)},
        outline=[Bookmark("Second", Destination(1))],
        structure=[element("P", (at, "a")) for at in (3, 2, 1, 0, 4)],
    )
    return print_layout(source, Log(strict=True))


def test_links(four_up):
    area = Rect(350, 100, 450, 200)
    assert four_up.page(0).links[2:4] == [
        Link(area, Destination(0, 350, 500)),
        Link(area, NamedDestination("end")),
    ]


def test_destinations(four_up):
    assert four_up.destinations == {"end": Destination(1, 50, 100)}


def test_a_bookmark_leads_to_the_corner_of_its_page(four_up):
    assert four_up.outline[0].target == Destination(0, 300, 0)


def test_structure_tells_like_names_apart(four_up):
    assert [page_layout(four_up, at).text.split() for at in (0, 1)] == [
        ["page3", "page2", "page1", "page0"],
        ["page4"],
    ]


def test_boxes():
    sheet = fit_to_paper(document(page(content_box=Rect(100, 200, 300, 400))), "300x500pt").page(0)
    assert sheet.content_box == (50, 150, 150, 250)


@pytest.fixture(scope="module")
def doubled():
    """Pages of 200 by 300 at twice their size, 50 from the left."""
    return converted(rich(), paper="500x600pt")


def test_annotations_fields_and_beads(doubled):
    assert [list(each.Rect) for each in doubled.pdf.pages[1].Annots] == [[90, 80, 170, 160]] * 4
    assert list(doubled.pdf.pages[1].B[0].R) == [70, 20, 230, 180]
    assert doubled.fields[1] == ("group.field2", "w2-value", 1)
    assert doubled.threads == [[0, 1, 2]]


def test_the_views_of_a_pdf(doubled):
    by_name, direct = map(doubled.place, doubled.annotations("Link")[0])
    assert (list(by_name)[1:], list(direct)[1:]) == (["/XYZ", 90, 520, None], ["/FitH", 500])
    assert doubled.links == [[1, 1], [2, 2], [0, 0]]


def test_the_structure_and_labels_of_a_pdf(doubled):
    assert [(each.Alt, at) for each, at in doubled.elements] == [("w1-alt", 0), ("w2-alt", 1), ("w3-alt", 2)]
    assert [page.label for page in doubled.pdf.pages] == ["i", "w7", "w8"]


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_an_annotation_stays_on_its_mark_on_a_turned_page(rotate):
    look = pdf.form("0 0 1 rg 0 0 100 100 re f")
    note = f"/Annots[<</Subtype/Square/F 4/Rect[19 9 41 31]/AP<</N{look}>>>>]"
    note += f"/Rotate {rotate}/CropBox[10 0 100 60]"
    picture = pdf.poppler(converted(pdf.pdf("1 0 0 rg 20 10 20 20 re f", page=note), paper="200x200pt").data)
    colors = {color for _, color in picture.getcolors()}
    assert (0, 0, 255) in colors
    assert (255, 0, 0) not in colors
