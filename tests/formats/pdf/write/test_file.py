"""What a PDF from XPS holds, as pikepdf reads it."""

import io

import pikepdf
import pytest
from PIL import Image

from fixedpage.color import cmyk_profile
from tests.support.fonts import box_font
from tests.support.images import noise, saved
from tests.support.xps import package
from tests.support.xps_input import SQUARE, as_pdf, converted, glyphs, with_font


def picture(name, rect="0,0,100,100"):
    return (
        f'<Path Data="{SQUARE}"><Path.Fill><ImageBrush ImageSource="{name}" ViewboxUnits="Absolute" '
        f'ViewportUnits="Absolute" Viewbox="0,0,16,16" Viewport="{rect}"/></Path.Fill></Path>'
    )


def streams(pdf, key, value=None):
    found = [each for each in pdf.objects if isinstance(each, pikepdf.Stream) and key in each]
    return [each for each in found if value is None or each[key] == value]


def test_the_same_input_gives_the_same_bytes():
    data = with_font(glyphs("Hello"), glyphs("world"))
    assert converted(data) == converted(data)


def test_a_font_is_subset_and_written_once():
    pdf = as_pdf(with_font(glyphs("A"), glyphs("B"), glyphs("A")))
    [program] = streams(pdf, "/Length1")
    assert len(program.read_bytes()) < len(box_font()) / 2


def test_equal_images_are_written_once():
    image = saved(Image.fromarray(noise(16, 16, 3)), "PNG")
    pdf = as_pdf(package(picture("/a.png"), picture("/b.png"), parts={"/a.png": image, "/b.png": image}))
    assert len(streams(pdf, "/Subtype", "/Image")) == 1


@pytest.mark.parametrize("format", ["JPEG", "PNG"])
def test_image_data_passes_through(format):
    original = Image.fromarray(noise(16, 16, 3))
    data, name = saved(original, format), f"/a.{format.lower()}"
    pdf = as_pdf(package(picture(name), parts={name: data}))
    [image] = streams(pdf, "/Subtype", "/Image")
    assert image.read_raw_bytes() in data
    assert pikepdf.PdfImage(image).as_pil_image().tobytes() == Image.open(io.BytesIO(data)).tobytes()


def test_cmyk_keeps_its_inks_and_its_profile():
    profile = cmyk_profile().data
    markup = f'<Path Data="{SQUARE}" Fill="ContextColor /a.icc 1,0.1,0.2,0.3,0.4"/>'
    pdf = as_pdf(package(markup, parts={"/a.icc": profile}))
    [stream] = streams(pdf, "/N", 4)
    [color] = pikepdf.parse_content_stream(pdf.pages[0], "scn")
    assert stream.read_bytes() == profile
    assert [float(each) for each in color.operands] == [0.1, 0.2, 0.3, 0.4]


def test_bleed_and_content_boxes():
    pdf = as_pdf(package("", page_attributes='BleedBox="-4,-8,112,112" ContentBox="4,8,40,40"'))
    boxes = {
        name: [float(each) for each in pdf.pages[0][name]] for name in ("/BleedBox", "/CropBox", "/ArtBox")
    }
    assert boxes == {"/BleedBox": [-3, -3, 81, 81], "/CropBox": [0, 0, 75, 75], "/ArtBox": [3, 39, 33, 69]}


def test_a_page_beyond_200_inches_has_a_user_unit():
    pdf = as_pdf(package("", width=96_000, height=96))
    page = pdf.pages[0]
    assert float(page.MediaBox[2]) <= 14400
    assert float(page.MediaBox[2]) * float(page.UserUnit) == pytest.approx(72_000)


def test_a_brush_that_is_used_again_paints_like_a_copy_of_it():
    brush = (
        '<VisualBrush {} TileMode="Tile" ViewboxUnits="Absolute" ViewportUnits="Absolute" Viewbox="0,0,4,4" '
        'Viewport="0,0,4,4"><VisualBrush.Visual><Path Data="M0,0 L2,3 4,0" Stroke="#0000FF" '
        'StrokeThickness="0.2"/></VisualBrush.Visual></VisualBrush>'
    ).format
    shapes = [
        f'<Path Data="{SQUARE}" RenderTransform="{s},0,0,{s},{x},0"' for s, x in ((1, 0), (1, 9), (2, 0))
    ]
    resource = brush('x:Key="b"')
    shared = f"<FixedPage.Resources><ResourceDictionary>{resource}</ResourceDictionary></FixedPage.Resources>"
    shared += "".join(shape + ' Fill="{StaticResource b}"/>' for shape in shapes)
    copied = "".join(f"{shape}><Path.Fill>{brush('')}</Path.Fill></Path>" for shape in shapes)
    pdfs = [as_pdf(package(markup)) for markup in (shared, copied)]
    cells = [[each.read_bytes() for each in streams(pdf, "/PatternType")] for pdf in pdfs]
    assert cells[0] == cells[1] and len(cells[0]) == 3 and len(set(cells[0])) == 2
