"""The directions of the characters of a chunk, by Unicode's rules and the property unicode-bidi."""

from fixedpage.fonts import bidi
from fixedpage.formats.svg.read.text.spans import Piece, Span, Text

# The control characters that a value of unicode-bidi stands for: left to right, right to left, and closing.
_CONTROLS = {
    "embed": ("\u202a", "\u202b", "\u202c"),
    "bidi-override": ("\u202d", "\u202e", "\u202c"),
    "isolate": ("\u2066", "\u2067", "\u2069"),
    "isolate-override": ("\u2066\u202d", "\u2067\u202e", "\u202c\u2069"),
    "plaintext": ("\u2068", "\u2068", "\u2069"),
}


def embedding_levels(text: Text, stretches: list[tuple[Piece, int, int]]) -> list[int]:
    """The embedding level of each character of a chunk."""
    marked, places, length = [], [], 0
    opened: list[Span] = []
    for piece, start, end in stretches:
        lineage = list(piece.span.lineage())[::-1]
        wanted = [span for span in lineage if span.state.style["unicode-bidi"] in _CONTROLS]
        controls = _controls_between(opened, wanted)
        marked += [controls, text.characters[start:end]]
        first = length + len(controls)
        length = first + end - start
        places.append((first, length))
        opened = wanted
    levels = bidi.levels("".join(marked), text.spans[0].state.style["direction"])
    return [level for start, end in places for level in levels[start:end]]


def _controls_between(opened: list[Span], wanted: list[Span]) -> str:
    """The control characters that close the embeddings which end, and open those which begin."""
    controls = ""
    for span in reversed(opened):
        if span not in wanted:
            controls += _CONTROLS[span.state.style["unicode-bidi"]][2]
    for span in wanted:
        if span not in opened:
            style = span.state.style
            controls += _CONTROLS[style["unicode-bidi"]][style["direction"]]
    return controls
