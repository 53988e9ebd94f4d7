"""The outlines that a canvas draws and clips to."""

from fixedpage.drawing import arguments
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.geometry import Geometry, Rect


def rounded(rect: Rect, radius: object) -> Geometry:
    r = min(arguments.number("radius", radius, 0), rect.width / 2, rect.height / 2)
    return Geometry.rounded_rectangle(rect, r, r)


def polyline(points: object, *, close: bool) -> Geometry:
    corners = [
        arguments.point("A point", each) for each in arguments.items("points", points, "a list of points")
    ]
    if len(corners) < 2:
        raise arguments.refusal("points", "two points or more", corners)
    return Geometry(
        "M" + "L" * (len(corners) - 1) + "Z" * close, [value for each in corners for value in each]
    )


def path(data: object, *, even_odd: bool) -> Geometry:
    parsed = parse_path(arguments.string("data", data))
    if not parsed.complete:
        raise arguments.refusal("data", 'path data as in SVG, such as "M 0 0 L 10 10"', data)
    return Geometry(parsed.geometry.verbs, parsed.geometry.coords, bool(even_odd))
