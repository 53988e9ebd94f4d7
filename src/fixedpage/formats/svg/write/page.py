"""One page as a plain SVG file that needs nothing else."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import BinaryIO, NamedTuple
from urllib.parse import quote

from fixedpage.containers.xml import DECLARATION
from fixedpage.errors import Log
from fixedpage.formats.spooling import after_all
from fixedpage.formats.svg.names import SVG_NAMESPACE, XLINK_NAMESPACE
from fixedpage.formats.svg.write.links import LinkArea, link_areas, links
from fixedpage.formats.svg.write.markup import Attributes, element, number, numbers, start_tag
from fixedpage.formats.svg.write.metadata import description
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.model import Document, WriteContext


class _DrawnPage(NamedTuple):
    """A file up to its links, which can be resolved only when all pages have been read."""

    start: bytes
    links: list[LinkArea]

    def finished(self, document: Document, log: Log, page_href: Callable[[int], str | None]) -> bytes:
        return self.start + f"{links(self.links, document, log, page_href)}</svg>\n".encode()


def linked_pages(document: Document, context: WriteContext, paths: Sequence[str]) -> Iterator[bytes]:
    """A file for each page, with links to the others where `paths` says that they will lie."""

    @lru_cache(maxsize=len(paths))
    def page_href(folder: str, index: int) -> str:
        relative = Path(os.path.relpath(paths[index], folder or os.curdir))
        return quote(os.fsencode(relative.as_posix()))

    for page, path in zip(after_all(context.map_pages(document, _start)), paths, strict=True):
        yield page.finished(document, context.log, partial(page_href, os.path.dirname(path)))


def write_page(
    document: Document,
    index: int,
    out: BinaryIO,
    context: WriteContext,
    *,
    page_href: Callable[[int], str] | None = None,
) -> None:
    """Write a page. Links to other pages are kept if `page_href` gives the address of each by its index."""
    out.write(_drawn(document, context, index).finished(document, context.log, page_href or (lambda _: None)))


def _start(document: Document, context: WriteContext) -> Callable[[int], _DrawnPage]:
    return partial(_drawn, document, context)


def _drawn(document: Document, context: WriteContext, index: int) -> _DrawnPage:
    page = document.page(index)
    painter = Painter(context, document.extras)
    content = painter.page(page)
    language = page.language or document.properties.language
    parts = [
        DECLARATION,
        start_tag("svg", root_attributes(page.width, page.height) | {"version": "1.1", "xml:lang": language}),
        "\n" + description(document.properties),
        element("defs", {}, "\n".join(painter.definitions)) + "\n" if painter.definitions else "",
        content,
    ]
    return _DrawnPage(b"".join([part.encode() for part in parts]), link_areas(page))


def root_attributes(width: float, height: float) -> Attributes:
    """For an svg element whose user unit is a point."""
    return {
        "xmlns": SVG_NAMESPACE,
        "xmlns:xlink": XLINK_NAMESPACE,
        "width": number(width) + "pt",
        "height": number(height) + "pt",
        "viewBox": numbers((0, 0, width, height)),
    }
