"""The transform of an element, with its origin."""

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import MASTER_PAGE, PAGE, USE
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.properties import ConstrainedTransform
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Matrix, Point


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
