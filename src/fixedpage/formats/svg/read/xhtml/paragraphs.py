"""Lines of text, with the boxes that are set among their characters (CSS 2.1 §9.4.2, §10.8)."""

import math
from itertools import pairwise
from typing import NamedTuple

from fixedpage.fonts.sfnt import i16
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text import drawing, layout
from fixedpage.formats.svg.read.text.font_faces import faces_of, x_height
from fixedpage.formats.svg.read.text.line_breaks import is_opportunity, lines
from fixedpage.formats.svg.read.text.spans import Span
from fixedpage.formats.svg.read.values import Length
from fixedpage.formats.svg.read.xhtml.boxes import Box, Paragraph, Widths, edges
from fixedpage.formats.svg.read.xhtml.fragments import Fragment, Layouter, decoration, framed
from fixedpage.geometry import Rect
from fixedpage.model import Node

_ALIGNMENTS = {"left": 0.0, "center": 0.5, "-webkit-center": 0.5, "middle": 0.5, "right": 1.0}
_TOLERANCE = 0.02  # Browsers measure in 64ths of a pixel, and make boxes that just fit.
_LINE_GAP = 8  # its place in the table hhea


class _Line(NamedTuple):
    start: int
    end: int
    """Before any spaces at its end."""
    x: float
    baseline: float


class _Atom(NamedTuple):
    fragment: Fragment
    ascent: float
    """From the top of its margin box to the baseline of its line."""
    descent: float


def paragraph_widths(layouter: Layouter, paragraph: Paragraph) -> Widths:
    widest = []
    for which, room in enumerate((0.0, math.inf)):
        advances = list(paragraph.advances)
        for at, box in paragraph.atoms.items():
            advances[at] += layouter.widths(box)[which]
        broken = _broken(paragraph, advances, room, ("anywhere",))
        widest.append(max(sum(advances[start:end]) for start, end, _ in broken))
    return Widths(*widest)


def _broken(
    paragraph: Paragraph, advances: list[float], width: float, splitting: tuple[str, ...]
) -> list[tuple[int, int, int]]:
    """For each line its start, its end without spaces, and its end."""
    text = paragraph.text
    styles = [text.spans[0].state.style] * len(text.characters)
    for piece in text.pieces:
        styles[piece.start : piece.end] = [piece.span.state.style] * (piece.end - piece.start)

    def wraps(at: int) -> bool:
        return bool(styles[at]["text-wrap-mode"] != "nowrap")

    def may_break(at: int) -> bool:
        is_beside_atom = (at in paragraph.atoms or at - 1 in paragraph.atoms) and text.characters[at] != " "
        is_anywhere = styles[at]["word-break"] == "break-all" and advances[at] > 0
        return wraps(at - 1) and (is_beside_atom or is_anywhere or is_opportunity(text.characters, at))

    def may_split(at: int) -> bool:
        return wraps(at) and (
            styles[at]["overflow-wrap"] in splitting or styles[at]["word-break"] == "break-word"
        )

    found = lines(text, advances, width + _TOLERANCE, may_break, may_split)
    return [(start, start + len(text.characters[start:end].rstrip(" ")), end) for start, end in found]


def lay_out_paragraph(
    layouter: Layouter, paragraph: Paragraph, width: float, height: float | None
) -> Fragment:
    """`width` and `height` are those of the block that holds it."""
    text, advances = paragraph.text, list(paragraph.advances)
    block = text.spans[0].state
    atoms = {}
    for at, box in paragraph.atoms.items():
        own_width = layouter.width_in(box, width, shrinks=True)
        atoms[at] = _atom(layouter, box, own_width, block, height)
        advances[at] += own_width + box.margin.across
    extents = _extents(paragraph, atoms)
    strut = _extent(text.spans[0])
    placed, depth = [], 0.0
    for start, visible, end in _broken(paragraph, advances, width, ("anywhere", "break-word")):
        text.hanging.update(range(visible, end))
        depth += max(ascent for ascent, _ in [strut, *extents[start:end]])
        spare = width - sum(advances[start:visible])
        is_last = end == len(text.characters) or end - 1 in text.breaks
        if block.style["text-align"] == "justify" and not is_last and spare > 0:
            spare -= _justify(paragraph, advances, range(start, visible), spare)
        # A line that is too long starts at the edge, however it is aligned.
        share = _alignment(block) if spare > 0 else float(block.style["direction"])
        placed.append(_Line(start, visible, spare * share, depth))
        depth += max(descent for _, descent in [strut, *extents[start:end]])

    def paint(x: float, y: float) -> list[Node]:
        nodes: list[Node] = []
        for line in placed:
            for start, left in _stretches(paragraph, advances, line):
                text.xs[start], text.ys[start] = x + left, y + line.baseline
                if atom := atoms.get(start):
                    margin = paragraph.atoms[start].margin
                    nodes += atom.fragment.paint(
                        x + left + margin.left, y + line.baseline - atom.ascent + margin.top
                    )
        text.anchor = float(block.style["direction"])  # so that a position is a left end
        layout.lay_out(layouter.reader, text)
        return [*_backgrounds(layouter, paragraph), *drawing.draw(layouter.reader, text), *nodes]

    return Fragment(depth, paint, placed[-1].baseline)


def _justify(paragraph: Paragraph, advances: list[float], line: range, spare: float) -> float:
    """Widen the spaces of a line. Gives the room that this takes."""
    spaces = [at for at in line if paragraph.text.characters[at] == " "]
    for at in spaces:
        paragraph.text.dxs[at] += spare / len(spaces)
        advances[at] += spare / len(spaces)
    return spare if spaces else 0.0


def _alignment(block: State) -> float:
    """The share of a line's spare room that lies on its left."""
    name, start = block.style["text-align"], float(block.style["direction"])
    return 1 - start if name == "end" else _ALIGNMENTS.get(name, start)


def _stretches(paragraph: Paragraph, advances: list[float], line: _Line) -> list[tuple[int, float]]:
    """The atoms of a line and the stretches of text between them: where each starts, and its left end."""
    cuts = {line.start, line.end}
    for at in range(line.start, line.end):
        if at in paragraph.atoms:
            cuts |= {at, at + 1}
    parts = list(pairwise(sorted(cuts))) or [(line.start, line.start)]
    if paragraph.text.spans[0].state.style["direction"]:
        parts.reverse()
    found, left = [], line.x
    for start, end in parts:
        found.append((start, left))
        left += sum(advances[start:end])
    return found


def _atom(layouter: Layouter, box: Box, width: float, block: State, outer_height: float | None) -> _Atom:
    content = layouter.content(box, width, outer_height)
    fragment = framed(layouter.reader, box, content, width, layouter.height_of(box, content, outer_height))
    height, alignment = fragment.height + box.margin.down, box.state.style["vertical-align"]
    font, size = faces_of(block)[0].font, block.font_size
    if alignment == "middle":
        ascent = (height + x_height(font) * size) / 2
    elif alignment in ("top", "text-top"):
        ascent = font.ascent * size
    elif alignment in ("bottom", "text-bottom"):
        ascent = height + font.descent * size
    elif fragment.baseline is None or box.state.style["overflow"] != "visible":
        ascent = height
    else:
        ascent = box.margin.top + fragment.baseline
    ascent += layout.baseline_shift(box.state)
    return _Atom(fragment, ascent, height - ascent)


def _extents(paragraph: Paragraph, atoms: dict[int, _Atom]) -> list[tuple[float, float]]:
    """How far each character makes its line reach above the baseline, and below."""
    extents = [(-math.inf, -math.inf)] * len(paragraph.text.characters)
    for piece in paragraph.text.pieces:
        ascents, descents = zip(*map(_extent, piece.span.lineage()), strict=True)
        extents[piece.start : piece.end] = [(max(ascents), max(descents))] * (piece.end - piece.start)
    for at, atom in atoms.items():
        extents[at] = atom.ascent, atom.descent
    return extents


def _extent(span: Span) -> tuple[float, float]:
    """The font's ascent and descent, each with half the leading."""
    state = span.state
    font, size = faces_of(state)[0].font, state.font_size
    ascent, descent = font.ascent * size, -font.descent * size
    height = state.style["line-height"]
    if height is None:
        leading = i16(font.table("hhea"), _LINE_GAP) / font.units_per_em * size
    else:
        leading = (state.resolve(height) if isinstance(height, Length) else height * size) - ascent - descent
    shift = sum(layout.baseline_shift(outer.state) for outer in span.lineage() if outer.parent)
    return ascent + leading / 2 + shift, descent + leading / 2 - shift


def _backgrounds(layouter: Layouter, paragraph: Paragraph) -> list[Node]:
    """Those of the inline elements, line by line."""
    nodes: list[Node] = []
    for span in paragraph.text.spans[1:]:
        state, padding = span.state, edges(span.state, "padding")
        font, size = faces_of(state)[0].font, state.font_size
        boxes: dict[float, Rect] = {}
        for run in (run for piece in span.pieces() for run in piece.runs if run.ids):
            x, y = run.xs[0], run.ys[0]
            box = Rect(x, y - font.ascent * size, run.xs[-1] + run.advances[-1], y - font.descent * size)
            boxes[y] = box.union(boxes.get(y))
        for x0, y0, x1, y1 in boxes.values():
            rect = Rect(x0 - padding.left, y0 - padding.top, x1 + padding.right, y1 + padding.bottom)
            nodes += decoration(layouter.reader, state, rect)
    return nodes
