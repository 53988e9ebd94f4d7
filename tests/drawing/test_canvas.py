import io
from datetime import UTC, datetime

import pikepdf
import pytest
from PIL import Image

import fixedpage
from fixedpage import Box, Drawing, Font, InputError, LinearGradient, RadialGradient, Stroke, UsageError
from tests.support.drawing import assert_pixels
from tests.support.images import saved
from tests.support.xps_output import assert_conforms

RED, BLUE, WHITE, BLACK = "#ff0000", "#0000ff", "#ffffff", "#000000"


@pytest.fixture
def drawing():
    return Drawing()


@pytest.fixture
def page(drawing):
    return drawing.add_page((100, 100))


def file_of(drawing, to, **options):
    out = io.BytesIO()
    assert drawing.save(out, to=to, **options).warnings == []
    return out.getvalue()


def shows(drawing, pixels):
    assert_pixels(Image.open(io.BytesIO(file_of(drawing, "png", dpi=72))).convert("RGB"), pixels)


def test_shapes(drawing, page):
    page.rect(0, 0, 40, 40, radius=20)
    page.ellipse(75, 20, 20, 10, fill="red")
    page.polygon([(0, 50), (40, 50), (0, 90)], fill="hsl(240 100% 50%)")
    page.path("M50 50h50v50h-50z m15 15h20v20h-20z", fill="rgb(0 0 0 / 50%)", even_odd=True)
    shows(
        drawing,
        {(20, 20): BLACK, (2, 2): WHITE, (58, 20): RED, (75, 5): WHITE, (5, 55): BLUE, (35, 85): WHITE},
    )
    shows(drawing, {(55, 55): "#808080", (75, 75): WHITE})


def test_strokes(drawing, page):
    page.line([(10, 10), (90, 10)], stroke=Stroke("red", 10, dashes=[10]))
    page.line([(20, 30), (80, 30)], stroke=Stroke("blue", 10, cap="square"))
    page.rect(20.5, 50.5, 60, 40, stroke="black")
    shows(
        drawing,
        {(15, 10): RED, (25, 10): WHITE, (35, 10): RED, (16, 26): BLUE, (20, 70): BLACK, (50, 70): WHITE},
    )


def test_gradients(drawing, page):
    page.rect(0, 0, 100, 20, fill=LinearGradient((0.5, 0), (100.5, 0), ["red", "lime", "blue"]))
    page.rect(0, 20, 100, 20, fill=LinearGradient((0.5, 0), (100.5, 0), ["red", "transparent"]))
    page.rect(0, 40, 100, 60, fill=RadialGradient((50, 70), 20, [(0.5, "red"), (1, "blue")]))
    shows(drawing, {(25, 10): "#808000", (50, 30): "#ff8080", (55, 70): RED, (90, 70): BLUE})


def test_a_transform_scales_then_turns_then_moves_and_ends_with_its_block(drawing, page):
    with page.transform(translate=(50, 10), rotate=90, scale=(4, 1)):
        page.rect(0, 0, 10, 10, fill="red")
    page.rect(0, 0, 10, 10, fill="blue")
    shows(drawing, {(45, 45): RED, (55, 15): WHITE, (5, 5): BLUE})


def test_clips_nest_and_opacity_fades_the_marks_as_one(drawing, page):
    with page.clip((0, 0, 60, 100)), page.clip("M0 0H100V60H0Z"), page.opacity(0.5):
        page.rect(0, 0, 100, 100, fill="red")
        page.rect(0, 0, 100, 100, fill="blue")
    shows(drawing, {(30, 30): "#8080ff", (80, 30): WHITE, (30, 80): WHITE})


def test_an_exception_ends_the_block(drawing, page):
    with pytest.raises(KeyError), page.opacity(0):
        raise KeyError
    page.rect(0, 0, 100, 100)
    shows(drawing, {(50, 50): BLACK})


def halves():
    image = Image.new("RGB", (40, 20), RED)
    image.paste(BLUE, (20, 0, 40, 20))
    return image


def test_images_from_pillow_bytes_and_paths(drawing, page, tmp_path):
    halves().save(tmp_path / "a.png", dpi=(144, 144))
    assert page.image(0, 0, halves()) == (0, 0, 30, 15)
    assert page.image(0, 20, (tmp_path / "a.png").read_bytes(), width=80) == pytest.approx((0, 20, 80, 40))
    assert page.image(0, 70, tmp_path / "a.png") == pytest.approx((0, 70, 20, 10), abs=0.01)
    shows(drawing, {(5, 5): RED, (25, 5): BLUE, (70, 50): BLUE, (3, 75): RED})


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_photograph_is_put_upright(drawing, page, orientation):
    from PIL import ImageOps

    image, exif = halves().resize((80, 40)), Image.Exif()
    image.paste(BLACK, (0, 0, 40, 20))
    exif[0x112] = orientation
    data = saved(image, "JPEG", exif=exif, quality=100, subsampling=0, dpi=(72, 72))
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    assert page.image(0, 0, data)[2:] == upright.size
    shows(
        drawing,
        {(x, y): upright.getpixel((x, y)) for x in (8, upright.width - 8) for y in (8, upright.height - 8)},
    )


def test_an_image_that_cannot_be_read(page, tmp_path):
    for source in (b"nonsense", tmp_path / "missing.png"):
        with pytest.raises(InputError):
            page.image(0, 0, source)


def test_paper(drawing):
    pages = drawing.add_page(), drawing.add_page("letter", landscape=True), drawing.add_page("2x1in")
    assert [(round(page.width), round(page.height)) for page in pages] == [(595, 842), (792, 612), (144, 72)]


def test_links_bookmarks_and_properties_reach_the_pdf():
    drawing = Drawing(title="T", author="A", language="nl", created=datetime(2020, 1, 2, tzinfo=UTC))
    first, second = drawing.add_page((100, 100)), drawing.add_page((100, 100))
    with first.transform(translate=(10, 10)), first.clip((0, 0, 15, 50)):
        first.link(Box(0, 0, 20, 10), "https://example.com/")
    first.link((0, 50, 10, 10), "#end")
    first.bookmark("One")
    with second.transform(scale=2):
        second.anchor("end", 10)
    second.bookmark("Inside", 30, level=2)
    second.bookmark("Two")
    with pikepdf.open(io.BytesIO(file_of(drawing, "pdf"))) as pdf, pdf.open_outline() as outline:
        web, _ = pdf.pages[0].Annots
        assert (list(web.Rect), str(web.A.URI)) == ([10, 80, 25, 90], "https://example.com/")
        place = pikepdf.NameTree(pdf.Root.Names.Dests)["end"]
        assert (place[0].objgen, place[3]) == (pdf.pages[1].objgen, 80)
        assert [(item.title, [each.title for each in item.children]) for item in outline.root] == [
            ("One", ["Inside"]),
            ("Two", []),
        ]
        assert (pdf.docinfo.Title, pdf.docinfo.Author, pdf.Root.Lang) == ("T", "A", "nl")
        assert str(pdf.docinfo.CreationDate).startswith("D:20200102")


@pytest.mark.parametrize("to", ["pdf", "xps", "oxps", "svg", "mars"])
def test_it_saves_to_any_format_again_and_again(drawing, page, to):
    page.text(5, 5, "one")
    file_of(drawing, to)
    drawing.add_page().text(5, 5, "two")
    data = file_of(drawing, to)
    assert data == file_of(drawing, to)
    assert fixedpage.open(data).text().split() == ["one", "two"]
    if "xps" in to:
        assert_conforms(data)


def test_it_saves_as_html_and_text(drawing, page):
    page.text(5, 5, "a<b")
    assert b"a&lt;b" in file_of(drawing, "html")
    assert file_of(drawing, "txt").strip() == b"a<b"


MISTAKES = {
    "x must be a finite number, not nan": lambda page: page.rect(float("nan"), 0, 1, 1),
    "y must be a finite number, not '1'": lambda page: page.text(0, "1", "a"),
    "rx must be a number of 0 or more": lambda page: page.ellipse(0, 0, -1),
    "fill must be a colour": lambda page: page.rect(0, 0, 1, 1, fill="reddish"),
    "stroke must be a colour": lambda page: page.ellipse(0, 0, 1, stroke=(1, 0, 0)),
    "not 'currentColor'": lambda page: page.ellipse(0, 0, 1, fill="currentColor"),
    "not 'rgb": lambda page: page.ellipse(0, 0, 1, fill="rgb(1, 2)"),
    "not None": lambda page: page.line([(0, 0), (1, 1)], stroke=None),
    "path data": lambda page: page.path("M 0 0 L 1"),
    "two points or more": lambda page: page.line([(0, 0)]),
    "a pair of numbers": lambda page: page.polygon([0, 0, 1, 1]),
    "text must be a string": lambda page: page.text(0, 0, 42),
    "font must be": lambda page: page.text(0, 0, "a", "serif"),
    "align must be one of": lambda page: page.text(0, 0, "a", align="middle"),
    "valign must be one of": lambda page: page.text(0, 0, "a", valign=[]),
    "opacity must be a number from 0 to 1": lambda page: page.opacity(50),
    "six numbers": lambda page: page.transform(matrix=(1, 0, 0, 1)),
    "area must be": lambda page: page.clip(5),
    "target must be": lambda page: page.link((0, 0, 1, 1), "javascript:alert(1)"),
    "no level can be skipped": lambda page: page.bookmark("a", level=2),
    "already": lambda page: [page.anchor("a"), page.anchor("a")],
    "source must be": lambda page: page.image(0, 0, 5),
    "height must be more than 0": lambda page: page.image(0, 0, halves(), height=0),
    "two colours or more": lambda _: LinearGradient((0, 0), (1, 0), ["red"]),
    "another point": lambda _: LinearGradient((0, 0), (0, 0), ["red", "blue"]),
    "inside the circle": lambda _: RadialGradient((0, 0), 1, ["red", "blue"], focus=(2, 0)),
    "dashes must be": lambda _: Stroke(dashes=[0, 0]),
    "cap must be": lambda _: Stroke(cap="butt"),
    "size must be more than 0": lambda _: Font(size=0),
    "No font of the family": lambda _: Font("No Such Family"),
    "title must be a string": lambda _: Drawing(title=1),
    "language must be": lambda _: Drawing(language="British English"),
    "no paper size": lambda _: Drawing().add_page("A44"),
    "no pages": lambda _: Drawing().save(io.BytesIO(), to="pdf"),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named(page, message):
    with pytest.raises(UsageError, match=message):
        MISTAKES[message](page)


def test_a_link_to_no_anchor_is_refused_on_saving(drawing, page, tmp_path):
    page.link((0, 0, 1, 1), "#nowhere")
    with pytest.raises(UsageError, match="#nowhere"):
        drawing.save(tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())


def test_a_bar_may_rise_from_its_base(drawing, page):
    page.rect(10, 90, 20, -60, radius=2, fill="red")
    with fixedpage.open(file_of(drawing, "pdf")) as document:
        assert_pixels(document.pages[0].render(dpi=72), {(20, 35): RED, (20, 25): WHITE, (20, 95): WHITE})
