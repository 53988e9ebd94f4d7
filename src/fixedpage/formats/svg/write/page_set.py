"""A whole document as one SVG Print file."""

import shutil
from collections.abc import Sequence
from tempfile import SpooledTemporaryFile
from typing import IO, BinaryIO

from fixedpage.containers.xml import DECLARATION
from fixedpage.formats.svg.names import OWN_NAMESPACE
from fixedpage.formats.svg.write.links import link_areas, links
from fixedpage.formats.svg.write.markup import Attributes, element, start_tag
from fixedpage.formats.svg.write.master_pages import with_masters
from fixedpage.formats.svg.write.metadata import description
from fixedpage.formats.svg.write.page import root_attributes
from fixedpage.formats.svg.write.print_painter import PrintPainter
from fixedpage.model import Document, Node, WriteContext

_SPOOL_BYTES = 4 << 20


def spool() -> IO[bytes]:
    """A place for output whose turn has not come. It moves to disk as it grows."""
    return SpooledTemporaryFile(_SPOOL_BYTES)


def unspool(source: IO[bytes], out: BinaryIO) -> None:
    source.seek(0)
    shutil.copyfileobj(source, out)


def write(document: Document, out: BinaryIO, context: WriteContext) -> None:
    """Write all pages.

    What pages share must stand before the pageSet (SVG Print §3.2), and is known only once they are all
    drawn, so the file is assembled from spools.
    """
    width = height = 1.0
    with spool() as shared, spool() as pages:
        painter = PrintPainter(context, document.extras, shared)
        for index, (master, page) in enumerate(with_masters(map(painter.prepared, document.pages()))):
            if master is not None:
                content = _content(painter, master, f"m{index + 1}-")
                pages.write((element("masterPage", {}, content) + "\n").encode())
            width, height = max(width, page.width), max(height, page.height)
            content = _content(painter, page.children, f"p{index + 1}-")
            content += links(link_areas(page), document, context.log, lambda target: f"#page{target + 1}")
            # SVG Print has one size for all pages. That is the largest, and each page notes its own.
            attributes: Attributes = {
                "id": f"page{index + 1}",
                "fp:width": page.width,
                "fp:height": page.height,
                "xml:lang": page.language,
            }
            pages.write((element("page", attributes, content) + "\n").encode())
        painter.finish()
        if document.outline:
            context.log.warn("SVG has no outline, so the bookmarks were left out.")

        root = root_attributes(width, height)
        root |= {"xmlns:fp": OWN_NAMESPACE, "version": "1.2", "xml:lang": document.properties.language}
        out.write(
            f"{DECLARATION}{start_tag('svg', root)}\n{description(document.properties)}<defs>\n".encode()
        )
        unspool(shared, out)
        out.write(b"</defs>\n<pageSet>\n")
        unspool(pages, out)
        out.write(b"</pageSet>\n</svg>\n")


def _content(painter: PrintPainter, nodes: Sequence[Node], prefix: str) -> str:
    """A drawing after its own definitions, since no page may refer into another."""
    content = painter.drawing(nodes, prefix)
    definitions = element("defs", {}, "\n".join(painter.definitions)) + "\n" if painter.definitions else ""
    return "\n" + definitions + content
