"""Nested viewports: the svg and symbol elements, and what else has a viewBox."""

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.read import fill_and_stroke, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.model import Group, Node, Path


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
