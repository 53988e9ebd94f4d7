"""Gives every glyph its place: positions, anchors, baselines, textLength and text on a path."""

import math
from itertools import accumulate
from typing import NamedTuple

from fixedpage.errors import InputError
from fixedpage.fonts.sfnt import i16
from fixedpage.formats.svg.read import shapes, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.path_data import parse_path
from fixedpage.formats.svg.read.path_measure import PathMeasure
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.font_faces import faces_of
from fixedpage.formats.svg.read.text.shaping import Chunk, shape_text
from fixedpage.formats.svg.read.text.spans import TEXT_PATH, Run, Span, Text
from fixedpage.geometry import IDENTITY, Matrix, Point

# How far each baseline lies above the alphabetic one, as shares of the ascent, the descent and the em.
_BASELINES = {
    **dict.fromkeys(["text-before-edge", "before-edge", "text-top"], (1.0, 0.0, 0.0)),
    **dict.fromkeys(["text-after-edge", "after-edge", "text-bottom", "ideographic"], (0.0, 1.0, 0.0)),
    "hanging": (0.8, 0.0, 0.0),
    "mathematical": (0.5, 0.0, 0.0),
    "central": (0.5, 0.5, 0.0),
    "middle": (0.0, 0.0, 0.26),
}
# Where the table OS/2 gives the offset, its direction, and what to take where a font gives none.
_SCRIPT_OFFSETS = {"sub": (16, -1, 0.2), "super": (24, 1, 0.4)}


def lay_out(reader: Reader, text: Text) -> None:
    chunks = shape_text(text)
    for span in reversed(text.spans):
        if _has_length(span):
            _fit_length(text, span)
    tracks = {
        span: _track(reader, span, text.is_vertical) for span in text.spans if span.element.tag == TEXT_PATH
    }
    pen = resume = (0.0, 0.0)
    for chunk in chunks:
        if not chunk.runs:
            continue
        path = next((span for span in chunk.runs[0].piece.span.lineage() if span in tracks), None)
        pen = _place(text, chunk, pen if path else resume)
        if not path:
            resume = pen
        elif track := tracks[path]:
            _follow(chunk, track)
            resume = track.end or resume
        else:
            for run in chunk.runs:
                run.keep([])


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
        widths = [x - start] * len(run.ids)
        if chunk.is_series:
            widths = [advance - run.tracking for advance in run.advances]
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
    return drop - sum(baseline_shift(outer.state) for outer in span.lineage() if outer.parent)


def baseline_shift(state: State) -> float:
    """Upwards. The font says where subscripts and superscripts go."""
    shift: values.Length | str = state.style["baseline-shift"]
    if isinstance(shift, str):
        font = faces_of(state)[0].font
        field, sign, usual = _SCRIPT_OFFSETS[shift]
        return sign * (abs(i16(font.table("OS/2"), field)) / font.units_per_em or usual) * state.font_size
    return shift.value / 100 * state.font_size if shift.unit == "%" else state.resolve(shift)


def _fit_length(text: Text, span: Span) -> None:
    """SVG 1.1 §10.4. A span inside that has a length of its own keeps it (SVG 2 §11.5)."""
    runs = [run for piece in span.pieces() for run in piece.runs]
    goal = span.state.length(span.element, "textLength", "-1") - sum(text.dxs[span.start + 1 : span.end])
    natural = sum(sum(run.advances) for run in runs)
    free = [run for run in runs if next(filter(_has_length, run.piece.span.lineage())) is span]
    adjustable = sum(sum(run.advances) for run in free)
    if goal < 0 or adjustable < 1e-9:
        return
    if span.element.get("lengthAdjust") == "spacingAndGlyphs":
        factor = max(1 + (goal - natural) / adjustable, 0.0)
        for run in free:
            run.stretch *= factor
            run.advances = [advance * factor for advance in run.advances]
        return
    ends = [(run, at) for run in free for at in run.cluster_ends()]
    if free[-1] is runs[-1]:
        ends.pop()
    for run, at in ends:
        run.advances[at] += (goal - natural) / len(ends)


def _has_length(span: Span) -> bool:
    return bool(span.element.get("textLength"))


class _Track(NamedTuple):
    """The path of a textPath element."""

    path: PathMeasure
    start: float
    is_reversed: bool

    @property
    def end(self) -> Point | None:
        """Where the text after a textPath element goes on (SVG 2 §11.8.3)."""
        place = self.path.at(0.0 if self.is_reversed else self.path.length)
        return place and place[:2]

    def at(self, distance: float) -> tuple[float, float, float] | None:
        """The point at a distance from the start of the text, and the direction there in radians."""
        if not self.is_reversed:
            return self.path.at(self.start + distance)
        place = self.path.at(self.path.length - self.start - distance)
        return place and (place[0], place[1], place[2] + math.pi)


def _track(reader: Reader, span: Span, is_vertical: bool) -> _Track | None:
    element, state, scale = span.element, span.state, 1.0
    turn = Matrix.rotation(-90) if is_vertical else IDENTITY  # as the text is held
    own = parse_path(element.get("path", ""))
    try:
        if own.geometry.verbs:
            path = PathMeasure(own.geometry.transformed(turn))
        else:
            target, found = reader.follow(href(element), state)
            if target.tag not in shapes.OUTLINES:
                raise InputError("A textPath element does not refer to a path.")
            geometry = shapes.outline(reader, target, found).geometry
            matrix = (reader.transform(target, found) or IDENTITY).then(turn)
            key = "track", target, found.viewport, is_vertical
            path = reader.once(key, lambda: PathMeasure(geometry.transformed(matrix)))
            if (claimed := found.attribute(target, "pathLength", values.number, 0.0)) > 0:
                scale = path.length / claimed
    except InputError as error:
        state.source.report(error, element)
        return None
    offset = state.attribute(element, "startOffset", values.length, values.Length(0.0))
    start = offset.value / 100 * path.length if offset.unit == "%" else state.resolve(offset) * scale
    return _Track(path, start, element.get("side") == "right")


def _follow(chunk: Chunk, track: _Track) -> None:
    """Bend a chunk along its path. Glyphs off the path are left out."""
    for run in chunk.runs:
        kept, angles = [], []
        widths = dict.fromkeys(run.indexes, -run.tracking)
        if run is chunk.runs[-1] and run.ids and not chunk.is_series:
            widths[run.indexes[-1]] = 0.0  # which has no letter-spacing
        firsts = dict(zip(reversed(run.indexes), reversed(run.xs), strict=True))
        for index, advance in zip(run.indexes, run.advances, strict=True):
            widths[index] += advance
        for at, index in enumerate(run.indexes):
            half = widths[index] / 2
            middle = firsts[index] + half
            if place := track.at(middle):
                x, y, angle = place
                along, across, cos, sin = run.xs[at] - middle, run.ys[at], math.cos(angle), math.sin(angle)
                run.xs[at], run.ys[at] = x + along * cos - across * sin, y + along * sin + across * cos
                kept.append(at)
                angles.append(math.degrees(angle) + (run.angles[at] if run.angles else 0.0))
        if len(kept) < len(run.ids):
            span = run.piece.span
            span.state.source.note(
                "Some text lies beyond the ends of its path, and is not drawn.", span.element
            )
        run.keep(kept)
        run.angles = angles
