"""Corrections to what PDFium would draw, for a PDF whose units are its pixels."""

import math
from dataclasses import replace
from itertools import pairwise, product

from fixedpage.geometry import Geometry, Matrix, Pen, Point, Rect
from fixedpage.model import Stroke

_FAINTEST = 0.2
_NARROW = 4  # pixels
_HAIR = 0.01
_MAX_FRAME_SEGMENTS = 24
_MAX_COPIES_PER_CELL, _LITTLE_EXCESS = 8, 0.025


def on_pixels(rect: Rect, to_pixels: Matrix, slack: float = 0.5) -> Rect:
    """PDFium grows rectangles and images to whole pixels. This drops those covered by less than `slack`."""
    is_upright = not (to_pixels.b or to_pixels.c) or not (to_pixels.a or to_pixels.d)
    if not is_upright or not (back := to_pixels.inverse()):
        return rect
    x0, y0, x1, y1 = box = rect.transformed(to_pixels)
    if not (box.width > 1 and box.height > 1 and max(map(abs, box)) < 1e7):
        return rect
    low, high = slack - 1e-3, slack + 1e-3  # an edge in the middle of a pixel always goes the same way
    inner = Rect(math.floor(x0 + low), math.floor(y0 + low), math.ceil(x1 - high), math.ceil(y1 - high))
    return inner.padded(-_HAIR).transformed(back) if inner.width and inner.height else rect


def frame_on_pixels(clip: Geometry, to_pixels: Matrix) -> Geometry:
    """A simple clip whose edges are all upright, as the pixels of which it covers a quarter or more.

    Word shades a table cell through such a frame and then fills the hole, which must leave no seam.
    """
    if len(clip.verbs) > _MAX_FRAME_SEGMENTS or "C" in clip.verbs or not (back := to_pixels.inverse()):
        return clip
    placed = clip.transformed(to_pixels)
    figures: list[list[Point]] = []
    for verb, args in placed.steps():
        if verb == "M":
            figures.append([])
        if args:
            figures[-1].append((args[0], args[1]))
    edges = [edge for points in figures for edge in pairwise(points + points[:1])]
    if any(a[0] != b[0] and a[1] != b[1] for a, b in edges) or not math.hypot(*placed.coords) < 1e7:
        return clip
    pen = Pen()
    columns, rows = (list(pairwise(sorted(set(placed.coords[axis::2])))) for axis in (0, 1))
    for (x0, x1), (y0, y1) in product(columns, rows):
        winding = sum((a[1] <= y0) - (b[1] <= y0) for a, b in edges if a[0] <= x0)
        if winding % 2 if clip.even_odd else winding:
            box = Rect(
                math.floor(x0 + 0.25), math.floor(y0 + 0.25), math.ceil(x1 - 0.25), math.ceil(y1 - 0.25)
            )
            pen.extend(Geometry.rectangle(box))
    frame = pen.geometry()
    if whole := frame.as_rect():  # which PDFium would grow by a pixel for the least rounding error
        frame = Geometry.rectangle(whole.padded(-_HAIR))
    return frame.transformed(back)


def filled_rectangle(rect: Rect, to_pixels: Matrix, *, is_placed: bool) -> Geometry:
    """A large one has crisp edges, so that neighbours leave no seam. A rule keeps its weight instead."""
    box = rect.transformed(to_pixels)
    if min(box.width, box.height) > _NARROW:
        return Geometry.rectangle(on_pixels(rect, to_pixels) if is_placed else rect)
    if min(box.width, box.height) < _FAINTEST:
        return Geometry.rectangle(rect)
    x0, y0, x1, y1 = rect  # a hair out of square it is no rectangle to PDFium, and is anti-aliased
    return Geometry("MLLLZ", (x0, y0, x1, y0, x1 + _HAIR / to_pixels.stretch, y1, x0, y1))


def coverage(stroke: Stroke, to_pixels: Matrix) -> float:
    """PDFium widens a thin line to a whole pixel, so it has to be paler in return (XPS §18.1.4)."""
    a, b, c, d, _, _ = to_pixels
    width = stroke.width * (math.hypot(a, b) + math.hypot(c, d)) / 2
    return min(1.0, max(_FAINTEST, width)) if width else 1.0


def with_visible_dots(geometry: Geometry, stroke: Stroke) -> tuple[Geometry, Stroke]:
    """PDFium loses figures of one point, and gives a dash of no length a tenth of a unit."""
    if 0 in stroke.dashes[::2]:
        dashes = list(stroke.dashes)
        for at in range(0, len(dashes), 2):
            dot = 0.0 if dashes[at] else dashes[at + 1] / 1000
            dashes[at : at + 2] = dashes[at] + dot, dashes[at + 1] - dot
        stroke = replace(stroke, dashes=tuple(dashes))
    if "MZ" in geometry.verbs:
        pen, previous = Pen(), ""
        for verb, args in geometry.steps():
            if previous + verb == "MZ":
                pen.line(pen.x + stroke.width / 200, pen.y)
            else:
                {"M": pen.move, "L": pen.line, "C": pen.cubic, "Z": pen.close}[verb](*args)  # type: ignore[operator]
            previous = verb
        geometry = pen.geometry()
    return geometry, stroke


def copies_to_fit(pixels: float) -> int:
    """The fewest lengths like this that fall only a little short of a whole number of pixels."""
    excess = {
        count: -count * pixels % 1 / (count * pixels or 1.0) for count in range(1, _MAX_COPIES_PER_CELL + 1)
    }
    return min(excess, key=lambda count: max(excess[count], _LITTLE_EXCESS))


def centred(transform: Matrix, to_pixels: Matrix) -> Matrix:
    """A shading's transform. PDFium samples the top left corner of a pixel instead of its centre."""
    back = to_pixels.inverse()
    return transform.then(to_pixels).then(Matrix.translation(-0.5, 0.5)).then(back) if back else transform
