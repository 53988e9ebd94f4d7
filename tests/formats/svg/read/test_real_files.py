"""Files that other programs wrote: Debian's icons, cairo's output and Batik's colour tests."""

import subprocess
from itertools import product

import pytest
from PIL import Image, ImageCms

import fixedpage
from fixedpage.formats.svg.check import check
from tests.support.drawing import render
from tests.support.outside import program, shared, system_path
from tests.support.svg_input import by_rsvg, difference, drawn, is_blank, opened, svg

# From Debian's tango-icon-theme, gnome-icon-theme-gartoon, gnome-icon-theme-yasis, sugar-icon-theme and
# adwaita-icon-theme, which were made with Inkscape, Sodipodi and Illustrator.
THEMES = ["Tango", "gartoon", "yasis", "sugar", "Adwaita"]
FROM_EACH = 10
_DRAWN_OTHERWISE = (b"<filter", b"<text", b"<flowRoot")  # skipped, or set in the machine's own fonts


def icons(theme):
    """Spread evenly from the smallest file to the largest."""
    paths = (
        path for path in system_path(f"/usr/share/icons/{theme}").rglob("*.svg") if not path.is_symlink()
    )
    files = sorted({path.read_bytes() for path in paths}, key=lambda data: (len(data), data))
    files = [data for data in files if not any(tag in data for tag in _DRAWN_OTHERWISE)]
    return [files[len(files) * (2 * step + 1) // (2 * FROM_EACH)] for step in range(FROM_EACH)]


@pytest.mark.parametrize("theme", THEMES)
def test_icons_draw_like_rsvg(theme):
    differences = []
    for data in icons(theme):
        with fixedpage.open(data) as document:
            page = document.pages[0]
            ours = page.render(72 * 192 / max(page.width, page.height))
        differences.append(difference(ours, by_rsvg(data, ours.size)))
    assert max(differences) < 0.005, differences


def test_what_cairo_makes_of_a_pdf_draws_like_the_pdf(tmp_path):
    shapes = '<rect width="50" height="50" fill="red"/><circle cx="50" cy="50" r="30" fill="blue"/>'
    bodies = [
        f'<g opacity=".5">{shapes}</g>',
        shapes + '<rect y="30" width="99" height="40" fill="teal" style="mix-blend-mode: screen"/>',
        '<text y="60" font-size="50">Ag</text>',
    ]
    source = svg("<pageSet>" + "".join(f"<page>{body}</page>" for body in bodies) + "</pageSet>")
    fixedpage.convert(source.encode(), tmp_path / "a.pdf")
    subprocess.run([program("pdftocairo"), "-svg", tmp_path / "a.pdf", tmp_path / "a.svg"], check=True)
    document = opened((tmp_path / "a.svg").read_bytes())
    for page, body in zip(document.pages(), bodies, strict=True):
        assert difference(render(page, dpi=96), drawn(body)) < 0.01


@pytest.mark.parametrize(("name", "count"), [("pdflatex-outline", 4), ("labelled_pages", 11)])
def test_cairos_page_sets(name, count):
    path = shared(f"corpus/svgprint/cairo/cairo-{name}.svg")
    document = opened(path.read_bytes())
    assert document.page_count == count
    assert is_blank(render(document)) == (b"<use" not in path.read_bytes())
    with path.open("rb") as file:
        assert [finding for finding in check(file) if finding.severity == "error"] == []


def batik(name):
    """Our picture, and Batik's own. Its files keep their resources in the folders above them."""
    folder = shared("corpus/svgprint/batik")
    (path,) = folder.rglob(f"{name}.svg")
    ours = render(opened(path.read_bytes(), folder=path.parent, resources=folder), dpi=96)
    theirs = Image.open(folder / f"ref/{name}.png").convert("RGBA")
    return ours, Image.alpha_composite(Image.new("RGBA", theirs.size, "white"), theirs).convert("RGB")


@pytest.mark.parametrize("name", ["solidColor", "solidColor2"])
def test_batiks_solid_colours(name):
    assert difference(*batik(name)) < 0.01


def test_batiks_colour_profile():
    """Batik's own picture is up to 42 levels from what Little CMS makes of the profile, so both are asked."""
    ours, theirs = batik("colorProfile")
    profile = shared("corpus/svgprint/batik/tests/resources/icc/changeColor.icm")
    inputs = theirs.crop((108, 440, 233, 490))
    converted = ImageCms.profileToProfile(inputs, str(profile), ImageCms.createProfile("sRGB"))
    for row, x, y in product(range(5), range(12, 125, 25), (12, 37)):
        color, image = (258 + x, 90 + 70 * row + y), (108 + x, 90 + 70 * row + y)
        assert ours.getpixel(color) == pytest.approx(converted.getpixel((x, y)), abs=8)
        for point in (color, image):
            assert ours.getpixel(point) == pytest.approx(theirs.getpixel(point), abs=45)
