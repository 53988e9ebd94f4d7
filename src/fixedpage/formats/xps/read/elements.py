"""Canvas, Path and Glyphs elements as nodes (XPS §10.4, §11.1 and §12.1)."""

from functools import partial

from fixedpage.color import Color
from fixedpage.containers.xml import XML_NAMESPACE, Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.names import DIALECTS
from fixedpage.formats.xps.read import brushes, costs, strokes, values
from fixedpage.formats.xps.read.glyph_indices import Typesetter
from fixedpage.formats.xps.read.masks import apply_mask
from fixedpage.formats.xps.read.properties import PackageReader, Properties, PropertyReader
from fixedpage.formats.xps.read.resource_dictionaries import KEY_ATTRIBUTES, Scope
from fixedpage.geometry import IDENTITY
from fixedpage.lower.gradient import AnyGradient
from fixedpage.memo import Memo
from fixedpage.model import Glyphs, Group, Node, Paint, Path, Semantics, Tile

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

    def __init__(self, package_reader: PackageReader, part: str, language: str | None) -> None:
        super().__init__(package_reader, part)
        self.links: dict[int, tuple[Group, str]] = {}
        """The groups that are hyperlinks and their URIs, by the `id` of the group."""
        self._language = language
        self._most_nodes = self.limits.nodes
        self._last_clipped: dict[str, tuple[Node | None, list[Node]]] = {}
        """By its path data, the latest group that is nothing but that clip, and its children."""
        self._typesetters: dict[tuple[str, str], Typesetter] = Memo(
            lambda key: package_reader.media.typesetter(*key)
        )

    def children(
        self, element: Element, properties: Properties, scope: Scope, clip: str | None = None
    ) -> tuple[list[Node], Scope]:
        """The nodes in an element and the scope inside it. Its property elements join `properties`.

        `clip` is the path data of a clip that is known to hold in the element's space.
        """
        nodes: list[Node] = []
        self.depth += 1
        self.nodes += len(element)
        if self.depth > self.deepest or self.nodes > self._most_nodes:
            self.note_depth(self.depth)
            self.spend(0)
        for child in element:
            if kind := _KINDS.get(tag := child.tag):
                self._add(child, kind, scope, clip, nodes)
            elif (name := _PROPERTY_ELEMENTS.get(tag)) is None:
                self.damage(
                    f"The element {local_name(child)} is not XPS here, and was left out.", child, scope
                )
            elif name == "Resources":
                scope = self.enter(child, scope)
            elif clip and name in ("RenderTransform", "Clip") and not nodes:
                properties[name], clip = child, None
            elif clip and name in ("RenderTransform", "Clip"):  # out of order, so the nodes were misled
                self.depth -= 1
                return self.children(element, properties, scope)
            else:
                if name in properties and isinstance(properties[name], str):
                    message = f"{name} is given both as an attribute and as an element; the element was used."
                    self.warn(message, child, scope, "M2.74")
                properties[name] = child
        self.depth -= 1
        return nodes, scope

    def visual(self, element: Element, scope: Scope) -> Node | None:
        kind = _KINDS.get(element.tag)
        if kind is None:
            raise InputError(f"The element {local_name(element)} is not in the XPS namespace.")
        nodes: list[Node] = []
        self._add(element, kind, scope, None, nodes)
        return Group(nodes) if len(nodes) > 1 else nodes[0] if nodes else None

    def _add(self, element: Element, kind: str, scope: Scope, clip: str | None, siblings: list[Node]) -> None:
        properties: Properties = dict(element.items())  # type: ignore[arg-type]
        is_leaf = _ON_LEAVES[kind].issuperset(properties)
        if not (is_leaf or _KNOWN[kind].issuperset(properties)):
            names = ", ".join(sorted(name.rpartition("}")[2] for name in properties.keys() - _KNOWN[kind]))
            self.warn(f"{kind} has no attribute {names}, so it was ignored.", element, scope)
        try:
            if kind == "Canvas":
                self._add_canvas(element, properties, scope, clip, siblings)
                return
            count = len(element)
            if count == 1 and _PROPERTY_ELEMENTS.get((only := element[0]).tag) == "Fill":
                properties["Fill"] = only
            elif count:
                is_leaf = False
                if self.children(element, properties, scope)[0]:
                    self.damage(f"A {kind} cannot hold other drawings; they were left out.", element, scope)
            node = (self._glyphs if kind == "Glyphs" else self._path)(element, properties, scope)
            if node and not is_leaf and not _ON_GROUPS.isdisjoint(properties):
                node = self._group([node], properties, scope)
            if node:
                siblings.append(node)
        except InputError as error:
            self.damage(f"{error} The {kind} was left out.", element, scope)

    def _add_canvas(
        self, element: Element, properties: Properties, scope: Scope, clip: str | None, siblings: list[Node]
    ) -> None:
        """Office puts every word into canvases that repeat one clip, which need no group each."""
        own = properties.get("Clip")
        known = None if "RenderTransform" in properties else own if own and "{" not in own else clip
        nodes, scope = self.children(element, properties, scope, known)
        if not nodes:
            return
        if len(properties) == 1 and own is not None and own is known and own is properties["Clip"]:
            group, children = self._last_clipped.get(own, (None, siblings))
            if own == clip:
                siblings += nodes
            elif siblings and siblings[-1] is group:
                children += nodes
            else:
                siblings.append(Group(nodes, None, self.shape(own, scope).area))
                self._last_clipped[own] = siblings[-1], nodes
        elif _ON_GROUPS.isdisjoint(properties):
            siblings += nodes
        elif node := self._group(nodes, properties, scope):
            siblings.append(node)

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
            apply_mask(group, self.brush(properties["OpacityMask"], scope))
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
        if type(fill) is Color and "Stroke" not in properties:
            return Path(shape.area, fill)
        if isinstance(fill, AnyGradient):
            self.spend(costs.of_gradient(shape, fill), "With its repeating gradients, the page")
        paint = self._paint("Stroke", element, properties, scope) if "Stroke" in properties else None
        if stroke := paint and strokes.read_stroke(properties, paint):
            if stroke.dashes:
                self.spend(costs.of_dashes(shape, stroke), "With its endless tiny dashes, the page")
            return strokes.stroked(shape, fill, stroke)
        return (isinstance(fill, Tile) and brushes.as_image(shape.area, fill)) or Path(shape.area, fill)

    def _glyphs(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        try:
            size = values.number(properties["FontRenderingEmSize"])
            x, y = values.number(properties["OriginX"]), values.number(properties["OriginY"])
            typesetter = self._typesetters[scope.part, properties["FontUri"]]
        except KeyError as error:
            raise InputError(f"The attribute {error.args[0]} is missing.") from None
        text, indices = properties.get("UnicodeString", ""), properties.get("Indices", "")
        if text[:1] == "{":
            if not text.startswith("{}"):
                self.warn(
                    'A UnicodeString starts with a bare "{"; it was read as text.', element, scope, "M5.7"
                )
            text = text.removeprefix("{}")
        if not 0 < len(text) + len(indices) <= costs.LONG_ATTRIBUTE:
            self.spend(max(len(text), indices.count(";")) * 2, "With its glyphs, the page")
            if not (text or indices):
                self.warn("A Glyphs element has neither text nor indices.", element, scope, "M5.2")
        if size <= 0:
            return None
        bold = italic = False
        if properties.get("StyleSimulations", "None") != "None":
            bold, italic = values.choice(properties, "StyleSimulations", _SIMULATIONS, "None")
        sideways = "IsSideways" in properties and values.boolean(properties, "IsSideways")
        level = properties.get("BidiLevel", "0")
        rtl = level != "0" and values.number(level) % 2 == 1
        layout = None if rtl or sideways or bold else typesetter.plain(text, indices)
        if layout is None:
            if rtl and sideways:
                self.warn("Glyphs cannot be both sideways and right to left.", element, scope, "M5.15")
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
