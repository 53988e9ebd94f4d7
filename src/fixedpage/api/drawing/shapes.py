"""The outlines that a canvas draws and clips to."""

from fixedpage.api.drawing import arguments
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.geometry import Geometry, Pen, Rect


def rounded(rect: Rect, radius: object) -> Geometry:
    r = min(arguments.number("radius", radius, 0), rect.width / 2, rect.height / 2)
    if not r:
        return Geometry.rectangle(rect)
    x0, y0, x1, y1 = rect
    pen = Pen()
    pen.move(x0 + r, y0)
    starts = (x1 - r, y0), (x1, y1 - r), (x0 + r, y1), (x0, y0 + r)
    ends = (x1, y0 + r), (x1 - r, y1), (x0, y1 - r), (x0 + r, y0)
    for start, end in zip(starts, ends, strict=True):
        if start != (pen.x, pen.y):
            pen.line(*start)
        pen.arc(r, r, 0, False, True, *end)
    pen.close()
    return pen.geometry()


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
