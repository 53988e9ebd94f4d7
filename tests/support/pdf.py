"""Tiny PDFs written by hand, and independent programs that draw them.

Objects are given as PDF source in `str`, one character to a byte. `stream` and `indirect` may stand
wherever a value does, and become references. The catalog is object 1, the page tree 2, and the pages
are 3 to 9. Objects that must refer to each other are numbered by the test, from 10 to 99.
"""

import io
import re
import subprocess
import tempfile

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter

from fixedpage.errors import Log
from fixedpage.formats.pdf.read import read
from fixedpage.formats.pdf.write import write
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import ReadContext
from fixedpage.model.traversal import placed_nodes
from tests.support import outside
from tests.support.drawing import render, write_context
from tests.support.fonts import box_font

HELVETICA = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"
_HOISTED = re.compile("\u0100([0-9a-f]*)\u0101")


def indirect(source):
    return f" \u0100{source.encode().hex()}\u0101 "


def stream(entries, data):
    data = data if isinstance(data, str) else data.decode("latin-1")
    return indirect(f"<<{entries}/Length {len(data)}>>stream\n{data}\nendstream")


def form(content, entries="", resources="", box="0 0 100 100"):
    return stream(f"/Type/XObject/Subtype/Form/BBox[{box}]/Resources<<{resources}>>{entries}", content)


BOX_FONT = (
    "/Font<</F<</Type/Font/Subtype/TrueType/BaseFont/Box/Encoding/WinAnsiEncoding/FirstChar 65/LastChar 65"
    f"/Widths[1000]/FontDescriptor<</FontName/Box/Flags 32/FontFile2{stream('', box_font())}>>>>>>"
)
"""The resource F, in which "A" is a square of 0.8 em."""


def pdf(content="", resources="", *, page="", catalog="", trailer="", tree="", objects=None):
    """Pages of 100 by 100 points: one, or one for each item if `content` is a list."""
    contents = content if isinstance(content, list) else [content]
    kids = " ".join(f"{3 + index} 0 R" for index in range(len(contents)))
    table = {
        1: f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        2: f"<</Type/Pages/Kids[{kids}]/Count {len(contents)}/MediaBox[0 0 100 100]{tree}>>",
    }
    for number, each in enumerate(contents, 3):
        own = "" if "/Contents" in re.sub(r"/Annots.*", "", page) else f"/Contents{stream('', each)}"
        table[number] = f"<</Type/Page/Parent 2 0 R/Resources<<{resources}>>{own}{page}>>"
    table |= objects or {}
    numbers = {}

    def hoisted(match):
        if match[1] not in numbers:
            number = numbers[match[1]] = max(99, *table) + 1
            table[number] = ""
            table[number] = _HOISTED.sub(hoisted, bytes.fromhex(match[1]).decode())
        return f"{numbers[match[1]]} 0 R"

    for number in list(table):
        table[number] = _HOISTED.sub(hoisted, table[number]).strip()
        if number >= 10 and (alias := re.fullmatch(r"(\d+) 0 R", table[number])) and int(alias[1]) > 99:
            table[number] = table[int(alias[1])]
    trailer = _HOISTED.sub(hoisted, trailer)
    file, rows = "%PDF-1.7\n", "0 1\n0000000000 65535 f \n"
    for number, body in sorted(table.items()):
        rows += f"{number} 1\n{len(file):010} 00000 n \n"
        file += f"{number} 0 obj\n{body}\nendobj\n"
    end = f"xref\n{rows}trailer\n<</Size {max(table) + 1}/Root 1 0 R{trailer}>>"
    return f"{file}{end}\nstartxref\n{len(file)}\n%%EOF\n".encode("latin-1")


def opened(data, log=None, password=None, **limits):
    """The document. Without a log, any warning raises."""
    context = ReadContext(log or Log(strict=True), DEFAULT_LIMITS._replace(**limits), password)
    return read(io.BytesIO(data), context)


def marks(data, log=None, **limits):
    """The leaves of the first page."""
    return [leaf.node for leaf in placed_nodes(opened(data, log, **limits).page(0).children)]


def rewritten(data, log=None, **options):
    out = io.BytesIO()
    write(opened(data, log, **options), out, write_context())
    return out.getvalue()


def pdfium(data):
    with pypdfium2.PdfDocument(data) as document:
        return document[0].render().to_pil().convert("RGB")


def poppler(data):
    command = [outside.program("pdftoppm"), "-q", "-r", "72", "-cropbox", "-l", "1", "-"]
    return Image.open(io.BytesIO(subprocess.run(command, input=data, capture_output=True, check=True).stdout))


def mupdf(data):
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/in.pdf", "wb") as file:
            file.write(data)
        command = [outside.program("mutool"), "draw", "-q", "-F", "ppm", "-o", "-", file.name, "1"]
        return Image.open(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))


def stray_pixels(expected, actual, tolerance=12):
    """How many pixels have a colour that is not within a pixel of there in the other picture."""
    assert expected.size == actual.size
    stray = False
    for one, other in ((expected, actual), (actual, expected)):
        low, high = (
            np.asarray(other.filter(kind(3)), int) for kind in (ImageFilter.MinFilter, ImageFilter.MaxFilter)
        )
        pixels, slack = np.asarray(one, int), tolerance + (high - low) // 2
        stray |= ((pixels < low - slack) | (pixels > high + slack)).any(axis=2)
    return int(stray.sum())


def assert_drawn_alike(data, viewer=pdfium, *, log=None, on_screen=True, tolerance=12, most=8):
    """The viewer shows the file like the PDF that we make of it, and like our own picture of it."""
    expected = viewer(data)
    assert np.asarray(expected).min() < 240, "the original is blank"
    assert stray_pixels(expected, viewer(rewritten(data, log))) <= most
    if on_screen:
        assert stray_pixels(expected, render(opened(data, log)), tolerance) <= most
