"""Breaks the text of a textArea element into lines (SVG Tiny 1.2 §10.11)."""

import math
from functools import partial

from fixedpage.formats.svg.read.text.line_breaks import is_opportunity, lines
from fixedpage.formats.svg.read.text.shaping import advances_of
from fixedpage.formats.svg.read.text.spans import Text, truncate

_AUTO_INCREMENT = 1.1  # times the font size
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
    advances, increments = advances_of(text), []
    for piece in text.pieces:
        own = piece.span.state
        given = own.style["line-increment"]
        increments += [own.resolve(given) if given else own.font_size * _AUTO_INCREMENT] * (
            piece.end - piece.start
        )

    baselines: dict[int, float] = {}
    depth = widest = 0.0
    for start, end in lines(text, advances, width, partial(is_opportunity, text.characters), lambda at: True):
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
