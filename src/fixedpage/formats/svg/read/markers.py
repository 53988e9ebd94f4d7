"""Markers at the vertices of a shape (SVG 1.1 §11.6)."""

import math
from dataclasses import dataclass

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import fill_and_stroke, values, viewports
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.path_data import PathData
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import Matrix, Point, Rect
from fixedpage.model import Group, Node


@dataclass(slots=True)
class _Vertex:
    point: Point
    arriving: float | None = None
    leaving: float | None = None

    @property
    def degrees(self) -> float:
        if self.arriving is None or self.leaving is None:
            return math.degrees(self.arriving or self.leaving or 0.0)
        return math.degrees(self.arriving + math.remainder(self.leaving - self.arriving, math.tau) / 2)


def read_markers(reader: Reader, element: Element, state: State, data: PathData) -> list[Node]:
    style = state.style
    if not (style["marker-start"] or style["marker-mid"] or style["marker-end"]) or state.role == "clip":
        return []
    vertices = _vertices(data)
    nodes: list[Node] = []
    for place, chosen in (("start", vertices[:1]), ("mid", vertices[1:-1]), ("end", vertices[-1:])):
        try:
            if reference := style["marker-" + place]:
                nodes += _draw(reader, reference, state, chosen, place == "start", data)
        except InputError as error:
            state.source.report(error, element)
    return nodes


def _vertices(data: PathData) -> list[_Vertex]:
    vertices: list[_Vertex] = []
    first = last = _Vertex((0.0, 0.0))
    waiting: list[_Vertex] = []  # those at the start of a subpath, until a segment has a direction
    for index, (verb, args) in enumerate(data.geometry.steps()):
        points = [first.point] if verb == "Z" else list(zip(args[::2], args[1::2], strict=True))
        vertex = _Vertex(points[-1])
        if verb == "M":
            first, waiting = vertex, []
        else:
            # A segment without length points like the one before it, or else after it (SVG 2 §9.5.1).
            ahead = (_direction(last.point, point) for point in points if point != last.point)
            last.leaving = next(ahead, last.arriving)
            behind = (point for point in reversed([last.point, *points]) if point != vertex.point)
            vertex.arriving = next((_direction(point, vertex.point) for point in behind), last.arriving)
            if last.leaving is None:
                waiting.append(last)
            else:
                for earlier in waiting:
                    earlier.leaving = last.leaving
                waiting = []
        if verb == "Z":
            first.arriving, vertex.leaving = vertex.arriving, first.leaving
        if index not in data.joints:
            vertices.append(vertex)
        last = vertex
    return vertices


def _direction(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


def _draw(
    reader: Reader, reference: str, shape: State, vertices: list[_Vertex], is_start: bool, data: PathData
) -> list[Node]:
    marker, state = reader.follow(reference, shape)
    if marker.tag != SVG + "marker":
        raise InputError(f"The reference {values.quoted(reference)} does not lead to a marker.")
    viewport = Rect(
        0.0, 0.0, state.length(marker, "markerWidth", "3"), state.length(marker, "markerHeight", "3")
    )
    box = state.attribute(marker, "viewBox", values.view_box, None)
    if not values.has_area(viewport) or not values.has_area(box or viewport):
        return []
    state.style = fill_and_stroke.with_context(state.style, shape, data.geometry.tight_bounds)
    inside = viewports.enter_viewport(marker, state, viewport, box)
    if not box:
        state.viewport = shape.viewport
    x, y = inside.apply(state.length(marker, "refX"), state.length(marker, "refY"))
    scale = (
        1.0 if marker.get("markerUnits") == "userSpaceOnUse" else shape.resolve(shape.style["stroke-width"])
    )
    base = Matrix.translation(-x, -y).then(Matrix.scaling(scale))
    orient = marker.get("orient", "")
    follows = orient in ("auto", "auto-start-reverse")
    if follows:
        turn = 180.0 if is_start and orient != "auto" else 0.0
    else:
        turn = state.attribute(marker, "orient", values.angle, 0.0)
    clip = viewports.clip_of(state, viewport)

    def draw() -> list[Node]:
        return viewports.place_in_viewport(reader.children(marker, state), inside, clip)

    nodes: list[Node] = []
    for vertex in vertices:
        matrix = base.then(Matrix.rotation(turn + follows * vertex.degrees)).then(
            Matrix.translation(*vertex.point)
        )
        state.to_page = inside.then(matrix).then(shape.to_page)
        reader.spend(1)
        if content := reader.reuse(marker, state, draw):
            nodes.append(Group(content, matrix, opacity=state.style["opacity"]))
    return nodes
