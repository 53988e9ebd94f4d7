"""The stroke attributes of a Path, and the figures that XPS strokes in a way of its own (XPS §18.6)."""

import re
from dataclasses import replace

from fixedpage.color import Color
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import values
from fixedpage.formats.xps.read.path_geometry import Run, Shape
from fixedpage.geometry import Geometry, Pen
from fixedpage.model import Cap, Group, Join, Node, Paint, Path, Stroke

_CAPS: dict[str, Cap] = {"Flat": "flat", "Square": "square", "Round": "round", "Triangle": "triangle"}
_JOINS: dict[str, Join] = {"Miter": "clipped-miter", "Bevel": "bevel", "Round": "round"}
_SPECKS_PER_WIDTH = 200  # A point becomes a line so much shorter than it is wide.
_FIGURE = re.compile("M[^M]*")


def read_stroke(attributes: values.Attributes, paint: Paint) -> Stroke | None:
    """The stroke of a Path, or None if it leaves no mark."""
    width = values.number(attributes.get("StrokeThickness", "1"))
    if width < 0:
        raise InputError("StrokeThickness is negative.")
    if width == 0:
        return Stroke(paint, 0.0) if _is_nominal(attributes) else None
    stroke = Stroke(
        paint,
        width,
        start_cap=values.choice(attributes, "StrokeStartLineCap", _CAPS, "Flat"),
        end_cap=values.choice(attributes, "StrokeEndLineCap", _CAPS, "Flat"),
        dash_cap=values.choice(attributes, "StrokeDashCap", _CAPS, "Flat"),
        join=values.choice(attributes, "StrokeLineJoin", _JOINS, "Miter"),
        miter_limit=max(1.0, values.number(attributes.get("StrokeMiterLimit", "10"))),
    )
    if "StrokeDashArray" in attributes:
        lengths = tuple(abs(length) * width for length in values.numbers(attributes["StrokeDashArray"]))
        lengths *= 1 + len(lengths) % 2
        if any(lengths[1::2]):  # without gaps the line is solid
            stroke.dashes = lengths
            stroke.dash_offset = values.number(attributes.get("StrokeDashOffset", "0")) * width
            if not any(lengths[::2]) and stroke.start_cap == stroke.end_cap == stroke.dash_cap == "flat":
                return None  # XPS §18.6.4.1
    return stroke


def _is_nominal(attributes: values.Attributes) -> bool:
    """The convention for a line that is never thinner than the device can show (XPS §18.6.12)."""
    lengths = values.numbers(attributes.get("StrokeDashArray", ""))
    return bool(lengths) and values.number(attributes.get("StrokeDashOffset", "0")) < -sum(lengths)


def stroked(shape: Shape, fill: Paint | None, stroke: Stroke) -> Node:
    """One path, or several where the stroke does not simply follow the filled shape."""
    paths = []
    runs = [Run(shape.area)] if shape.runs is None else shape.runs
    for run in runs:
        style = stroke
        if run.cut_start or run.cut_end:  # XPS §18.6.10
            cut_cap: Cap = stroke.dash_cap if stroke.dashes else "flat"
            start = cut_cap if run.cut_start else stroke.start_cap
            end = cut_cap if run.cut_end else stroke.end_cap
            style = replace(stroke, start_cap=start, end_cap=end)
        paths += _with_degenerate_figures(run.geometry, style)
    if len(paths) == 1 and paths[0].geometry is shape.area:
        return Path(shape.area, fill, stroke)
    parts: list[Node] = [*paths]
    if len(paths) > 1 and isinstance(stroke.paint, Color) and stroke.paint.alpha < 1:
        # The parts are one stroke, whose alpha must not add up where they overlap (XPS §18.5).
        opaque = stroke.paint.with_alpha(1.0)
        parts = [Path(path.geometry, stroke=replace(path.stroke or stroke, paint=opaque)) for path in paths]
        parts = [Group(parts, opacity=stroke.paint.alpha)]
    return Group([Path(shape.area, fill), *parts] if fill else parts)


def _with_degenerate_figures(geometry: Geometry, stroke: Stroke) -> list[Path]:
    """A figure of no length is its caps along the x axis if open, and a dot if closed (XPS §18.6.8)."""
    figures = []
    at = 0
    for verbs in _FIGURE.findall(geometry.verbs):
        count = 2 * (len(verbs) - verbs.count("Z")) + 4 * verbs.count("C")
        coords = geometry.coords[at : at + count]
        at += count
        is_point = len(verbs) > 1 and coords[2:] == coords[:-2]
        figures.append((verbs, coords, is_point))
    if not any(is_point for _, _, is_point in figures):
        return [Path(geometry, stroke=stroke)]
    lines, dots = Pen(), Pen()
    for verbs, coords, is_point in figures:
        if not is_point:
            lines.extend(Geometry(verbs, coords))
        elif verbs.endswith("Z") or stroke.start_cap != "flat" or stroke.end_cap != "flat":
            pen = dots if verbs.endswith("Z") else lines
            pen.move(coords[0], coords[1])
            pen.line(coords[0] + stroke.width / _SPECKS_PER_WIDTH, coords[1])
    round_dot = Stroke(stroke.paint, stroke.width, "round", "round", "round")
    return [
        Path(pen.geometry(), stroke=style) for pen, style in ((lines, stroke), (dots, round_dot)) if pen.verbs
    ]
