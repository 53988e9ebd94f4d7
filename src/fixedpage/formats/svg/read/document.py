"""An SVG file as a `Document`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import BinaryIO

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import pages, values
from fixedpage.formats.svg.read.loader import FolderLoader, Loader
from fixedpage.formats.svg.read.metadata import read_properties
from fixedpage.formats.svg.read.repetition import Repetition
from fixedpage.formats.svg.read.structure import enter_viewport
from fixedpage.formats.svg.read.svg_file import Files, SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader
from fixedpage.formats.svg.read.translucency import marks
from fixedpage.model import Destination, Document, Page, Properties, ReadContext
from fixedpage.model.traversal import bounds


def read(file: BinaryIO, context: ReadContext) -> Document:
    loader = FolderLoader(context.folder, context.limits, context.resources) if context.folder else Loader()
    source = Files(loader, context.log, context.limits, context.rasterize).parse(file.read())
    if source.root.tag != SVG + "svg":
        raise InputError("The file is XML, but its root is not an svg element.")
    return SvgDocument(source)


class SvgDocument(Document):
    def __init__(self, source: SvgFile) -> None:
        self._source = source
        self._anchors: dict[int, dict[str, Destination]] = {}
        self._ready: Page | None = None
        self._sheets: list[pages.Sheet | None]
        if source.page_set is None:
            self.format, self._sheets = "SVG", [None]
            reported = len(source.files.log.entries)
            self._ready = self.page(0)
            self._size = self._ready.width, self._ready.height
            is_marked = marks(self._ready.children, self._ready.rect) and self._ready.rect.intersection(
                bounds(self._ready.children)
            )
            if not is_marked and len(source.files.log.entries) == reported:
                self._sheets = []  # SVG Print §2: a drawing that makes no mark is not printed.
        else:
            self.format, self._sheets = "SVG Print", [*pages.list_sheets(SvgReader(source))]
        self.page_count = len(self._sheets)

    def page(self, index: int) -> Page:
        sheet = self._sheets[index]
        if self._ready:
            page, self._ready = self._ready, None
            return page
        reader = SvgReader(self._source)
        self._repetition.admit(index)
        page = pages.read_page(reader, sheet)
        self._repetition.count(index, reader.spent, reader.spent_on_masters)
        self._anchors[index] = {
            name: Destination(index, box.x0, box.y0) for name, box in reader.anchors.items()
        }
        return page

    @cached_property
    def _repetition(self) -> Repetition:
        source = self._source
        masters = [sheet and pages.masters_key(source, sheet) for sheet in self._sheets]
        return Repetition(masters, source.markup.size, source.files.limits)

    def page_size(self, index: int) -> tuple[float, float]:
        sheet = self._sheets[index]
        return pages.sheet_size(SvgReader(self._source), sheet) if sheet else self._size

    @cached_property
    def properties(self) -> Properties:
        return read_properties(self._source.root)

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        """Links may lead to any page, whatever SVG Print §3.2 says of other references."""
        source, found = self._source, {}
        indexes = {sheet.page: index for index, sheet in reversed(list(enumerate(self._sheets))) if sheet}
        indexes |= {sheet.child: index for index, sheet in enumerate(self._sheets) if sheet}
        for name in sorted(source.link_targets & source.ids.keys()) if self._sheets else ():
            page, element = next(iter(source.ids[name].items()))
            if element in indexes:
                found[name] = Destination(indexes[element])
            elif (index := 0 if page is None else indexes.get(page)) is not None:
                if index not in self._anchors:
                    self.page(index)
                found[name] = self._anchors[index].get(name) or self._view(index, element)
        return found

    def _view(self, index: int, element: Element) -> Destination:
        """The corner of a view element. Anything else that is not drawn stands for its page."""
        reader = SvgReader(self._source)
        frame = pages.root_frame(reader)
        state = reader.outside(self._source.root, (0.0, 0.0))
        box = state.attribute(element, "viewBox", values.view_box, None)
        if element.tag != SVG + "view" or not box or not values.has_area(frame.box or frame.viewport):
            return Destination(index)
        x, y = enter_viewport(self._source.root, state, frame.viewport, frame.box).apply(box.x0, box.y0)
        return Destination(index, x * reader.unit, y * reader.unit)
