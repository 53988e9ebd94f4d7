"""Writes the viewer: one HTML file that holds the document and fetches nothing.

The script comes before the pages and takes them up as they are parsed, so the first shows at once.
"""

import re
from string import Template
from typing import BinaryIO, NamedTuple

from fixedpage.annotations.on_page import with_appearances
from fixedpage.compose.page_labels import PageLabels
from fixedpage.formats.html import panels, text_layer
from fixedpage.formats.html.markup import tag
from fixedpage.formats.html.page_svg import Artwork, Gallery, ViewerPainter
from fixedpage.formats.html.program import asset, program
from fixedpage.formats.html.signature_requests import SignatureRequests
from fixedpage.formats.svg.write.markup import Attributes, escape, numbers
from fixedpage.formats.svg.write.page_set import spool, unspool
from fixedpage.model import Document, WriteContext

_LONGEST_LABEL = 80
_LINE_PLACE = re.compile(r' data-line="([^"]*)"')


def write(document: Document, out: BinaryIO, context: WriteContext) -> None:
    name, signatures = context.name, context.signatures()
    gallery = Gallery()
    sizes: dict[tuple[float, float], int] = {}
    comments: list[str] = []
    with spool() as pages:
        for number, page in enumerate(context.map_pages(document, _PageEncoder), 1):
            comments += page.comments
            attributes: Attributes = {
                "id": f"page-{number}",
                "class": f"page size{sizes.setdefault(page.size, len(sizes))}",
                "data-size": numbers(page.size),
                "role": "group",
                "aria-label": f"Page {page.label}",
                "data-label": page.label if page.label != str(number) else None,
            }
            inside = gallery.add(page.artwork, page.line_places) + page.layer
            pages.write(tag("section", attributes, inside).encode() + b"\n")

        before, after = asset("viewer.html").split("$pages")
        blanks = program(list(sizes)) | {
            "title": escape((document.properties.title or "").strip() or name or "Document"),
            "count": str(document.page_count),
            "outline": panels.outline(document.outline, document, context.log),
            "comments": "".join(comments),
            "properties": panels.properties(document, name, list(sizes)),
            "signatures": panels.signatures(signatures) + SignatureRequests(document).cards(name),
            "badge": panels.badge(signatures),
        }
        out.write(Template(before).substitute(blanks).encode())
        out.writelines(font.encode() for font in gallery.web_fonts.markup())
        unspool(pages, out)
        out.write(after.encode())


class _EncodedPage(NamedTuple):
    size: tuple[float, float]
    label: str
    comments: list[str]
    artwork: Artwork
    layer: str
    line_places: str
    """The numbers that place each line of the layer. Only the script needs them, so they are compressed."""


class _PageEncoder:
    """The work on one page, which any process can do."""

    def __init__(self, document: Document, context: WriteContext) -> None:
        self._document = document
        self._log = context.log
        self._painter = ViewerPainter(context, document.extras)
        self._labels = PageLabels(document)
        self._requests = SignatureRequests(document)

    def __call__(self, index: int) -> _EncodedPage:
        document = self._document
        page = document.page(index)
        label = self._labels.text(index).strip()[:_LONGEST_LABEL] or str(index + 1)
        comments = list(panels.comments(page, index, label))
        page = with_appearances(page, document.extras)
        artwork = self._painter.artwork(page)
        layer = text_layer.layer(document, index, page, self._log, self._requests.spots(page))
        line_places = ",".join(_LINE_PLACE.findall(layer))
        layer = _LINE_PLACE.sub(" data-line", layer)
        return _EncodedPage((page.width, page.height), label, comments, artwork, layer, line_places)
