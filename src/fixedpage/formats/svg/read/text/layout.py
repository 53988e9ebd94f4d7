"""Gives every glyph its place: positions, anchors, baselines, textLength and text on a path."""

import math
from itertools import accumulate

from fixedpage.errors import InputError
from fixedpage.formats.svg.read import shapes, values
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.formats.svg.read.path_measure import PathMeasure
from fixedpage.formats.svg.read.reader import Reader
from fixedpage.formats.svg.read.text.shaping import Chunk, shape_text
from fixedpage.formats.svg.read.text.spans import TEXT_PATH, Run, Span, Text
from fixedpage.geometry import Point

# How far each baseline lies above the alphabetic one, as shares of the ascent, the descent and the em.
_BASELINES = {
    **dict.fromkeys(["text-before-edge", "before-edge", "text-top"], (1.0, 0.0, 0.0)),
    **dict.fromkeys(["text-after-edge", "after-edge", "text-bottom", "ideographic"], (0.0, 1.0, 0.0)),
    "hanging": (0.8, 0.0, 0.0),
    "mathematical": (0.5, 0.0, 0.0),
    "central": (0.5, 0.5, 0.0),
    "middle": (0.0, 0.0, 0.26),
}


def lay_out(reader: Reader, text: Text) -> None:
    chunks = shape_text(text)
    for span in reversed(text.spans):
        if span.element.get("textLength"):
            _fit_length(text, span)
    tracks = {span: _track(reader, span) for span in text.spans if span.element.tag == TEXT_PATH}
    pen = resume = (0.0, 0.0)
    for chunk in chunks:
        if not chunk.runs:
            continue
        path = next((span for span in chunk.runs[0].piece.span.lineage() if span in tracks), None)
        pen = _place(text, chunk, pen if path else resume)
        if not path:
            resume = pen
        elif end := _follow(chunk, tracks[path]):
            resume = end


def _place(text: Text, chunk: Chunk, pen: Point) -> Point:
    """Set the glyphs of a chunk along a straight line, and give the pen's place after them."""
    style = min(chunk.runs, key=lambda run: run.indexes[0]).piece.span.state.style
    anchor = style["text-anchor"] if text.anchor is None else text.anchor
    anchor = 1 - anchor if style["direction"] else anchor
    x, y = pen
    if not chunk.is_series:
        x, y = _given(text.xs[chunk.start], x), _given(text.ys[chunk.start], y)
    start = x + text.dxs[chunk.start]
    for run in chunk.runs:
        x, y = (_place_series if chunk.is_series else _place_run)(text, run, x, y)
        if any(text.angles[min(run.indexes) : max(run.indexes) + 1]):
            run.angles = [text.angles[index] for index in run.indexes]
        if drop := _baseline_drop(text, run):
            run.ys = [each + drop for each in run.ys]
    if not anchor:
        return x, y
    for run in chunk.runs:
        widths = run.advances if chunk.is_series else [x - start] * len(run.ids)
        run.xs = [each - anchor * width for each, width in zip(run.xs, widths, strict=True)]
    return x - widths[-1] * anchor, y


def _given(position: float | None, default: float) -> float:
    return default if position is None else position


def _place_series(text: Text, run: Run, x: float, y: float) -> Point:
    start, end = run.indexes[0], run.indexes[-1] + 1
    given = (text.xs[start:end], text.ys[start:end], text.dxs[start:end], text.dys[start:end])
    for new_x, new_y, dx, dy, advance in zip(*given, run.advances, strict=True):
        x = (x if new_x is None else new_x) + dx
        y = (y if new_y is None else new_y) + dy
        run.xs.append(x)
        run.ys.append(y)
        x += advance
    return x, y


def _place_run(text: Text, run: Run, x: float, y: float) -> Point:
    start, end = min(run.indexes), max(run.indexes) + 1
    if not any(text.dxs[start:end]) and not any(text.dys[start:end]):
        *run.xs, x = accumulate(run.advances, initial=x)
        run.ys = [y] * len(run.ids)
        return x, y
    previous = None
    for index, advance in zip(run.indexes, run.advances, strict=True):
        if index != previous:
            x, y, previous = x + text.dxs[index], y + text.dys[index], index
        run.xs.append(x)
        run.ys.append(y)
        x += advance
    return x, y


def _baseline_drop(text: Text, run: Run) -> float:
    """How far below the line of the pen the glyphs' own baseline lies."""
    span, font = run.piece.span, run.face.font
    name = span.state.style["alignment-baseline"]
    if name in ("auto", "baseline"):
        name = span.state.style["dominant-baseline"]
    ascent, descent, em = _BASELINES.get(
        "central" if text.is_vertical and name == "auto" else name, (0, 0, 0)
    )
    drop = 0.0 if run.upright else (ascent * font.ascent + descent * font.descent + em) * span.state.font_size
    for outer in span.lineage():
        if outer.parent and (shift := outer.state.style["baseline-shift"]).value:
            drop -= (
                shift.value / 100 * outer.state.font_size if shift.unit == "%" else outer.state.resolve(shift)
            )
    return drop


def _fit_length(text: Text, span: Span) -> None:
    """SVG 1.1 §10.4."""
    runs = [run for piece in span.pieces() for run in piece.runs]
    goal = span.state.length(span.element, "textLength", "-1") - sum(text.dxs[span.start + 1 : span.end])
    natural = sum(sum(run.advances) for run in runs)
    if goal < 0 or natural < 1e-9:
        return
    if span.element.get("lengthAdjust") == "spacingAndGlyphs":
        for run in runs:
            run.stretch *= goal / natural
            run.advances = [advance * goal / natural for advance in run.advances]
        return
    ends = [(run, at) for run in runs for at in run.cluster_ends()][:-1]
    for run, at in ends:
        run.advances[at] += (goal - natural) / len(ends)


def _track(reader: Reader, span: Span) -> tuple[PathMeasure, float] | None:
    """The path of a textPath element, and where on it the text starts."""
    element, state, scale = span.element, span.state, 1.0
    try:
        if data := element.get("path"):
            track = PathMeasure(parse_path(data).geometry)
        else:
            target, found = reader.follow(href(element), state)
            if target.tag not in shapes.OUTLINES:
                raise InputError("A textPath element does not refer to a path.")
            geometry, matrix = shapes.outline(reader, target, found).geometry, reader.transform(target, found)
            track = reader.once(
                ("track", target, found.viewport),
                lambda: PathMeasure(geometry.transformed(matrix) if matrix else geometry),
            )
            if (claimed := found.attribute(target, "pathLength", values.number, 0.0)) > 0:
                scale = track.length / claimed
    except InputError as error:
        state.source.report(error, element)
        return None
    offset = state.attribute(element, "startOffset", values.length, values.Length(0.0))
    return track, offset.value / 100 * track.length if offset.unit == "%" else state.resolve(offset) * scale


def _follow(chunk: Chunk, found: tuple[PathMeasure, float] | None) -> Point | None:
    """Bend a chunk along its path, and give the pen's place after it. Glyphs off the path are left out."""
    pen = None
    for run in chunk.runs:
        kept, angles = [], []
        middles = dict.fromkeys(run.indexes, 0.0)
        firsts = dict(zip(reversed(run.indexes), reversed(run.xs), strict=True))
        for index, advance in zip(run.indexes, run.advances, strict=True):
            middles[index] += advance / 2
        for at, index in enumerate(run.indexes):
            middle = firsts[index] + middles[index]
            if place := found and found[0].at(found[1] + middle):
                x, y, angle = place
                along, across, cos, sin = run.xs[at] - middle, run.ys[at], math.cos(angle), math.sin(angle)
                run.xs[at], run.ys[at] = x + along * cos - across * sin, y + along * sin + across * cos
                pen = x + middles[index] * cos, y + middles[index] * sin
                kept.append(at)
                angles.append(math.degrees(angle) + (run.angles[at] if run.angles else 0.0))
        run.keep(kept)
        run.angles = angles
    return pen
