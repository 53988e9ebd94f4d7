"""`Reader`: the walk over the elements, and the hooks through which the parts of SVG call each other."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar

from fixedpage.color import Color
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import POINTS_PER_PIXEL, SVG
from fixedpage.formats.svg.read.colors import ColorValue
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN, UNSUPPORTED
from fixedpage.formats.svg.read.page_walk import Walk
from fixedpage.formats.svg.read.state import Extent, State
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Group, Mask, Node, Paint

Handler = Callable[["Reader", Element, State], list[Node]]
"""Draws the content of one kind of element, given the element's own state."""


class Reader(Walk, ABC):
    """Turns the elements of one page into nodes. `unit` is the size in points of the root's user unit."""

    handlers: ClassVar[Mapping[str, Handler]]
    """By the tag of the element."""

    def __init__(self, source: SvgFile, *, unit: float = POINTS_PER_PIXEL) -> None:
        super().__init__(source, unit)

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
        self.containers.append((state, nodes))
        try:
            for child in element:
                nodes += self.element(child, state)
        finally:
            self.containers.pop()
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
            if self.needs_box(element, state):
                state.extent = Extent(state.to_page)
            nodes = (handler or self.handlers.get(tag) or type(self).foreign)(self, element, state)
            return self.finish(element, state, Group(nodes, transform), parent.extent)
        except InputError as error:
            state.source.report(error, element)
            return []

    def box_of(self, element: Element, state: State) -> Rect | None:
        """The bounding box of an element in its own user space, found by a trial drawing."""
        trial = state.child(state.style)
        trial.role, trial.extent = "paint", (extent := Extent(state.to_page))
        if handler := self.handlers.get(element.tag):
            with self.redrawing():
                handler(self, element, trial)
        return extent.box

    @abstractmethod
    def needs_box(self, element: Element, state: State) -> bool:
        """Whether the element's bounding box must be measured for `finish`."""

    @abstractmethod
    def finish(self, element: Element, state: State, group: Group, outer: Extent | None) -> list[Node]:
        """Give an element's group its effects and meaning. A group that does nothing is dissolved."""

    # The hooks. Each `state` is that of the element being drawn, unless given otherwise.

    def foreign(self, element: Element, state: State) -> list[Node]:
        """The content of an element that has no meaning here. One of another namespace is ignored."""
        if element.tag.startswith(SVG):
            name = local_name(element)
            reason = UNSUPPORTED.get(name, "is unknown")
            state.source.warn(f"The element {name} {reason}, and is not drawn.", element)
        return []

    @abstractmethod
    def transform(self, element: Element, state: State) -> Matrix | None:
        """From the element's user space to its parent's."""

    def group(self, element: Element, state: State, group: Group) -> Group:
        """Called last for every drawn element. `group` is new, and may be changed or wrapped."""
        return group

    @abstractmethod
    def color(self, value: ColorValue, state: State) -> Color:
        """The colour that a value stands for, in which currentColor is already resolved."""

    @abstractmethod
    def paint_server(self, element: Element, state: State, box: Rect | None, opacity: float) -> Paint | None:
        """The paint of a referenced element, whose own state is `state`, for a shape within `box`.

        None paints nothing, and `InputError` brings in the fallback colour.
        """

    @abstractmethod
    def mask(self, element: Element, state: State, box: Rect | None) -> Mask:
        """The mask of a referenced element, whose own state is `state`, for content within `box`."""

    @abstractmethod
    def image(self, element: Element, state: State) -> list[Node]:
        """The content of an image element, placed in its user space."""

    @abstractmethod
    def text(self, element: Element, state: State) -> list[Node]:
        """The content of a text or textArea element."""
