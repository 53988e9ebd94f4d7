"""Seeded XPS documents whose markup is built as Office and printer drivers build theirs."""

import io
import math
import re
from collections.abc import Callable, Iterator
from functools import cache
from importlib.resources import files
from random import Random

import numpy as np
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont
from lxml import etree
from PIL import Image, ImageDraw

from fixedpage.fonts import Font
from fixedpage.fonts.subset import subset
from tests.support.xps import package, parts_of, zipped

WIDTH, HEIGHT = 794, 1123
_FACES = ("Sans-Regular", "Sans-Bold", "Serif-Regular", "Serif-Italic")
_LETTERS = "eeeeeettttaaaaoooiiinnnssshhrrddllcumwfgypbvk"
_BOXES = 'ViewboxUnits="Absolute" ViewportUnits="Absolute"'
_POINT = re.compile(r"([\d.]+) ([\d.]+)")
"""A point as SVG spells it. XPS wants a comma."""

Parts = dict[str, bytes]


def _whole_font(face: str) -> bytes:
    return (files("fixedpage.fonts") / "data" / f"Liberation{face}.ttf").read_bytes()


@cache
def _font(face: str) -> Font:
    whole = Font.load(_whole_font(face))
    return Font.load(subset(whole, range(400), keep_ids=True, purpose="package").data)


def _document(pages: list[str], parts: Parts | None = None, **options: object) -> bytes:
    fonts = {f"/{face}.ttf": _font(face).data for face in _FACES if any(face in page for page in pages)}
    data: bytes = package(*pages, width=WIDTH, height=HEIGHT, parts=fonts | (parts or {}), **options)
    return data


def _words(random: Random, count: int) -> str:
    return " ".join("".join(random.choices(_LETTERS, k=random.randint(1, 9))) for _ in range(count)) + " "


def _rectangle(x: float, y: float, width: float, height: float) -> str:
    right, bottom = x + width, y + height
    return f"M {x:.2f},{y:.2f} L {right:.2f},{y:.2f} L {right:.2f},{bottom:.2f} L {x:.2f},{bottom:.2f} Z "


def _run(random: Random, text: str, x: float, y: float, more: str = "") -> tuple[str, float]:
    """Glyphs at size 12 with some of their advances adjusted, and their width."""
    face = random.choices(_FACES, (8, 1, 2, 1))[0]
    font = _font(face)
    advances = [font.advances[ord(each) - 29] * 100 + random.choice((0, 0, 0.4, -0.4)) for each in text]
    indices = ";".join(
        f"{ord(each) - 29},{advance:.1f}" for each, advance in zip(text, advances, strict=True)
    )
    markup = (
        f'<Glyphs {more} Fill="#FF000000" FontUri="/{face}.ttf" FontRenderingEmSize="12" BidiLevel="0"\n'
        f' StyleSimulations="None" OriginX="{x:.2f}" OriginY="{y:.2f}" UnicodeString="{text}" '
        f'Indices="{indices}"/>\n'
    )
    return markup, sum(advances) * 0.12


def _prose(random: Random, lines: int = 40) -> str:
    """Two runs a line, each in a canvas that repeats the clip."""
    markup = []
    for line in range(lines):
        x = 70.0
        for _ in range(2):
            run, width = _run(random, _words(random, random.randint(1, 7)), x, 90 + 24 * line)
            markup.append(f'<Canvas Clip="{_rectangle(60, 60, 674, 1000)}">{run}</Canvas>\n')
            x += width
    return "".join(markup)


def _table(random: Random, page: int, cells: int, face: str = _FACES[0]) -> str:
    """Each cell is 20 elements: four rules, and a letter and a space in clipped canvases."""
    markup = []
    for cell in range(cells):
        x, y = 20 + cell % 16 * 47, 20 + cell // 16 * 34
        clip = f'<Canvas Clip="{_rectangle(x, y, 46, 33)}">'
        runs = (
            f'<Glyphs Name="a{page}_{cell}_{n}" Fill="#FF000000" FontUri="/{face}.ttf" '
            f'FontRenderingEmSize="12" StyleSimulations="None" OriginX="{x + 5 + 12 * n:.2f}" '
            f'OriginY="{y + 20:.2f}" UnicodeString="{letter}"/>'
            for n, letter in enumerate((chr(random.randrange(0xC0, 0x17F)), " "))
        )
        markup.append(
            f"<Canvas>{clip}{''.join(f'<Canvas>{clip}{run}</Canvas></Canvas>' for run in runs)}</Canvas>"
            "</Canvas>\n"
        )
        for rule in (x, y, 0.5, 0.5), (x + 0.5, y, 46.5, 0.5), (x, y + 0.5, 0.5, 33), (x, y + 33.5, 0.5, 0.5):
            fill = '<Path.Fill><SolidColorBrush Color="#FF000000"/></Path.Fill>'
            markup.append(f'<Path Data="{_rectangle(*rule)}">{fill}</Path>\n')
    return "".join(markup)


def _drawing(random: Random, figures: int) -> str:
    markup = []
    for _ in range(figures):
        x, y = random.uniform(0, WIDTH - 80), random.uniform(0, HEIGHT - 80)
        curves = " ".join(
            "C "
            + " ".join(f"{x + random.uniform(0, 80):.2f},{y + random.uniform(0, 80):.2f}" for _ in range(3))
            for _ in range(3)
        )
        paint = random.choice(['Fill="#FF{:06X}"', 'Stroke="#FF{:06X}" StrokeLineJoin="Round"']).format(
            random.getrandbits(24)
        )
        markup.append(f'<Path {paint} Data="M {x:.2f},{y:.2f} {curves} Z"/>\n')
    return "".join(markup)


def _picture(random: Random, format: str) -> bytes:
    """A photograph's noise for JPEG, and a chart's flat areas for PNG."""
    image = Image.new("RGB", (900, 600), "white")
    for _ in range(200):
        x, y = random.randrange(900), random.randrange(600)
        ImageDraw.Draw(image).ellipse(
            (x, y, x + random.randrange(99), y + random.randrange(99)), random.getrandbits(24)
        )
    if format == "JPEG":
        noise = np.random.default_rng(random.getrandbits(32)).integers(0, 24, (600, 900, 3))
        image = Image.fromarray((np.asarray(image) * 0.9 + noise).astype(np.uint8))
    return _encoded(image, format)


def _encoded(image: Image.Image, format: str) -> bytes:
    out = io.BytesIO()
    image.save(out, format)
    return out.getvalue()


def _placed(name: str, y: float) -> str:
    brush = f'<ImageBrush ImageSource="{name}" {_BOXES} Viewbox="0,0,900,600" Viewport="70,{y},600,400"/>'
    return f'<Path Data="{_rectangle(70, y, 600, 400)}"><Path.Fill>{brush}</Path.Fill></Path>'


def text(pages: int, lines: int = 40) -> bytes:
    random = Random(pages)
    return _document([_prose(random, lines) for _ in range(pages)])


def shapes(pages: int = 20) -> bytes:
    """Prose as some printer drivers write it: each line is one path, made of the outlines of its letters."""
    random = Random(pages)
    font = TTFont(io.BytesIO(_whole_font(_FACES[0])))
    glyphs, names = font.getGlyphSet(), font.getBestCmap()
    scale = 12 / font["head"].unitsPerEm

    def line(y: float) -> str:
        pen = SVGPathPen(glyphs, ntos="{:.2f}".format)
        x = 70.0
        for letter in _words(random, 14):
            glyph = glyphs[names[ord(letter)]]
            glyph.draw(TransformPen(pen, (scale, 0, 0, -scale, x, y)))
            x += glyph.width * scale
        data = _POINT.sub(r"\1,\2", pen.getCommands())
        return f'<Path Fill="#FF000000" Data="F1 {data}"/>\n'

    return _document(["".join(line(90 + 24 * row) for row in range(40)) for _ in range(pages)])


def dense() -> bytes:
    """78,000 elements on ten pages, as Word saves a table of characters.

    The pages are indented UTF-16, every run is a link target, some characters are small masked images, and
    the fonts come to 2.5 MB.
    """
    random, cells = Random(0), 385
    faces = (*_FACES, "Mono-Regular", "Mono-Bold", "Mono-Italic")
    pages, parts = [], {f"/{face}.ttf": _whole_font(face) for face in faces}
    for page in range(10):
        pictures = [_masked(random, f"/{page}-{n}", 20 + 40 * n, parts) for n in range(18)]
        pages.append(_table(random, page, cells, faces[page % len(faces)]) + "".join(pictures))
    targets = {
        page + 1: [f"a{page}_{cell}_{n}" for cell in range(cells) for n in range(2)] for page in range(10)
    }
    parts = parts_of(_document(pages, parts, link_targets=targets))
    for name in [name for name in parts if name.endswith(".fpage")]:
        root = etree.fromstring(parts[name])
        etree.indent(root, " ")
        parts[name] = etree.tostring(root, encoding="utf-16")
    data: bytes = zipped(parts)
    return data


def _masked(random: Random, name: str, x: float, parts: Parts) -> str:
    mask = Image.new("RGBA", (100, 100))
    ImageDraw.Draw(mask).line([random.randrange(100) for _ in range(12)], "black", 8)
    brushes = ""
    for role, image in ("OpacityMask", mask), ("Fill", Image.new("RGB", (2, 2))):
        parts[f"{name}{role}.png"] = _encoded(image, "PNG")
        brush = f'ImageSource="{name}{role}.png" {_BOXES} Viewbox="0,0,{image.width},{image.height}"'
        brushes += (
            f'<Path.{role}><ImageBrush {brush} Viewport="{x},1080,12,12" TileMode="Tile"/></Path.{role}>'
        )
    return f'<Path Data="{_rectangle(x, 1080, 12, 12)}">{brushes}</Path>'


def _slides(random: Random) -> bytes:
    """A logo on every page, and a picture of its own."""
    parts = {"/logo.png": _picture(random, "PNG")} | {f"/{n}.jpg": _picture(random, "JPEG") for n in range(3)}
    return _document(
        [_placed("/logo.png", 100) + _placed(f"/{n}.jpg", 600) + _prose(random, 3) for n in range(3)], parts
    )


def archive(count: int = 240) -> Iterator[bytes]:
    """Mostly letters, with some reports, tables, drawings and slides."""
    random = Random(1)
    kinds: dict[Callable[[], bytes], int] = {
        lambda: _document([_prose(random, random.randint(5, 40))]): 12,
        lambda: _document([_prose(random) for _ in range(random.randint(2, 12))]): 3,
        lambda: _document([_table(random, 0, random.randint(50, 400))]): 1,
        lambda: _document([_drawing(random, random.randint(100, 1500))]): 2,
        lambda: _slides(random): 2,
    }
    return (make() for make in random.choices(list(kinds), list(kinds.values()), k=count))


def at_the_limits() -> bytes:
    """XPS table 18-1: a million elements on a page, and 100,000 points in a figure."""
    dots = "".join(
        f'<Path Fill="#000000" Data="M{n % 1000 * 0.7:.1f},{n // 1000}h.5v.5Z"/>' for n in range(999_998)
    )
    spiral = " ".join(
        f"{400 + n / 300 * math.cos(n / 99):.2f},{500 + n / 300 * math.sin(n / 99):.2f}"
        for n in range(100_000)
    )
    return _document([f'{dots}<Path Stroke="#FF0000" Data="M{spiral}"/>'])
