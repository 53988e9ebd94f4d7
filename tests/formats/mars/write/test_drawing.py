"""Nodes must come back from Mars as they went in, in markup that the checker accepts."""

import base64
import io
import random
import re
from dataclasses import replace

import pytest
from PIL import Image as Pillow
from PIL import ImageChops, ImageCms

from fixedpage import color as colors
from fixedpage.color import BLACK, DEVICE_CMYK, DEVICE_GRAY, DEVICE_RGB, Color
from fixedpage.errors import Log
from fixedpage.fonts import Font, sfnt
from fixedpage.fonts.matching import builtin_font
from fixedpage.fonts.substitute import substitute
from fixedpage.fonts.traits import Character, FontDescriptor
from fixedpage.formats.mars.check import check
from fixedpage.formats.mars.write.svg.profiles import equivalent_profile
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap, Planes, Samples
from fixedpage.model import (
    FunctionShading,
    Glyphs,
    Group,
    Image,
    LinearGradient,
    MarkedContent,
    Mask,
    MeshShading,
    Name,
    Path,
    RadialGradient,
    Semantics,
    Stop,
    Stream,
    Stroke,
    Tile,
    Triangle,
)
from fixedpage.model.traversal import placed_nodes
from tests.support import mars
from tests.support.drawing import render

BOX = Rect(10, 10, 90, 90)
SQUARE = Geometry.rectangle(BOX)
RED, BLUE = Color((1.0, 0.0, 0.0)), Color((0.0, 0.0, 1.0))
STOPS = [Stop(0, RED), Stop(1, BLUE)]
FONT = builtin_font("sans")
TO_CMYK = colors.Exponential((0.0, 1.0), (0.0,) * 4, (0.0, 0.5, 1.0, 0.0), 1.0)
TWO_INKS = colors.Calculator((0.0, 1.0) * 2, (0.0, 1.0) * 3, b"{ 0 }")
SPACES = [
    DEVICE_GRAY,
    DEVICE_CMYK,
    colors.CalGray(colors.D50, gamma=2.2),
    colors.CalRGB(colors.D50, gamma=(2.0, 2.0, 2.0)),
    colors.Lab(colors.D50),
    colors.IccBased(colors.cmyk_profile(), "Saturation"),
    colors.Indexed(DEVICE_CMYK, bytes(range(8))),
    colors.Separation("Gold leaf", colors.IccBased(colors.cmyk_profile()), TO_CMYK),
    colors.DeviceN(("A", "B"), DEVICE_RGB, TWO_INKS),
]


def back(*nodes, version="0.9"):
    data = mars.written(mars.document_of(*nodes), version)
    assert check(io.BytesIO(data)) == []
    return mars.opened(data).page(0).children


def leaves_back(*nodes, **options):
    return [leaf.node for leaf in placed_nodes(back(*nodes, **options))]


def markup(*nodes):
    return mars.unzipped(mars.written(mars.document_of(*nodes)))["page/0/pg.svg"].decode()


@pytest.mark.parametrize("version", ["0.8", "0.9"])
@pytest.mark.parametrize("space", SPACES, ids=lambda space: type(space).__name__)
def test_colours(space, version):
    color = Color.of(space, [1.0] * space.channels, 0.5)
    assert leaves_back(Path(SQUARE, color), version=version)[0].fill == color


def test_the_profile_of_a_calibrated_space_means_the_same():
    space = colors.CalRGB(colors.LINEAR_RGB.white, gamma=(2.0,) * 3, matrix=colors.LINEAR_RGB.matrix)
    pixel = ImageCms.profileToProfile(
        Pillow.new("RGB", (1, 1), (200, 100, 50)),
        io.BytesIO(equivalent_profile(space)),
        ImageCms.createProfile("sRGB"),
    ).getpixel((0, 0))
    assert pixel == pytest.approx([255 * v for v in space.to_srgb([200 / 255, 100 / 255, 50 / 255])], abs=2)


DOT = [Path(Geometry.rectangle(Rect(0, 0, 6, 4)), RED)]
TRIANGLE = Triangle(((10, 10), (90, 10), (50, 90)), ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
PAINTS = {
    "reflected": LinearGradient((20, 0), (40, 0), stops=STOPS, spread="reflect"),
    "fading": LinearGradient((10, 0), (90, 0), stops=[Stop(0, RED), Stop(1, BLUE.with_alpha(0.2))]),
    "unextended": LinearGradient((30, 0), (60, 0), stops=STOPS, extend=(False, True), background=BLACK),
    "ring": RadialGradient((50, 50), (50, 50), 30, 10, stops=STOPS),
    "cone": RadialGradient((10, 50), (50, 50), 20, stops=STOPS, spread="repeat", smallest_wins=True),
    "function": FunctionShading(DEVICE_RGB, TWO_INKS, Rect(0, 0, 1, 1), Matrix.scaling(100), opacity=0.5),
    "mesh": MeshShading(DEVICE_RGB, [TRIANGLE], transform=Matrix.translation(5, 0)),
    "tile": Tile(DOT, Rect(0, 0, 10, 10), step=(20, 20)),
    "flipped": Tile(DOT, Rect(0, 0, 10, 10), step=(10, 10), flip=(True, True)),
    "once": Tile(DOT, Rect(0, 0, 10, 10), Matrix.scaling(9), opacity=0.5),
}


@pytest.mark.parametrize("name", PAINTS)
def test_paint_looks_the_same(name):
    shape = Path(SQUARE, PAINTS[name])
    before, after = (render(mars.document_of(*nodes)) for nodes in ([shape], back(shape)))
    assert len(before.getcolors(10_000)) > 1
    assert sum(ImageChops.difference(before, after).convert("L").histogram()[12:]) < 30


def test_a_hairline_stays_one():
    assert leaves_back(Path(SQUARE, stroke=Stroke(RED, 0)))[0].stroke.width == 0


def test_numbers_have_no_exponent_but_text_may():
    text = markup(Group([run("x=1e-05")], Matrix.scaling(1e-7)))
    assert "matrix(0.0000001 " in text
    assert ">x=1e-05<" in text


def test_groups():
    gray = colors.Exponential((0.0, 1.0), (1.0,), (0.0,), 1.0)
    mask = Mask([Path(SQUARE, RED)], "luminosity", DEVICE_CMYK, (0, 0, 0, 1), gray)
    group = Group(
        [Path(SQUARE, RED)], Matrix.scaling(2), SQUARE, 0.5, mask, None, "Hue", True, True, DEVICE_CMYK
    )
    (found,) = back(group)
    assert (found.transform, found.clip.bounds(), found.opacity) == (group.transform, BOX, 0.5)
    assert (found.blend, found.isolated, found.knockout, found.space) == ("Hue", True, True, DEVICE_CMYK)
    assert replace(found.mask, children=()) == replace(mask, children=())


def test_the_state_for_printing():
    curve = {"FunctionType": 2, "Domain": [0, 1], "N": 2}
    screen = Stream({"Type": Name("Halftone"), "HalftoneType": 6, "Width": 1, "Height": 1}, b"\x80")
    screens = {"Type": Name("Halftone"), "HalftoneType": 5, "Default": screen, "Cyan": screen}
    state = {
        "OP": True,
        "op": False,
        "TR": [curve] * 4,
        "UCR": curve,
        "HT": screens,
        "RI": Name("Perceptual"),
    }
    (group,) = back(Group([Path(SQUARE, RED)], print_state=state))
    assert mars.plain(group.print_state) == mars.plain(state)


@pytest.mark.parametrize(
    "semantics",
    [
        Semantics(language="de", alt="<a>", actual_text=""),
        Semantics(marked=MarkedContent("Artifact", {"N": [1]})),
    ],
)
def test_semantics(semantics):
    assert back(Group([Path(SQUARE, RED)], semantics=semantics))[0].semantics == semantics


def test_a_repeated_drawing_is_written_once():
    copies = [Group(DOT, Matrix.translation(x, 1)) for x in range(5)]
    assert markup(*copies).count("<path") == 1
    assert [leaf.matrix.e for leaf in placed_nodes(back(*copies))] == [0, 1, 2, 3, 4]


def samples(space, bits, **more):
    size = (5 * space.channels * bits + 7) // 8 * 3
    return Samples(5, 3, bits, space, random.Random(1).randbytes(size), **more)


def encoded(format, mode):
    Pillow.frombytes(mode, (8, 8), random.Random(1).randbytes(64 * len(mode))).save(
        out := io.BytesIO(), format
    )
    return Bitmap.load(out.getvalue()).planes()


IMAGES = {
    **{type(space).__name__: Planes(samples(space, 8)) for space in SPACES},
    "bilevel": Planes(samples(DEVICE_GRAY, 1, decode=(1.0, 0.0))),
    "shallow": Planes(samples(DEVICE_RGB, 4)),
    "deep": Planes(samples(DEVICE_CMYK, 16)),
    "soft": Planes(samples(DEVICE_RGB, 8), replace(samples(DEVICE_GRAY, 8), width=3, height=5)),
    "keyed": Planes(samples(DEVICE_GRAY, 4), color_key=(0, 7)),
}


@pytest.mark.parametrize("name", IMAGES)
def test_images_lose_nothing(name):
    bitmap = Bitmap.from_planes(IMAGES[name])
    (image,) = leaves_back(Image(bitmap, BOX, interpolate=False))
    assert image.bitmap.planes().color.space == IMAGES[name].color.space
    assert image.bitmap.pillow().tobytes() == bitmap.pillow().tobytes()
    assert not image.interpolate


@pytest.mark.parametrize(("format", "mode"), [("JPEG", "RGB"), ("JPEG", "CMYK"), ("JPEG2000", "RGB")])
def test_lossy_data_is_copied(format, mode):
    planes = encoded(format, mode)
    planes = replace(planes, color=replace(planes.color, decode=None))
    assert leaves_back(Image(Bitmap.from_planes(planes), BOX))[0].bitmap.planes() == planes


def test_a_stencil():
    bitmap = Bitmap.from_planes(Planes(samples(DEVICE_GRAY, 1)))
    (image,) = leaves_back(Image(bitmap, BOX, stencil=RED))
    assert (image.stencil, image.rect, image.bitmap.pillow().tobytes()) == (
        RED,
        BOX,
        bitmap.pillow().tobytes(),
    )


def run(text, font=FONT, **more):
    ids = more.pop("ids", None) or [font.glyphs[each] for each in text]
    advances = more.pop("advances", None) or [font.advances[glyph] for glyph in ids]
    return Glyphs(font, 12, 5, 50, ids, advances, list(text), **{"fill": BLACK} | more)


DESCRIBED = FontDescriptor(
    "Bembo", flags=34, characters={200: Character("a", 0.4, "a"), 3: Character("♥", 0.7, "b")}
)
RUNS = {
    "plain": run("a <b> & c"),
    "kerned": run("AVA", advances=[0.5, 0.6, 0.7]),
    "gap": run("ab", advances=[2.5, 0.6]),
    "clusters": run(["ffi", "e", "", "a", "a"], ids=[20, 21, 22, 23, 24]),
    "unknown": run(["", ""], ids=[20, 0]),
    "leftwards": run(["ב", "", "א"], ids=[20, 21, 22], rtl=True),
    "moved": run("ab", offsets=[(0, 0), (0.1, -0.3)]),
    "simulated": run("ab", bold=True, italic=True, sideways=True),
    "invisible": run("ab", fill=None),
    "described": run("a♥", substitute(DESCRIBED)),
    "collection": run(
        "A",
        substitute(
            FontDescriptor("M", cid_system=("Adobe", "Japan1", 2), characters={999: Character("A", 0.5)})
        ),
    ),
}


@pytest.mark.parametrize("name", RUNS)
def test_text(name):
    before = RUNS[name]
    (after,) = leaves_back(before)
    for field in ("ids", "texts", "rtl", "bold", "italic", "sideways", "fill", "size"):
        assert getattr(after, field) == getattr(before, field)
    assert sum(after.origins(), ()) == pytest.approx(sum(before.origins(), ()), abs=0.01)
    assert after.outline().bounds() == pytest.approx(before.outline().bounds(), abs=0.02)
    assert (after.font.descriptor is None) == (before.font.descriptor is None)


def test_natural_text_has_one_position():
    assert '<tspan x="5" y="50">Plain words</tspan>' in markup(run("Plain words"))


def test_fonts_are_obfuscated_with_the_document_id():
    files = mars.unzipped(mars.written(mars.document_of(run("a")), "0.8"))
    key = base64.b64decode(re.search(rb'DocumentID="(.*?)"', files["backbone.xml"])[1])
    data = files["font/f.otf"]
    clear = bytes(byte ^ key[at % 16] for at, byte in enumerate(data[:1024])) + data[1024:]
    assert Font.load(clear).glyphs["a"] == FONT.glyphs["a"]


def test_a_font_that_may_not_be_embedded_becomes_shapes():
    tables = sfnt.read_tables(FONT.data)
    font = Font(sfnt.write_sfnt(tables | {"OS/2": sfnt.patched(tables["OS/2"], 8, "H", 2)}))
    log = Log()
    text, shape = placed_nodes(
        mars.opened(mars.written(mars.document_of(run("ab", font)), log=log)).page(0).children
    )
    assert (text.node.text, text.node.fill, shape.node.fill) == ("ab", None, BLACK)
    assert "licence" in log.entries[0].message
