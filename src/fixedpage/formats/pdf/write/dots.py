"""Gives a little length to the parts of a stroke that have none, and show only as their caps."""

from dataclasses import replace

from fixedpage.geometry import Geometry, Pen
from fixedpage.model import Stroke

_DOTS_PER_GAP = 1000
_DOTS_PER_WIDTH = 200


def with_visible_dots(geometry: Geometry, stroke: Stroke) -> tuple[Geometry, Stroke]:
    """PDFium loses figures of one point, and gives a dash of no length a tenth of a unit."""
    if 0 in stroke.dashes[::2]:
        dashes = list(stroke.dashes)
        for at in range(0, len(dashes), 2):
            dot = 0.0 if dashes[at] else dashes[at + 1] / _DOTS_PER_GAP
            dashes[at : at + 2] = dashes[at] + dot, dashes[at + 1] - dot
        stroke = replace(stroke, dashes=tuple(dashes))
    if "MZ" in geometry.verbs:
        pen, previous = Pen(), ""
        for verb, args in geometry.steps():
            if previous + verb == "MZ":
                pen.line(pen.x + stroke.width / _DOTS_PER_WIDTH, pen.y)
            else:
                {"M": pen.move, "L": pen.line, "C": pen.cubic, "Z": pen.close}[verb](*args)  # type: ignore[operator]
            previous = verb
        geometry = pen.geometry()
    return geometry, stroke
