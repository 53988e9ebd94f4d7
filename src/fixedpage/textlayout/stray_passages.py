"""Placing passages that the reading order leaves out, such as running heads, among the others."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict

from fixedpage.geometry import Rect
from fixedpage.limits import MAX_PASSAGES_COMPARED
from fixedpage.textlayout.blocks import Passage

_SIDEWAYS_DISTANCE_WEIGHT = 3
"""Being in another column counts for so many times more than being higher up."""
_AT_THE_START = -1


def interleaved(main: list[Passage], strays: list[Passage]) -> list[Passage]:
    """Each stray passage goes after the nearest one above it."""
    if not strays:
        return main
    boxes = sorted(((passage.box, at) for at, passage in enumerate(main) if passage.lines), key=_top)
    if not boxes:
        return main + strays
    bottom = max(box.y1 for box, _ in boxes)
    after: dict[int, list[Passage]] = defaultdict(list)
    for stray in strays:
        after[len(main) - 1 if stray.box.y0 >= bottom else _predecessor(stray, boxes)].append(stray)
    passages = after[_AT_THE_START]
    for at, passage in enumerate(main):
        passages += [passage, *after.get(at, ())]
    return passages


def _top(entry: tuple[Rect, int]) -> float:
    return entry[0].y0


def _predecessor(stray: Passage, boxes: list[tuple[Rect, int]]) -> int:
    own = stray.box
    slack = stray.lines[0].words[0].size / 2 if stray.lines else 0.0
    count = bisect_right(boxes, own.y0 + slack, key=_top)
    if not count:
        return _AT_THE_START
    above = boxes[max(count - MAX_PASSAGES_COMPARED, 0) : count]
    box, at = min(above, key=lambda entry: _distance(entry[0], own))
    is_left_on_same_line = box.y0 > own.y0 - own.height / 2 and own.x1 <= box.x0
    return at - 1 if is_left_on_same_line else at


def _distance(one: Rect, other: Rect) -> float:
    across = max(one.x0 - other.x1, other.x0 - one.x1, 0.0)
    return _SIDEWAYS_DISTANCE_WEIGHT * across + max(one.y0 - other.y1, other.y0 - one.y1, 0.0)
