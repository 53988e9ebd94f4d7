"""Pages of text made directly on the model. At the default size of 10, every character is 5 points wide."""

import io
from functools import cache

from markdown_it import MarkdownIt

from fixedpage.color import BLACK
from fixedpage.errors import Log
from fixedpage.fonts import Font
from fixedpage.fonts.true_text import true_texts
from fixedpage.formats.text import write_markdown
from fixedpage.geometry import Geometry
from fixedpage.model import (
    ContentRef,
    Glyphs,
    Group,
    Page,
    Path,
    Semantics,
    Stroke,
    StructureElement,
    WriteContext,
)
from fixedpage.model.document import LoadedDocument
from fixedpage.textlayout.layout import page_layout
from tests.support.fonts import GLYPH_IDS, box_font

PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])
PARSER.validateLink = lambda address: True


@cache
def font(family="Box"):
    return Font.load(box_font(family=family))


def run(texts, x=50, y=100, size=10, *, tracking=0.0, space=0.5, family="Box", **fields):
    """`texts` has what each glyph stands for, from left to right."""
    ids = [GLYPH_IDS[" " if text == " " else "a"] for text in texts]
    advances = [(space if text == " " else 0.5) + tracking for text in texts]
    texts = true_texts(font(family), ids, texts)
    return Glyphs(font(family), size, x, y, ids, advances, texts, **{"fill": BLACK, **fields})


def column(lines, x=50, y=100, leading=12, **fields):
    return [run(line, x, y + at * leading, **fields) for at, line in enumerate(lines) if line]


def page(*nodes, **fields):
    return Page(600, 800, nodes, **fields)


def named(name, *nodes, **semantics):
    return Group(nodes, semantics=Semantics(name, **semantics))


def element(role, *children, **fields):
    """A child may be the name of a group on the first page, or a pair of page and name."""
    refs = [ContentRef(0, child) if isinstance(child, str) else child for child in children]
    return StructureElement(role, [ContentRef(*ref) if type(ref) is tuple else ref for ref in refs], **fields)


def document(*pages, **parts):
    result = LoadedDocument(pages)
    vars(result).update(parts)
    return result


def layout(*nodes, **parts):
    return page_layout(document(page(*nodes), **parts), 0)


def text(*nodes, **parts):
    return layout(*nodes, **parts).text.removesuffix("\n")


def written(write, source, log=None):
    """Without a log, any warning raises."""
    out = io.BytesIO()
    write(source, out, WriteContext(log or Log(strict=True), None))
    return out.getvalue().decode()


def table(rows, x=50, y=100, width=80, leading=14, **fields):
    """Runs for the cells of each row in turn, in columns of one width."""
    return [
        run(cell, x + at * width, y + number * leading, **fields)
        for number, row in enumerate(rows)
        for at, cell in enumerate(row)
        if cell
    ]


def rule(x0, y0, x1, y1):
    return Path(Geometry("ML", (x0, y0, x1, y1)), stroke=Stroke(BLACK, 0.5))


def lattice(xs, ys):
    return [rule(xs[0], y, xs[-1], y) for y in ys] + [rule(x, ys[0], x, ys[-1]) for x in xs]


def tables(*nodes, **parts):
    """The rows of each table on a page."""
    return [found.rows for found in layout(*nodes, **parts).tables]


def rendered(*pages, **parts):
    """The HTML that the Markdown of these pages stands for."""
    return PARSER.render(written(write_markdown, document(*pages, **parts))).replace("\n", "")
