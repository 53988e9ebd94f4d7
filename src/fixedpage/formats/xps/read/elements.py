"""Canvas, Path and Glyphs elements as nodes (XPS §10.4, §11.1 and §12.1)."""

import weakref

from fixedpage.color import Color
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import costs, strokes, values
from fixedpage.formats.xps.read.glyphs import GlyphsReader
from fixedpage.formats.xps.read.properties import PackageReader, Properties, PropertyReader
from fixedpage.formats.xps.read.resource_dictionaries import Scope
from fixedpage.formats.xps.read.vocabulary import (
    EDGE_MODE,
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
from fixedpage.kernels import kernel
from fixedpage.model import Group, Node, Path, Semantics, Tile
from fixedpage.model.paint import AnyGradient


class ElementReader(PropertyReader):
    """Reads the content of one page. A broken element is reported and left out; its siblings stay."""

    def __init__(self, package_reader: PackageReader, part: str, language: str | None) -> None:
        super().__init__(package_reader, part)
        self.language = language
        """The language that holds where the reader is."""
        self.last_clipped: dict[str, tuple[Group, list[Node]]] = {}
        """For the path data of a clip, the latest group that does nothing but clip, and its children."""
        self.glyphs = GlyphsReader(weakref.proxy(self))  # A cycle would keep the page in memory.

    def children(
        self, element: Element, properties: Properties, scope: Scope, clip: str | None = None
    ) -> tuple[list[Node], Scope]:
        """The nodes in an element and the scope inside it. Its property elements join `properties`.

        `clip` is the path data of a clip that is known to hold in the element's space.
        """
        nodes: list[Node] = []
        self.descend(len(element))
        for child in element:
            tag = child.tag
            if kind := KIND_BY_TAG.get(tag):
                add_element(self, child, kind, scope, clip, nodes)
                continue
            name = PROPERTY_BY_TAG.get(tag)
            if name is None:
                message = f"The element {local_name(child)} is not XPS here, and was left out."
                self.damage(message, child, scope)
            elif name == "Resources":
                scope = self.enter(child, scope)
            else:
                moves_clip = clip and name in ("RenderTransform", "Clip")
                if moves_clip and nodes:
                    # It comes too late: the nodes so far have relied on a clip that no longer holds.
                    self.depth -= 1
                    return self.children(element, properties, scope)
                if moves_clip:
                    clip = None
                if properties.get(name, child) != child:
                    self.warn_of_repeat(name, child, scope)
                properties[name] = child
        self.depth -= 1
        return nodes, scope

    def descend(self, child_count: int) -> None:
        """Go one level deeper, and count the elements there."""
        self.depth += 1
        self.nodes += child_count
        if self.depth > self.deepest or self.nodes > self.meter.next_check:
            self.note_depth(self.depth)
            self.spend(0)

    def visual(self, element: Element, scope: Scope) -> Node | None:
        kind = KIND_BY_TAG.get(element.tag)
        if kind is None:
            raise InputError(f"The element {local_name(element)} is not in the XPS namespace.")
        nodes: list[Node] = []
        add_element(self, element, kind, scope, None, nodes)
        if len(nodes) > 1:
            return Group(nodes)
        return nodes[0] if nodes else None

    def leave_out(self, error: InputError, element: Element, kind: str, scope: Scope) -> None:
        self.damage(f"{error} The {kind} was left out.", element, scope)

    def add_canvas(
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
        outer_language = self.language
        self.language = properties.get(LANGUAGE, outer_language)
        nodes, scope = self.children(element, properties, scope, inner_clip)
        self.language = outer_language
        if nodes:
            self.add_group(nodes, properties, scope, clip, siblings)

    def add_group(
        self, nodes: list[Node], properties: Properties, scope: Scope, clip: str | None, siblings: list[Node]
    ) -> None:
        """Append the content of a canvas to `siblings`, in a group only if its properties need one."""
        own_clip = properties.get("Clip")

        # Office puts every word into canvases that repeat one clip, which need no group each.
        if len(properties) == 1 and isinstance(own_clip, str) and own_clip and "{" not in own_clip:
            if own_clip == clip:
                siblings += nodes
            else:
                self._add_clipped(nodes, own_clip, scope, siblings)
        elif GROUP_PROPERTIES.isdisjoint(properties):
            siblings += nodes
        elif group := self.group(nodes, properties, scope):
            siblings.append(group)

    def _add_clipped(self, nodes: list[Node], clip: str, scope: Scope, siblings: list[Node]) -> None:
        """The nodes join the last sibling if that is a group with the same clip and nothing else."""
        if siblings and clip in self.last_clipped:
            group, children = self.last_clipped[clip]
            if siblings[-1] is group:
                children += nodes
                return
        group = Group(nodes, None, self.shape(clip, scope).area)
        siblings.append(group)
        self.last_clipped[clip] = group, nodes

    def group(self, nodes: list[Node], properties: Properties, scope: Scope) -> Group | None:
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
            from fixedpage.formats.xps.read.masks import apply_mask

            apply_mask(group, self.brush(properties["OpacityMask"], scope))
        if EDGE_MODE in properties:
            group.aliased = properties[EDGE_MODE].strip() == "Aliased"

        name = properties.get("Name")
        alt = properties.get(SHORT_DESCRIPTION)
        if LONG_DESCRIPTION in properties:
            alt = _description(alt or "", properties[LONG_DESCRIPTION])
        language = properties.get(LANGUAGE)
        if language == "und":
            language = None
        if name or alt or language not in (None, self.language):
            group.semantics = Semantics(name, language, alt)
        if NAVIGATE_URI in properties:
            self.add_link(group, properties[NAVIGATE_URI])
        return group

    def path(self, element: Element, properties: Properties, scope: Scope) -> Node | None:
        if "Data" not in properties:
            return None
        shape = self.shape(properties["Data"], scope)
        fill = self.paint("Fill", element, properties, scope)
        if type(fill) is Color and "Stroke" not in properties:
            return Path(shape.area, fill)
        if isinstance(fill, AnyGradient):
            self.spend(costs.of_gradient(shape, fill), "With its repeating gradients, the page")

        stroke = None
        if "Stroke" in properties and (paint := self.paint("Stroke", element, properties, scope)):
            try:
                stroke = strokes.read_stroke(properties, paint)
            except InputError as error:
                self.damage(f"{error} The stroke of a Path was left out.", element, scope)
        if stroke:
            if stroke.dashes:
                self.spend(costs.of_dashes(shape, stroke), "With its endless tiny dashes, the page")
            return strokes.stroked(shape, fill, stroke)
        if isinstance(fill, Tile):
            from fixedpage.formats.xps.read.brushes import as_image

            if image := as_image(shape.area, fill):
                return image
        return Path(shape.area, fill)


@kernel
def add_element(
    reader: ElementReader, element: Element, kind: str, scope: Scope, clip: str | None, siblings: list[Node]
) -> None:
    """Append what a Canvas, Path or Glyphs draws to `siblings`."""
    properties: Properties = dict(element.items())  # type: ignore[arg-type]
    may_need_group = not OWN_PROPERTIES[kind].issuperset(properties)
    if may_need_group and not KNOWN_PROPERTIES[kind].issuperset(properties):
        reader.drop_unknown(element, KNOWN_PROPERTIES[kind], properties, scope)
    try:
        if kind == "Canvas":
            reader.add_canvas(element, properties, scope, clip, siblings)
            return

        # Take in the property elements. A lone Fill is by far the most common.
        count = len(element)
        if count == 1 and PROPERTY_BY_TAG.get((only := element[0]).tag) == "Fill":
            if "Fill" in properties:
                reader.warn_of_repeat("Fill", only, scope)
            properties["Fill"] = only
        elif count:
            may_need_group = True
            drawings, _ = reader.children(element, properties, scope)
            if drawings:
                reader.damage(f"A {kind} cannot hold other drawings; they were left out.", element, scope)

        if kind == "Glyphs":
            node = reader.glyphs.read(element, properties, scope)
        else:
            node = reader.path(element, properties, scope)
        if node and may_need_group and not GROUP_PROPERTIES.isdisjoint(properties):
            node = reader.group([node], properties, scope)
        if node:
            siblings.append(node)
    except InputError as error:
        reader.leave_out(error, element, kind, scope)


def _description(name: str, help_text: str) -> str:
    """The short description and then the long one, since a screen reader is to read both (S9.25)."""
    name, help_text = name.strip(), help_text.strip()
    if help_text.startswith(name):
        return help_text
    if not help_text:
        return name
    return f"{name}. {help_text}" if name[-1].isalnum() else f"{name} {help_text}"
