"""Letters drawn as shapes. Under the invisible text of OCR they are no rules, bullets or drawings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from fixedpage.geometry import Rect
from fixedpage.limits import MAX_PASSAGES_COMPARED
from fixedpage.textlayout.artwork import Artwork, Shape
from fixedpage.textlayout.linework import figures_of
from fixedpage.textlayout.pieces import Piece

_SLACK_EMS = 0.25
_SQUARE_POINTS = 32
_MAX_SQUARES = 32
"""Along each side of one word."""
_FIGURES_TRIED = 5


def set_lettering_apart(artwork: Artwork, pieces: Iterable[Piece]) -> None:
    """A shape is lettering if its first figures mostly lie within invisible words."""
    words: dict[tuple[float, float], list[Rect]] = defaultdict(list)
    for piece in pieces if artwork.shapes else ():
        if piece.is_invisible:
            box = piece.box.padded(_SLACK_EMS * piece.size)
            for x in _squares(box.x0, box.x1):
                for y in _squares(box.y0, box.y1):
                    words[x, y].append(box)
    if words:
        shapes, artwork.shapes = artwork.shapes, []
        for shape in shapes:
            (artwork.lettering if _is_lettering(shape, words) else artwork.shapes).append(shape)


def _squares(low: float, high: float) -> Sequence[int]:
    return range(int(low // _SQUARE_POINTS), int(high // _SQUARE_POINTS) + 1)[:_MAX_SQUARES]


def _is_lettering(shape: Shape, words: dict[tuple[float, float], list[Rect]]) -> bool:
    answers = []
    for corners, _ in islice(figures_of(shape), _FIGURES_TRIED):
        box = Rect.around(corners)
        near = words.get((box.x0 // _SQUARE_POINTS, box.y0 // _SQUARE_POINTS), [])
        answers.append(any(word.contains(box) for word in near[:MAX_PASSAGES_COMPARED]))
    return 2 * sum(answers) > len(answers)
