"""Breaks the text of a textArea element into lines (SVG Tiny 1.2 §10.11)."""

import math
import unicodedata
from collections.abc import Iterator

from fixedpage.formats.svg.read.text.shaping import shape_text
from fixedpage.formats.svg.read.text.spans import Text, truncate

_AUTO_INCREMENT = 1.1  # times the font size
_BREAK_AFTER = " -\N{HYPHEN}\N{EN DASH}\N{EM DASH}\N{ZERO WIDTH SPACE}"
_CLOSING = ("Pe", "Pf", "Po", "Mn", "Mc", "Lm")
_ALIGNMENTS = {"center": 0.5, "end": 1.0}


def break_lines(text: Text) -> None:
    """Give the first character of each line its position, and drop the lines that do not fit."""
    element, state = text.spans[0].element, text.spans[0].state
    x, y = state.length(element, "x"), state.length(element, "y")
    width, height = (
        math.inf if element.get(name, "auto") == "auto" else state.length(element, name)
        for name in ("width", "height")
    )
    if text.is_vertical:
        x, y, width, height = y, -x - (width if width < math.inf else 0.0), height, width
    advances, increments = [0.0] * len(text.characters), []
    for chunk in shape_text(text):
        for run in chunk.runs:
            for index, advance in zip(run.indexes, run.advances, strict=True):
                advances[index] += advance
    for piece in text.pieces:
        own = piece.span.state
        given = own.style["line-increment"]
        increments += [own.resolve(given) if given else own.font_size * _AUTO_INCREMENT] * (
            piece.end - piece.start
        )

    baselines: dict[int, float] = {}
    depth = widest = 0.0
    for start, end in _lines(text, advances, width):
        # A tbreak gives its increment only to a line that is otherwise empty (§10.11.4).
        last = end - 1 if end - 1 in text.breaks and end - 1 > start else end
        increment = max(increments[start:last])
        if width <= 0 or depth + increment > height + 1e-9:
            if text.characters[start:].strip():
                state.source.note("Some text does not fit its textArea, and is not drawn.", element)
            truncate(text, start)
            break
        baselines[start] = depth = depth + increment
        visible = start + len(text.characters[start:end].rstrip(" "))
        text.hanging.update(range(visible, end))
        widest = max(widest, sum(advances[start:visible]))
    text.anchor = _ALIGNMENTS.get(state.style["text-align"], 0.0)
    share = 1 - text.anchor if state.style["direction"] else text.anchor
    top = y + (state.style["display-align"] * (height - depth) if height < math.inf else 0.0)
    for start, baseline in baselines.items():
        text.xs[start], text.ys[start] = x + share * (width if width < math.inf else widest), top + baseline


def _lines(text: Text, advances: list[float], width: float) -> Iterator[tuple[int, int]]:
    """A word that is too long for any line is broken between its characters."""
    characters = text.characters
    start = opening = 0
    used = word = 0.0
    for at, character in enumerate(characters):
        if at > start and _may_break(characters[at - 1], character):
            opening, word = at, 0.0
        while character != " " and advances[at] and at > start and used + advances[at] > width + 1e-9:
            end, used = (opening, word) if opening > start else (at, 0.0)
            yield start, end
            start, word = end, used
        used, word = used + advances[at], word + advances[at]
        if at in text.breaks:
            yield start, at + 1
            start, used, word = at + 1, 0.0, 0.0
    if start < len(characters):
        yield start, len(characters)


def _may_break(before: str, after: str) -> bool:
    if after == " " or before in _BREAK_AFTER:
        return after != " "
    is_wide = any(unicodedata.east_asian_width(character) in "WF" for character in (before, after))
    return (
        is_wide
        and unicodedata.category(after) not in _CLOSING
        and unicodedata.category(before) not in ("Ps", "Pi")
    )
