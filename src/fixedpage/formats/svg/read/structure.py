"""Transforms, viewports, and the elements use and switch."""

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import MASTER_PAGE, PAGE, PAGE_SET, SVG, USE, XHTML
from fixedpage.formats.svg.read import conditional_processing, fill_and_stroke, master_pages, values
from fixedpage.formats.svg.read.colors import PaintValue
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN
from fixedpage.formats.svg.read.properties import ConstrainedTransform
from fixedpage.formats.svg.read.reader import Reader
from fixedpage.formats.svg.read.references import with_bound_addresses
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Point, Rect
from fixedpage.model import Group, Node, Path

_NOT_IN_A_CLIP = {SVG + name for name in ("g", "svg", "symbol", "switch", "image", "foreignObject")}
_VIEWPORTS = (SVG + "svg", SVG + "symbol")


def transform(reader: Reader, element: Element, state: State) -> Matrix | None:
    matrix: Matrix | ConstrainedTransform | None = state.style["transform"]
    if matrix and element.tag in (PAGE, MASTER_PAGE):
        state.source.warn("A page cannot have a transform, so it is ignored.", element)  # SVG Print §3.2
        return None
    if isinstance(matrix, ConstrainedTransform):
        matrix = _constrained(reader, matrix, state)
    elif matrix and (state.style["transform-origin"] or state.style["transform-box"]):
        matrix = values.about(matrix, *_origin(reader, element, state))
    if element.tag == USE:
        shift = Matrix.translation(state.length(element, "x"), state.length(element, "y"))
        matrix = shift.then(matrix) if matrix else shift
    return None if matrix == IDENTITY else matrix


def _origin(reader: Reader, element: Element, state: State) -> Point:
    """CSS Transforms 1 §4, §5."""
    measuring, box = state.child(state.style), None
    if state.style["transform-box"] and (box := reader.box_of(element, state)):
        measuring.viewport = box.width, box.height
    x, y = state.style["transform-origin"] or (values.Length(0.0),) * 2
    left, top = box[:2] if box else (0.0, 0.0)
    return left + measuring.resolve(x, "x"), top + measuring.resolve(y, "y")


def _constrained(reader: Reader, pinned: ConstrainedTransform, state: State) -> Matrix:
    reader.placements += 1
    to_root, from_page = reader.root.to_page if reader.root else IDENTITY, state.to_page.inverse() or IDENTITY
    if pinned.point:
        x, y = state.to_page.apply(*pinned.point)
        to_root = to_root._replace(e=x, f=y)
    return to_root.then(from_page)


def read_switch(reader: Reader, element: Element, state: State) -> list[Node]:
    """An element that is unknown, or holds a language that is, gives way to any other."""
    candidates = [child for child in element.iterchildren(SVG + "*") if child.tag not in NOT_DRAWN]
    candidates.sort(key=lambda child: child.tag not in reader.handlers or _is_other_language(child))
    for child in candidates:
        if conditional_processing.passes(child, state.source):
            return reader.element(child, state)
    return []


def _is_other_language(element: Element) -> bool:
    return element.tag == SVG + "foreignObject" and element.find(XHTML + "*") is None


def is_clip_shape(element: Element, state: State) -> bool:
    """Only shapes and text can clip (SVG 1.1 §14.3.5). Anything else gets a warning."""
    if element.tag not in _NOT_IN_A_CLIP:
        return True
    state.source.warn(
        f"A {local_name(element)} element cannot be part of a clipPath, and is ignored.", element
    )
    return False


def read_use(reader: Reader, element: Element, state: State) -> list[Node]:
    if not (reference := href(element)):
        return []
    source, target = state.source.find(reference, state.page)
    if state.role == "clip" and not is_clip_shape(target, state):
        return []

    def box() -> Rect | None:
        plain = state.child(state.style | dict.fromkeys(["fill", "stroke"], PaintValue()))
        with reader.measuring():
            return reader.box_of(element, plain)

    style = state.style if source is state.source else with_bound_addresses(state)
    inner = state.child(fill_and_stroke.with_context(style | {"transform": None}, state, box))
    if source is not state.source:
        inner.source, inner.page = source, source.page_of(target)
    parent = element.getparent()
    if target.tag == PAGE and (source is not state.source or (parent is not None and parent.tag == PAGE_SET)):
        with reader.using(target):
            return master_pages.draw_used_page(reader, element, target, inner)
    if target.tag not in _VIEWPORTS:
        return reader.reuse(target, inner, lambda: reader.element(target, inner))
    size = tuple(state.length(element, name) if element.get(name) else None for name in ("width", "height"))

    def draw(reader: Reader, target: Element, state: State) -> list[Node]:
        return read_viewport(reader, target, state, *size)

    return reader.reuse(target, inner, lambda: reader.element(target, inner, draw), size)


def read_viewport(
    reader: Reader, element: Element, state: State, width: float | None = None, height: float | None = None
) -> list[Node]:
    """An inner svg element, or a symbol. A use element may give the size."""
    own = state.rect(element, size="100%")
    viewport = Rect.sized(
        own.x0, own.y0, own.width if width is None else width, own.height if height is None else height
    )
    if viewport.width < 0 or viewport.height < 0:
        raise InputError("A viewport has a negative size.")
    box = state.attribute(element, "viewBox", values.view_box, None)
    if not values.has_area(viewport) or not values.has_area(box or viewport):
        return []
    inner = state.child(state.style)
    matrix = enter_viewport(element, inner, viewport, box)
    return viewport_fill(reader, state, viewport) + place_in_viewport(
        reader.children(element, inner), matrix, clip_of(state, viewport)
    )


def enter_viewport(element: Element, state: State, viewport: Rect, box: Rect | None) -> Matrix:
    """Move `state` inside a viewport whose viewBox is `box`, and give the transform that leads out again."""
    if box:
        matrix = state.attribute(element, "preserveAspectRatio", values.aspect, values.Aspect()).fit(
            box, viewport
        )
    else:
        matrix = Matrix.translation(viewport.x0, viewport.y0)
    state.viewport = (box or viewport).width, (box or viewport).height
    state.move(matrix)
    return matrix


def clip_of(state: State, viewport: Rect) -> Rect | None:
    """What the properties overflow and clip leave of the plane."""
    if state.style["overflow"] in ("visible", "auto"):
        return None
    if not state.style["clip"]:
        return viewport
    top, right, bottom, left = map(state.resolve, state.style["clip"])
    x, y = viewport.x0 + left, viewport.y0 + top
    return Rect(x, y, max(x, viewport.x1 - right), max(y, viewport.y1 - bottom))


def place_in_viewport(nodes: list[Node], matrix: Matrix, clip: Rect | None) -> list[Node]:
    """Nodes transformed by a matrix that only scales and moves, and then clipped."""
    inverse = matrix.inverse()
    if not nodes or not inverse:
        return []
    if not clip and matrix == IDENTITY:
        return nodes
    outline = Geometry.rectangle(clip.transformed(inverse)) if clip else None
    return [Group(nodes, None if matrix == IDENTITY else matrix, outline)]


def viewport_fill(reader: Reader, state: State, viewport: Rect, *, is_root: bool = False) -> list[Node]:
    """SVG Tiny 1.2 §11.7. Only the root has the background of CSS too."""
    colors = []
    if is_root:
        colors.append(fill_and_stroke.solid(reader, state.style["background-color"], state, 1.0))
    if value := state.style["viewport-fill"]:
        colors.append(fill_and_stroke.solid(reader, value, state, state.style["viewport-fill-opacity"]))
    return [Path(Geometry.rectangle(viewport), color) for color in colors if color.alpha]
