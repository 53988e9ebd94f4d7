"""What holds for any page, tried on seeded jumbles of cells, rules and structure."""

import io
import random
import re
from functools import partial

import pytest

from fixedpage.color import Color
from fixedpage.errors import Log
from fixedpage.formats.spreadsheet import xlsx
from fixedpage.formats.text import write_markdown, write_text
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Group, Path, WriteContext
from fixedpage.textlayout.layout import page_layout
from fixedpage.textlayout.tagging import with_inferred_structure
from tests.support.text import document, element, lattice, named, page, rule, run, written

TEXTS = [
    "Name",
    "and so on it goes",
    "12.50",
    "7",
    "$",
    "•",
    "1.",
    "Table 1",
    "-" * 9,
    "Sum .....",
    "שלום",
    "-",
    "2020",
]


def jumble(seed):
    chance = random.Random(seed)
    pages, rows = [], []
    for index in range(2):
        xs = sorted(chance.sample(range(40, 400, 30), chance.randint(2, 5)))
        ys = [chance.choice([20, 650])]
        ys += [ys[0] + step for step in sorted(chance.sample(range(6, 130, 6), chance.randint(1, 7)))]
        nodes = [line for line in lattice(xs, ys) if chance.random() < seed % 3 / 2]
        nodes.append(rule(xs[0], ys[0] + 3, chance.choice(xs), chance.choice(ys)))
        for y in ys:
            cells = []
            for x in (x for x in xs if chance.random() < 0.8):
                name = f"{x} {y}"
                turn = Matrix.rotation(chance.choice([0] * 9 + [90])).then(Matrix.translation(x + 2, y + 9))
                nodes.append(named(name, Group([run(chance.choice(TEXTS), 0, 0, bold=y == ys[0])], turn)))
                spans = {"row_span": chance.choice([1, 1, 3]), "column_span": chance.choice([1, 1, 2])}
                cells.append(element(chance.choice(["TD", "TH"]), (index, name), **spans))
                if chance.random() < 0.1:
                    nodes.append(Path(Geometry.rectangle(Rect(x, y, x + 30, y + 12)), Color((0.5, 0.5, 1))))
            rows.append(element("TR", *cells))
        pages.append(page(*nodes))
    return document(*pages, structure=[element("Table", *rows)] if seed % 4 == 0 else [])


def check(seed):
    source = jumble(seed)
    for index in range(source.page_count):
        layout = page_layout(source, index)
        in_lines = "".join(line.text for line in layout.lines)
        assert sorted(re.findall(r"\w", layout.text)) == sorted(re.findall(r"\w", in_lines))
        for table in layout.tables:
            covered = sorted(
                (row, column) for cell in table.cells for row in cell.rows for column in cell.columns
            )
            assert covered == [
                (row, at) for row in range(table.row_count) for at in range(table.column_count)
            ]
    written(write_markdown, source, Log())
    written(partial(write_text, layout=True), source, Log())
    xlsx.write(source, io.BytesIO(), WriteContext(Log(), None))
    assert with_inferred_structure(source).structure[0].children


@pytest.mark.parametrize("seed", range(40))
def test_cells_cover_their_table_once_and_no_text_is_lost(seed):
    check(seed)
