"""The rules that may part cells: lines joined end to end, and the edges of shading."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from fixedpage import budget
from fixedpage.color import Color
from fixedpage.geometry import Rect
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_RULE_CROSSINGS, MAX_SHADES_COMPARED
from fixedpage.textlayout.linework import Linework, Ruling, Shade

TOUCH_POINTS = 3.0
"""Lines that come so near to each other meet."""
_COLLINEAR_POINTS = 1.2
_MIN_LENGTH_POINTS = 5.0
_SEAM_POINTS = 0.4
"""Shades of one colour with no more between them are one."""
_WHITE_LEVEL = 0.99

_at = attrgetter("at")


class Rules:
    """Parallel rules, in order."""

    def __init__(self, rulings: Iterable[Ruling]) -> None:
        self._rulings = sorted(rulings)

    def __len__(self) -> int:
        return len(self._rulings)

    def __iter__(self) -> Iterator[Ruling]:
        return iter(self._rulings)

    def between(self, low: float, high: float) -> list[Ruling]:
        rulings = self._rulings
        return rulings[bisect_left(rulings, low, key=_at) : bisect_right(rulings, high, key=_at)]

    def longest(self, low: float, high: float, start: float, end: float) -> float:
        """Like `cover`, for the one rule that covers the most."""
        lengths = (min(ruling.end, end) - max(ruling.start, start) for ruling in self.between(low, high))
        return max(lengths, default=0.0) / (end - start) if end > start else 0.0

    def cover(self, low: float, high: float, start: float, end: float) -> float:
        """The share of the way from `start` to `end` that has a rule between `low` and `high`."""
        return _cover(self, low, high, start, end)


@kernel
def _cover(rules: Rules, low: float, high: float, start: float, end: float) -> float:
    covered, reached = 0.0, start
    for ruling in sorted(rules.between(low, high), key=attrgetter("start")):
        stop = min(ruling.end, end)
        if stop > reached and ruling.start < end:
            covered += stop - max(ruling.start, reached)
            reached = stop
    return covered / (end - start) if end > start else 0.0


class Lattice(NamedTuple):
    """Horizontal and vertical rules that belong together."""

    horizontal: Rules
    vertical: Rules

    @property
    def box(self) -> Rect:
        xs = [x for _, *ends in self.horizontal for x in ends] + [x for x, _, _ in self.vertical]
        ys = [y for _, *ends in self.vertical for y in ends] + [y for y, _, _ in self.horizontal]
        return Rect(min(xs), min(ys), max(xs), max(ys))


def all_rules(linework: Linework, typed: Iterable[Ruling]) -> Lattice:
    """`typed` has the horizontal rules that are made of characters."""
    horizontal, vertical = [*linework.horizontal, *typed], list(linework.vertical)
    for boxes in _areas(linework.shades):
        horizontal += _outline((box.y0, box.y1, box.x0, box.x1) for box in boxes)
        vertical += _outline((box.x0, box.x1, box.y0, box.y1) for box in boxes)
    return Lattice(Rules(_joined(horizontal)), Rules(_joined(vertical)))


def connected(rules: Lattice) -> list[Lattice]:
    """The sets of rules that cross or meet, the smallest first."""
    if len(rules.horizontal) * len(rules.vertical) > MAX_RULE_CROSSINGS:
        return []
    sets: dict[Ruling, tuple[list[Ruling], list[Ruling]]] = {}
    """By vertical rule, the horizontal and vertical rules of its set."""
    for across in rules.horizontal:
        own: tuple[list[Ruling], list[Ruling]] = [across], []
        for down in rules.vertical.between(across.start - TOUCH_POINTS, across.end + TOUCH_POINTS):
            if not down.start - TOUCH_POINTS <= across.at <= down.end + TOUCH_POINTS:
                continue
            other = sets.setdefault(down, ([], [down]))
            if other is not own:
                own, other = (own, other) if len(own[1]) > len(other[1]) else (other, own)
                own[0].extend(other[0])
                own[1].extend(other[1])
                sets.update(dict.fromkeys(other[1], own))
    distinct = {id(each): each for each in sets.values()}.values()
    lattices = [Lattice(Rules(horizontal), Rules(vertical)) for horizontal, vertical in distinct]
    return sorted(lattices, key=lambda lattice: lattice.box.width * lattice.box.height)


def _joined(rulings: Iterable[Ruling]) -> Iterator[Ruling]:
    """Cell borders, dashes and dots along one line become one rule."""
    lines: list[list[Ruling]] = []
    for ruling in sorted(rulings):
        if not lines or ruling.at - lines[-1][0].at > _COLLINEAR_POINTS:
            lines.append([])
        lines[-1].append(ruling)
    for line in lines:
        joined: list[Ruling] = []
        for ruling in sorted(line, key=attrgetter("start")):
            if not joined or ruling.start - joined[-1].end > TOUCH_POINTS:
                joined.append(ruling)
            elif ruling.end > joined[-1].end:
                joined[-1] = Ruling(joined[-1].at, joined[-1].start, ruling.end)
        yield from (ruling for ruling in joined if ruling.end - ruling.start >= _MIN_LENGTH_POINTS)


def _areas(shades: Iterable[Shade]) -> Iterator[list[Rect]]:
    """The rectangles of each colour but white. Word shades each line again inside a shaded cell."""
    by_color: dict[object, list[Rect]] = defaultdict(list)
    for box, paint in shades:
        if not isinstance(paint, Color):
            by_color[None].append(box)
        elif min(paint.rgb) < _WHITE_LEVEL:
            by_color[paint.rgb].append(box)
    for boxes in by_color.values():
        outer: list[Rect] = []
        for box in boxes:
            inner = box.padded(-_SEAM_POINTS)
            if not any(other.contains(inner) for other in outer[-MAX_SHADES_COMPARED:]):
                outer.append(box)
        yield outer


def _outline(boxes: Iterable[tuple[float, float, float, float]]) -> Iterator[Ruling]:
    """The edges along one axis of rectangles of one colour, but for those where two of them abut."""
    near, far = [], []
    for low, high, start, end in boxes:
        near.append(Ruling(low, start, end))
        far.append(Ruling(high, start, end))
    for edges, opposite in ((near, Rules(_joined(far))), (far, Rules(_joined(near)))):
        for edge in edges:
            budget.spend()
            if opposite.cover(edge.at - _SEAM_POINTS, edge.at + _SEAM_POINTS, edge.start, edge.end) < 1 / 2:
                yield edge
