"""What pages and documents give of their content."""

import io
import re
from urllib.parse import unquote

import pytest
from PIL import Image

import fixedpage

ROWS = [["Item", "In", "Out"], ["Rent", "", "80"], ["Pay", "90", ""], ["Tax", "1", "2"]]


@pytest.fixture(scope="module")
def data():
    drawing = fixedpage.Drawing(title="Accounts", author="Jo")
    first, second = drawing.add_page((400, 400)), drawing.add_page((400, 400))
    first.text(50, 50, "See the site")
    first.link((72, 48, 60, 16), "https://example.org/")
    first.link((0, 0, 10, 10), "#end")
    for down, row in enumerate(ROWS):
        for across, text in enumerate(row):
            first.text(50 + 80 * across, 120 + 16 * down, text)
    second.text(50, 100, "A picture")
    second.image(50, 150, Image.new("RGB", (4, 2), "red"), width=80, height=40)
    second.anchor("end")
    second.bookmark("Picture")
    out = io.BytesIO()
    drawing.save(out, to="xps")
    return out.getvalue()


@pytest.fixture
def document(data):
    with fixedpage.open(data) as opened:
        yield opened


def test_tables(document):
    (table,) = document[0].tables()
    assert (table.rows, table.header_rows) == (ROWS, 1)
    assert [(cell.row, cell.column) for cell in table.cells if cell.text == "80"] == [(1, 2)]
    assert document[1].tables() == []


def test_text_in_a_box(document):
    assert document[0].text(box=(0, 0, 400, 70)) == "See the site\n"
    assert document[0].text(box=(110, 135, 400, 166)) == "\t80\n90\t\n"
    assert document[0].text(box=(300, 300, 400, 400)) == ""


@pytest.mark.parametrize("box", [(1, 2, 3), "abcd", (9, 0, 1, 5), 5])
def test_a_box_is_four_numbers_in_order(document, box):
    with pytest.raises(fixedpage.UsageError, match="A box is"):
        document[0].text(box=box)


def test_links(document):
    assert [(link.text, link.uri, link.page) for link in document[0].links()] == [
        ("the site", "https://example.org/", None),
        ("", None, 1),
    ]


def test_images(document):
    (image,) = document[1].images()
    assert (image.width, image.height, image.box) == (4, 2, pytest.approx((50, 150, 130, 190), abs=0.01))
    assert image.to_pillow().getpixel((0, 0)) == (255, 0, 0)


def test_outline_and_properties(document):
    assert document.outline == [fixedpage.Bookmark("Picture", 1, None, [])]
    assert (document.properties.title, document.properties.author) == ("Accounts", "Jo")


def test_markdown_has_pictures_only_on_request(document, tmp_path):
    assert "| Rent |  | 80 |" in document.markdown()
    assert "![" not in document.markdown()
    report = document.save(tmp_path / "out.md", images=tmp_path / "my pictures")
    (address,) = re.findall(r"!\[\]\((\S+)\)", (tmp_path / "out.md").read_text())
    assert address.startswith("my%20pictures/")
    assert tmp_path / unquote(address) in report.files
    with Image.open(tmp_path / unquote(address)) as picture:
        assert picture.size == (4, 2)
