"""The SVG files of pages, forms and patterns, with the extensions of Mars (§7)."""

from collections.abc import Callable

from fixedpage.errors import InputError
from fixedpage.formats.mars.coordinates import page_height
from fixedpage.formats.mars.names import PDF
from fixedpage.formats.mars.read.package import Package
from fixedpage.formats.mars.read.svg import resources
from fixedpage.formats.mars.read.svg.files import MarsFiles, to_pdf
from fixedpage.formats.mars.read.svg.reader import MarsReader
from fixedpage.formats.svg.names import SVG, XML_LANG
from fixedpage.formats.svg.read import SvgFile
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import Group, Node, Page, PageFrame
from fixedpage.model.optional_content import Layers


class Drawings:
    def __init__(self, package: Package, layers: Callable[[], Layers]) -> None:
        self._files = MarsFiles(package, layers)
        package.draw = lambda name, data, box: _nodes(self._open(name, data), box.y1, box, IDENTITY)

    def fill(self, page: Page, frame: PageFrame, name: str) -> None:
        """Give a page its content, and what the root of its file says about it."""
        self._files.recent.age()
        source = self._open(name, self._files.package.container.read(name, "xml_bytes"))
        page.children = _nodes(source, page_height(frame), frame.media_box, frame.to_page)
        page.language = source.root.get(XML_LANG) or None
        if space := source.root.get(PDF + "PageTransparencyGroupBlendColorspace"):
            page.space = resources.space(source, space)

    def _open(self, name: str, data: bytes) -> SvgFile:
        source = self._files.parse(data, name)
        if source.root.tag != SVG + "svg":
            raise InputError(f"{name} is not an SVG file.")
        return source


def _nodes(source: SvgFile, height: float, box: Rect, onward: Matrix) -> list[Node]:
    """The content of a file, in the space that `onward` leads to from PDF's."""
    flip = to_pdf(source, height)
    nodes, matrix = MarsReader(source, flip).fragment(viewport=(box.width, box.height)), flip.then(onward)
    if len(nodes) == 1 and isinstance(only := nodes[0], Group) and only.transform:
        matrix = only.transform.then(matrix)
        only.transform = None if matrix == IDENTITY else matrix
        return list(only.children) if only == Group(only.children) else [only]
    return [Group(nodes, matrix)] if nodes and matrix != IDENTITY else nodes
