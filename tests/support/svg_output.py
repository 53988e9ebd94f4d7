"""Small drawings for the SVG writer, the viewer and flattening, with the colours that they must show."""

import io

from lxml import etree
from PIL import Image as Pillow

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, Color, Exponential
from fixedpage.fonts import Font
from fixedpage.formats.svg.write import write, write_page
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap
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
from fixedpage.model.document import LoadedDocument
from tests.support.drawing import write_context
from tests.support.fonts import GLYPH_IDS, box_font

RED, GREEN, BLUE, BLACK, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0), (255, 255, 255)
YELLOW, CYAN, PINK = (255, 255, 0), (0, 255, 255), (255, 128, 128)
NAMESPACES = {"s": "http://www.w3.org/2000/svg", "x": "http://www.w3.org/1999/xlink"}


def color(rgb, alpha=1.0):
    return Color(tuple(value / 255 for value in rgb), alpha)


def square(x0=0, y0=0, x1=120, y1=120):
    return Geometry.rectangle(Rect(x0, y0, x1, y1))


def box(paint, *corners):
    """A filled rectangle, by default the whole page. `paint` may be 8-bit RGB."""
    return Path(square(*corners), color(paint) if type(paint) is tuple else paint)


def run(text, x=10, y=60, size=40, fs_type=0, **options):
    font = Font.load(box_font(fs_type=fs_type))
    ids = [GLYPH_IDS[character] for character in text]
    options = {"texts": text, "fill": color(BLACK), **options}
    return Glyphs(font, size, x, y, ids, [font.advances[glyph] for glyph in ids], **options)


def bitmap(mode, *rows):
    image = Pillow.new(mode, (len(rows[0]), len(rows)))
    image.putdata([pixel for row in rows for pixel in row])
    return Bitmap.from_pillow(image)


def page(*nodes, **options):
    return Page(120, 120, nodes, **options)


def written(*pages, plain=False, context=None, **options):
    """The SVG of some pages or of a document. Unless a context is given, a warning fails the test."""
    document = LoadedDocument(pages) if isinstance(pages[0], Page) else pages[0]
    out, used = io.BytesIO(), context or write_context()
    write_page(document, 0, out, used, **options) if plain else write(document, out, used)
    assert context or not used.log.entries
    return out.getvalue()


def select(data, path):
    return etree.fromstring(data).xpath(path, namespaces=NAMESPACES)


def _stops(first=RED, last=BLUE):
    return [Stop(0, color(first)), Stop(1, color(last))]


def _mesh():
    corners = ((-200, -200), (600, -200), (-200, 600))
    return MeshShading(DEVICE_RGB, [Triangle(corners, ((0, 1, 0),) * 3)])


_HALVES = [box(RED, 0, 0, 10, 20), box(BLUE, 10, 0, 20, 20)]
_CELL = Rect(0, 0, 20, 20)
_LINE = Geometry("ML", (30, 60, 90, 60))
_RING = Geometry("MLLLZ" * 2, (*square(10, 10, 110, 110).coords, *square(40, 40, 80, 80).coords), True)
_MULTIPLIED = Group([box(CYAN, 30, 30, 120, 90)], blend="Multiply")
_STENCIL = bitmap("1", [0, 255])

SCENES = {
    "even-odd": ([Path(_RING, color(RED, 0.5))], {(20, 20): PINK, (60, 60): WHITE}),
    "clip in inner space": (
        [Group([box(RED)], Matrix.translation(60, 0), square(0, 0, 30, 30))],
        {(70, 10): RED, (10, 10): WHITE, (100, 10): WHITE},
    ),
    "group opacity": ([Group([box(BLUE), box(RED)], opacity=0.5)], {(60, 60): PINK}),
    "hidden layer": (
        [Group([box(RED)], semantics=Semantics(layer={"Name": b"Off"}, hidden=True))],
        {(60, 60): WHITE},
    ),
    "dashes": (
        [Path(_LINE, stroke=Stroke(color(RED), 10, dashes=(20, 20), dash_offset=10))],
        {(35, 60): RED, (50, 60): WHITE, (70, 60): RED},
    ),
    "unlike caps": (
        [Path(_LINE, stroke=Stroke(color(RED), 40, "square", "triangle"))],
        {(14, 44): RED, (104, 60): RED, (104, 44): WHITE},
    ),
    "reflected gradient": (
        [
            box(
                LinearGradient(
                    (0, 0),
                    (40, 0),
                    stops=[
                        *_stops(RED, RED)[:1],
                        Stop(0.5, color(RED)),
                        Stop(0.5, color(BLUE)),
                        Stop(1, color(BLUE)),
                    ],
                    spread="reflect",
                )
            )
        ],
        {(10, 9): RED, (50, 9): BLUE, (70, 9): RED},
    ),
    "linear light": (
        [box(LinearGradient((0, 0), (120, 0), stops=_stops(BLACK, WHITE), interpolation="linearRGB"))],
        {(60, 60): (188, 188, 188)},
    ),
    "unextended gradient": (
        [
            box(
                LinearGradient(
                    (40, 0), (80, 0), stops=_stops(), extend=(False, True), background=color(GREEN)
                )
            )
        ],
        {(20, 60): GREEN, (100, 60): BLUE},
    ),
    "focal radius": (
        [box(RadialGradient((60, 60), (60, 60), 50, 30, stops=_stops(), extend=(True, False)))],
        {(85, 60): RED, (5, 5): WHITE},
    ),
    "shrinking circles": (
        [box(RadialGradient((60, 60), (60, 60), 20, 50, stops=_stops(), extend=(True, False)))],
        {(60, 60): WHITE, (5, 5): RED},
    ),
    "tile": (
        [box(Tile(_HALVES, _CELL, Matrix.translation(5, 0), (20, 20)))],
        {(50, 50): RED, (60, 50): BLUE},
    ),
    "flipped tile": (
        [box(Tile(_HALVES, _CELL, step=(20, 20), flip=(True, False), opacity=0.5))],
        {(5, 30): PINK, (35, 30): PINK, (25, 30): (128, 128, 255)},
    ),
    "spaced tile": (
        [box(Tile(_HALVES, Rect(10, 0, 20, 10), step=(40, 40)))],
        {(55, 45): BLUE, (45, 45): WHITE, (55, 55): WHITE},
    ),
    "overlapping tile": (
        [box(Tile([box(color(RED, 0.5), 0, 0, 30, 20)], Rect(0, 0, 30, 20), step=(20, 20)))],
        {(55, 50): PINK, (45, 50): (255, 64, 64)},
    ),
    "single tile": (
        [box(Tile(_HALVES, _CELL, Matrix.translation(40, 40)))],
        {(45, 50): RED, (55, 50): BLUE, (65, 50): WHITE},
    ),
    "single tile on a stroke": (
        [Path(_LINE, stroke=Stroke(Tile(_HALVES, _CELL, Matrix.translation(40, 50)), 10, join="round"))],
        {(45, 60): RED, (55, 60): BLUE, (75, 60): WHITE, (45, 52): WHITE},
    ),
    "alpha mask": (
        [Group([box(RED)], mask=Mask([box(color(BLACK, 0.5), 0, 0, 60, 120)]))],
        {(30, 60): PINK, (90, 60): WHITE},
    ),
    "alpha of an image": (
        [Group([box(RED)], mask=Mask([Image(bitmap("RGBA", [(0, 0, 0, 128)] * 2), Rect(0, 0, 120, 120))]))],
        {(60, 60): PINK},
    ),
    "luminosity mask": (
        [Group([box(BLACK)], mask=Mask([box(GREEN, 0, 0, 60, 120)], "luminosity", DEVICE_GRAY, (1.0,)))],
        {(30, 60): (105, 105, 105), (90, 60): BLACK},
    ),
    "sharp image": (
        [Image(bitmap("RGB", [RED, BLUE], [GREEN, BLACK]), Rect(0, 0, 120, 120), interpolate=False)],
        {(55, 55): RED, (65, 55): BLUE, (55, 65): GREEN},
    ),
    "stencil": (
        [box(BLUE), Image(_STENCIL, Rect(0, 0, 120, 120), False, color(RED))],
        {(20, 60): RED, (100, 60): BLUE},
    ),
    "stencil with a gradient": (
        [Image(_STENCIL, Rect(0, 0, 120, 120), False, LinearGradient((0, 0), (1, 0), stops=_stops()))],
        {(20, 60): BLUE, (100, 60): WHITE},
    ),
    "glyphs": ([run("Aa")], {(25, 35): BLACK, (46, 50): WHITE, (58, 50): BLACK, (58, 35): WHITE}),
    "one letter, two glyphs": ([run("Aa", texts="xx")], {(25, 35): BLACK, (58, 50): BLACK, (58, 35): WHITE}),
    "glyphs without text": ([run("Aa", texts=["", ""])], {(25, 35): BLACK, (58, 50): BLACK, (58, 35): WHITE}),
    "cluster with an offset": (
        [run("Aa", texts=["é", ""], offsets=[(0, 0), (0, 1)])],
        {(25, 35): BLACK, (58, 50): WHITE, (58, 90): BLACK},
    ),
    "right to left": ([run("אA", rtl=True)], {(20, 32): WHITE, (20, 50): BLACK, (50, 32): BLACK}),
    "sideways": ([run("A", x=60, sideways=True)], {(40, 40): BLACK, (70, 40): WHITE}),
    "italic": ([run("A", italic=True)], {(13, 32): WHITE, (48, 32): BLACK}),
    "bold": (
        [run("A", 20, 420, 500, bold=True, fill=color(RED, 0.5))],
        {(17, 60): PINK, (22, 60): PINK, (12, 60): WHITE},
    ),
    "gradient on glyphs": (
        [run("AA", fill=LinearGradient((45, 0), (47, 0), stops=_stops()))],
        {(25, 40): RED, (65, 40): BLUE},
    ),
    "invisible text": ([run("A", fill=None)], {(25, 40): WHITE}),
}
"""By name, the nodes of a page of 120 by 120 points and the colours at some of its points."""

BLENDED_SCENES = {
    "blend mode": ([box(YELLOW, 0, 0, 60, 120), _MULTIPLIED], {(45, 60): GREEN, (90, 60): CYAN}),
    "blend mode in a clip": (
        [box(YELLOW), Group([Group([_MULTIPLIED], Matrix.translation(-10, 0))], clip=square(0, 0, 60, 120))],
        {(45, 60): GREEN, (90, 60): YELLOW},
    ),
    "blend mode on bare paper": ([Group([box(CYAN)], blend="Difference")], {(60, 60): CYAN}),
    "isolated blend mode": ([box(YELLOW), Group([_MULTIPLIED], isolated=True)], {(45, 60): CYAN}),
}
"""Scenes that CSS can express and SVG Print cannot."""

FLATTENED_SCENES = {
    "mesh": ([box(BLUE), Path(_RING, _mesh())], {(20, 20): GREEN, (60, 60): BLUE, (5, 5): BLUE}),
    "mesh in a tile": (
        [box(Tile([box(_mesh(), 0, 0, 10, 20)], _CELL, step=(20, 20)))],
        {(45, 50): GREEN, (55, 50): WHITE},
    ),
    "cone": (
        [box(RadialGradient((0, 60), (60, 60), 20, stops=_stops(RED, RED)))],
        {(60, 60): RED, (10, 10): WHITE},
    ),
    "knockout": (
        [Group([box(BLUE, 0, 0, 80, 120), box(color(RED, 0.5), 40, 0, 120, 120)], knockout=True)],
        {(20, 60): BLUE, (60, 60): PINK},
    ),
    "blend mode in a faded group": (
        [box(YELLOW), Group([_MULTIPLIED], opacity=0.5)],
        {(60, 60): (128, 255, 0), (10, 10): YELLOW},
    ),
    "blend mode in a blended group": (
        [box(YELLOW), Group([_MULTIPLIED], blend="Difference")],
        {(60, 60): RED, (10, 10): YELLOW},
    ),
    "mask transfer": (
        [
            Group(
                [box(RED)],
                mask=Mask(
                    [box(WHITE, 0, 0, 60, 120), box(BLACK, 60, 0, 120, 120)],
                    "luminosity",
                    transfer=Exponential((0.0, 1.0), c0=(1.0,), c1=(0.0,), n=1.0),
                ),
            )
        ],
        {(30, 60): WHITE, (90, 60): RED},
    ),
    "linear compositing": (
        [box(WHITE), Group([box(color(BLACK, 0.5), 30, 30, 90, 90)], compositing="linearRGB")],
        {(60, 60): (188, 188, 188), (10, 10): WHITE},
    ),
}
"""Scenes that no SVG writer's dialect can express."""

ALL_SCENES = SCENES | BLENDED_SCENES | FLATTENED_SCENES


def at_96_dpi(points):
    return {(round(x * 4 / 3), round(y * 4 / 3)): rgb for (x, y), rgb in points.items()}
