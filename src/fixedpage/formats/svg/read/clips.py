"""Clipping paths (SVG 1.1 §14.3)."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import use_and_switch, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.basic_shapes import BasicShape
from fixedpage.formats.svg.read.page_walk import CycleError
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Geometry, Pen, Rect
from fixedpage.model import Group, Image, Mask, Node, Path
from fixedpage.model.traversal import placed_nodes

_MAX_SHAPES_TESTED_FOR_OVERLAP = 64


def needs_box(reference: str | BasicShape, state: State) -> bool:
    if isinstance(reference, BasicShape):
        return True
    try:
        source, element = state.source.find(reference, state.page)
    except InputError:
        return False
    may_be_clipped = element.get("clip-path") or element.get("style") or element in source.sheet.declarations
    return bool(may_be_clipped) or element.get("clipPathUnits") == "objectBoundingBox"


def clip_regions(reader: Reader, state: State, box: Rect | None) -> list[Geometry | Mask]:
    """The regions that the clip-path property leaves visible. Only what lies in all of them shows."""
    value = state.style["clip-path"]
    if not isinstance(value, BasicShape):
        return _read_clip_path(reader, *reader.follow(value, state), box)
    box = box or Rect(0.0, 0.0, 0.0, 0.0)
    if value.box == "view-box":
        box = Rect(0.0, 0.0, *state.viewport)
    elif value.box == "stroke-box" and any(state.style["stroke"]):
        box = box.padded(state.resolve(state.style["stroke-width"]) / 2)
    return [value.outline(box, state.resolve)]


def _read_clip_path(
    reader: Reader, element: Element, state: State, box: Rect | None
) -> list[Geometry | Mask]:
    if element.tag != SVG + "clipPath":
        raise InputError(f"A {local_name(element)} element is not a clipPath.")
    regions: list[Geometry | Mask] = []
    if state.style["clip-path"]:
        with reader.using(element), reporting("clip-path", element, state):
            regions = clip_regions(reader, state, box)
    matrix = reader.transform(element, state) or IDENTITY
    if element.get("clipPathUnits") == "objectBoundingBox":
        matrix = values.from_unit_square(box or Rect(0.0, 0.0, 0.0, 0.0)).then(matrix)
    state.role = "clip"
    state.move(matrix)

    def draw() -> list[Node]:
        shapes = (child for child in element if use_and_switch.is_clip_shape(child, state))
        return [node for shape in shapes for node in reader.element(shape, state)]

    nodes = reader.reuse(element, state, draw)
    if matrix != IDENTITY:
        nodes = [Group(nodes, matrix)]
    return [*regions, _union(nodes) or Mask(nodes, "alpha")]


@contextmanager
def reporting(name: str, element: Element, state: State) -> Iterator[None]:
    """Surrounds the reading of a clip-path or mask. One that leads nowhere, or in a circle, is ignored."""
    try:
        yield
    except InputError as error:
        report = state.source.damage if isinstance(error, CycleError) else state.source.warn
        report(f"A {name} is left out. {error}", element)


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
