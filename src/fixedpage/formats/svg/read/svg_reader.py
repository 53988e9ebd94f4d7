"""`SvgReader`: which function draws which element, and what SVG itself does at each hook."""

from fixedpage.color import Color
from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import (
    color_profiles,
    compositing,
    images,
    pages,
    paint_servers,
    shapes,
    transforms,
    use_and_switch,
    viewports,
)
from fixedpage.formats.svg.read.base_reader import Handler, Reader
from fixedpage.formats.svg.read.colors import ColorValue
from fixedpage.formats.svg.read.state import Extent, State
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Group, Mask, Node, Page, Paint


def _read_foreign_object(reader: Reader, element: Element, state: State) -> list[Node]:
    from fixedpage.formats.svg.read.xhtml.foreign_object import read_foreign_object  # loads the fonts

    return read_foreign_object(reader, element, state)


_HANDLERS: dict[str, Handler] = {
    SVG + "g": Reader.children,
    SVG + "a": Reader.children,
    SVG + "svg": viewports.read_viewport,
    SVG + "use": use_and_switch.read_use,
    SVG + "switch": use_and_switch.read_switch,
    SVG + "foreignObject": _read_foreign_object,
    SVG + "image": lambda reader, element, state: reader.image(element, state),
    SVG + "text": lambda reader, element, state: reader.text(element, state),
    SVG + "textArea": lambda reader, element, state: reader.text(element, state),
    **dict.fromkeys(shapes.OUTLINES, shapes.read_shape),
}


class SvgReader(Reader):
    """Reads one page or fragment of SVG. A format that is built on SVG overrides its hooks."""

    handlers = _HANDLERS

    def page(self) -> Page:
        """The root svg element as a page."""
        return pages.read_page(self, None)

    def needs_box(self, element: Element, state: State) -> bool:
        return compositing.needs_box(element, state)

    def finish(self, element: Element, state: State, group: Group, outer: Extent | None) -> list[Node]:
        box = None
        if state.extent and state.extent is not outer:
            box, state.extent = state.extent.box, outer
            state.measure(box)
        compositing.apply(self, element, state, group, box)
        group = self.group(element, state, group)
        if not group.children and not group.semantics:
            return []
        return list(group.children) if group == Group(group.children) else [group]

    def transform(self, element: Element, state: State) -> Matrix | None:
        return transforms.transform(self, element, state)

    def color(self, value: ColorValue, state: State) -> Color:
        return color_profiles.resolve_color(value, state)

    def paint_server(self, element: Element, state: State, box: Rect | None, opacity: float) -> Paint | None:
        return paint_servers.paint_server(self, element, state, box, opacity)

    def mask(self, element: Element, state: State, box: Rect | None) -> Mask:
        return compositing.read_mask(self, element, state, box)

    def image(self, element: Element, state: State) -> list[Node]:
        return images.read_image(self, element, state)

    def text(self, element: Element, state: State) -> list[Node]:
        from fixedpage.formats.svg.read.text.element import read_text  # loads the fonts

        return read_text(self, element, state)
