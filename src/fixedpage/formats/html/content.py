"""What lies unseen over a page: its text in reading order, its figures' descriptions, and its links."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

from fixedpage.errors import Log
from fixedpage.formats.svg.write.links import resolved
from fixedpage.formats.svg.write.markup import Attributes, escape, numbers, start_tag
from fixedpage.formats.text.layout import Block, Line, PageLayout
from fixedpage.geometry import Rect
from fixedpage.model import Destination, Document, Page, StructureElement, Uri
from fixedpage.model.structure import content_refs
from fixedpage.model.traversal import leaves

_TAGS = {"H": "h2", "LI": "li", "BlockQuote": "blockquote"} | {
    f"H{n}": f"h{min(n + 1, 6)}" for n in range(1, 7)
}
"""The document's title is the only h1."""


def tag(name: str, attributes: Attributes, content: str = "") -> str:
    """An HTML element around `content`, which is markup."""
    return f"{start_tag(name, attributes)}{content}</{name}>"


def link_attributes(target: Uri | Destination) -> Attributes:
    if isinstance(target, Uri):
        return {"href": target.address, "target": "_blank", "rel": "noopener noreferrer"}
    return {"href": f"#page-{target.page + 1}", "data-y": target.y}


def structure_descriptions(elements: Iterable[StructureElement]) -> dict[int, list[str]]:
    """The descriptions in a structure tree, by the page on which what they describe begins."""
    found: dict[int, list[str]] = defaultdict(list)
    pending = list(elements)[::-1]
    while pending:
        element = pending.pop()
        if element.alt and (first := next(content_refs([element]), None)):
            found[first.page].append(element.alt)
        pending += [child for child in reversed(element.children) if isinstance(child, StructureElement)]
    return found


def text(layout: PageLayout) -> str:
    parts = []
    for is_item, blocks in groupby((b for b in layout.blocks if b.lines), lambda block: block.role == "LI"):
        markup = "".join(map(_block, blocks))
        parts.append(tag("ul", {}, markup) if is_item else markup)
    return "".join(parts)


def figures(page: Page, descriptions: Iterable[str]) -> str:
    own = (group.semantics.alt for leaf in leaves(page.children) for group in leaf.groups if group.semantics)
    labels = dict.fromkeys(filter(None, [*descriptions, *own]))
    return "".join(tag("div", {"role": "img", "aria-label": label}) for label in labels)


def links(page: Page, layout: PageLayout, document: Document, log: Log) -> str:
    parts = []
    for link in page.links:
        if target := resolved(link.target, document, log):
            leads_to = target.address if isinstance(target, Uri) else f"Page {target.page + 1}"
            attributes = link_attributes(target) | {
                "data-box": _rounded((link.rect.x0, link.rect.y0, link.rect.width, link.rect.height)),
                "title": leads_to,
                "aria-label": _words_in(link.rect, layout) or None,
            }
            parts.append(tag("a", attributes))
    return "".join(parts)


def _words_in(rect: Rect, layout: PageLayout) -> str:
    blocks = (block for block in layout.blocks if rect.intersection(block.box))
    lines = (line for block in blocks for line in block.lines if rect.intersection(line.box))
    return " ".join(word.text for line in lines for word in line.words if _is_centred_in(word.box, rect))


def _is_centred_in(box: Rect, rect: Rect) -> bool:
    return rect.x0 <= (box.x0 + box.x1) / 2 <= rect.x1 and rect.y0 <= (box.y0 + box.y1) / 2 <= rect.y1


def _block(block: Block) -> str:
    return (
        tag(_TAGS.get(block.role, "p"), {}, "\n".join(_line(line) for line in block.lines if line.words))
        + "\n"
    )


def _line(line: Line) -> str:
    """data-line has the baseline's start and angle, the font size, and where each word begins and ends."""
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
    place = _rounded([x + first * cos, y + first * sin, line.angle, main.size, *edges])
    return tag("span", {"data-line": place, "dir": "rtl" if line.rtl else None}, escape(line.text))


def _rounded(values: Iterable[float]) -> str:
    return numbers(round(value, 1) for value in values)
