"""The bookkeeping of one page: styles, the limits on nodes and depth, cycles, and what can be reused."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, ClassVar, NamedTuple, TypeVar

from fixedpage import budget
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.read import conditional_processing
from fixedpage.formats.svg.read.cascade import Cascade, Style
from fixedpage.formats.svg.read.css_geometry import set_geometry
from fixedpage.formats.svg.read.declarations import NO_DECLARATIONS
from fixedpage.formats.svg.read.properties import IS_COMPOSITED, PROPERTIES
from fixedpage.formats.svg.read.references import BoundAddress
from fixedpage.formats.svg.read.state import Extent, State
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.geometry import Rect
from fixedpage.limits import STEPS_PER_REDRAWN_ELEMENT
from fixedpage.model import Link, Node

T = TypeVar("T")


class CycleError(InputError):
    """An element refers to itself."""


class _Drawn(NamedTuple):
    nodes: list[Node]
    box: Rect | None
    cost: int
    height: int
    scale: tuple[float, ...] | None
    """The linear part of the transform to the page, if the nodes depend on it."""


class Walk:
    """What `Reader` remembers while it draws one page."""

    cascade: ClassVar[Cascade] = Cascade(PROPERTIES)

    def __init__(self, source: SvgFile, unit: float) -> None:
        self.source, self.unit, self.limits = source, unit, source.files.limits
        self.links: list[Link] = []
        self.anchors: dict[str, Rect] = {}
        """Where the elements that links lead to lie in page space, by their ids."""
        self.root: State | None = None
        """The state inside the outermost viewport."""
        self.has_blending = False
        self.placements = 0
        """Counts what was drawn with regard to its place on the page, and so cannot be reused."""
        self.scalings = 0
        """Counts what was drawn with regard to its size on the page, and so is reused only at that size."""
        self.page_area: Rect | None = None
        """What can be seen of page space, if that is known before the page is drawn."""
        self.containers: list[tuple[State, list[Node]]] = []
        """The elements whose children are being drawn, outermost first, with the nodes so far."""
        self.filter_work = 0.0
        """The steps of the budget that filters have taken."""
        self.spent = 0
        """The nodes so far."""
        self._deepest = 0
        self._redraw_depth = 0
        """How many of the referenced elements that are being drawn have been drawn before."""
        self._seen: set[Element] = set()
        self._active: set[Element] = set()
        self._styles: dict[Element, Style] = {}
        self._made: dict[Hashable, Any] = {}
        self._meter = budget.NodeMeter(self.limits)
        self._drawn: dict[Hashable, _Drawn] = {}

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Long chains of references can exhaust Python's stack before they reach the limit on depth."""
        try:
            yield
        except RecursionError:
            raise self.limits.exceeded("depth", self._what) from None

    @property
    def _what(self) -> str:
        return self.source.name or "The page"

    def spend(self, count: int, depth: int = 0) -> None:
        """Count nodes, and note how deep they lie."""
        self.spent += count
        if self.spent > self._meter.next_check:
            self._meter.charge(self.spent, self._what)
        if depth > self._deepest:
            self._deepest = depth
            self.limits.require("depth", depth, self._what)

    def enter(self, element: Element, parent: State) -> State | None:
        """The state of a child, or None if it is not to be drawn."""
        self.spend(1, parent.depth + 1)
        if self._redraw_depth > 1:
            budget.spend(STEPS_PER_REDRAWN_ELEMENT, self._what)
        source = parent.source
        sheet = source.sheet.declarations.get(element, NO_DECLARATIONS)
        style = self.cascade.compute(element, parent.style, sheet, source.warn)
        if sheet is not NO_DECLARATIONS or element.get("style"):
            set_geometry(element, sheet)
        if style["display"] == "none" or style["print-display"] == "noPrint":
            return None
        return parent.child(style) if conditional_processing.passes(element, source) else None

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, worked out once for this page."""
        if key not in self._made:
            self._made[key] = make()
        made: T = self._made[key]
        return made

    def style_of(self, element: Element | None, source: SvgFile) -> Style:
        """The style of an element where it stands in its file."""
        lineage = []
        while element is not None and element not in self._styles:
            lineage.append(element)
            element = element.getparent()
        style = self.cascade.initial if element is None else self._styles[element]
        for element in reversed(lineage):
            sheet = source.sheet.declarations.get(element, NO_DECLARATIONS)
            style = self._styles[element] = self.cascade.compute(element, style, sheet, source.warn)
        return style

    def outside(self, element: Element, viewport: tuple[float, float]) -> State:
        """The state from which to start drawing an element of this reader's own file."""
        style = self.style_of(element.getparent(), self.source)
        return State(style, self.source, viewport, self.unit, page=self.source.page_of(element))

    def follow(self, reference: str, state: State) -> tuple[Element, State]:
        """The resource that an address leads to, and its state, whose style comes from its own ancestors."""
        origin = reference if isinstance(reference, BoundAddress) else state
        source, element = origin.source.find(reference, origin.page)
        found = state.child(self.style_of(element, source))
        self.spend(1, found.depth)
        if state.style[IS_COMPOSITED]:
            found.style = found.style | {IS_COMPOSITED: True}
        if source is not state.source:
            found.source, found.page = source, source.page_of(element)
        found.extent = None
        if found.role == "page":
            found.role = "paint"
        return element, found

    @contextmanager
    def using(self, element: Element) -> Iterator[None]:
        """Surrounds the drawing of a referenced element, to find cycles."""
        if element in self._active:
            raise CycleError(f"A {local_name(element)} element refers to itself, directly or through others.")
        self._active.add(element)
        try:
            yield
        finally:
            self._active.remove(element)

    @contextmanager
    def measuring(self) -> Iterator[None]:
        """Surrounds the measuring of an element while it is being drawn, which is no cycle."""
        active, self._active = self._active, set()
        try:
            yield
        finally:
            self._active = active

    @contextmanager
    def redrawing(self) -> Iterator[None]:
        """Surrounds the drawing of an element that is drawn more than once."""
        self._redraw_depth += 1
        try:
            yield
        finally:
            self._redraw_depth -= 1

    def reuse(
        self, element: Element, state: State, draw: Callable[[], list[Node]], *key: Hashable
    ) -> list[Node]:
        """Draw a referenced element, or take the nodes from an earlier use in a like `state`.

        `key` is whatever else they depend on. Each use counts in full against the limits.
        """
        outer = state.extent
        key = (element, state.viewport, state.role, state.page, not outer, *state.style.values(), *key)
        with self.using(element):
            drawn = self._drawn.get(key)
            if drawn and drawn.scale in (None, state.to_page[:4]):
                self.spend(drawn.cost, state.depth + drawn.height)
                self.scalings += drawn.scale is not None
            else:
                placements = self.placements
                drawn = self._draw_afresh(element, state, draw)
                if placements == self.placements:
                    self._drawn[key] = drawn
        state.measure(drawn.box)
        return drawn.nodes

    def _draw_afresh(self, element: Element, state: State, draw: Callable[[], list[Node]]) -> _Drawn:
        outer, spent, scalings, deepest = state.extent, self.spent, self.scalings, self._deepest
        self._deepest = state.depth
        state.extent = extent = outer and Extent(state.to_page)
        is_again = element in self._seen
        self._seen.add(element)
        try:
            with self.redrawing() if is_again else nullcontext():
                nodes = draw()
            scale = None if scalings == self.scalings else state.to_page[:4]
            box = extent.box if extent else None
            return _Drawn(nodes, box, self.spent - spent, self._deepest - state.depth, scale)
        finally:
            state.extent, self._deepest = outer, max(deepest, self._deepest)
