"""One page as a plain SVG file that needs nothing else."""

from collections.abc import Callable
from typing import BinaryIO

from fixedpage.containers.xml import DECLARATION
from fixedpage.formats.svg.names import SVG_NAMESPACE, XLINK_NAMESPACE
from fixedpage.formats.svg.write.links import links
from fixedpage.formats.svg.write.markup import Attributes, element, number, numbers, start_tag
from fixedpage.formats.svg.write.metadata import description
from fixedpage.formats.svg.write.painter import Painter
from fixedpage.model import Document, WriteContext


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
