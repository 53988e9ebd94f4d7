"""The PathGeometry element, whose figures may be filled and stroked selectively (XPS §11.2)."""

from typing import NamedTuple

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import abbreviated_geometry, values
from fixedpage.formats.xps.read.values import attributes_of
from fixedpage.geometry import Geometry, Matrix, Pen

_FILL_RULES = {"EvenOdd": True, "NonZero": False}
_SWEEPS = {"Clockwise": True, "Counterclockwise": False}
_NUMBERS_PER_STEP = {"PolyLineSegment": 2, "PolyBezierSegment": 6, "PolyQuadraticBezierSegment": 4}


class Run(NamedTuple):
    """Figures to stroke. An end that is cut lies at an unstroked segment, and gets no line cap."""

    geometry: Geometry
    cut_start: bool = False
    cut_end: bool = False


class Shape(NamedTuple):
    """What a Path fills, and what it strokes. `runs` is None where the stroke simply follows `area`."""

    area: Geometry
    runs: list[Run] | None = None


def read_path_geometry(element: Element, transform: Matrix | None) -> Shape:
    attributes = attributes_of(element)
    even_odd = values.choice(attributes, "FillRule", _FILL_RULES, "EvenOdd")
    area = Pen()
    pens: dict[tuple[bool, bool], Pen] = {(False, False): Pen()}
    if "Figures" in attributes:
        figures = abbreviated_geometry.parse(attributes["Figures"])
        area.extend(figures)
        pens[False, False].extend(figures)
    for child in element:
        name = local_name(child)
        if name == "PathFigure":
            whole, runs = _figure(child)
            if values.boolean(attributes_of(child), "IsFilled", "true"):
                area.extend(whole)
            for run in runs:
                pens.setdefault((run.cut_start, run.cut_end), Pen()).extend(run.geometry)
        elif name != "PathGeometry.Transform":
            raise InputError(f"{name} does not belong in a PathGeometry.")

    def finished(pen: Pen) -> Geometry:
        geometry = pen.geometry(even_odd=even_odd)
        return geometry.transformed(transform) if transform else geometry

    if transform and transform.inverse() is None:  # XPS §18.1.3
        return Shape(Geometry("", ()))
    if len(pens) == 1 and pens[False, False].coords == area.coords:
        return Shape(finished(area))
    return Shape(finished(area), [Run(finished(pen), *cuts) for cuts, pen in pens.items() if pen.verbs])


def _figure(element: Element) -> tuple[Geometry, list[Run]]:
    """The whole figure, and its stretches of stroked segments."""
    attributes = attributes_of(element)
    pen = Pen()
    start = values.point(attributes, "StartPoint")
    pen.move(*start)
    stretches: list[tuple[bool, int, int]] = []  # whether stroked, its first verb, its first coordinate
    for segment in element:
        stroked = values.boolean(attributes_of(segment), "IsStroked", "true")
        if not stretches or stretches[-1][0] != stroked:
            stretches.append((stroked, len(pen.verbs), len(pen.coords)))
        _segment(pen, segment)
    closed = values.boolean(attributes, "IsClosed")
    if all(stroked for stroked, _, _ in stretches):
        if closed:
            pen.close()
        return pen.geometry(), [Run(pen.geometry())]
    if closed and (pen.x, pen.y) != start:
        if not stretches[-1][0]:
            stretches.append((True, len(pen.verbs), len(pen.coords)))
        pen.line(*start)

    ends = [*stretches[1:], (False, len(pen.verbs), len(pen.coords))]
    runs = []
    for index, (stroked, first_verb, first_coord) in enumerate(stretches):
        if not stroked:
            continue
        _, end_verb, end_coord = ends[index]
        verbs = "M" + "".join(pen.verbs[first_verb:end_verb])
        geometry = Geometry(verbs, pen.coords[first_coord - 2 : end_coord])
        is_last = index == len(stretches) - 1
        runs.append(Run(geometry, cut_start=closed or index > 0, cut_end=closed or not is_last))
    if closed and stretches[0][0] and stretches[-1][0]:
        # The stroke goes on through the start point.
        first, last = runs.pop(0).geometry, runs.pop().geometry
        runs.append(
            Run(Geometry(last.verbs + first.verbs[1:], [*last.coords, *first.coords[2:]]), True, True)
        )
    return pen.geometry(), runs


def _segment(pen: Pen, element: Element) -> None:
    name, attributes = local_name(element), attributes_of(element)
    if name == "ArcSegment":
        pen.arc(
            *values.point(attributes, "Size"),
            values.number(attributes.get("RotationAngle", "0")),
            values.boolean(attributes, "IsLargeArc"),
            values.choice(attributes, "SweepDirection", _SWEEPS, "Counterclockwise"),
            *values.point(attributes, "Point"),
        )
        return
    if name not in _NUMBERS_PER_STEP:
        raise InputError(f"{name} does not belong in a PathFigure.")
    points, size = values.numbers(values.required(attributes, "Points")), _NUMBERS_PER_STEP[name]
    if len(points) % size:
        raise InputError(f"The Points of a {name} must come in groups of {size // 2}.")
    draw = {2: pen.line, 4: pen.quadratic, 6: pen.cubic}[size]
    for start in range(0, len(points), size):
        draw(*points[start : start + size])  # type: ignore[operator]
