import io
import weakref
from datetime import UTC, datetime

import pytest
from PIL import Image

import fixedpage
from fixedpage.color import Color
from fixedpage.errors import Log, OutputError
from fixedpage.formats.xps.names import OPENXPS, XPS
from fixedpage.formats.xps.write import write
from fixedpage.geometry import Geometry, Rect
from fixedpage.model import Document, Page, Path, PrintSettings, Properties
from tests.support import outside, pdf
from tests.support.drawing import assert_pixels, write_context
from tests.support.xps import package
from tests.support.xps_output import (
    assert_conforms,
    document_of,
    elements,
    libgxps,
    mupdf,
    named,
    reopened,
    schema_errors,
    written,
)

RED_PAGE = Page(200, 100, [Path(Geometry.rectangle(Rect(0, 0, 100, 100)), Color((1, 0, 0)))])


def test_the_schemas_are_applied():
    outside.shared("spec/schemas/xps")
    assert schema_errors(package('<Path Opacity="2"/>', openxps=True))


@pytest.mark.parametrize(
    ("dialect", "source"), [(XPS, "/Documents/1/Pages/1.fpage"), (OPENXPS, "Pages/1.fpage")]
)
def test_dialects(dialect, source):
    data = written(RED_PAGE, dialect=dialect)
    assert reopened(data).format == dialect.name
    assert [each.get("Source") for each in elements(data, "PageContent", ".fdoc")] == [source]
    assert fixedpage.validate(data) == []


def test_no_pages():
    with pytest.raises(OutputError, match="must have a page"):
        written(Document())


@pytest.mark.parametrize(
    ("page", "boxes"),
    [
        (Page(72, 36), ("96", "48", "0,0,96,48", None)),
        (Page(0.1, 36), ("1", "48", "0,0,1,48", None)),
        (Page(72, 36, content_box=Rect(9, 9, 99, 18)), ("96", "48", "12,12,84,12", None)),
        (Page(72, 36, bleed_box=Rect(-9, -3, 81, 30)), ("96", "48", "0,0,96,48", "-12,-4,120,52")),
        (
            Page(72, 36, bleed_box=Rect(3, 3, 9, 9), content_box=Rect(80, 0, 90, 9)),
            ("96", "48", "0,0,96,48", None),
        ),
    ],
)
def test_page_boxes(page, boxes):
    (root,) = elements(written(page), "FixedPage")
    assert tuple(map(root.get, ["Width", "Height", "ContentBox", "BleedBox"])) == boxes


def test_languages():
    pages = [Page(9, 9, language=tag) for tag in ("de_CH", None, "not a tag")]
    document = reopened(written(document_of(*pages, properties=Properties(language="en"))))
    assert [page.language for page in document.pages()] == ["de-CH", "en", "en"]


def test_properties():
    other = {"category": "c", "identifier": "i", "lastPrinted": "2020-01-02T03:04:05Z"}
    times = datetime(2024, 2, 29, 12, 30, tzinfo=UTC), datetime(2025, 1, 1)
    properties = Properties("<T>", "A & B", "S", "k, l", "D", "en", *times, other=other)
    source = document_of([], properties=properties._replace(other=other | {"Not <XML>": "x"}))
    assert reopened(written(source)).properties == properties


def test_the_thumbnail_shows_the_first_page():
    (thumbnail,) = reopened(written(document_of(RED_PAGE, []))).attachments()
    image = Image.open(io.BytesIO(thumbnail.data))
    assert (thumbnail.kind, image.size) == ("thumbnail", (256, 128))
    assert_pixels(image.convert("RGB"), {(60, 60): "#ff0000", (200, 60): "#ffffff"})


def printing(job, *pages):
    document = document_of(*[[]] * len(pages))
    document.print_settings = lambda index=None: job if index is None else pages[index]
    return document


def test_print_settings_become_tickets():
    job = PrintSettings((612, 792), "portrait", "FitApplicationMediaSizeToPageMediaSize", 2, "short-edge", 3)
    turned = job._replace(orientation="reverse-landscape")
    data = written(printing(job, job, turned, turned))
    document = reopened(data)
    settings = [document.print_settings(index)._replace(features=None) for index in (None, 0, 1, 2)]
    assert [each[1:] for each in settings] == [each[1:] for each in (job, job, turned, turned)]
    assert settings[0].media_size == pytest.approx((612, 792))
    assert len(named(data, "_PT.xml")) == 2


def test_no_settings_no_tickets():
    assert not named(written([]), "_PT.xml")


def test_every_public_feature_of_a_ticket_is_kept():
    features = {
        "JobStapleAllDocuments": "StapleTopLeft",
        "JobCopiesAllDocuments": "2",
        "JobComment": "a < b",
        "DocumentNUp/PagesPerSheet": "4",
        "DocumentNUp/PresentationDirection": "BottomLeft",
        "PageScaling": "Custom",
        "PageScaling/ScaleWidth": "50",
        "PageScalingScaleWidth": "50",
    }
    job = PrintSettings(features=features | {"JobInputBin": "driver:Tray9"})
    assert reopened(written(printing(job, job))).print_settings(0).features == features


def test_documents_with_different_settings_are_reported():
    log = Log()
    written(printing(PrintSettings(), PrintSettings(pages_per_sheet=2), PrintSettings(document=1)), log=log)
    assert "became one" in log.entries[0].message


def test_annotations_are_drawn_and_what_xps_lacks_is_reported():
    appearance = pdf.form("0 0 1 rg 0 0 100 100 re f")
    source = pdf.pdf(
        page=f"/Annots[<</Subtype/Stamp/Rect[10 10 50 50]/AP<</N {appearance}>>>>]",
        catalog="/OCProperties<</OCGs[]>>/Names<</EmbeddedFiles<</Names[(a)<</F(a)>>]>>>>",
    )
    log = Log()
    assert_pixels(mupdf(written(pdf.opened(source), log=log)), {(30, 70): "#0000ff", (70, 30): "#ffffff"})
    assert ["embedded files" in log.entries[0].message, "layers" in log.entries[1].message] == [True, True]


class Pipe:
    def __init__(self):
        self.data = b""

    def write(self, data):
        self.data += bytes(data)


def test_a_pipe_gets_the_same_bytes_and_pages_are_not_kept():
    class Nodes(list):
        pass

    class Endless(Document):
        page_count = 6

        def page(self, index):
            assert sum(each() is not None for each in loaded) <= 1
            loaded.append(weakref.ref(nodes := Nodes(RED_PAGE.children)))
            return Page(200, 100, nodes)

    loaded, pipe = [], Pipe()
    write(Endless(), pipe, write_context(), dialect=XPS)
    assert pipe.data == written(Endless())


@pytest.mark.parametrize(
    "name",
    [
        "pdf/artifex/text_graph_image_cmyk_rgb.pdf",
        "pdf/pdfjs/annotation-link-text-popup.pdf",
        "pdf/pdfjs/cid_cff.pdf",
        "pdf/pdfjs/simpletype3font.pdf",
        "pdf/pdfjs/structure_simple.pdf",
        "pdf/pdfjs/vertical.pdf",
        "pdf/pikepdf/jbig2.pdf",
    ],
)
@pytest.mark.parametrize("to", ["xps", "oxps"])
def test_real_documents_conform_and_open_in_libgxps(name, to):
    out = io.BytesIO()
    fixedpage.convert(outside.shared(f"corpus/{name}"), out, to=to)
    assert_conforms(out.getvalue())
    assert libgxps(out.getvalue()).startswith(b"%PDF")
