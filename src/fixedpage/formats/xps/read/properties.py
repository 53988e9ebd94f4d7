"""The values that an element can take from an attribute, a property element or a resource (XPS §14.1)."""

from functools import partial
from typing import Any

from fixedpage import budget
from fixedpage.containers.xml import Element, line_of, local_name
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read import abbreviated_geometry, costs, values
from fixedpage.formats.xps.read.path_geometry import Shape, read_path_geometry
from fixedpage.formats.xps.read.resource_dictionaries import (
    Evaluated,
    Links,
    Resource,
    Scope,
    read_dictionary,
)
from fixedpage.formats.xps.read.resource_parts import ResourceParts
from fixedpage.formats.xps.read.values import attributes_of
from fixedpage.formats.xps.read.vocabulary import ATTRIBUTES_OF_VALUES, SOLID_BRUSH_TAGS
from fixedpage.geometry import IDENTITY, Matrix
from fixedpage.memo import Memo
from fixedpage.model import Group, Node, Paint, Tile

Properties = dict[str, Any]
"""An element's attributes, and its property elements under the same names."""

_KINDS = {
    "MatrixTransform": "transform",
    "PathGeometry": "geometry",
    "Canvas": "visual",
    "Path": "visual",
    "Glyphs": "visual",
    "SolidColorBrush": "brush",
    "LinearGradientBrush": "brush",
    "RadialGradientBrush": "brush",
    "ImageBrush": "brush",
    "VisualBrush": "brush",
}
_CACHED_DICTIONARY_BYTES = 32 << 20
_REPEATING = "With every use of its resources counted, the page"
_DEPTH_PER_BRUSH = 3  # a property element, the brush and its Visual


class PackageReader:
    """Reads and caches the resource parts and remote dictionaries that the pages of a package share."""

    def __init__(self, package: XpsPackage, log: Log) -> None:
        self.package = package
        self.log = log
        self.resource_parts = ResourceParts(package, log)
        self.dictionaries = Memo(self._remote_dictionary, most=4)
        self._read_once: set[str] = set()
        self._cached: dict[str, dict[str, Resource]] = {}
        self._cached_bytes = 0

    def _remote_dictionary(self, name: str) -> dict[str, Resource]:
        """Printers write one for each page, so only those that are asked for again are cached."""
        if name in self._cached:
            return self._cached[name]
        root = self.package.markup(name, self.log.add)
        if local_name(root) != "ResourceDictionary":
            raise InputError(
                f"The part {name} should hold a ResourceDictionary, but holds {local_name(root)}."
            )
        resources = read_dictionary(root, name, None, self.log)
        if name in self._read_once and self._cached_bytes < _CACHED_DICTIONARY_BYTES:
            self._cached[name] = resources
            self._cached_bytes += sum(entry.size for entry in self.package.entries(name))
        self._read_once.add(name)
        return resources


class PropertyReader:
    """Evaluates properties for one page, and counts what the page costs."""

    def __init__(self, package_reader: PackageReader, part: str) -> None:
        self.package_reader = package_reader
        self._resource_parts = package_reader.resource_parts
        self.limits = package_reader.package.limits
        self.part = part
        self.meter = budget.NodeMeter(self.limits)
        self.nodes = 0.0
        self.depth = self.deepest = 0
        self.links: Links = {}
        self.has_links_in_brushes = False
        self._used: set[Element] = set()
        self._open_brushes = 0

    def visual(self, element: Element, scope: Scope) -> Node | None:
        """A Canvas, Path or Glyphs inside a brush."""
        raise NotImplementedError

    def spend(self, nodes: float, what: str = "The page") -> None:
        """Count nodes against the page's limit. `what` starts the message that refuses the page."""
        self.nodes += nodes
        if self.nodes > self.meter.next_check:
            self.meter.charge(self.nodes, f"{what} {self.part}")

    def note_depth(self, depth: int) -> None:
        if depth > self.deepest:
            self.deepest = depth
            self.limits.require("depth", depth, f"The page {self.part}")

    def warn(self, message: str, element: Element, scope: Scope, rule: str | None = None) -> None:
        self.package_reader.log.warn(message, scope.part, line_of(element), rule)

    def damage(self, message: str, element: Element, scope: Scope) -> None:
        self.package_reader.log.damage(message, scope.part, line_of(element))

    def warn_of_repeat(self, name: str, element: Element, scope: Scope) -> None:
        self.warn(f"{name} is given more than once; the last was used.", element, scope, "M2.74")

    def drop_unknown(
        self, element: Element, known: frozenset[str], properties: Properties, scope: Scope
    ) -> None:
        unknown = properties.keys() - known
        names = ", ".join(sorted(name.rpartition("}")[2] for name in unknown))
        self.warn(f"{local_name(element)} has no attribute {names}, so it was ignored.", element, scope)
        for name in unknown:
            del properties[name]

    def add_link(self, group: Group, uri: str) -> None:
        self.links[id(group)] = group, uri
        if self._open_brushes:
            self.has_links_in_brushes = True

    def enter(self, resources: Element, scope: Scope) -> Scope:
        """The scope inside a FixedPage or Canvas that has this Resources property."""
        for dictionary in resources:
            source = dictionary.get("Source")
            try:
                if source is None:
                    entries = read_dictionary(dictionary, scope.part, scope, self.package_reader.log)
                else:
                    if scope.part != self.part:
                        message = "A remote dictionary refers to another, which was used."
                        self.warn(message, dictionary, scope, "M7.5")
                    name = self._resource_parts.locate(scope.part, source)
                    entries = self.package_reader.dictionaries[name]
                scope = Scope(scope.part, entries, parent=scope)
            except InputError as error:
                self.damage(str(error), dictionary, scope)
        return scope

    def transform(self, value: str | Element | None, scope: Scope) -> Matrix | None:
        if value is None:
            return None
        if isinstance(value, str) and "{" not in value:
            return values.matrix(value)
        matrix: Matrix = self._value(value, scope, "transform")
        return matrix

    def shape(self, value: str | Element, scope: Scope) -> Shape:
        if isinstance(value, str) and "{" not in value:
            if len(value) > costs.LONG_ATTRIBUTE:
                self.spend(costs.of_numbers(value), "With its path data, the page")
            return Shape(abbreviated_geometry.parse(value))
        shape: Shape = self._value(value, scope, "geometry")
        return shape

    def brush(self, value: str | Element | None, scope: Scope) -> Paint | None:
        """None for a brush that paints nothing."""
        if value is None:
            return None
        if isinstance(value, str):
            if "{" not in value:
                return self._resource_parts.color(scope.part, value)
        elif len(value) == 1 and (only := value[0]).tag in SOLID_BRUSH_TAGS:
            attributes = only.items()
            if len(attributes) == 1 and attributes[0][0] == "Color":
                return self._resource_parts.color(scope.part, str(attributes[0][1]))
        paint: Paint | None = self._value(value, scope, "brush")
        return paint

    def paint(self, name: str, element: Element, properties: Properties, scope: Scope) -> Paint | None:
        """The brush of the property "Fill" or "Stroke". A broken one is reported, and paints nothing."""
        try:
            return self.brush(properties.get(name), scope)
        except InputError as error:
            message = f"{error} The {name.lower()} of a {local_name(element)} was left out."
            self.damage(message, element, scope)
            return None

    def _value(self, value: str | Element, scope: Scope, kind: str) -> Any:
        """What a resource reference or a property element stands for, which must be of this kind."""
        if isinstance(value, str):
            resource = scope.find(value)
            self._require_kind(resource.element, kind)
            if resource.element in self._used:
                self._spend_on_repeat(resource, kind)
            self._used.add(resource.element)
            return self._use(resource)
        if len(value) != 1:
            raise InputError(f"{local_name(value)} should hold one element, but holds {len(value)}.")
        self._require_kind(value[0], kind)
        return self._evaluate(value[0], scope)

    def _spend_on_repeat(self, resource: Resource, kind: str) -> None:
        if resource.repeat_cost is None:
            resource.repeat_cost = costs.of_repeat(resource.element, kind)
        cost = resource.repeat_cost
        if self._open_brushes and (kind == "visual" or local_name(resource.element) == "VisualBrush"):
            cost = costs.of_multiplying(cost)
        self.spend(cost, _REPEATING)

    @staticmethod
    def _require_kind(element: Element, kind: str) -> None:
        if _KINDS.get(local_name(element)) != kind:
            raise InputError(f"A {local_name(element)} stands where a {kind} is needed.")

    def _use(self, resource: Resource) -> object:
        """A resource is evaluated once, but every use counts in full."""
        if resource.evaluated is None:
            nodes, deepest, links = self.nodes, self.deepest, self.links
            self.deepest, self.links = self.depth, {}
            try:
                value = self._evaluate(resource.element, resource.scope)
            except InputError as error:
                value = error
            resource.evaluated = Evaluated(value, self.nodes - nodes, self.deepest - self.depth, self.links)
            self.nodes, self.deepest, self.links = nodes, deepest, links
        if resource.evaluated.links:
            self.links |= resource.evaluated.links
            self.has_links_in_brushes = True
        self.spend(resource.evaluated.nodes, _REPEATING)
        self.note_depth(self.depth + resource.evaluated.depth)
        if isinstance(resource.evaluated.value, InputError):
            raise InputError(str(resource.evaluated.value))
        return resource.evaluated.value

    def _evaluate(self, element: Element, scope: Scope) -> object:
        name = local_name(element)
        if _KINDS[name] == "visual":
            return self.visual(element, scope)
        properties: Properties = attributes_of(element)
        if not ATTRIBUTES_OF_VALUES[name].issuperset(properties):
            self.drop_unknown(element, ATTRIBUTES_OF_VALUES[name], properties, scope)
        if name == "MatrixTransform":
            return values.matrix(values.required(properties, "Matrix"))
        if name == "SolidColorBrush":
            color = self._resource_parts.color(scope.part, values.required(properties, "Color"))
            return color.faded(values.opacity(properties))
        self._take_property_elements(element, properties, scope)
        transform = self.transform(properties.get("Transform"), scope)
        if name == "PathGeometry":
            self.spend(costs.of_geometry(element), "With its path data, the page")
            if "Figures" in properties and any(local_name(child) == "PathFigure" for child in element):
                message = "A PathGeometry has both Figures and PathFigure elements; all were drawn."
                self.warn(message, element, scope, "M4.3")
            return read_path_geometry(element, transform)
        if name == "ImageBrush":
            source = values.required(properties, "ImageSource")
            from fixedpage.formats.xps.read import brushes

            image = brushes.natural_image(self._resource_parts.bitmap(scope.part, source))
            return brushes.tile(properties, [image], transform or IDENTITY)
        if name == "VisualBrush":
            return self._visual_brush(properties, transform or IDENTITY, scope)
        self.spend(costs.of_stops(element), "With its gradient stops, the page")
        read_color = partial(self._resource_parts.color, scope.part)
        from fixedpage.formats.xps.read import brushes

        return brushes.gradient(element, transform or IDENTITY, read_color)

    def _take_property_elements(self, element: Element, properties: Properties, scope: Scope) -> None:
        """Those of a brush or a geometry."""
        owner = local_name(element)
        for child in element:
            key = local_name(child).partition(".")[2]
            if key in ("Transform", "Visual"):
                if key in properties:
                    self.warn_of_repeat(key, child, scope)
                properties[key] = child
            elif key != "GradientStops" and owner != "PathGeometry" and local_name(child) != "GradientStop":
                self.damage(
                    f"{local_name(child)} does not belong in a {owner}, and was left out.", child, scope
                )

    def _visual_brush(self, properties: Properties, transform: Matrix, scope: Scope) -> Tile | None:
        if "Visual" not in properties:
            return None
        before = self.nodes
        self.depth += _DEPTH_PER_BRUSH
        self._open_brushes += 1
        try:
            self.note_depth(self.depth)
            node = self._value(properties["Visual"], scope, "visual")
        finally:
            self.depth -= _DEPTH_PER_BRUSH
            self._open_brushes -= 1
        if node is None:
            return None
        from fixedpage.formats.xps.read import brushes

        tile = brushes.tile(properties, [node], transform)
        if tile:
            mirror_images = 2 ** sum(tile.flip) - 1
            self.spend((self.nodes - before) * mirror_images)
        return tile
