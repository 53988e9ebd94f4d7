"""Intersect the current clip with a path, without letting a long series of clips nest ever deeper."""

from fixedpage.formats.pdf.read.graphics_state import Scope, State
from fixedpage.geometry import Geometry, Point, Rect

_NOTHING = Rect(0.0, 0.0, 0.0, 0.0)
_MAX_NESTED_CLIPS = 24
"""Beyond this many, clips are merged even where curves have to be flattened for it."""
_MAX_SEGMENTS_INTERSECTED = 4000
_CURVE_STEPS = 16


def add_clip(state: State, geometry: Geometry, order: int, last_mark: int) -> None:
    """`last_mark` is the order of the innermost marked content, which a merged clip must not split."""
    rect = geometry.as_rect()
    if (rect and rect.contains(state.bounds)) or any(scope.clip == geometry for scope in state.clips):
        return
    state.bounds = state.bounds.intersection(geometry.bounds()) or _NOTHING
    kept = state.clips
    is_deep = len(kept) >= _MAX_NESTED_CLIPS
    if kept and (previous := kept[-1].clip) and (is_deep or kept[-1].order > last_mark):
        if rect and (other := previous.as_rect()):
            kept, geometry = kept[:-1], Geometry.rectangle(rect.intersection(other) or _NOTHING)
        elif is_deep and (common := _cut(previous, geometry) or _cut(geometry, previous)):
            kept, geometry = kept[:-1], common
    state.clips = (*kept, Scope(order, clip=geometry))


def _cut(shape: Geometry, window: Geometry) -> Geometry | None:
    """The part of `shape` inside `window`, if that is convex (Sutherland and Hodgman)."""
    if len(shape.verbs) + len(window.verbs) > _MAX_SEGMENTS_INTERSECTED:
        return None
    windows = _polygons(window)
    corners = _convex(windows[0]) if len(windows) == 1 else None
    if corners is None:
        return None
    verbs, coords = "", []
    for polygon in _polygons(shape):
        for start, end in _edges(corners):
            polygon = _left_part(polygon, start, end)
        if len(polygon) > 2:
            verbs += "M" + "L" * (len(polygon) - 1) + "Z"
            coords += [value for point in polygon for value in point]
    return Geometry(verbs, coords, shape.even_odd) if verbs else Geometry.rectangle(_NOTHING)


def _polygons(geometry: Geometry) -> list[list[Point]]:
    polygons: list[list[Point]] = []
    for verb, args in geometry.steps():
        if verb == "M":
            polygons.append([])
        if verb == "C":
            (x0, y0), (x1, y1, x2, y2, x3, y3) = polygons[-1][-1], args
            for step in range(1, _CURVE_STEPS):
                t = step / _CURVE_STEPS
                a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
                polygons[-1].append((a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3))
        if args:
            polygons[-1].append((args[-2], args[-1]))
    return [polygon for polygon in polygons if len(polygon) > 2]


def _edges(polygon: list[Point]) -> list[tuple[Point, Point]]:
    return list(zip(polygon, polygon[1:] + polygon[:1], strict=True))


def _side(start: Point, end: Point, point: Point) -> float:
    return (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])


def _convex(polygon: list[Point]) -> list[Point] | None:
    """The corners, in the order that has the inside on the positive side of every edge."""
    if len(polygon) > 8 * _CURVE_STEPS + 1:
        return None
    area = sum(_side((0.0, 0.0), start, end) for start, end in _edges(polygon))
    corners = polygon if area > 0 else polygon[::-1]
    is_convex = all(_side(start, end, point) >= -1e-9 for start, end in _edges(corners) for point in corners)
    return corners if area and is_convex else None


def _left_part(polygon: list[Point], start: Point, end: Point) -> list[Point]:
    kept = []
    for a, b in _edges(polygon):
        side_a, side_b = _side(start, end, a), _side(start, end, b)
        if side_a >= 0:
            kept.append(a)
        if side_a * side_b < 0:
            share = side_a / (side_a - side_b)
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return kept
