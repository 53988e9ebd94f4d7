"""Opens an SVG file as the kind of document that it is."""

from typing import BinaryIO

from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read.documents.drawing import Drawing
from fixedpage.formats.svg.read.documents.inkscape import InkscapePages, page_elements
from fixedpage.formats.svg.read.documents.libreoffice import Slides, slide_elements
from fixedpage.formats.svg.read.documents.svg_print import PageSet
from fixedpage.formats.svg.read.loader import FolderLoader, Loader
from fixedpage.formats.svg.read.svg_file import Files, SvgFile
from fixedpage.formats.svg.read.unread_pages import without_pages
from fixedpage.model import Document, ReadContext


def read(file: BinaryIO, context: ReadContext) -> Document:
    loader = FolderLoader(context.folder, context.limits, context.resources) if context.folder else Loader()
    files = Files(loader, context.log, context.limits, context.rasterize)
    if outline := without_pages(file, context.limits):
        source = SvgFile(files, "", *outline)
    else:
        source = files.parse(file.read())
    if source.root.tag != SVG + "svg":
        raise InputError("The file is XML, but its root is not an svg element.")
    if source.page_set is not None:
        return PageSet(source)
    if slide_elements(source.root):
        return Slides(source)
    return InkscapePages(source) if page_elements(source.root) else Drawing(source)
