"""Clipping paths (SVG 1.1 §14.3)."""

from itertools import combinations

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.reader import Reader
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Geometry, Pen, Rect
from fixedpage.model import Group, Image, Mask, Node, Path
from fixedpage.model.traversal import placed_nodes

_MAX_SHAPES_TESTED_FOR_OVERLAP = 64
_NOT_IN_A_CLIP = {SVG + name for name in ("g", "svg", "image")}


def needs_box(reference: str, state: State) -> bool:
    try:
        source, element = state.source.find(reference, state.page)
    except InputError:
        return False
    may_be_clipped = element.get("clip-path") or element.get("style") or element in source.sheet.declarations
    return bool(may_be_clipped) or element.get("clipPathUnits") == "objectBoundingBox"


def read_clip(reader: Reader, element: Element, state: State, box: Rect | None) -> list[Geometry | Mask]:
    """The regions that a clipPath element leaves visible. Only what lies in all of them shows."""
    if element.tag != SVG + "clipPath":
        raise InputError(f"A {local_name(element)} element is not a clipPath.")
    regions: list[Geometry | Mask] = []
    if reference := state.style["clip-path"]:
        with reader.using(element):
            regions = read_clip(reader, *reader.follow(reference, state), box)
    matrix = reader.transform(element, state) or IDENTITY
    if element.get("clipPathUnits") == "objectBoundingBox":
        matrix = values.from_unit_square(box or Rect(0.0, 0.0, 0.0, 0.0)).then(matrix)
    state.role = "clip"
    state.move(matrix)

    def draw() -> list[Node]:
        shapes = (child for child in element if child.tag not in _NOT_IN_A_CLIP)
        return [node for shape in shapes for node in reader.element(shape, state)]

    nodes = reader.reuse(element, state, draw)
    if matrix != IDENTITY:
        nodes = [Group(nodes, matrix)]
    return [*regions, _union(nodes) or Mask(nodes, "alpha")]


def _union(nodes: list[Node]) -> Geometry | None:
    """One outline for all the shapes, if joining their figures gives that."""
    shapes = []
    for leaf, matrix, groups in placed_nodes(nodes):
        if isinstance(leaf, Image) or any(group.clip or group.mask for group in groups):
            return None
        shape = leaf.geometry if isinstance(leaf, Path) else leaf.outline()
        if shape.verbs:
            shapes.append(shape if matrix == IDENTITY else shape.transformed(matrix))
    if len(shapes) == 1:
        return shapes[0]
    rects = [rect for shape in shapes if (rect := shape.as_rect())]
    if len(rects) == len(shapes):
        shapes = list(map(Geometry.rectangle, rects))  # all wound the same way, so they may overlap
    elif (
        len(shapes) > _MAX_SHAPES_TESTED_FOR_OVERLAP
        or len({shape.even_odd for shape in shapes}) > 1
        or _overlap(shapes)
    ):
        return None
    pen = Pen()
    for shape in shapes:
        pen.extend(shape)
    return pen.geometry(even_odd=any(shape.even_odd for shape in shapes))


def _overlap(shapes: list[Geometry]) -> bool:
    boxes = [box for shape in shapes if (box := shape.bounds())]
    return any((common := a.intersection(b)) and values.has_area(common) for a, b in combinations(boxes, 2))
