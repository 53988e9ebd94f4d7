"""`rotate`, `width`, `height`, `quality` and `encrypt`, and the hints for common slips."""

import io
import json
import subprocess

import numpy as np
import pikepdf
import pypdfium2
import pytest
from click.testing import CliRunner
from PIL import Image, ImageSequence

import fixedpage
from fixedpage.cli import commands
from fixedpage.cli.wildcards import with_wildcards_expanded
from fixedpage.compose.rotation import Rotated
from fixedpage.formats.pdf.write import write
from fixedpage.geometry import Rect
from fixedpage.model import Bookmark, Destination, Link, Page, PrintSettings, Uri
from fixedpage.model.document import LoadedDocument
from tests.support.drawing import write_context
from tests.support.outside import ROOT, program
from tests.support.svg_output import RED, box, run

EXAMPLE = ROOT / "examples/example.oxps"


def two_pages():
    links = [Link(Rect(10, 20, 50, 30), Uri("https://example.org/"))]
    first = Page(
        200, 100, [box(RED, 0, 0, 40, 10), run("one two", 20, 60, 12), run("three", 20, 75, 12)], links
    )
    document = LoadedDocument([first, Page(100, 300)])
    document.outline = [Bookmark("Second", Destination(1, 10, 40)), Bookmark("Top", Destination(1, y=40))]
    return document


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    """a.pdf has a blue square as an annotation. a.oxps is the same drawing."""
    monkeypatch.chdir(tmp_path)
    plain = io.BytesIO()
    write(two_pages(), plain, write_context())
    with pikepdf.open(plain) as pdf:
        square = {"/Subtype": pikepdf.Name.Square, "/Rect": [150, 10, 190, 30], "/IC": [0, 0, 1], "/F": 4}
        pdf.pages[0].Annots.append(pdf.make_indirect(pikepdf.Dictionary(square)))
        pdf.save("a.pdf")
    fixedpage.convert("a.pdf", "a.oxps")


def command(line, **keywords):
    return CliRunner().invoke(commands, line.split(), **keywords)


def first_page(name):
    with fixedpage.open(name) as document:
        return np.asarray(document.pages[0].render(72), int)


@pytest.mark.parametrize("source", ["a.pdf", "a.oxps"])
@pytest.mark.parametrize(
    ("degrees", "to"), [(90, "pdf"), (180, "pdf"), (-90, "oxps"), (450, "mars"), (270, "pdfxml")]
)
def test_pages_are_turned_clockwise(source, degrees, to):
    fixedpage.convert(source, f"turned.{to}", rotate=degrees)
    expected = np.rot90(first_page(source), -degrees // 90)
    assert np.abs(first_page(f"turned.{to}") - expected).mean() < 1.5


@pytest.mark.parametrize("source", ["a.pdf", "a.oxps"])
def test_links_and_text_follow(source):
    fixedpage.convert(source, "turned.pdf", rotate=90)
    fixedpage.convert("turned.pdf", "turned.oxps")
    fixedpage.convert("turned.oxps", "upright.pdf")  # whose user space is that of the page as shown
    with pikepdf.open("upright.pdf") as pdf:
        assert list(map(float, pdf.pages[0].Annots[0].Rect)) == pytest.approx([70, 150, 80, 190], abs=0.1)
    for degrees in (90, 180, 270):
        fixedpage.convert(source, "turned.txt", rotate=degrees)
        with open("turned.txt", encoding="utf-8") as text:
            assert text.read().split() == ["one", "two", "three"]


def test_a_pdf_is_turned_by_its_frame_and_keeps_its_annotations():
    fixedpage.convert("a.pdf", "turned.pdf", rotate=90)
    with pikepdf.open("turned.pdf") as pdf:
        assert pdf.pages[0].Rotate == 90
        assert [150, 10, 190, 30] in [list(each.Rect) for each in pdf.pages[0].Annots]


def test_destinations_and_the_paper_follow():
    document = two_pages()
    document.print_settings = lambda index=None: PrintSettings(orientation="landscape")
    turned = Rotated(document, 90)
    assert [each.target for each in turned.outline] == [Destination(1, 260, 10), Destination(1, x=260)]
    assert turned.print_settings(0).orientation == "portrait"


@pytest.mark.parametrize(
    ("options", "sizes"),
    [
        ({"width": 334}, [(334, 167), (334, 1002)]),
        ({"height": 60}, [(120, 60), (20, 60)]),
        ({"width": 100, "height": 150}, [(100, 50), (50, 150)]),
        ({"width": 50, "rotate": 90}, [(50, 100), (50, 17)]),
    ],
)
def test_images_have_the_size_in_pixels(options, sizes):
    for to in ("png", "jpg"):
        files = fixedpage.convert("a.oxps", f"out.{to}", **options).files
        assert [Image.open(io.BytesIO(file.read_bytes())).size for file in files] == sizes
    fixedpage.convert("a.oxps", "out.tif", **options)
    with Image.open("out.tif") as image:
        assert [frame.size for frame in ImageSequence.Iterator(image)] == sizes


def test_each_frame_of_a_tiff_keeps_its_true_size():
    fixedpage.convert("a.oxps", "out.tif", width=200)
    with Image.open("out.tif") as image:
        assert [frame.info["dpi"][0] for frame in ImageSequence.Iterator(image)] == [72, 144]


@pytest.mark.parametrize(("flag", "first_step"), [("--quality 50", 16), ("--quality 100", 1), ("", 3)])
def test_quality_scales_the_tables_of_jpeg(flag, first_step):
    assert command(f"convert a.oxps out.jpg --pages 1 {flag}").exit_code == 0
    with Image.open("out.jpg") as image:
        assert image.quantization[0][0] == first_step  # 16 in ITU-T T.81 table K.1, which is quality 50


def test_an_encrypted_pdf_opens_only_with_its_password():
    out = io.BytesIO()
    fixedpage.convert(EXAMPLE, out, to="pdf", encrypt="sésame", pdfua=True)
    with pytest.raises(pypdfium2.PdfiumError, match="password"):
        pypdfium2.PdfDocument(out.getvalue())
    assert "Hello" in pypdfium2.PdfDocument(out.getvalue(), "sésame")[0].get_textpage().get_text_range()
    with fixedpage.open(out.getvalue(), password="sésame") as document:
        assert document.search("Hello")


def test_the_password_can_come_from_the_environment_and_is_a_change():
    fixedpage.convert("a.pdf", "b.pdf")
    assert command("convert a.pdf b.pdf", env={"FIXEDPAGE_ENCRYPT": "secret"}).exit_code == 0
    facts = subprocess.run([program("pdfinfo"), "-upw", "secret", "b.pdf"], capture_output=True, text=True)
    assert "print:yes copy:yes change:yes addNotes:yes algorithm:AES-256" in facts.stdout
    assert with_wildcards_expanded(["--encrypt", "*.oxps"]) == ["--encrypt", "*.oxps"]


@pytest.mark.parametrize(
    ("to", "options", "words"),
    [
        ("pdf", {"rotate": 45}, "multiple of 90"),
        ("png", {"width": 0}, "at least 1"),
        ("png", {"width": 9, "dpi": 72}, "either"),
        ("pdf", {"height": 9}, "not pdf"),
        ("jpg", {"quality": 101}, "1 to 100"),
        ("png", {"quality": 50}, "for jpg"),
        ("pdf", {"encrypt": ""}, "empty"),
        ("pdf", {"encrypt": True}, "takes the password"),
        ("pdf", {"encrypt": "x" * 128}, "127"),
        ("pdf", {"encrypt": "x", "pdfa": True}, "PDF/A"),
        ("pdf", {"encrypt": "x", "pdfa_level": "3b"}, "PDF/A"),
        ("oxps", {"encrypt": "x"}, "for pdf"),
    ],
)
def test_nonsense_is_refused(to, options, words):
    with pytest.raises(fixedpage.UsageError, match=words):
        fixedpage.convert("a.oxps", f"out.{to}", **options)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("convert a.oxps b.pdf --password x", 0, "--encrypt"),
        ("convert a.oxps p%d.png", 0, "write {page}."),
        ("split a.oxps p%03d.pdf --every 2", 0, "write {page:03}."),
        ("sign a.pdf", 1, "does not sign PDF"),
        ("sign a.pdf b.pdf --key a.oxps", 1, "does not sign PDF"),
        ("validate a.pdf", 1, "does not validate PDF"),
    ],
)
def test_a_common_slip_gets_plain_words(line, status, words):
    result = command(line)
    assert result.exit_code == status
    assert words in result.output


def test_validating_a_pdf_gives_one_finding():
    [finding] = json.loads(command("validate --json a.pdf").stdout)["findings"]
    assert list(finding) == ["severity", "spec", "rule", "part", "line", "message"]
    assert (finding["severity"], finding["rule"]) == ("error", "unchecked")
