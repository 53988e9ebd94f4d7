"""Canvas, Path and Glyphs elements as nodes (XPS §10.4, §11.1 and §12.1)."""

from functools import partial

from fixedpage.color import Color
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import brushes, costs, strokes, values
from fixedpage.formats.xps.read.glyph_indices import Typesetter
from fixedpage.formats.xps.read.masks import apply_mask
from fixedpage.formats.xps.read.properties import PackageReader, Properties, PropertyReader
from fixedpage.formats.xps.read.resource_dictionaries import Scope
from fixedpage.formats.xps.read.vocabulary import (
    GROUP_PROPERTIES,
    KIND_BY_TAG,
    KNOWN_PROPERTIES,
    LANGUAGE,
    LONG_DESCRIPTION,
    NAVIGATE_URI,
    OWN_PROPERTIES,
    PROPERTY_BY_TAG,
    SHORT_DESCRIPTION,
)
from fixedpage.geometry import IDENTITY
from fixedpage.lower.gradient import AnyGradient
from fixedpage.memo import Memo
from fixedpage.model import Glyphs, Group, Node, Paint, Path, Semantics, Tile

_NODES_PER_GLYPH = 2
# Whether each value makes the glyphs bold, and italic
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
        self._max_nodes = self.limits.nodes
        self._last_clipped: dict[str, tuple[Group, list[Node]]] = {}
        """For the path data of a clip, the latest group that does nothing but clip, and its children."""
        self._typesetters: dict[tuple[str, str], Typesetter] = Memo(
            lambda key: package_reader.resource_parts.typesetter(*key)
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
        if self.depth > self.deepest or self.nodes > self._max_nodes:
            self.note_depth(self.depth)
            self.spend(0)
        for child in element:
            tag = child.tag
            if kind := KIND_BY_TAG.get(tag):
                self._add(child, kind, scope, clip, nodes)
                continue
            name = PROPERTY_BY_TAG.get(tag)
            if name is None:
                message = f"The element {local_name(child)} is not XPS here, and was left out."
                self.damage(message, child, scope)
            elif name == "Resources":
                scope = self.enter(child, scope)
            elif clip and name in ("RenderTransform", "Clip"):
                if nodes:
                    # It comes too late: the nodes so far have relied on a clip that no longer holds.
                    self.depth -= 1
                    return self.children(element, properties, scope)
                properties[name] = child
                clip = None
            else:
                if name in properties and isinstance(properties[name], str):
                    message = f"{name} is given both as an attribute and as an element; the element was used."
                    self.warn(message, child, scope, "M2.74")
                properties[name] = child
        self.depth -= 1
        return nodes, scope

    def visual(self, element: Element, scope: Scope) -> Node | None:
        kind = KIND_BY_TAG.get(element.tag)
        if kind is None:
            raise InputError(f"The element {local_name(element)} is not in the XPS namespace.")
        nodes: list[Node] = []
        self._add(element, kind, scope, None, nodes)
        if len(nodes) > 1:
            return Group(nodes)
        return nodes[0] if nodes else None

    def _add(self, element: Element, kind: str, scope: Scope, clip: str | None, siblings: list[Node]) -> None:
        """Append what a Canvas, Path or Glyphs draws to `siblings`."""
        properties: Properties = dict(element.items())  # type: ignore[arg-type]
        may_need_group = not OWN_PROPERTIES[kind].issuperset(properties)
        if may_need_group and not KNOWN_PROPERTIES[kind].issuperset(properties):
            self._warn_of_unknown(element, kind, properties, scope)
        try:
            if kind == "Canvas":
                self._add_canvas(element, properties, scope, clip, siblings)
                return

            # Take in the property elements. A lone Fill is by far the most common.
            count = len(element)
            if count == 1 and PROPERTY_BY_TAG.get((only := element[0]).tag) == "Fill":
                properties["Fill"] = only
            elif count:
                may_need_group = True
                drawings, _ = self.children(element, properties, scope)
                if drawings:
                    self.damage(f"A {kind} cannot hold other drawings; they were left out.", element, scope)

            if kind == "Glyphs":
                node = self._glyphs(element, properties, scope)
            else:
                node = self._path(element, properties, scope)
            if node and may_need_group and not GROUP_PROPERTIES.isdisjoint(properties):
                node = self._group([node], properties, scope)
            if node:
                siblings.append(node)
        except InputError as error:
            self.damage(f"{error} The {kind} was left out.", element, scope)

    def _warn_of_unknown(self, element: Element, kind: str, properties: Properties, scope: Scope) -> None:
        unknown = properties.keys() - KNOWN_PROPERTIES[kind]
        names = ", ".join(sorted(name.rpartition("}")[2] for name in unknown))
        self.warn(f"{kind} has no attribute {names}, so it was ignored.", element, scope)

    def _add_canvas(
        self, element: Element, properties: Properties, scope: Scope, clip: str | None, siblings: list[Node]
    ) -> None:
        own_clip = properties.get("Clip")
        inner_clip: str | None
        if "RenderTransform" in properties:
            inner_clip = None
        elif own_clip and "{" not in own_clip:
            inner_clip = own_clip
        else:
            inner_clip = clip
        nodes, scope = self.children(element, properties, scope, inner_clip)
        if not nodes:
            return

        # Office puts every word into canvases that repeat one clip, which need no group each.
        if len(properties) == 1 and properties.get("Clip") is inner_clip and inner_clip is not None:
            if inner_clip == clip:
                siblings += nodes
            else:
                self._add_clipped(nodes, inner_clip, scope, siblings)
        elif GROUP_PROPERTIES.isdisjoint(properties):
            siblings += nodes
        elif group := self._group(nodes, properties, scope):
            siblings.append(group)

    def _add_clipped(self, nodes: list[Node], clip: str, scope: Scope, siblings: list[Node]) -> None:
        """The nodes join the last sibling if that is a group with the same clip and nothing else."""
        if siblings and clip in self._last_clipped:
            group, children = self._last_clipped[clip]
            if siblings[-1] is group:
                children += nodes
                return
        group = Group(nodes, None, self.shape(clip, scope).area)
        siblings.append(group)
        self._last_clipped[clip] = group, nodes

    def _group(self, nodes: list[Node], properties: Properties, scope: Scope) -> Group | None:
        """The nodes under an element's `GROUP_PROPERTIES`. None if its transform leaves nothing to see."""
        group = Group(nodes)
        if "RenderTransform" in properties:
            transform = self.transform(properties["RenderTransform"], scope)
            if transform and not transform.determinant:  # XPS §18.1.3
                return None
            if transform != IDENTITY:
                group.transform = transform
        if "Clip" in properties:
            group.clip = self.shape(properties["Clip"], scope).area
        if "Opacity" in properties:
            group.opacity = values.opacity(properties)
        if "OpacityMask" in properties:
            apply_mask(group, self.brush(properties["OpacityMask"], scope))

        name = properties.get("Name")
        alt = properties.get(SHORT_DESCRIPTION) or properties.get(LONG_DESCRIPTION)
        language = properties.get(LANGUAGE)
        if language == "und":
            language = None
        if name or alt or language not in (None, self._language):
            group.semantics = Semantics(name, language, alt)
        if NAVIGATE_URI in properties:
            self.links[id(group)] = group, properties[NAVIGATE_URI]
        return group

    def _paint(self, name: str, element: Element, properties: Properties, scope: Scope) -> Paint | None:
        """The brush of the property "Fill" or "Stroke". A broken one is reported, and paints nothing."""
        try:
            return self.brush(properties.get(name), scope)
        except InputError as error:
            message = f"{error} The {name.lower()} of a {local_name(element)} was left out."
            self.damage(message, element, scope)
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

        stroke = None
        if "Stroke" in properties and (paint := self._paint("Stroke", element, properties, scope)):
            stroke = strokes.read_stroke(properties, paint)
        if stroke:
            if stroke.dashes:
                self.spend(costs.of_dashes(shape, stroke), "With its endless tiny dashes, the page")
            return strokes.stroked(shape, fill, stroke)
        if isinstance(fill, Tile) and (image := brushes.as_image(shape.area, fill)):
            return image
        return Path(shape.area, fill)

    def _glyphs(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        try:
            size = values.number(properties["FontRenderingEmSize"])
            x = values.number(properties["OriginX"])
            y = values.number(properties["OriginY"])
            typesetter = self._typesetters[scope.part, properties["FontUri"]]
        except KeyError as error:
            raise InputError(f"The attribute {error.args[0]} is missing.") from None

        # What the run says
        text = properties.get("UnicodeString", "")
        indices = properties.get("Indices", "")
        if text[:1] == "{":
            text = self._unescaped(text, element, scope)
        length = len(text) + len(indices)
        if length > costs.LONG_ATTRIBUTE:
            glyph_count = max(len(text), indices.count(";"))
            self.spend(glyph_count * _NODES_PER_GLYPH, "With its glyphs, the page")
        elif not length:
            self.warn("A Glyphs element has neither text nor indices.", element, scope, "M5.2")
        if size <= 0:
            return None

        # How it is set
        bold = italic = False
        if properties.get("StyleSimulations", "None") != "None":
            bold, italic = values.choice(properties, "StyleSimulations", _SIMULATIONS, "None")
        sideways = "IsSideways" in properties and values.boolean(properties, "IsSideways")
        level = properties.get("BidiLevel", "0")
        rtl = level != "0" and values.number(level) % 2 == 1

        # Where its glyphs go
        layout = None
        if not (rtl or sideways or bold):
            layout = typesetter.plain(text, indices)
        if layout is None:
            if rtl and sideways:
                self.warn("Glyphs cannot be both sideways and right to left.", element, scope, "M5.15")
            damage = partial(self.damage, element=element, scope=scope)
            layout = typesetter.layout(text, indices, damage, rtl=rtl, sideways=sideways, bold=bold)
        ids, advances, texts, offsets, shift = layout
        if not ids:
            return None
        x += shift * size

        font, fill = typesetter.font, self._paint("Fill", element, properties, scope)
        return Glyphs(
            font, size, x, y, ids, advances, texts, fill, None, offsets, rtl, sideways, bold, italic
        )

    def _unescaped(self, text: str, element: Element, scope: Scope) -> str:
        """A UnicodeString that starts with "{" must have "{}" in front (XPS §12.1.4)."""
        if not text.startswith("{}"):
            self.warn('A UnicodeString starts with a bare "{"; it was read as text.', element, scope, "M5.7")
        return text.removeprefix("{}")
