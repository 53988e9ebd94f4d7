"""Strokes as XPS has them (§18.6): they have a width, and a long miter is clipped rather than bevelled."""

import math
from dataclasses import replace

from fixedpage.color import Color
from fixedpage.formats.xps.write.markup import number
from fixedpage.geometry import Geometry, Pen, Point
from fixedpage.limits import Limits
from fixedpage.lower.polyline import polylines
from fixedpage.lower.stroke import corners, is_clipped, stroke_outline
from fixedpage.model import Path, Stroke

HAIRLINE = 0.24  # points: one dot at 300 dpi


def stroke_attributes(stroke: Stroke) -> str:
    """All but the brush, for a stroke that `native_paths` has given."""
    text = f' StrokeThickness="{number(stroke.width)}"' if stroke.width != 1 else ""
    if stroke.join in ("round", "bevel"):
        text += f' StrokeLineJoin="{stroke.join.title()}"'
    elif stroke.miter_limit != 10:
        text += f' StrokeMiterLimit="{number(max(stroke.miter_limit, 1))}"'
    caps = {"StartLine": stroke.start_cap, "EndLine": stroke.end_cap}
    if stroke.dashes:
        caps["Dash"] = stroke.dash_cap
        text += f' StrokeDashArray="{" ".join(number(length / stroke.width) for length in stroke.dashes)}"'
        # An offset far below zero would ask for a nominal width (§18.6.12).
        if offset := stroke.dash_offset % sum(stroke.dashes):
            text += f' StrokeDashOffset="{number(offset / stroke.width)}"'
    return text + "".join(f' Stroke{end}Cap="{cap.title()}"' for end, cap in caps.items() if cap != "flat")


def native_paths(geometry: Geometry, stroke: Stroke, scale: float, limits: Limits) -> list[Path]:
    """Paths that look like this stroke when drawn by the rules of XPS."""
    if not stroke.width:
        stroke = replace(stroke, width=HAIRLINE / scale)
    if stroke.join == "clipped-miter":
        return [Path(geometry, stroke=stroke)]
    geometry = _without_empty_steps(geometry, stroke)
    if stroke.join != "miter" or len(geometry.verbs) < 3:
        return [Path(geometry, stroke=stroke)]
    found = [corner for line in polylines(geometry, stroke, flatten=False) for corner in corners(line)]
    mitered = [
        (point, before, after)
        for point, _, before, after in found
        if not is_clipped(before, after, stroke.miter_limit)
    ]
    if len(mitered) == len(found):
        return [Path(geometry, stroke=stroke)]
    bevelled = Path(geometry, stroke=replace(stroke, join="bevel"))
    if not mitered:
        return [bevelled]
    if stroke.dashes or not isinstance(stroke.paint, Color) or stroke.paint.alpha < 1:
        return [Path(stroke_outline(geometry, stroke, limits), stroke.paint)]
    # Opaque paint may overlap itself, so the line stays a stroke and its miters are filled in on top.
    pen = Pen()
    for corner in mitered:
        _miter(pen, *corner, stroke.width / 2)
    return [bevelled, Path(pen.geometry(), stroke.paint)]


def _without_empty_steps(geometry: Geometry, stroke: Stroke) -> Geometry:
    """XPS blunts the miter at a step of no length, and makes a dot of a closed point (§18.6.8)."""
    pen, changed = Pen(), False
    figure: list[tuple[str, tuple[float, ...]]] = []
    for verb, args in [*geometry.steps(), ("M", ())]:
        if verb == "M" and figure:
            kept = _figure_without_empty_steps(figure, stroke)
            changed = changed or len(kept) != len(figure) or kept[-1] != figure[-1]
            pen.extend(Geometry("".join(v for v, _ in kept), [value for _, step in kept for value in step]))
            figure = []
        figure.append((verb, tuple(args)))
    return pen.geometry(even_odd=geometry.even_odd) if changed else geometry


def _figure_without_empty_steps(
    figure: list[tuple[str, tuple[float, ...]]], stroke: Stroke
) -> list[tuple[str, tuple[float, ...]]]:
    kept = figure[:1]
    for verb, args in figure[1:]:
        if verb == "Z" or args != kept[-1][1][-2:] * (len(args) // 2):
            kept.append((verb, args))
    if len(figure) == 1 or any(verb in "LC" for verb, _ in kept):
        return kept
    return kept[:1] if stroke.start_cap == stroke.end_cap == "flat" else [kept[0], ("L", kept[0][1])]


def _miter(pen: Pen, point: Point, before: Point, after: Point, radius: float) -> None:
    """The kite between a corner and the tip of its miter. All kites wind one way."""
    (x, y), (ax, ay), (bx, by) = point, before, after
    if ax * by < ay * bx:
        ax, ay, bx, by = -bx, -by, -ax, -ay
    ahead = math.tan(math.acos(max(-1.0, ax * bx + ay * by)) / 2)
    pen.move(x, y)
    for dx, dy in ((ay, -ax), (ay + ax * ahead, ay * ahead - ax), (by, -bx)):
        pen.line(x + dx * radius, y + dy * radius)
    pen.close()
