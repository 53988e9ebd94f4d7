"""What is done to an element as a whole: filters, clipping, masking, opacity, blending, and what it means."""

from collections.abc import Iterable

from fixedpage.color import Interpolation
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import BLEND_MODES, SVG
from fixedpage.formats.svg.read import clips, semantics, values, viewports
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.translucency import has_alpha
from fixedpage.geometry import IDENTITY, Geometry, Rect
from fixedpage.model import Group, Mask, Node
from fixedpage.model.traversal import bounds, placed_nodes

_TO_WHITE = [0, 0, 0, 0, 1] * 3 + [0, 0, 0, 1, 0]
_MAX_TILE_COPIES = 4
_CONTAINERS = {SVG + name for name in ("svg", "g", "a", "switch", "use", "symbol", "page", "masterPage")}


def needs_box(element: Element, state: State) -> bool:
    """Whether `apply` must be told the element's bounding box."""
    if state.style["mask"] or state.style["filter"] or semantics.is_anchored(element, state):
        return True
    return bool(state.style["clip-path"]) and clips.needs_box(state.style["clip-path"], state)


def apply(reader: Reader, element: Element, state: State, group: Group, box: Rect | None) -> None:
    style = state.style
    if box:
        semantics.anchor(reader, element, state, box)
    if state.role != "clip":
        group.semantics = semantics.semantics(element, state)
    is_shown = style["visibility"] or group.children or element.tag in _CONTAINERS
    if style["filter"] and is_shown and state.role != "clip":
        from fixedpage.formats.svg.read.filters.rendering import apply_filters  # loads numpy

        group.children = apply_filters(reader, element, state, group.children, box)
    if not group.children:
        return
    if style["clip-path"]:
        with clips.reporting("clip-path", element, state):
            _restrict(group, clips.clip_regions(reader, state, box))
    if state.role == "clip":
        return
    if style["mask"]:
        with clips.reporting("mask", element, state):
            _restrict(group, [reader.mask(*reader.follow(style["mask"], state), box)])
    group.aliased = style["shape-rendering"] == "crispedges" and element.tag == SVG + "g"
    group.opacity, group.isolated = style["opacity"], style["isolation"]
    group.blend = style["mix-blend-mode"] or "Normal"
    if not style["mix-blend-mode"] and not _has_empty_backdrop(reader, element, group):
        state.source.warn("The mix-blend-mode plus-lighter is drawn as normal.", element)
    if style["comp-op"] != "src-over":
        _apply_comp_op(element, state, group)
    is_layer = group.clip or style["filter"] or group.is_composited
    if reader.has_blending and is_layer and _blends(group.children):
        group.isolated = True  # CSS Compositing §3.2
    reader.has_blending |= group.blend != "Normal"
    if (space := style["color-interpolation"]) != "sRGB":
        if group.opacity < 1 or group.mask:
            group.compositing = space
        elif element.tag not in _CONTAINERS:
            group.children = [_composited(node, space) for node in group.children]


def _has_empty_backdrop(reader: Reader, element: Element, group: Group) -> bool:
    """Whether it is one of a few copies that lie side by side in a pattern, so that nothing is added to."""
    parent = element.getparent()
    if parent is None or parent.tag != SVG + "pattern" or len(parent) > _MAX_TILE_COPIES:
        return False
    boxes: dict[Element, Rect | None] = reader.once(("copies", parent), dict)
    boxes[element] = box = bounds([group])
    inside = box and box.padded(-min(box.width, box.height) / 1000)
    earlier = element.itersiblings(preceding=True)
    return all(other in boxes and not (inside and inside.intersection(boxes[other])) for other in earlier)


def _restrict(group: Group, regions: Iterable[Geometry | Mask]) -> None:
    """Clip and mask a group."""
    for region in regions:
        if isinstance(region, Geometry):
            if not region.verbs:
                group.children = []
            elif group.clip:
                group.children = [Group(group.children, clip=group.clip)]
            group.clip = region
        else:
            if not region.children and region.transfer is None and region.backdrop is None:
                group.children = []
            elif group.mask:
                group.children = [Group(group.children, mask=group.mask)]
            group.mask = region


def read_mask(reader: Reader, element: Element, state: State, box: Rect | None) -> Mask:
    """SVG 1.1 §14.4."""
    if element.tag != SVG + "mask":
        raise InputError(f"A {local_name(element)} element is not a mask.")
    is_relative = element.get("maskUnits") != "userSpaceOnUse"
    inside, unit_square = IDENTITY, values.from_unit_square(box or Rect(0.0, 0.0, 0.0, 0.0))
    measuring = state.child(state.style)
    if is_relative:
        measuring.viewport = (1.0, 1.0)
    region = measuring.rect(element, "-10%", "120%")
    if not values.has_area(region):
        return Mask([])
    own_mask = None
    if state.style["mask"]:
        with reader.using(element), clips.reporting("mask", element, state):
            own_mask = reader.mask(*reader.follow(state.style["mask"], state), box)
    if element.get("maskContentUnits") == "objectBoundingBox":
        inside = unit_square
        state.move(inside)
    kind, content = state.style["mask-type"], element
    if len(element) == 1 and _is_cairo_alpha_mask(element[0], state):
        kind, content = "alpha", element[0]
    if kind == "alpha":
        state.role = "paint"
    else:
        state.role = "linear-luminance" if state.style["color-interpolation"] == "linearRGB" else "luminance"
    nodes = reader.reuse(element, state, lambda: reader.children(content, state))
    if is_relative:
        region = region.transformed(unit_square)
    nodes = viewports.place_in_viewport(nodes, inside, region)
    return Mask([Group(nodes, mask=own_mask)] if nodes and own_mask else nodes, kind)


def _is_cairo_alpha_mask(element: Element, state: State) -> bool:
    """Whether this is a group with nothing but a filter that makes it white, which is cairo's alpha mask."""
    if element.tag != SVG + "g" or element.keys() != ["filter"]:
        return False
    try:
        (effect,) = state.source.find(values.url(element.get("filter", ""))[0], state.page)[1]
        return effect.tag == SVG + "feColorMatrix" and values.numbers(effect.get("values", "")) == _TO_WHITE
    except (InputError, ValueError):
        return False


def _apply_comp_op(element: Element, state: State, group: Group) -> None:
    """cairo writes the comp-op of a draft of SVG 1.2. For what is opaque, src is the same as src-over."""
    name = state.style["comp-op"]
    if name in BLEND_MODES:
        group.blend = BLEND_MODES[name]
    elif name != "src" or any(has_alpha(leaf) for leaf, _, _ in placed_nodes(group.children)):
        state.source.warn(f"The comp-op {values.quoted(name)} is drawn as src-over.", element)


def _blends(nodes: Iterable[Node]) -> bool:
    """Whether any of these would blend with what lies beneath them all."""
    groups = (node for node in nodes if isinstance(node, Group))
    return any(
        group.blend != "Normal" or (not group.is_composited and _blends(group.children)) for group in groups
    )


def _composited(node: Node, space: Interpolation) -> Node:
    """Only what is translucent looks different when it is composited in another space."""
    for leaf, _, groups in placed_nodes([node]):
        if any(group.compositing != "sRGB" for group in groups):
            return node
        if has_alpha(leaf):
            return Group([node], compositing=space)
    return node
