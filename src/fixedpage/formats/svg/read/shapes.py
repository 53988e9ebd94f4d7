"""Paths and the basic shapes (SVG 1.1 §8, §9)."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import fill_and_stroke, markers, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.path_data import PathData, parse_path
from fixedpage.formats.svg.read.path_measure import PathMeasure
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import Geometry, Matrix, Pen, Rect
from fixedpage.model import Group, Node, Path, Stroke

_NOTHING = PathData(Geometry("", ()))
_LISTED = {SVG + name for name in ("path", "polyline", "polygon")}  # in plain numbers, of any count
_MARKED = {*_LISTED, SVG + "line"}
_STEPS_PER_NODE = 8
_DOT_LENGTH = 1e-3  # of the stroke's width: PDF gives a square cap no direction without it


def _sizes(element: Element, state: State, *names: str) -> list[float]:
    sizes = [state.length(element, name) for name in names]
    if min(sizes) < 0:
        raise InputError(f"A {local_name(element)} element has a negative size.")
    return sizes


def _radii(element: Element, state: State) -> tuple[float, float]:
    """One that is missing or negative takes the other's value."""
    rx, ry = state.length(element, "rx", "-1"), state.length(element, "ry", "-1")
    return max(0.0, ry if rx < 0 else rx), max(0.0, rx if ry < 0 else ry)


def _rect(element: Element, state: State) -> PathData:
    width, height = _sizes(element, state, "width", "height")
    if not width or not height:
        return _NOTHING
    rect = Rect.sized(state.length(element, "x"), state.length(element, "y"), width, height)
    return PathData(Geometry.rounded_rectangle(rect, *_radii(element, state)))


def _ellipse(element: Element, state: State) -> PathData:
    rx, ry = _sizes(element, state, "r") * 2 if element.tag == SVG + "circle" else _radii(element, state)
    if not rx or not ry:
        return _NOTHING
    pen = Pen()
    pen.ellipse(state.length(element, "cx"), state.length(element, "cy"), rx, ry)
    return PathData(pen.geometry())


def _line(element: Element, state: State) -> PathData:
    return PathData(Geometry("ML", [state.length(element, name) for name in ("x1", "y1", "x2", "y2")]))


def _polyline(element: Element, state: State) -> PathData:
    coords, complete = values.leading_numbers(element.get("points", ""))
    count, spare = divmod(len(coords), 2)
    verbs = "M" + "L" * (count - 1) + "Z" * (element.tag == SVG + "polygon") if count else ""
    return PathData(Geometry(verbs, coords[: 2 * count]), complete and not spare)


OUTLINES: dict[str, Callable[[Element, State], PathData]] = {
    SVG + "path": lambda element, state: parse_path(element.get("d", "")),
    SVG + "rect": _rect,
    SVG + "circle": _ellipse,
    SVG + "ellipse": _ellipse,
    SVG + "line": _line,
    SVG + "polyline": _polyline,
    SVG + "polygon": _polyline,
}


def outline(reader: Reader, element: Element, state: State) -> PathData:
    parse = OUTLINES[element.tag]
    if element.tag in _LISTED:
        data = reader.once(element, lambda: parse(element, state))
    else:
        data = parse(element, state)
    reader.spend(len(data.geometry.verbs) // _STEPS_PER_NODE)
    if not data.complete:
        state.source.damage(
            f"The data of a {local_name(element)} has an error, and is drawn up to it.", element
        )
    return data


def read_shape(reader: Reader, element: Element, state: State) -> list[Node]:
    data, style = outline(reader, element, state), state.style
    geometry = data.geometry
    if not geometry.verbs:
        return []
    state.measure(geometry)
    if not style["visibility"]:
        return []
    if style["clip-rule" if state.role == "clip" else "fill-rule"]:
        geometry = Geometry(geometry.verbs, geometry.coords, even_odd=True)
    is_line = geometry.verbs == "ML" and state.role != "clip"
    fill = None if is_line else fill_and_stroke.paint(reader, element, state, "fill", geometry.tight_bounds)
    stroke = fill_and_stroke.stroke(
        reader, element, state, geometry.tight_bounds, _dash_scale(reader, element, state, geometry)
    )
    marks = markers.read_markers(reader, element, state, data) if element.tag in _MARKED else []
    is_scaled = style["vector-effect"] == "none"
    if not fill and not stroke:
        return marks
    if stroke and element.tag in _MARKED:
        geometry = _with_plain_dots(geometry, stroke)
        if not geometry.verbs:
            return marks
    if (
        is_scaled
        and style["paint-order"] == ("fill", "stroke", "markers")
        and style["color-interpolation"] == "sRGB"
    ):
        return [Path(geometry, fill, stroke), *marks]
    layers: dict[str, list[Node]] = {
        "fill": [Path(geometry, fill)] if fill else [],
        "stroke": [],
        "markers": marks,
    }
    if stroke:
        layers["stroke"] = (
            [Path(geometry, None, stroke)] if is_scaled else _unscaled(reader, state, geometry, stroke)
        )
    return [node for name in style["paint-order"] for node in layers[name]]


def _with_plain_dots(geometry: Geometry, stroke: Stroke) -> Geometry:
    """Figures without length in the form that every viewer caps as SVG Tiny 1.2 §11.4 demands."""
    figures = list(_figures(geometry))
    if not any(map(_is_dot, figures)):
        return geometry
    pen = Pen()
    for figure in figures:
        if not _is_dot(figure):
            pen.extend(figure)
        elif stroke.start_cap != "flat":
            x, y = figure.coords[:2]
            pen.move(x, y)
            pen.line(x + stroke.width * _DOT_LENGTH if stroke.start_cap == "square" else x, y)
    return pen.geometry(even_odd=geometry.even_odd)


def _figures(geometry: Geometry) -> Iterator[Geometry]:
    end = 0
    for steps in geometry.verbs.split("M")[1:]:
        start, end = end, end + 2 + 2 * steps.count("L") + 6 * steps.count("C")
        yield Geometry("M" + steps, geometry.coords[start:end])


def _is_dot(figure: Geometry) -> bool:
    coords = figure.coords
    return figure.verbs != "M" and coords[2:] == coords[:-2]


def _dash_scale(reader: Reader, element: Element, state: State, geometry: Geometry) -> float:
    claimed = state.style["stroke-dasharray"] and state.attribute(element, "pathLength", values.number, 0.0)
    if not claimed or claimed < 0:
        return 1.0
    key = "length", element if element.tag in _LISTED else tuple(geometry.coords)
    return reader.once(key, lambda: PathMeasure(geometry).length) / float(claimed)


def _unscaled(reader: Reader, state: State, geometry: Geometry, stroke: Stroke) -> list[Node]:
    """A stroke that is drawn in the space of the outermost viewport (SVG Tiny 1.2 §11.5)."""
    reader.placements += 1
    to_viewport = state.to_page.then(Matrix.scaling(1 / state.unit))
    if not (back := to_viewport.inverse()):
        return []
    stroke = replace(stroke, paint=fill_and_stroke.transformed_paint(stroke.paint, to_viewport))
    return [Group([Path(geometry.transformed(to_viewport), None, stroke)], back)]
