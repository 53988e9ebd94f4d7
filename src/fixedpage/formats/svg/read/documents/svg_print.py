"""A file with a pageSet (SVG Print §3)."""

from functools import cached_property
from threading import Lock

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read import pages
from fixedpage.formats.svg.read.documents.base import SvgDocument
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader
from fixedpage.model import Destination, Page


class PageSet(SvgDocument):
    format = "SVG Print"

    def __init__(self, source: SvgFile) -> None:
        super().__init__(source)
        self._sheets = pages.list_sheets(SvgReader(source))
        self._lock = Lock()
        """The tree holds the content of one page at a time."""
        self.page_count = len(self._sheets)
        self.markup_bytes = source.markup.size

    def draw(self, reader: SvgReader, index: int) -> Page:
        sheet = self._sheets[index]
        with self._lock, self.source.holding(sheet.page):
            return pages.read_page(reader, sheet)

    def page_size(self, index: int) -> tuple[float, float]:
        return pages.sheet_size(SvgReader(self.source), self._sheets[index])

    @cached_property
    def _indexes(self) -> dict[Element, int]:
        """Where each page, or the use element in its place, is first printed."""
        indexes = {sheet.page: index for index, sheet in reversed(list(enumerate(self._sheets)))}
        return indexes | {sheet.child: index for index, sheet in enumerate(self._sheets)}

    def locate(self, name: str) -> Destination | None:
        """Links may lead to any page, whatever SVG Print §3.2 says of other references."""
        source = self.source
        if name in source.ids:
            page, element = next(iter(source.ids[name].items()))
            if element in self._indexes:
                return Destination(self._indexes[element])
        elif (page := source.unread_ids.get(name)) is None:
            return None
        if (index := 0 if page is None else self._indexes.get(page)) is None:
            return None
        if found := self.anchor(index, name):
            return found
        with self._lock, source.holding(page):
            return self.view(index, source.ids[name][page])
