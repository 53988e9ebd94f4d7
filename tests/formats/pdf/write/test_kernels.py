"""The writer's kernels give what their Python twins give."""

import io
import math
from dataclasses import replace
from random import Random

import pytest

from fixedpage.color import BLACK, Color
from fixedpage.errors import Log
from fixedpage.fonts.matching import builtin_font
from fixedpage.formats.pdf.write import objects, page_tags, painter, syntax, text_syntax, write
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import (
    ContentRef,
    Glyphs,
    Group,
    Link,
    Name,
    Page,
    PageRef,
    Path,
    Semantics,
    StructureElement,
    Uri,
    WriteContext,
)
from fixedpage.model.document import LoadedDocument
from tests.support.kernels import kernel_and_twin

FONTS = [builtin_font("sans"), builtin_font("serif")]
COLORS = [BLACK] * 5 + [Color((1.0, 0.0, 0.0)), Color((0.0, 0.0, 1.0), 0.5), None]
EDGES = [
    0.0,
    -0.0,
    1,
    0.001,
    0.01,
    0.1,
    0.99999996,
    9999998.5,
    9999999.5,
    1e7,
    0.00048828125,
    1234.5625,
    math.inf,
    math.nan,
]


def number(random):
    value = random.uniform(-10, 10) * 10 ** random.randint(-6, 9)
    return random.choice([value, round(value, 2), float(f"{value:.7e}"), round(value), random.choice(EDGES)])


def test_numbers():
    kernel, _ = kernel_and_twin(syntax, "numbers")
    _, twin = kernel_and_twin(syntax, "number")
    random = Random(1)
    values = [number(random) for _ in range(50_000)]
    assert kernel(values).split(" ") == [twin(value) for value in values]


@pytest.mark.parametrize("name", ["path", "area"])
def test_paths(name):
    kernel, twin = kernel_and_twin(syntax, name)
    random = Random(2)
    for _ in range(2000):
        coords = [number(random) for _ in range(12)]
        for geometry in (Geometry("MLCZM", coords), Geometry.rectangle(Rect(*coords[:4]))):
            assert kernel(geometry) == twin(geometry)


def test_strings():
    kernel, twin = kernel_and_twin(syntax, "string")
    random = Random(3)
    for _ in range(2000):
        data = bytes(random.choices(b"ab 1~()\\\n\x7f\xfe", [20] * 5 + [1] * 6, k=random.randrange(8)))
        assert kernel(data) == twin(data)


def test_shown_glyphs():
    kernel, twin = kernel_and_twin(text_syntax, "shown")
    random = Random(4)
    for _ in range(3000):
        ids = [random.choice([random.randrange(100), random.randrange(0x10000)]) for _ in range(6)]
        advances = [
            FONTS[0].advances[glyph] + random.choice([0, 0.003, -0.02, number(random)]) for glyph in ids
        ]
        arguments = FONTS[0], ids, advances, random.choice([10.0, 1.0, 0.1]), random.random() < 0.5
        assert kernel(*arguments) == twin(*arguments)


def value(random, depth):
    items = [value(random, depth - 1) for _ in range(random.randrange(4) if depth else 0)]
    containers = [items, tuple(items), dict(zip(["A", "b c", "é"], items, strict=False))]
    simple = [None, True, -3, 2**70, number(random), "é(", b"a", Name("a b"), PageRef(random.randrange(9))]
    return random.choice(containers * 3 + simple)


def test_values(monkeypatch):
    numbered, numbered_by_twin = kernel_and_twin(objects, "with_numbers")
    encoder = objects.Objects(None, 0)
    numbers = {objects.page_key(index): 7 * index for index in range(9)}
    random = Random(5)
    values = [value(random, 3) for _ in range(1000)]
    bodies = [encoder.encode(each) for each in values]
    monkeypatch.setattr(objects, "encode_value", kernel_and_twin(objects, "encode_value")[1])
    assert bodies == [encoder.encode(each) for each in values]
    assert [numbered(body, numbers) for body in bodies] == [
        numbered_by_twin(body, numbers) for body in bodies
    ]


def box(random):
    return Rect.sized(*(random.uniform(0, 100) for _ in range(3)), random.choice([12.0] * 9 + [1e6]))


def runs(random):
    """One run, or a run and its shadow."""
    font, text = random.choice(FONTS), random.choice(["Some words", "(a)", " ", "é’", "a→b c", ""])
    ids = [font.glyphs[letter] for letter in text]
    tracking = random.choice([0, 0, 0.002, 0.3])
    advances = [font.advances[glyph] + tracking + random.choice([0, 0, 0.02]) for glyph in ids]
    texts = random.choice([text] * 6 + [text.upper(), list(text), [""] * len(text)])
    x, y = random.choice([box(random)[:2]] * 9 + [(2e4, 1.0)])
    run = Glyphs(
        font, random.choice([2, 10.0, 10.0, 30.0]), x, y, ids, advances, texts, random.choice(COLORS)
    )
    run.italic = random.random() < 0.05
    return [run, replace(run, x=x + 0.1)] if random.random() < 0.1 else [run]


def nodes(random, depth):
    found = []
    for kind in random.choices(["run", "path", "group"], [3, 1, 3 * bool(depth)], k=random.randrange(6)):
        if kind == "run":
            found += runs(random)
        elif kind == "path":
            geometry = random.choice(
                [Geometry.rectangle(box(random)), Geometry("MLL", [*box(random), 0, 0], True)]
            )
            found.append(Path(geometry, random.choice(COLORS)))
        else:
            semantics = Semantics(random.choice([*"abcfx", None]), random.choice([None, "de", "und"]))
            semantics.alt = random.choice([None] * 9 + ["A picture"])
            group = Group(nodes(random, depth - 1), semantics=random.choice([semantics, semantics, None]))
            group.clip = random.choice([None, None, Geometry.rectangle(box(random))])
            group.transform = random.choice([None] * 8 + [Matrix.scaling(2.0), Matrix.rotation(30)])
            found.append(group)
    return found


@pytest.mark.parametrize("options", [{}, {"pdfa": True}, {"pdfua": True}])
def test_pages(monkeypatch, options):
    random = Random(6)
    pages = [Page(200, 200, nodes(random, 3)) for _ in range(15 if options else 80)]
    for page in pages:
        page.links = [Link(box(random), Uri("https://example.org")) for _ in range(random.randrange(4))]
    document = LoadedDocument(pages)
    roles = {"a": "P", "b": "P", "c": "H1", "f": "Figure"}
    document.structure = [
        StructureElement(role, [ContentRef(index, name)])
        for index in range(len(pages))
        for name, role in roles.items()
    ]

    def written():
        out = io.BytesIO()
        write(document, out, WriteContext(Log(), None), **options)
        return out.getvalue()

    by_kernels = written()
    for module, name in (painter, "draw_nodes"), (page_tags, "mark_nodes"), (page_tags, "wrap_marked"):
        monkeypatch.setattr(module, name, kernel_and_twin(module, name)[1])
    assert by_kernels == written()
