"""Cuts a figure into its dashes (XPS §18.6.4 to §18.6.6)."""

import math
from collections.abc import Iterator
from itertools import accumulate, cycle

from fixedpage.geometry import Geometry, Point
from fixedpage.lower.polyline import Polyline, Vertex, polylines
from fixedpage.model import Cap, Stroke

_SLIGHT_TURN = 0.2  # radians
_FEW_DASHES = 100  # among more, one is too small to be worth cutting them all out


def dash_count(geometry: Geometry, stroke: Stroke) -> float:
    """At least as many dashes as the stroke has, and not many more."""
    length = 0.0
    start = last = (0.0, 0.0)
    for verb, args in geometry.steps():
        if verb == "M":
            start = last = args[0], args[1]
        for point in zip(args[::2], args[1::2], strict=True) if args else [start]:
            length += math.dist(last, point)
            last = point
    return length / sum(stroke.dashes) * len(stroke.dashes) / 2


def cut_dash_cost(stroke: Stroke) -> int:
    """What cutting out and outlining one dash costs, against `Limits.nodes`."""
    return 40 if stroke.dash_cap == "round" else 20


def has_special_ends(geometry: Geometry, stroke: Stroke, cap: Cap | None) -> bool:
    """Whether a dash only touches the end of a figure (XPS §18.6.6), or turns the corner that closes one."""
    if (cap == "flat" and "Z" not in geometry.verbs) or dash_count(geometry, stroke) > _FEW_DASHES:
        return False
    period = sum(stroke.dashes)
    edges = list(accumulate(stroke.dashes, initial=0.0))
    spans = list(zip(edges[::2], edges[1::2], strict=False))
    first = stroke.dash_offset % period
    for line in polylines(geometry, stroke, flatten=True):
        last = (first + sum(line.lengths())) % period
        if line.closed:
            directions = line.directions()
            is_corner = math.dist(directions[0], directions[-1]) > _SLIGHT_TURN
            if is_corner and all(any(start <= at <= end for start, end in spans) for at in (first, last)):
                return True
        elif cap != "flat" and any(first == end > start or last == start < end for start, end in spans):
            return True
    return False


def dashes(line: Polyline, stroke: Stroke) -> list[Polyline]:
    """The dashes of a flattened figure. Those that touch the ends of an open one take its line caps."""
    points = line.points + line.points[:1] if line.closed else line.points
    vertices = [*line.vertices[1:], line.vertices[0]]
    directions = line.directions()
    distances = list(accumulate(line.lengths(), initial=0.0))
    total = distances[-1]
    edge, last_edge = 0, max(0, len(points) - 2)

    def at(distance: float) -> Point:
        (x, y), (dx, dy), along = points[edge], directions[edge], distance - distances[edge]
        return points[-1] if distance == total else (x + dx * along, y + dy * along)

    pieces = []
    spans = list(_spans(stroke, total))
    for start, end in spans:
        while edge < last_edge and distances[edge + 1] <= start:
            edge += 1
        piece = Polyline(
            [at(start)], [Vertex.CORNER], stroke.dash_cap, stroke.dash_cap, False, directions[edge]
        )
        while edge < last_edge and distances[edge + 1] < end:
            piece.add(points[edge + 1], vertices[edge])
            edge += 1
        if math.dist(at(end), piece.points[-1]) > total * 1e-12:
            piece.add(at(end), Vertex.CORNER)
        pieces.append(piece)
    at_start, at_end = bool(spans) and spans[0][0] == 0, bool(spans) and spans[-1][1] == total
    if not line.closed:
        if at_start:
            pieces[0].start_cap = line.start_cap
        if at_end:
            pieces[-1].end_cap = line.end_cap
    elif at_start and at_end:
        if len(pieces) == 1:
            return [line]
        first = pieces.pop(0)
        for point, vertex in zip(first.points, first.vertices, strict=True):
            pieces[-1].add(point, vertex)
    return pieces


def _spans(stroke: Stroke, total: float) -> Iterator[tuple[float, float]]:
    """From where to where each dash runs. Dashes with no gap between them are one."""
    position = -(stroke.dash_offset % sum(stroke.dashes))
    start = position
    for dash, gap in cycle(zip(stroke.dashes[::2], stroke.dashes[1::2], strict=True)):
        end = position + dash
        position = end + gap
        if (gap or position > total) and end >= 0:
            yield max(start, 0.0), min(end, total)
        if position > total:
            return
        if gap:
            start = position
