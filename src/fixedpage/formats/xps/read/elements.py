"""Canvas, Path and Glyphs elements as nodes (XPS §10.4, §11.1 and §12.1)."""

from functools import partial

from fixedpage.color import Color
from fixedpage.containers.xml import XML_NAMESPACE, Element, line_of, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.names import DIALECTS
from fixedpage.formats.xps.read import brushes, strokes, values
from fixedpage.formats.xps.read.indices import Typesetter
from fixedpage.formats.xps.read.properties import Properties, PropertyReader, Shared
from fixedpage.formats.xps.read.resources import KEY_ATTRIBUTES, Scope
from fixedpage.formats.xps.read.values import attributes_of
from fixedpage.geometry import IDENTITY, Geometry
from fixedpage.memo import Memo
from fixedpage.model import Glyphs, Group, Mask, Node, Paint, Path, Semantics, Tile
from fixedpage.model.traversal import bounds

LANGUAGE = f"{{{XML_NAMESPACE}}}lang"
_LINK = "FixedPage.NavigateUri"
_DESCRIPTIONS = ("AutomationProperties.Name", "AutomationProperties.HelpText")

_ON_GROUPS = frozenset(
    ["RenderTransform", "Clip", "Opacity", "OpacityMask", "Name", _LINK, LANGUAGE, *_DESCRIPTIONS]
)
_STROKE = (
    "",
    "DashArray",
    "DashCap",
    "DashOffset",
    "EndLineCap",
    "StartLineCap",
    "LineJoin",
    "MiterLimit",
    "Thickness",
)
_ON_LEAVES = {
    "Canvas": frozenset(["RenderOptions.EdgeMode", *KEY_ATTRIBUTES]),
    "Path": frozenset(
        ["Data", "Fill", "SnapsToDevicePixels", *(f"Stroke{name}" for name in _STROKE), *KEY_ATTRIBUTES]
    ),
    "Glyphs": frozenset(
        ["BidiLevel", "CaretStops", "DeviceFontName", "Fill", "FontRenderingEmSize", "FontUri", "Indices"]
    ).union(["IsSideways", "OriginX", "OriginY", "StyleSimulations", "UnicodeString", *KEY_ATTRIBUTES]),
}
_KNOWN = {kind: names | _ON_GROUPS for kind, names in _ON_LEAVES.items()}
_PROPERTY_ELEMENTS = {
    f"{{{dialect.namespace}}}{kind}.{name}": name
    for dialect in DIALECTS
    for kind, names in {
        "FixedPage": ["Resources"],
        "Canvas": ["Resources", "RenderTransform", "Clip", "OpacityMask"],
        "Path": ["RenderTransform", "Clip", "OpacityMask", "Fill", "Stroke", "Data"],
        "Glyphs": ["RenderTransform", "Clip", "OpacityMask", "Fill"],
    }.items()
    for name in names
}
_KINDS = {f"{{{dialect.namespace}}}{kind}": kind for dialect in DIALECTS for kind in _ON_LEAVES}
_SIMULATIONS = {
    "None": (False, False),
    "BoldSimulation": (True, False),
    "ItalicSimulation": (False, True),
    "BoldItalicSimulation": (True, True),
}


class ElementReader(PropertyReader):
    """Reads the content of one page. A broken element is reported and left out; its siblings stay."""

    def __init__(self, shared: Shared, part: str, language: str | None) -> None:
        super().__init__(shared, part)
        self.links: dict[int, tuple[Group, str]] = {}
        """The groups that are hyperlinks and their URIs, by the `id` of the group."""
        self._language = language
        self._typesetters: dict[tuple[str, str], Typesetter] = Memo(lambda key: shared.media.typesetter(*key))

    def children(self, element: Element, properties: Properties, scope: Scope) -> tuple[list[Node], Scope]:
        """The nodes in an element and the scope inside it. Its property elements join `properties`."""
        nodes = []
        self.depth += 1
        self.reach(self.depth)
        self.spend(len(element))
        for child in element:
            tag = child.tag
            if tag in _KINDS:
                if node := self.visual(child, scope):
                    nodes.append(node)
            elif tag not in _PROPERTY_ELEMENTS:
                self.damage(
                    f"The element {local_name(child)} is not XPS here, and was left out.", child, scope
                )
            elif _PROPERTY_ELEMENTS[tag] == "Resources":
                scope = self.enter(child, scope)
            else:
                properties[_PROPERTY_ELEMENTS[tag]] = child
        self.depth -= 1
        return nodes, scope

    def visual(self, element: Element, scope: Scope) -> Node | None:
        kind = _KINDS.get(element.tag)
        if kind is None:
            raise InputError(f"The element {local_name(element)} is not in the XPS namespace.")
        properties: Properties = attributes_of(element)
        if not _KNOWN[kind].issuperset(properties):
            names = ", ".join(sorted(name.rpartition("}")[2] for name in properties.keys() - _KNOWN[kind]))
            self.shared.log.warn(
                f"{kind} has no attribute {names}, so it was ignored.", scope.part, line_of(element)
            )
        nodes: list[Node] = []
        if len(element):
            nodes, scope = self.children(element, properties, scope)
        try:
            if kind != "Canvas":
                if nodes:
                    self.damage(f"A {kind} cannot hold other drawings; they were left out.", element, scope)
                read = self._glyphs if kind == "Glyphs" else self._path
                leaf = read(element, properties, scope)
                nodes = [leaf] if leaf else []
            if not nodes:
                return None
            if _ON_GROUPS.isdisjoint(properties):
                return nodes[0] if len(nodes) == 1 else Group(nodes)
            return self._group(nodes, properties, scope)
        except InputError as error:
            self.damage(f"{error} The {kind} was left out.", element, scope)
            return None

    def _group(self, nodes: list[Node], properties: Properties, scope: Scope) -> Node | None:
        group = Group(nodes)
        if "RenderTransform" in properties:
            transform = self.transform(properties["RenderTransform"], scope)
            if transform and not transform.determinant:  # XPS §18.1.3
                return None
            group.transform = None if transform == IDENTITY else transform
        if "Clip" in properties:
            group.clip = self.shape(properties["Clip"], scope).area
        if "Opacity" in properties:
            group.opacity = values.opacity(properties)
        if "OpacityMask" in properties:
            _mask(group, self.brush(properties["OpacityMask"], scope))
        name, language = properties.get("Name"), properties.get(LANGUAGE)
        alt = properties.get(_DESCRIPTIONS[0]) or properties.get(_DESCRIPTIONS[1])
        if name or alt or language not in (None, self._language, "und"):
            group.semantics = Semantics(name, None if language == "und" else language, alt)
        if _LINK in properties:
            self.links[id(group)] = group, properties[_LINK]
        return group

    def _paint(self, name: str, element: Element, properties: Properties, scope: Scope) -> Paint | None:
        try:
            return self.brush(properties.get(name), scope)
        except InputError as error:
            self.damage(
                f"{error} The {name.lower()} of a {local_name(element)} was left out.", element, scope
            )
            return None

    def _path(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        if "Data" not in properties:
            return None
        shape = self.shape(properties["Data"], scope)
        fill = self._paint("Fill", element, properties, scope)
        paint = self._paint("Stroke", element, properties, scope) if "Stroke" in properties else None
        if stroke := paint and strokes.read_stroke(properties, paint):
            if stroke.dashes:
                self.spend(strokes.dash_cost(shape, stroke), "With its endless tiny dashes, the page")
            return strokes.stroked(shape, fill, stroke)
        return (isinstance(fill, Tile) and brushes.as_image(shape.area, fill)) or Path(shape.area, fill)

    def _glyphs(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        try:
            size = values.number(properties["FontRenderingEmSize"])
            x, y = values.number(properties["OriginX"]), values.number(properties["OriginY"])
            typesetter = self._typesetters[scope.part, properties["FontUri"]]
        except KeyError as error:
            raise InputError(f"The attribute {error.args[0]} is missing.") from None
        text, indices = properties.get("UnicodeString", "").removeprefix("{}"), properties.get("Indices", "")
        if size <= 0 or not (text or indices):
            return None
        bold, italic = values.choice(properties, "StyleSimulations", _SIMULATIONS, "None")
        sideways = "IsSideways" in properties and values.boolean(properties, "IsSideways")
        level = properties.get("BidiLevel", "0")
        rtl = level != "0" and values.number(level) % 2 == 1
        layout = None if rtl or sideways or bold else typesetter.plain(text, indices)
        if layout is None:
            damage = partial(self.damage, element=element, scope=scope)
            layout = typesetter.layout(text, indices, damage, rtl=rtl, sideways=sideways, bold=bold)
        ids, advances, texts, offsets, shift = layout
        if not ids:
            return None
        fill = self._paint("Fill", element, properties, scope)
        x += shift * size
        return Glyphs(
            typesetter.font,
            size,
            x,
            y,
            ids,
            advances,
            texts,
            fill,
            None,
            offsets,
            rtl,
            sideways,
            bold,
            italic,
        )


def _mask(group: Group, brush: Paint | None) -> None:
    """Let a brush's alpha scale the group's (XPS §14.5)."""
    if brush is None or isinstance(brush, Color):
        group.opacity *= brush.alpha if brush else 0.0
    elif area := bounds([Group(group.children, clip=group.clip)]):
        margin = max(area.width, area.height) / 50  # keeps the mask's own edge off the ink
        group.mask = Mask([Path(Geometry.rectangle(area.padded(margin)), brush)])
