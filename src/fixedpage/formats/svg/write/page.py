"""One page as a plain SVG file that needs nothing else."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from fixedpage.containers.xml import DECLARATION
from fixedpage.formats.svg.names import SVG_NAMESPACE, XLINK_NAMESPACE
from fixedpage.formats.svg.write.links import links
from fixedpage.formats.svg.write.markup import Attributes, element, number, numbers, start_tag
from fixedpage.formats.svg.write.metadata import description
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.model import Document, WriteContext


def linked_pages(document: Document, context: WriteContext, paths: Sequence[str]) -> Iterator[bytes]:
    """A file for each page, with links to the others where `paths` says that they will lie."""
    for index, path in enumerate(paths):
        out = BytesIO()
        write_page(document, index, out, context, page_href=partial(_relative_href, paths, path))
        yield out.getvalue()


def _relative_href(paths: Sequence[str], here: str, index: int) -> str:
    relative = Path(os.path.relpath(paths[index], Path(here).parent))
    return quote(os.fsencode(relative.as_posix()))


def write_page(
    document: Document,
    index: int,
    out: BinaryIO,
    context: WriteContext,
    *,
    page_href: Callable[[int], str] | None = None,
) -> None:
    """Write a page. Links to other pages are kept if `page_href` gives the address of each by its index."""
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
        links(page, document, context.log, page_href or (lambda _: None)),
        "</svg>\n",
    ]
    out.writelines(part.encode() for part in parts)


def root_attributes(width: float, height: float) -> Attributes:
    """For an svg element whose user unit is a point."""
    return {
        "xmlns": SVG_NAMESPACE,
        "xmlns:xlink": XLINK_NAMESPACE,
        "width": number(width) + "pt",
        "height": number(height) + "pt",
        "viewBox": numbers((0, 0, width, height)),
    }
