"""A filter element as steps: its region, and how its primitives are wired (Filter Effects 1 §7 to §9.4)."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import fill_and_stroke, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.filters import graph
from fixedpage.formats.svg.read.filters.attributes import Attributes
from fixedpage.formats.svg.read.filters.graph import MERGE, Operation, Step
from fixedpage.formats.svg.read.filters.primitives import PRIMITIVES
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.templates import Templates
from fixedpage.geometry import IDENTITY, Geometry, Rect
from fixedpage.model import Group, Node, Path
from fixedpage.model.traversal import placed_nodes

_FILTER = SVG + "filter"
_SIDES = ("x", "y", "width", "height")
_DEFAULT_REGION = ("-10%", "-10%", "120%", "120%")
_STANDARD_INPUTS = (
    *("SourceGraphic", "SourceAlpha", "BackgroundImage", "BackgroundAlpha", "FillPaint", "StrokePaint"),
)


def read_filter(reader: Reader, address: str, filtered: State, box: Rect | None, source: Step) -> Step:
    """The last step of the filter at an address. `filtered` and `box` describe the filtered element."""
    element, state = reader.follow(address, filtered)
    if element.tag != _FILTER:
        raise InputError(f"A {local_name(element)} element is not a filter.")
    templates = Templates(reader, element, state, (_FILTER,))
    unit_square = values.from_unit_square(box or Rect(0.0, 0.0, 0.0, 0.0))
    is_relative = templates.get("filterUnits") != "userSpaceOnUse"
    measuring = replace(state, viewport=(1.0, 1.0)) if is_relative else state
    sides = zip(_SIDES, _DEFAULT_REGION, strict=True)
    region = Rect.sized(*(measuring.length(templates.having(name), name, side) for name, side in sides))
    if is_relative and values.has_area(region):
        region = region.transformed(unit_square)
    if not values.has_area(region):
        if source.extent:
            state.source.warn(
                "The region of a filter is empty, so what has the filter is not drawn.", element
            )
        return Step([], [], None)
    wiring = _Wiring(reader, filtered, box, source, region)
    holder, state = templates.with_children("*")
    if templates.get("primitiveUnits") == "objectBoundingBox":
        wiring.units = unit_square
    with reader.using(element):
        for child in holder.iterchildren(*PRIMITIVES):
            wiring.add(child, state.child(reader.style_of(child, state.source)))
    return wiring.last or Step([], [], None)


class _Wiring:
    """Joins the primitives of one filter by the names of their inputs and results."""

    def __init__(self, reader: Reader, filtered: State, box: Rect | None, source: Step, region: Rect) -> None:
        self._reader, self._filtered, self._box = reader, filtered, box
        self._source, self._region = source, region
        self._named: dict[str, Step] = {}
        self._subregions: dict[Step, Rect] = {}
        """Of each primitive, before the filter's region cuts it."""
        self.units = IDENTITY
        self.last: Step | None = None

    def add(self, element: Element, state: State) -> None:
        self._reader.spend(1 + len(element))
        build, attributes = PRIMITIVES[element.tag]
        names = [element.get(attribute, "") for attribute in attributes]
        if element.tag == SVG + "feMerge":
            names = [child.get("in", "") for child in element.iterchildren(SVG + "feMergeNode")]
        inputs = [self._input(name.strip()) for name in names]
        subregion = self._subregion(element, state, inputs)
        if values.has_area(subregion):
            step = build(Attributes(self._reader, element, state, self.units, subregion), inputs)
            self.last = replace(step, region=subregion.intersection(self._region))
        else:
            self.last = Step([], [], None)
        self._subregions[self.last] = subregion
        if (name := element.get("result", "").strip()) and name not in _STANDARD_INPUTS:
            self._named[name] = self.last

    def _input(self, name: str) -> Step:
        """A name that is missing or unknown means the primitive before."""
        if name in _STANDARD_INPUTS and name not in self._named:
            self._named[name] = self._standard_input(name)
        return self._named.get(name) or self.last or self._input("SourceGraphic")

    def _standard_input(self, name: str) -> Step:
        if name == "SourceGraphic":
            if isinstance(self._source.source, Operation):
                return Step(MERGE, [self._source], self._region, self._source.is_linear)
            return Step(graph.clipped(self._source.source, self._source.region), [], self._region)
        if name == "SourceAlpha":
            return graph.alpha_of(self._input("SourceGraphic"))
        if name == "BackgroundImage":
            return Step(self._background(), [], self._region)
        if name == "BackgroundAlpha":
            return graph.alpha_of(self._input("BackgroundImage"))
        which, state = name.removesuffix("Paint").lower(), self._filtered
        paint = fill_and_stroke.paint(self._reader, state.source.root, state, which, lambda: self._box)
        return Step([Path(Geometry.rectangle(self._region), paint)] if paint else [], [], self._region)

    def _background(self) -> list[Node]:
        """What is drawn so far inside the nearest isolated container (§9.2; SVG 1.1 §15.6)."""
        reader, nodes = self._reader, list[Node]()
        reader.placements += 1
        from_page = self._filtered.to_page.inverse() or IDENTITY
        for state, drawn in reversed(reader.containers):
            if state.role != self._filtered.role:
                break
            nodes.insert(0, Group(list(drawn), state.to_page.then(from_page)))
            area = state.style["enable-background"]
            if area is not None or state.style["isolation"]:
                reader.spend(sum(1 for _ in placed_nodes(nodes)))
                if area:
                    outline = Geometry.rectangle(area).transformed(state.to_page.then(from_page))
                    return [Group(nodes, clip=outline)]
                return nodes
        return []

    def _subregion(self, element: Element, state: State, inputs: Sequence[Step]) -> Rect:
        """What is not given comes from the subregions of the inputs, or from the filter's region."""
        default = self._region
        if inputs and element.tag != SVG + "feTile" and all(step in self._subregions for step in inputs):
            default = Rect.around(corner for step in inputs for corner in self._subregions[step].corners)
        if self.units is not IDENTITY:
            state = replace(state, viewport=(1.0, 1.0))
        given = state.rect(element)
        x, y = self.units.apply(given.x0, given.y0)
        own = x, y, given.width * self.units.a, given.height * self.units.d
        others = default.x0, default.y0, default.width, default.height
        sides = zip(_SIDES, own, others, strict=True)
        return Rect.sized(*(side if element.get(name) else other for name, side, other in sides))
