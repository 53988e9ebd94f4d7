"""A model must look the same as XPS, to our reader and to MuPDF, as it does drawn directly."""

import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image as Pillow

from fixedpage.color import BLACK, DEVICE_GRAY, DEVICE_RGB, WHITE, Color, Exponential
from fixedpage.errors import Log
from fixedpage.fonts import Font
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.formats.xps.names import OPENXPS
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap, Planes, Samples
from fixedpage.model import (
    Glyphs,
    Group,
    Image,
    LinearGradient,
    Mask,
    MeshShading,
    Page,
    Path,
    RadialGradient,
    Semantics,
    Stop,
    Stroke,
    Tile,
    Triangle,
)
from tests.support.drawing import assert_pixels, render
from tests.support.fonts import box_font
from tests.support.pdf import stray_pixels
from tests.support.xps_output import elements, libgxps, mupdf, named, reopened, written

RED, GREEN, BLUE = Color((1, 0, 0)), Color((0, 0.6, 0)), Color((0, 0, 1))
STOPS = [Stop(0, RED), Stop(0.5, GREEN), Stop(1, BLUE)]
FADING = [Stop(offset, color.with_alpha(0.5)) for offset, color in STOPS]
MANY = [Stop(step / 300, Color((step / 300, step % 2 / 50, 0.5))) for step in range(301)]
GRAYS = [Stop(0, BLACK), Stop(1, WHITE)]
CHECKS = Bitmap.from_pillow(Pillow.frombytes("RGB", (2, 2), bytes.fromhex("ff0000 00ff00 0000ff 000000")))
STENCIL = Bitmap.from_planes(Planes(Samples(2, 2, 1, DEVICE_GRAY, b"\x40\x80")))
SQUARE = Rect(10, 10, 90, 90)
TURN = Matrix.rotation(20).then(Matrix.translation(25, -15))
ZIGZAG = "M 10 80 L 30 80 L 30 30 L 38 80 L 90 60"


def shape(data, even_odd=False):
    return replace(parse_path(data).geometry, even_odd=even_odd)


def box(x0, y0, x1, y1, fill=RED):
    return Path(Geometry.rectangle(Rect(x0, y0, x1, y1)), fill)


def flood(paint):
    return box(*SQUARE, paint)


def line(data, paint=BLUE, width=8, **style):
    return Path(shape(data), stroke=Stroke(paint, width, **style))


def linear(stops=STOPS, **style):
    return LinearGradient((30, 40), (70, 50), stops=stops, **style)


def radial(inner=0, outer=35, stops=STOPS, focus=(45, 48), **style):
    return RadialGradient(focus, (50, 50), outer, inner, stops=stops, **style)


def pattern(**style):
    return Tile([box(2, 2, 14, 9), box(8, 9, 26, 14, BLUE)], Rect(2, 2, 22, 22), **style)


def letters(**style):
    return replace(Glyphs(Font.load(box_font()), 30, 15, 60, [2, 28, 3], [1, 0.5, 1], "AaB", BLACK), **style)


VECTOR = {
    "non-zero": Path(shape("M10 10H90V90H10Z M30 30H70V70H30Z"), RED),
    "even-odd": Path(shape("M10 10H90V90H10Z M30 30H70V70H30Z", True), RED),
    "curves": Path(shape("M10 50C10 0 90 0 90 50S50 120 10 50Z"), GREEN, Stroke(BLUE, 4)),
    "rounding noise": Path(shape("M0 50C1e-14 0 50 -3e-9 100 1.4e-14V100Z"), GREEN),
    "tiny coordinates": Group([Path(shape("M1e-7 1e-7H9e-7L5.5e-7 8e-7Z"), RED)], Matrix.scaling(1e8)),
    "translucent fill and stroke": Path(shape("M20 20H80V80H20Z"), RED, Stroke(BLUE.with_alpha(0.5), 16)),
    "round": line(ZIGZAG, join="round", start_cap="round", end_cap="round"),
    "unlike caps": line("M20 50H80", width=20, start_cap="triangle", end_cap="square"),
    "dashes": line(
        "M10 50H90", dashes=(12, 14), dash_offset=-70, start_cap="round", end_cap="round", dash_cap="round"
    ),
    "some miters too long": line(ZIGZAG, miter_limit=4),
    "some translucent miters too long": line(ZIGZAG, BLUE.with_alpha(0.5), miter_limit=4),
    "all miters too long": line("M20 20H80V80H20Z", width=20, miter_limit=1.2),
    "a repeated corner": line("M20 80V20V20H80", width=20),
    "clipped miters": line(ZIGZAG, join="clipped-miter", miter_limit=4),
    "a gradient stroke": Path(shape("M20 20H80V80H20Z"), GREEN, Stroke(linear(), 12)),
    "a group": Group([box(10, 10, 60, 60), box(40, 40, 90, 90, BLUE)], TURN, shape("M0 0H100L50 90Z")),
    "a faded group": Group([box(10, 10, 60, 60), box(40, 40, 90, 90, BLUE)], opacity=0.5),
    "a faded outline": Group([Path(shape("M20 20H80V80H20Z"), RED, Stroke(BLUE, 16))], opacity=0.5),
    "faded neighbours": Group([box(10, 10, 40, 60), box(50, 40, 90, 90, BLUE)], opacity=0.5),
    "linear": flood(linear(transform=TURN)),
    "linear, reflected": flood(linear(spread="reflect")),
    "linear, not extended": flood(linear(extend=(False, False))),
    "linear, on a background": flood(
        LinearGradient((30, 0), (70, 0), stops=FADING, extend=(True, False), background=GREEN.faded(0.5))
    ),
    "linear, many stops": flood(linear(MANY)),
    "radial": flood(radial()),
    "radial, from a circle": flood(radial(12)),
    "radial, a ring": flood(radial(12, extend=(False, False), background=BLACK)),
    "radial, a hole": flood(radial(12, extend=(False, True))),
    "radial, inwards": flood(radial(38, 10, extend=(False, True))),
    "radial, many stops": flood(radial(8, stops=MANY)),
    "radial, reflected from a circle": flood(radial(8, 30, spread="reflect")),
    "tiles": flood(pattern(step=(20, 20))),
    "one tile": flood(pattern(transform=Matrix(3, 0, 0, 3, 10, 10), opacity=0.5)),
    "flipped tiles": flood(pattern(step=(20, 20), flip=(True, False))),
    "spaced tiles": flood(pattern(step=(30, 25))),
    "overlapping tiles": flood(pattern(step=(15, 25))),
    "a lone tile far from the origin": box(
        42, 42, 58, 58, Tile([box(0, -20, 9, 0)], Rect(0, -20, 20, 0), step=(20, 20))
    ),
    "large tiles": flood(
        Tile([box(n / 8, 0, n / 8 + 2, 9) for n in range(60)], Rect(0, 0, 20, 20), step=(20, 20))
    ),
    "an image": Image(CHECKS, SQUARE, interpolate=False),
    "image tiles": flood(Tile([Image(CHECKS, Rect(0, 0, 40, 40), False)], Rect(0, 0, 40, 40), step=(40, 40))),
    "a stencil": Image(STENCIL, SQUARE, False, GREEN.with_alpha(0.5)),
    "a gradient stencil": Image(STENCIL, SQUARE, False, linear()),
    "an alpha mask": Group(
        [flood(RED)], mask=Mask([box(0, 0, 50, 50), box(50, 50, 99, 99, BLUE.with_alpha(0.5))])
    ),
    "a gradient mask": Group(
        [flood(RED)], mask=Mask([flood(linear([Stop(0, BLACK), Stop(1, BLACK.faded(0))]))])
    ),
    "a luminosity gradient": Group(
        [flood(RED)], mask=Mask([box(0, 0, 100, 70, linear(GRAYS))], "luminosity")
    ),
    "at minus one": Group([letters(x=-1), box(0, 70, 99, 99, radial(outer=99, focus=(-1, -1)))]),
    "large tiles of text": flood(Tile([letters(texts="<&>")] * 20, Rect(0, 30, 99, 70), step=(99, 40))),
    "text": letters(offsets=[(0, 0), (0.1, -0.6), (0, 0.3)]),
    "text from the right": letters(rtl=True, offsets=[(0, 0), (0.1, -0.6), (0, 0.3)]),
    "text that steps back": replace(
        letters(), x=55, advances=[-0.7, -0.5, 2], offsets=[(0, -1), (0, 0), (0, 1)]
    ),
    "outlined text": letters(fill=None, stroke=Stroke(RED, 1.5)),
    "text in a gradient": letters(fill=linear(extend=(False, False), background=BLACK)),
}
OWN_READER_ONLY = {  # MuPDF draws these in its own way.
    "linear light": flood(linear(interpolation="linearRGB")),
    "Lab": flood(linear(interpolation="Lab")),
    "XPS's cone": flood(radial(focus=(5, 50), smallest_wins=True)),
    "sideways text": letters(sideways=True, offsets=[(0.9, 0.3)] * 3),
    "simulated styles": letters(bold=True, italic=True, rtl=True),
}
MESH = MeshShading(DEVICE_RGB, [Triangle(((10, 10), (90, 10), (50, 90)), ((1, 0, 0), (0, 1, 0), (0, 0, 1)))])
INVERSE = Exponential((0, 1), (1,), (0,), 1)
RASTER = {
    "a mesh shading": [flood(MESH)],
    "a blend mode": [box(10, 10, 60, 60, GREEN), Group([box(40, 40, 90, 90)], blend="Multiply")],
    "a luminosity mask": [
        Group([flood(RED)], mask=Mask([box(0, 0, 60, 60, WHITE), box(40, 40, 99, 99, GREEN)], "luminosity"))
    ],
    "a mask with a transfer function": [
        Group([flood(RED)], mask=Mask([box(0, 0, 60, 60)], transfer=INVERSE))
    ],
    "a radial gradient whose focus is outside its circle": [
        flood(radial(4, 20, focus=(20, 50), extend=(False, False)))
    ],
    "a pattern whose copies overlap many times": [flood(pattern(step=(1, 1)))],
}


def assert_alike(nodes, actual):
    expected = render(Page(100, 100, nodes))
    assert np.asarray(expected).min() < 200, "the model is blank"
    assert stray_pixels(expected, actual) <= 12


@pytest.mark.parametrize("name", VECTOR | OWN_READER_ONLY)
def test_it_reads_back_alike(name):
    nodes = [(VECTOR | OWN_READER_ONLY)[name]]
    assert_alike(nodes, render(written(nodes, dialect=OPENXPS)))


@pytest.mark.parametrize("name", VECTOR)
def test_mupdf_draws_it_alike(name):
    assert_alike([VECTOR[name]], mupdf(written([VECTOR[name]])))


@pytest.mark.parametrize("dialect", [{}, {"dialect": OPENXPS}])
def test_libgxps_opens_all_of_it(dialect):
    nodes = [
        *VECTOR.values(),
        *OWN_READER_ONLY.values(),
        *(node for each in RASTER.values() for node in each),
    ]
    assert libgxps(written(nodes, log=Log(), **dialect)).startswith(b"%PDF")


@pytest.mark.parametrize("feature", RASTER)
def test_what_xps_lacks_becomes_an_image_with_a_warning(feature):
    log = Log()
    data = written(RASTER[feature], log=log)
    assert [feature in entry.message for entry in log.entries] == [True]
    assert_alike(RASTER[feature], mupdf(data))


def test_the_image_covers_only_its_region_and_the_text_stays():
    page = Page(600, 800, [box(0, 0, 600, 800, GREEN), Group([letters(fill=RED)], blend="Screen")])
    data = written(page, log=Log())
    (brush,) = elements(data, "ImageBrush")
    assert max(map(float, brush.get("Viewport").split(","))) < 120
    assert [(each.get("UnicodeString"), each.get("Fill")) for each in elements(data, "Glyphs")] == [
        ("AaB", "#00FFFFFF")
    ]


def test_under_a_luminosity_mask_text_stays_text():
    mask = Mask([box(0, 0, 60, 60, WHITE), box(40, 40, 99, 99, GREEN)], "luminosity")
    (glyphs,) = elements(written([Group([letters()], mask=mask)], log=Log()), "Glyphs")
    assert glyphs.get("Fill") == "#000000"


def test_nothing_is_painted_behind_a_focus_on_the_circle():
    data = written([flood(RadialGradient((70, 50), (40, 50), 30, stops=STOPS))], log=Log())
    assert_pixels(mupdf(data), {(80, 50): "#ffffff", (80, 20): "#ffffff", (60, 15): "#0000ff"})


def test_no_brush_has_more_stops_than_consumers_must_take():
    counts = [
        len(stops)
        for stops in elements(written([flood(radial(8, stops=MANY))]), "RadialGradientBrush.GradientStops")
    ]
    assert len(counts) == 4
    assert max(counts) <= 100


def test_a_hairline_is_a_dot_of_a_300_dpi_printer_at_any_scale():
    (path,) = elements(written([Group([line("M1 5H9", width=0)], Matrix.scaling(10))]), "Path")
    assert float(path.get("StrokeThickness")) * 10 == pytest.approx(72 / 300)


def test_a_closed_point_with_flat_caps_stays_unseen():
    assert np.asarray(render(written([line("M50 50Z", width=20)]))).min() == 255


def test_opacity_stays_an_attribute_where_nothing_overlaps():
    assert [each.get("Opacity") for each in elements(written([VECTOR["faded neighbours"]]), "Canvas")] == [
        "0.5"
    ]


def test_a_large_pattern_is_on_the_page_once():
    assert len(elements(written([VECTOR["large tiles"]] * 3), "VisualBrush")) == 1


@pytest.mark.parametrize(
    "group",
    [
        Group([flood(RED)], semantics=Semantics(hidden=True)),
        Group([flood(RED)], Matrix.scaling(0)),
        Group([flood(RED)], clip=Geometry("", ())),
        Group([flood(RED)], mask=Mask([])),
        Group([flood(Tile([], SQUARE)), Path(Geometry("", ()), RED), Image(CHECKS, Rect(1, 1, 1, 9))]),
    ],
)
def test_what_cannot_be_seen_draws_nothing(group):
    assert np.asarray(render(written([group]))).min() == 255


def test_extreme_numbers_stay_in_the_grammar():
    huge = Path(
        Geometry("MLLZ", (1e300, 1e-300, -1e300, 5, 0, 0)), linear(extend=(False, False)), Stroke(RED, 1e200)
    )
    assert elements(
        written([Group([huge, replace(letters(), advances=[1e300, -1e300, 0])], Matrix.scaling(1e-9))]),
        "Path",
    )


def photo(format, mode="RGB", **options):
    file = io.BytesIO()
    Pillow.linear_gradient("L").resize((16, 8)).convert(mode).save(file, format, **options)
    return Bitmap.load(file.getvalue())


def test_an_image_is_written_once_and_jpeg_is_not_decoded():
    bitmap = photo("JPEG")
    data = written([Image(bitmap, SQUARE), Image(bitmap, Rect(0, 0, 5, 5))])
    assert list(named(data, ".jpg").values()) == [bitmap.file.data]


@pytest.mark.parametrize(
    "bitmap",
    [
        photo("JPEG", dpi=(300, 37)),
        photo("PNG", "RGBA", dpi=(25.4, 1000)),
        photo("TIFF"),
        photo("JPEG", "CMYK"),
    ],
)
def test_an_image_fills_its_place_whatever_its_resolution_and_format(bitmap):
    nodes = [Image(bitmap, Rect(10, 10, 26, 18))]
    data = written(nodes)
    assert [brush.get("Viewbox") for brush in elements(data, "ImageBrush")] == ["0,0,16,8"]
    assert_alike(nodes, mupdf(data))


def test_a_broken_image_is_reported_and_left_out():
    broken = Bitmap.from_planes(Planes(Samples(4, 4, 8, DEVICE_RGB, b"nonsense", "jpx")))
    log = Log()
    data = written([Image(broken, SQUARE), box(0, 0, 5, 5)], log=log)
    assert [entry.damage for entry in log.entries] == [True]
    assert len(reopened(data).page(0).children[0].children) == 1
