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
from fixedpage.formats.text.markdown_tables import aligned_cells
from fixedpage.geometry import Rect
from fixedpage.model import Document, Page, Uri
from fixedpage.model.traversal import placed_nodes
from fixedpage.textlayout.blocks import Line
from fixedpage.textlayout.passages import Passage, read_page
from fixedpage.textlayout.structure_places import CELLS, Place

_HEADINGS = {"H": "h2", "Title": "h2"} | {f"H{n}": f"h{min(n + 1, 6)}" for n in range(1, 7)}
"""The document's title is the only h1."""
_ROLES = {
    "Table": "table",
    "TR": "row",
    "TD": "cell",
    "TH": "columnheader",
    "L": "list",
    "LI": "listitem",
    "BlockQuote": "blockquote",
}


class _Nested(NamedTuple):
    """A passage, and the tables, lists and parts of them that it stands in, from the outermost."""

    passage: Passage
    places: Sequence[Place]

    def at(self, depth: int) -> Place | None:
        return self.places[depth] if depth < len(self.places) else None


def layer(document: Document, index: int, page: Page, log: Log, spots: str = "") -> str:
    """`spots` is the markup of the page's signature spots, which lie on top."""
    passages = read_page(document, index, page).passages
    nested = [
        _Nested(one, [place for place in one.place.lineage() if place.role in _ROLES] if one.place else ())
        for one in passages
    ]
    lines = [line for passage in passages for line in passage.lines]
    parts = [_blocks(nested, 0), *_other_figures(page, passages), *_links(page, lines, document, log), spots]
    return tag(
        "div", {"class": "layer", "lang": page.language or document.properties.language}, "".join(parts)
    )


def _role(role: str, content: str) -> str:
    return tag("div", {"role": role}, content)


def _blocks(items: Iterable[_Nested], depth: int) -> str:
    parts: list[str] = []
    for place, run in groupby(items, lambda item: item.at(depth)):
        if place is None:
            parts += _passages(item.passage for item in run)
        else:
            parts.append((_row if place.role == "TR" else _container)(place, run, depth))
    return "".join(parts)


def _container(place: Place, items: Iterable[_Nested], depth: int) -> str:
    spans = {"aria-rowspan": place.element.row_span, "aria-colspan": place.element.column_span}
    attributes: Attributes = {name: span for name, span in spans.items() if span > 1}
    return tag("div", {"role": _ROLES[place.role], **attributes}, _blocks(items, depth + 1))


def _row(row: Place, items: Iterable[_Nested], depth: int) -> str:
    """With its empty cells too, so that the others stay in their columns."""
    cells: dict[Place | None, list[_Nested]] = {cell: [] for cell in row.children if cell.role in CELLS}
    for item in items:
        cells.setdefault(item.at(depth + 1), []).append(item)
    parts = [
        _container(cell, own, depth + 1) if cell else _blocks(own, depth + 1) for cell, own in cells.items()
    ]
    return _role("row", "".join(parts))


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
    if passage.role == "Table" and (rows := aligned_cells(passage.lines)):
        cells = ("".join(_role("cell", _line(cell) if cell else "") for cell in row) for row in rows)
        return _role("table", "".join(_role("row", row) for row in cells))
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


def _other_figures(page: Page, passages: Iterable[Passage]) -> Iterator[str]:
    """The descriptions that have no place in the structure."""
    placed = {passage.description for passage in passages}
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
                "aria-label": _words_in(link.rect, lines) or None,
            }
            yield tag("a", attributes)


def _words_in(rect: Rect, lines: Iterable[Line]) -> str:
    level = (line for line in lines if line.box.y0 <= rect.y1 and rect.y0 <= line.box.y1)
    return " ".join(word.text for line in level for word in line.words if _is_centred_in(word.box, rect))


def _is_centred_in(box: Rect, rect: Rect) -> bool:
    return rect.x0 <= (box.x0 + box.x1) / 2 <= rect.x1 and rect.y0 <= (box.y0 + box.y1) / 2 <= rect.y1
