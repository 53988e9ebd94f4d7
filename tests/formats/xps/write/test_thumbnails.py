"""The thumbnails of pages travel between XPS and PDF (XPS §9.1.6)."""

import io

import pikepdf
import pytest
from PIL import Image

import fixedpage
from tests.support import editing, xps
from tests.support.images import saved
from tests.support.xps_faults import THUMBNAIL
from tests.support.xps_input import as_pdf, converted
from tests.support.xps_output import assert_conforms

RED = Image.new("RGB", (8, 6), "red")


def with_thumbnail(name, data):
    return xps.package("", "", parts={name: data}, relationships={xps.PAGE: [(THUMBNAIL, name)]})


@pytest.mark.parametrize(("name", "format"), [("/t.png", "PNG"), ("/t.jpg", "JPEG")])
def test_a_thumbnail_becomes_the_thumb_of_its_pdf_page(name, format):
    pdf = as_pdf(with_thumbnail(name, saved(RED, format)))
    thumb = pdf.pages[0].Thumb
    thumb.Subtype = pikepdf.Name.Image
    image = pikepdf.PdfImage(thumb).as_pil_image()
    assert (image.size, image.getpixel((3, 3))) == ((8, 6), pytest.approx((255, 0, 0), abs=2))
    assert "/Thumb" not in pdf.pages[1]


def test_it_comes_back_as_it_was_and_later_pages_get_one_too():
    """S2.13."""
    jpeg = saved(RED, "JPEG")
    data = converted(converted(with_thumbnail("/t.jpg", jpeg)), "oxps")
    assert_conforms(data)
    package = editing.opened(data)
    first, second = (package.read(*package.related(page, THUMBNAIL)) for page in editing.page_parts(data))
    assert (first, Image.open(io.BytesIO(second)).size) == (jpeg, (256, 256))
    assert [finding for finding in fixedpage.validate(data) if finding.rule in ("S2.13", "S2.31")] == []


def test_a_broken_thumbnail_costs_the_page_nothing():
    pdf = as_pdf(with_thumbnail("/t.png", b"text"))
    assert pdf.pages[0].get("/Thumb") is None


def test_mars_holds_thumbnails_too():
    mars = converted(with_thumbnail("/t.png", saved(RED, "PNG")), "pdfxml")
    assert [finding for finding in fixedpage.validate(mars) if finding.severity == "error"] == []
    pdf = as_pdf(mars)
    assert (pdf.pages[0].Thumb.Width, pdf.pages[0].Thumb.Height) == RED.size
