"""A whole document as one SVG Print file."""

import shutil
from contextlib import closing
from tempfile import SpooledTemporaryFile
from typing import IO, BinaryIO

from fixedpage.containers.xml import DECLARATION
from fixedpage.formats.spooling import Spool
from fixedpage.formats.svg.names import OWN_NAMESPACE
from fixedpage.formats.svg.write.fonts import Faces
from fixedpage.formats.svg.write.links import links
from fixedpage.formats.svg.write.markup import element, start_tag
from fixedpage.formats.svg.write.metadata import description
from fixedpage.formats.svg.write.page import root_attributes
from fixedpage.formats.svg.write.print_pages import DrawnPage, drawn_pages
from fixedpage.model import Document, WriteContext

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
    faces = Faces()
    written: set[str] = set()
    with spool() as shared, closing(Spool[DrawnPage]()) as pages:
        for page in drawn_pages(document, context, faces):
            shared.writelines(
                f"{each}\n".encode() for name, each in page.shared.items() if name not in written
            )
            written.update(page.shared)
            pages.add(page._replace(shared={}))
            width, height = max(width, page.width), max(height, page.height)

        root = root_attributes(width, height)
        root |= {"xmlns:fp": OWN_NAMESPACE, "version": "1.2", "xml:lang": document.properties.language}
        out.write(
            f"{DECLARATION}{start_tag('svg', root)}\n{description(document.properties)}<defs>\n".encode()
        )
        unspool(shared, out)
        out.writelines(f"{font}\n".encode() for font in faces.markup())
        out.write(b"</defs>\n<pageSet>\n")
        out.writelines(_finished(page, document, context).encode() for page in pages)
        out.write(b"</pageSet>\n</svg>\n")
    if document.outline:
        context.log.warn("SVG has no outline, so the bookmarks were left out.")


def _finished(page: DrawnPage, document: Document, context: WriteContext) -> str:
    for warning in page.warnings:
        context.log.add(warning)
    master = "" if page.master is None else element("masterPage", {}, page.master) + "\n"
    areas = links(page.links, document, context.log, lambda target: f"#page{target + 1}")
    return f"{master}{page.start}{areas}</page>\n"
