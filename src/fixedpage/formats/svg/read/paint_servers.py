"""Paint servers: gradients, patterns and solid colours (SVG 1.1 §13, SVG Tiny 1.2 §11.14)."""

from dataclasses import replace
from itertools import pairwise

from fixedpage.color import Color, Interpolation
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import fill_and_stroke, values, viewports
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.templates import Templates
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import LinearGradient, Node, Paint, RadialGradient, Spread, Stop, Tile

_GRADIENTS = (SVG + "linearGradient", SVG + "radialGradient")
_SOLIDS = (SVG + "solidColor", SVG + "solidcolor")
_PATTERNS = (SVG + "pattern",)
_SPREADS: dict[str | None, Spread] = {"repeat": "repeat", "reflect": "reflect"}
_NODES_PER_STOP = 4
_STEPS_OF_CURVE = 8


def paint_server(
    reader: Reader, element: Element, state: State, box: Rect | None, opacity: float
) -> Paint | None:
    if element.tag in _GRADIENTS:
        return _gradient(reader, Templates(reader, element, state, _GRADIENTS), box, opacity)
    if element.tag in _PATTERNS:
        return _pattern(reader, Templates(reader, element, state, _PATTERNS), box, opacity)
    if element.tag in _SOLIDS:
        templates = Templates(reader, element, state, _SOLIDS)
        opacity *= templates.declared(reader, "solid-opacity")
        return fill_and_stroke.solid(reader, templates.declared(reader, "solid-color"), state, opacity)
    raise InputError(f"A {local_name(element)} element is not a paint server.")


def _transform(templates: Templates, name: str) -> Matrix:
    """The attribute gradientTransform or patternTransform, for which CSS's transform may stand."""
    state = templates.state
    matrix = state.style["transform"]
    if not isinstance(matrix, Matrix) or templates.element.get("transform"):
        matrix = state.attribute(templates.having(name), name, values.transform, IDENTITY)
    if origin := state.style["transform-origin"]:
        return values.about(matrix, state.resolve(origin[0], "x"), state.resolve(origin[1], "y"))
    return matrix


def _area(box: Rect | None) -> Rect:
    if not box or not values.has_area(box):
        raise fill_and_stroke.FlatBoxError
    return box


def _gradient(reader: Reader, templates: Templates, box: Rect | None, opacity: float) -> Paint | None:
    state = templates.state
    interpolation = templates.members[templates.having("color-interpolation")].style["color-interpolation"]
    holder, inside = templates.with_children(SVG + "stop")
    stops = reader.once(
        (holder, state.role, interpolation), lambda: _stops(reader, holder, inside, interpolation)
    )
    reader.spend(len(stops) * _NODES_PER_STOP)
    stops = [Stop(offset, color.faded(opacity)) for offset, color in stops] if opacity < 1 else list(stops)
    if len(stops) < 2:
        return stops[0].color if stops else None
    transform = _transform(templates, "gradientTransform")
    if templates.get("gradientUnits") != "userSpaceOnUse":
        transform, state.viewport = transform.then(values.from_unit_square(_area(box))), (1.0, 1.0)
    last = stops[-1].color
    if stops[0].offset > 0:
        stops.insert(0, Stop(0.0, stops[0].color))
    if stops[-1].offset < 1:
        stops.append(Stop(1.0, last))
    gradient: LinearGradient | RadialGradient
    if templates.element.tag == SVG + "linearGradient":
        start, end = (
            (templates.length("x1"), templates.length("y1")),
            (templates.length("x2", "100%"), templates.length("y2")),
        )
        if start == end:
            return last
        gradient = LinearGradient(start, end, stops=stops)
    else:
        x, y, radius = (templates.length(name, "50%") for name in ("cx", "cy", "r"))
        if radius <= 0:
            return last
        focus = (
            templates.length("fx") if templates.get("fx") else x,
            templates.length("fy") if templates.get("fy") else y,
        )
        gradient = RadialGradient(focus, (x, y), radius, max(0.0, templates.length("fr")), stops=stops)
    spread = templates.get("spreadMethod")
    gradient.spread = _SPREADS.get(spread, "pad")
    gradient.interpolation, gradient.transform = interpolation, transform
    return gradient if transform.inverse() else None


def _stops(reader: Reader, gradient: Element, state: State, interpolation: Interpolation) -> list[Stop]:
    """Colours keep their own space only where they are interpolated in Lab (SVG Print §5.2)."""
    if state.role == "linear-luminance" and interpolation == "sRGB":
        return _linear_luminance(_stops(reader, gradient, replace(state, role="paint"), interpolation))
    stops: list[Stop] = []
    for element in gradient.iterchildren(SVG + "stop"):
        own = state.child(reader.style_of(element, state.source))
        offset = max(
            own.attribute(element, "offset", values.fraction, 0.0), stops[-1].offset if stops else 0.0
        )
        value = own.style["stop-color"]
        if value.function == "device-color":
            value = value._replace(function="", arguments=())  # SVG Print §5.2.4
        color = fill_and_stroke.solid(reader, value, own, own.style["stop-opacity"])
        stops.append(
            Stop(offset, color if interpolation in ("Lab", "LCHab") else Color(color.rgb, color.alpha))
        )
    return stops


def _linear_luminance(stops: list[Stop]) -> list[Stop]:
    """Gray stops, close enough to follow the curve from sRGB to linear light."""
    dense = stops[:1]
    for start, end in pairwise(stops):
        ends = [(stop.offset, *stop.color.rgb, stop.color.alpha) for stop in (start, end)]
        for step in range(1, _STEPS_OF_CURVE + 1):
            share = step / _STEPS_OF_CURVE
            offset, red, green, blue, alpha = (a + (b - a) * share for a, b in zip(*ends, strict=True))
            dense.append(Stop(min(offset, end.offset), Color((red, green, blue), alpha)))
    return [Stop(offset, fill_and_stroke.luminance(color, linear=True)) for offset, color in dense]


def _pattern(reader: Reader, templates: Templates, box: Rect | None, opacity: float) -> Paint | None:
    viewport, is_relative = templates.state.viewport, templates.get("patternUnits") != "userSpaceOnUse"
    if is_relative:
        templates.state.viewport = (1.0, 1.0)
    cell = Rect.sized(*(templates.length(name) for name in ("x", "y", "width", "height")))
    templates.state.viewport = viewport
    if is_relative and values.has_area(cell):
        cell = cell.transformed(values.from_unit_square(_area(box)))
    view = templates.state.attribute(templates.having("viewBox"), "viewBox", values.view_box, None)
    transform = Matrix.translation(cell.x0, cell.y0).then(_transform(templates, "patternTransform"))
    if not values.has_area(cell) or not values.has_area(view or cell) or not transform.inverse():
        return None
    cell = Rect(0.0, 0.0, cell.width, cell.height)
    holder, state = templates.with_children("*")
    state.move(transform)
    inside = IDENTITY
    if view:
        inside = viewports.enter_viewport(templates.having("preserveAspectRatio"), state, cell, view)
    elif templates.get("patternContentUnits") == "objectBoundingBox":
        inside = Matrix.scaling(_area(box).width, _area(box).height)
        state.move(inside)
    nodes: list[Node] = reader.reuse(holder, state, lambda: reader.children(holder, state))
    if not (nodes := viewports.place_in_viewport(nodes, inside, None)):
        return None
    return Tile(nodes, cell, transform, (cell.width, cell.height), opacity=opacity)
