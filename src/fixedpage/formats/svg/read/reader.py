"""`Reader`: the walk over the elements, and the hooks that a subclass may override."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from fixedpage.color import Color
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import POINTS_PER_PIXEL, SVG
from fixedpage.formats.svg.read import (
    color_profiles,
    compositing,
    images,
    pages,
    paint_servers,
    shapes,
    structure,
)
from fixedpage.formats.svg.read.colors import ColorValue
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN, UNSUPPORTED
from fixedpage.formats.svg.read.page_walk import Walk
from fixedpage.formats.svg.read.state import Extent, State
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.text import Cluster, alternate_glyphs, read_text
from fixedpage.geometry import Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.model import Group, Mask, Node, Page, Paint

if TYPE_CHECKING:
    from fixedpage.fonts import Font

Handler = Callable[["Reader", Element, State], list[Node]]


class Reader(Walk):
    """Turns the elements of one page into nodes. `unit` is the size in points of the root's user unit."""

    def __init__(self, source: SvgFile, *, unit: float = POINTS_PER_PIXEL) -> None:
        super().__init__(source, unit)

    def page(self) -> Page:
        """The root svg element as a page."""
        return pages.read_page(self, None)

    def fragment(
        self, element: Element | None = None, viewport: tuple[float, float] = (100, 100)
    ) -> list[Node]:
        """An element, or else the root, as if it were a g element. Percentages refer to `viewport`."""
        element = self.source.root if element is None else element
        with self.guarded():
            return self.element(element, self.outside(element, viewport), Reader.children)

    def children(self, element: Element, state: State) -> list[Node]:
        """The content of an element, whose own state is `state`."""
        nodes: list[Node] = []
        for child in element:
            nodes += self.element(child, state)
        return nodes

    def element(self, element: Element, parent: State, handler: Handler | None = None) -> list[Node]:
        """One element in the user space of its parent. `handler` draws its content in place of the usual."""
        tag = element.tag
        if handler is None and tag in NOT_DRAWN:
            self.spend(1)
            return []
        state = self.enter(element, parent)
        if state is None:
            return []
        try:
            if transform := self.transform(element, state):
                state.move(transform)
            if compositing.needs_box(self, element, state):
                state.extent = Extent(state.to_page)
            nodes = (handler or _HANDLERS.get(tag) or type(self).foreign)(self, element, state)
            return self.finish(element, state, Group(nodes, transform), parent.extent)
        except InputError as error:
            state.source.report(error, element)
            return []

    def box_of(self, element: Element, state: State) -> Rect | None:
        """The bounding box of an element in its own user space, found by drawing it for nothing."""
        trial = state.child(state.style)
        trial.role, trial.extent = "paint", (extent := Extent(state.to_page))
        if handler := _HANDLERS.get(element.tag):
            with self.again():
                handler(self, element, trial)
        return extent.box

    def finish(self, element: Element, state: State, group: Group, outer: Extent | None) -> list[Node]:
        """Give an element's group its effects and meaning. A group that does nothing is dissolved."""
        box = None
        if state.extent and state.extent is not outer:
            box, state.extent = state.extent.box, outer
            state.measure(box)
        compositing.apply(self, element, state, group, box)
        group = self.group(element, state, group)
        if not group.children and not group.semantics:
            return []
        return list(group.children) if group == Group(group.children) else [group]

    # The hooks. Each `state` is that of the element being drawn, unless said otherwise.

    def foreign(self, element: Element, state: State) -> list[Node]:
        """The content of an element that has no meaning here. One of another namespace is ignored."""
        if element.tag.startswith(SVG):
            name = local_name(element)
            reason = UNSUPPORTED.get(name, "is unknown")
            state.source.warn(f"The element {name} {reason}, and is not drawn.", element)
        return []

    def transform(self, element: Element, state: State) -> Matrix | None:
        """From the element's user space to its parent's."""
        return structure.transform(self, element, state)

    def group(self, element: Element, state: State, group: Group) -> Group:
        """The last word on every drawn element. `group` is new, and may be changed or wrapped."""
        return group

    def color(self, value: ColorValue, state: State) -> Color:
        """The colour that a value stands for, in which currentColor is already resolved."""
        return color_profiles.resolve_color(value, state)

    def paint_server(self, element: Element, state: State, box: Rect | None, opacity: float) -> Paint | None:
        """The paint of a referenced element, whose own state is `state`, for a shape within `box`.

        None paints nothing, and `InputError` brings in the fallback colour.
        """
        return paint_servers.paint_server(self, element, state, box, opacity)

    def mask(self, element: Element, state: State, box: Rect | None) -> Mask:
        """The mask of a referenced element, whose own state is `state`, for content within `box`."""
        return compositing.read_mask(self, element, state, box)

    def bitmap(self, element: Element, state: State) -> Bitmap | None:
        """The pixels of an image element, or None if it refers to an SVG file."""
        return images.load_bitmap(element, state)

    def image(self, element: Element, state: State) -> list[Node]:
        """The content of an image element, placed in its user space."""
        return images.read_image(self, element, state)

    def face_font(self, element: Element, source: SvgFile) -> Font | None:
        """The font of a font-face element in `source`, or None to go by its font-face-src as SVG does."""
        return None

    def text(self, element: Element, state: State) -> list[Node]:
        """The content of a text or textArea element."""
        return read_text(self, element, state)

    def clusters(self, data: str, element: Element, state: State) -> Sequence[Cluster] | None:
        """The glyphs for a stretch of text, or None to leave them to the font. The text may be empty."""
        return alternate_glyphs(self, data, element, state)


_HANDLERS: dict[str, Handler] = {
    SVG + "g": Reader.children,
    SVG + "a": Reader.children,
    SVG + "svg": structure.read_viewport,
    SVG + "use": structure.read_use,
    SVG + "switch": structure.read_switch,
    SVG + "image": lambda reader, element, state: reader.image(element, state),
    SVG + "text": lambda reader, element, state: reader.text(element, state),
    SVG + "textArea": lambda reader, element, state: reader.text(element, state),
    **dict.fromkeys(shapes.OUTLINES, shapes.read_shape),
}
