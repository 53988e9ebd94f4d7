"""SVG, XPS, Mars and Markdown have the same bytes and messages, whichever process does a page."""

import io

import pikepdf
import pytest

import fixedpage
from fixedpage.color import cmyk_profile
from fixedpage.formats.mars.write.svg import SvgWriter
from fixedpage.formats.svg.write.print_painter import PrintPainter
from fixedpage.formats.xps.write import images
from fixedpage.formats.xps.write.page import PagePainter
from fixedpage.parallel import workers
from tests.support.outside import ROOT
from tests.support.rich_pdf import rich
from tests.support.xps_input import glyphs, with_font

SAME_OPENING = "".join(f'<Path Data="M0,{n} h9 v1 h-9z" Fill="#FF0000"/>' for n in range(4))
OTHER_OPENING = SAME_OPENING.replace("h9", "h8")
TOO_LARGE = '<Path Data="M0,0 L1e308,0 l1e308,9z" Fill="#000000"/>'


def slides():
    """Master pages come and go, a letter has several glyphs, and some pages have warnings."""
    texts = [glyphs("A", more=f'Indices="{glyph}"') for glyph in (2, 3, 4, 3, 2)]
    recolored = SAME_OPENING.replace("FF0000", "0000FF")
    return with_font(
        *(SAME_OPENING + text for text in texts[:3]),
        glyphs("AB") + TOO_LARGE,
        "<Oval/>",
        OTHER_OPENING,
        SAME_OPENING,
        SAME_OPENING,
        recolored,
        *texts,
    )


def pictures():
    """Small CMYK images between others, some on several pages, and a page with a thumbnail."""
    pdf = pikepdf.new()

    def image(space, channels, side, level):
        entries = {"Subtype": pikepdf.Name.Image, "Width": side, "Height": side, "BitsPerComponent": 8}
        data = bytes([level]) * channels * side**2
        return pdf.make_stream(data, ColorSpace=pikepdf.Name(space), Interpolate=True, **entries)

    small = [image("/DeviceCMYK", 4, 2, level) for level in range(4)]
    rgb, large = image("/DeviceRGB", 3, 2, 9), image("/DeviceCMYK", 4, 300, 9)
    for each in (rgb, small[0], small[1], large, rgb, small[2], large, small[3], small[1], rgb):
        page = pdf.add_blank_page(page_size=(20, 20))
        page.Resources = pikepdf.Dictionary(XObject={"/I": each})
        page.Contents = pdf.make_stream(b"9 0 0 9 0 0 cm /I Do")
    pdf.pages[7].Thumb = rgb
    out = io.BytesIO()
    pdf.save(out)
    return out.getvalue()


SOURCES = {
    "slides": slides,
    "pictures": pictures,
    "rich": rich,
    "example": lambda: ROOT / "examples/example.oxps",
}


def result(source, folder, name, **options):
    folder.mkdir()
    report = fixedpage.convert(source, folder / name, **options)
    return {path.name: path.read_bytes() for path in folder.iterdir()}, report.warnings, report.notes


@pytest.mark.parametrize("name", ["{page}.svg", "a.svg", "a.oxps", "a.mars", "a.md"])
@pytest.mark.parametrize("source", SOURCES)
def test_the_bytes_and_messages_are_the_same(source, name, started, tmp_path, monkeypatch):
    monkeypatch.setattr(images, "_SPARE_BYTES", len(cmyk_profile().data))
    data, paper = SOURCES[source](), "A6" if name == "a.oxps" and source != "pictures" else None
    spread = result(data, tmp_path / "spread", name, jobs=2, paper=paper)
    assert len(started) == 2
    assert spread == result(data, tmp_path / "alone", name, jobs=1, paper=paper)


@pytest.mark.parametrize("name", ["{page}.svg", "a.svg", "a.xps", "a.mars", "a.md"])
def test_without_fork(name, started, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "can_fork", lambda: False)
    spread = result(slides(), tmp_path / "spread", name, jobs=2, paper="A6")
    assert spread == result(slides(), tmp_path / "alone", name, jobs=1, paper="A6")


@pytest.mark.parametrize(
    ("to", "painter", "method"),
    [("svg", PrintPainter, "drawing"), ("oxps", PagePainter, "paint"), ("mars", SvgWriter, "page")],
)
def test_the_writer_leaves_ordinary_pages_to_others(to, painter, method, started, monkeypatch):
    here, paint = [], getattr(painter, method)
    monkeypatch.setattr(painter, method, lambda *given, **more: (here.append(1), paint(*given, **more))[1])
    source = with_font(*map(glyphs, ["AB", "BC", "a1", "Zz"]))
    fixedpage.convert(source, io.BytesIO(), to=to, jobs=2, paper="A6")
    assert here == []
    fixedpage.convert(source, io.BytesIO(), to=to, jobs=1, paper="A6")
    assert len(here) == 4


@pytest.mark.parametrize("jobs", [1, 2])
def test_markdown_knows_running_heads_that_change_from_page_to_page(jobs, started, tmp_path):
    """Each chapter's first head is known only by the next page, and the last head is none, but a line."""
    drawing = fixedpage.Drawing()
    for head in ["Apples", "Apples", "Apples", "Pears", "Pears", "Plums"]:
        page = drawing.add_page()
        page.text(72, 20, head)
        page.text(72, 400, "it goes on and on and")
    drawing.save(tmp_path / "a.xps")
    fixedpage.convert(tmp_path / "a.xps", tmp_path / "a.md", jobs=jobs)
    sentence = "it goes on and on and"
    expected = ["Apples", " ".join([sentence] * 5), "Apples", "Apples", "Pears", "Pears", "Plums", sentence]
    assert (tmp_path / "a.md").read_text().strip().split("\n\n") == expected
