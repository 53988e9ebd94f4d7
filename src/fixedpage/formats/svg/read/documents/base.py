"""What all kinds of SVG document share."""

from collections.abc import Mapping
from functools import cached_property

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import pages, values
from fixedpage.formats.svg.read.metadata import read_properties
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader
from fixedpage.formats.svg.read.viewports import enter_viewport
from fixedpage.model import Destination, Document, Page, Properties


class SvgDocument(Document):
    format = "SVG"

    def __init__(self, source: SvgFile) -> None:
        self.source = source
        self._anchors: dict[int, dict[str, Destination]] = {}

    def draw(self, reader: SvgReader, index: int) -> Page:
        """One page. The reader is new, and is left with the page's anchors."""
        raise NotImplementedError

    def locate(self, name: str) -> Destination | None:
        """Where a link to an id leads."""
        for index in range(self.page_count):
            if found := self.anchor(index, name):
                return found
        places = self.source.ids.get(name)
        return self.view(0, next(iter(places.values()))) if places else None

    def page(self, index: int) -> Page:
        if not 0 <= index < self.page_count:
            raise IndexError(index)
        reader = SvgReader(self.source)
        page = self.draw(reader, index)
        self._anchors[index] = {name: Destination(index, *box[:2]) for name, box in reader.anchors.items()}
        return page

    @cached_property
    def properties(self) -> Properties:
        return read_properties(self.source.root)

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        names = sorted(self.source.link_targets) if self.page_count else []
        return {name: found for name in names if (found := self.locate(name))}

    def anchor(self, index: int, name: str) -> Destination | None:
        """Where the element with an id is drawn on a page, if it is."""
        if index not in self._anchors:
            self.page(index)
        return self._anchors[index].get(name)

    def view(self, index: int, element: Element) -> Destination:
        """The corner of a view element. Anything else that is not drawn stands for its page."""
        reader = SvgReader(self.source)
        frame = pages.root_frame(reader)
        state = reader.outside(self.source.root, (0.0, 0.0))
        box = state.attribute(element, "viewBox", values.view_box, None)
        if element.tag != SVG + "view" or not box or not values.has_area(frame.box or frame.viewport):
            return Destination(index)
        x, y = enter_viewport(self.source.root, state, frame.viewport, frame.box).apply(box.x0, box.y0)
        return Destination(index, x * reader.unit, y * reader.unit)
