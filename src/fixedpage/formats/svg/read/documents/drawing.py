"""A file without pages: one drawing."""

from fixedpage.formats.svg.read import pages
from fixedpage.formats.svg.read.documents.base import SvgDocument
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader
from fixedpage.formats.svg.read.translucency import marks
from fixedpage.model import Page
from fixedpage.model.traversal import bounds


class Drawing(SvgDocument):
    """It is drawn at once, since it has no page if it makes no mark (SVG Print §2)."""

    def __init__(self, source: SvgFile) -> None:
        super().__init__(source)
        reported = len(source.files.log.entries)
        self.page_count = 1
        page = super().page(0)
        self._ready: Page | None = page
        self._size = page.width, page.height
        is_marked = marks(page.children, page.rect) and page.rect.intersection(bounds(page.children))
        if not is_marked and len(source.files.log.entries) == reported:
            self.page_count = 0

    def draw(self, reader: SvgReader, index: int) -> Page:
        return pages.read_page(reader, None)

    def page(self, index: int) -> Page:
        page, self._ready = self._ready, None
        return page if page and index < self.page_count else super().page(index)

    def page_size(self, index: int) -> tuple[float, float]:
        return self._size
