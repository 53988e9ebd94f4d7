"""Small SVG files for the reader's tests, and what independent programs make of them."""

import io
import subprocess
from base64 import b64encode

import numpy as np
from PIL import Image, ImageFilter

from fixedpage.errors import Log
from fixedpage.formats.svg.read import read
from fixedpage.model import Glyphs, ReadContext
from fixedpage.model.traversal import placed_nodes
from tests.support.browser import screenshot
from tests.support.drawing import render, write_context
from tests.support.outside import program

NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
SIZE = 'width="100" height="100"'
RED, LIME, BLUE = "#ff0000", "#00ff00", "#0000ff"

_TOLERANCE = 12


def svg(body, root=SIZE):
    return f"<svg {NAMESPACES} {root}>{body}</svg>"


def square(fill, size=100, more=""):
    return f'<rect width="{size}" height="{size}" fill="{fill}" {more}/>'


def data_uri(data, media_type="application/octet-stream"):
    return f"data:{media_type};base64,{b64encode(data).decode()}"


def png_uri(image, **options):
    image.save(out := io.BytesIO(), "PNG", **options)
    return data_uri(out.getvalue(), "image/png")


def opened(markup, *, warns=(), damaged=(), **context):
    """A whole file as a document. Loading its pages must report just what holds the given phrases."""
    log = Log()
    data = markup if isinstance(markup, bytes) else markup.encode()
    document = read(io.BytesIO(data), ReadContext(log, rasterize=write_context().rasterize, **context))
    list(document.pages())
    for is_damage, phrases in ((False, warns), (True, damaged)):
        messages = [entry.message for entry in log.entries if entry.damage == is_damage]
        phrases = [phrases] if isinstance(phrases, str) else phrases
        assert len(messages) == len(phrases), log.entries
        assert all(phrase in message for phrase, message in zip(phrases, messages, strict=True)), messages
    return document


def document_of(body, root=SIZE, **expected):
    return opened(svg(body, root), **expected)


def drawn(body, root=SIZE, **expected):
    """The first page, with a pixel for each user unit."""
    return render(document_of(body, root, **expected), dpi=96)


def marks(body, root=SIZE, **expected):
    """The leaves of the first page."""
    return [placed.node for placed in placed_nodes(document_of(body, root, **expected).page(0).children)]


def fills(document):
    """For each page the colours of its shapes, from the bottom up."""
    return [[placed.node.fill.hex for placed in placed_nodes(page.children)] for page in document.pages()]


def glyph_places(body, root=SIZE, **expected):
    """The text and the origin in user units of each glyph of the first page."""
    return [
        (text, *(round(value / 0.75, 2) for value in matrix.apply(*origin)))
        for node, matrix, _ in placed_nodes(document_of(body, root, **expected).page(0).children)
        if isinstance(node, Glyphs)
        for text, origin in zip(node.texts, node.origins(), strict=True)
    ]


def by_rsvg(data, size):
    command = [program("rsvg-convert"), "-b", "white", "-w", str(size[0]), "-h", str(size[1])]
    output = subprocess.run(command, input=data, capture_output=True, check=True).stdout
    return Image.open(io.BytesIO(output)).convert("RGB")


def by_chromium(browser, files, size):
    """A picture of each file, all from one screenshot."""
    (width, height), columns = size, 10
    tab = browser.new_page(
        viewport={"width": columns * width, "height": (len(files) // columns + 1) * height}
    )
    sources = (data_uri(file.encode(), "image/svg+xml") for file in files)
    images = "".join(f'<img width="{width}" height="{height}" src="{source}">' for source in sources)
    tab.set_content(f"<style>body {{margin: 0}} img {{float: left}}</style>{images}")
    whole = screenshot(tab)
    corners = ((at % columns * width, at // columns * height) for at in range(len(files)))
    return [whole.crop((x, y, x + width, y + height)) for x, y in corners]


def difference(ours, theirs):
    """The share of pixels that differ by more than anti-aliasing or an edge that is a pixel off explains."""
    assert ours.size == theirs.size
    a, b = (np.asarray(image.filter(ImageFilter.BoxBlur(1)), np.int16) for image in (ours, theirs))
    return float((_unexplained(a, b) | _unexplained(b, a)).mean())


def _unexplained(a, b):
    height, width, _ = b.shape
    padded = np.pad(b, ((1, 1), (1, 1), (0, 0)), "edge")
    around = np.stack([padded[y : y + height, x : x + width] for y in range(3) for x in range(3)])
    return ((a < around.min(axis=0) - _TOLERANCE) | (a > around.max(axis=0) + _TOLERANCE)).any(axis=2)


def is_blank(image):
    return image.convert("L").getextrema()[0] > 250
