"""What lies unseen over a page: its text in reading order, its figures' descriptions, and its links.

Tables and lists are divs with ARIA roles, since HTML's parser would reorder ill-nested table elements.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from fixedpage.errors import Log
from fixedpage.formats.html.markup import link_attributes, rounded, tag
from fixedpage.formats.svg.write.links import resolved
from fixedpage.formats.svg.write.markup import Attributes, escape
from fixedpage.model import Document, Page, Uri
from fixedpage.model.traversal import placed_nodes
from fixedpage.textlayout.areas import words_in
from fixedpage.textlayout.blocks import Cell, Line, Passage, Table
from fixedpage.textlayout.passages import read_page
from fixedpage.textlayout.structure_places import Place

_HEADINGS = {"H": "h2", "Title": "h2"} | {f"H{n}": f"h{min(n + 1, 6)}" for n in range(1, 7)}
"""The document's title is the only h1."""
_ROLES = {"L": "list", "LI": "listitem", "BlockQuote": "blockquote"}


class _Nested(NamedTuple):
    """A passage, and the lists, items and quotations that it stands in, from the outermost."""

    passage: Passage
    places: Sequence[Place]

    def at(self, depth: int) -> Place | None:
        return self.places[depth] if depth < len(self.places) else None


def layer(document: Document, index: int, page: Page, log: Log, spots: str = "") -> str:
    """`spots` is the markup of the page's signature spots, which lie on top."""
    passages = read_page(document, index, page).passages
    lines = [line for passage in passages for line in passage.lines]
    parts = [
        _blocks(_nested(passages), 0),
        *_other_figures(page, passages),
        *_links(page, lines, document, log),
        spots,
    ]
    return tag(
        "div", {"class": "layer", "lang": page.language or document.properties.language}, "".join(parts)
    )


def _nested(passages: Iterable[Passage], cell: Place | None = None) -> Iterator[_Nested]:
    """Within a cell, only what is inside it counts."""
    outside = len(cell.lineage()) if cell else 0
    for passage in passages:
        lineage = passage.place.lineage()[outside:] if passage.place else []
        yield _Nested(passage, [place for place in lineage if place.role in _ROLES])


def _role(role: str, content: str) -> str:
    return tag("div", {"role": role}, content)


def _blocks(items: Iterable[_Nested], depth: int) -> str:
    parts: list[str] = []
    for place, run in groupby(items, lambda item: item.at(depth)):
        if place is None:
            parts += _passages(item.passage for item in run)
        else:
            parts.append(_role(_ROLES[place.role], _blocks(run, depth + 1)))
    return "".join(parts)


def _table(table: Table) -> str:
    """With its empty cells too, so that the others stay in their columns."""
    rows: list[list[str]] = [[] for _ in range(table.row_count)]
    for cell in table.cells:
        rows[cell.row].append(_cell(cell, cell.row < table.header_rows))
    content = "".join(_role("row", "".join(row)) for row in rows)
    return tag("div", {"role": "table", "aria-colcount": table.column_count}, content)


def _cell(cell: Cell, is_in_header: bool) -> str:
    is_header = is_in_header or (cell.place is not None and cell.place.role == "TH")
    attributes: Attributes = {
        "role": "columnheader" if is_header else "cell",
        "aria-colindex": cell.column + 1,
        "aria-rowspan": cell.row_span if cell.row_span > 1 else None,
        "aria-colspan": cell.column_span if cell.column_span > 1 else None,
    }
    return tag("div", attributes, _blocks(_nested(cell.passages, cell.place), 0))


def _passages(passages: Iterable[Passage]) -> Iterator[str]:
    for is_list, run in groupby(passages, lambda passage: passage.role == "LI" and not passage.place):
        blocks = map(_passage, run)
        yield (
            _role("list", "".join(_role("listitem", block) for block in blocks))
            if is_list
            else "".join(blocks)
        )


def _passage(passage: Passage) -> str:
    if passage.description:
        return _figure(passage.description)
    if passage.table:
        return _table(passage.table)
    return tag(_HEADINGS.get(passage.role, "p"), {}, "\n".join(map(_line, passage.lines))) + "\n"


def _line(line: Line) -> str:
    """data-line has the baseline's start and angle, the font size, and where each word begins and ends."""
    if not line.words:
        return ""
    cos, sin = math.cos(math.radians(line.angle)), math.sin(math.radians(line.angle))
    main = max(line.words, key=lambda word: word.advance)
    x, y = main.origin
    starts = [(word.origin[0] - x) * cos + (word.origin[1] - y) * sin for word in line.words]
    first = min(starts)
    edges = [
        start - first + reach
        for start, word in zip(starts, line.words, strict=True)
        for reach in (0, word.advance)
    ]
    place = rounded([x + first * cos, y + first * sin, line.angle, main.size, *edges])
    return tag("span", {"data-line": place}, escape(line.text))


def _figure(description: str) -> str:
    return tag("div", {"role": "img", "aria-label": description})


def _descriptions(passages: Iterable[Passage]) -> Iterator[str]:
    for passage in passages:
        yield passage.description
        for cell in passage.table.cells if passage.table else ():
            yield from _descriptions(cell.passages)


def _other_figures(page: Page, passages: Iterable[Passage]) -> Iterator[str]:
    """The descriptions that have no place in the structure."""
    placed = set(_descriptions(passages))
    found = (
        group.semantics.alt
        for leaf in placed_nodes(page.children)
        for group in leaf.groups
        if group.semantics
    )
    return (_figure(alt) for alt in dict.fromkeys(found) if alt and alt.strip() not in placed)


def _links(page: Page, lines: Sequence[Line], document: Document, log: Log) -> Iterator[str]:
    for link in page.links:
        if target := resolved(link.target, document, log):
            attributes = link_attributes(target) | {
                "data-box": rounded((link.rect.x0, link.rect.y0, link.rect.width, link.rect.height)),
                "title": target.address if isinstance(target, Uri) else f"Page {target.page + 1}",
                "aria-label": words_in(link.rect, lines) or None,
            }
            yield tag("a", attributes)
