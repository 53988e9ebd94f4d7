"""What travels beside the pages is kept, or else its loss is told."""

import io

import pytest
from PIL import Image

from fixedpage.errors import Log
from fixedpage.model import Attachment, Name, Stream
from tests.support import mars


def warnings(document):
    mars.written(document, log=(log := Log()))
    return [entry.message for entry in log.entries]


@pytest.mark.parametrize(("kind", "word"), [("thumbnail", "thumbnails"), ("model", "3D models")])
def test_attachments_that_have_no_place(kind, word):
    (message,) = warnings(mars.document_of(attachments=lambda: iter([Attachment(kind, "a", b"a")])))
    assert word in message


def test_a_foreign_file_that_gets_another_name():
    (message,) = warnings(mars.opened(mars.package(more={"AUX.txt": ""})))
    assert "/_AUX.txt" in message


def test_a_thumbnail_is_an_image_file_however_often_it_is_written():
    # By ITU-T T.6, a row that is like the one above it is the single bit 1, and rows begin white.
    entries = {"Width": 8, "Height": 8, "BitsPerComponent": 1, "ColorSpace": Name("DeviceGray")}
    filter = {"Filter": Name("CCITTFaxDecode"), "DecodeParms": {"K": -1, "Columns": 8, "Rows": 8}}
    document = mars.document_of(page_extras={"Thumb": Stream(entries | filter, b"\xff\x00\x10\x01")})
    for _ in range(2):
        files = mars.unzipped(data := mars.written(document))
        assert Image.open(io.BytesIO(files["image/thumbnail.png"])).convert("L").tobytes() == b"\xff" * 64
        assert b"Filter" not in files["page/0/info.xml"]
        document = mars.opened(data)


def test_an_embedded_file_has_the_parameters_that_the_schema_requires():
    names = {"EmbeddedFiles": {"Names": ["a", {"F": "a", "EF": {"F": Stream({}, b"four")}}]}}
    files = mars.unzipped(mars.written(mars.document_of(extras={"Names": names})))
    assert b'<Params Size="4"/>' in files["file/embedded_files.xml"]


def test_the_metadata_of_a_page_has_no_wrapper():
    packet = b'<?xpacket begin="" id="x"?>\n<meta/>\n      \n<?xpacket end="w"?>'
    files = mars.unzipped(mars.written(mars.document_of(page_extras={"Metadata": Stream({}, packet)})))
    assert files["page/0/pg.svg.xmp"] == b"<meta/>"
