"""The upright lines of a table, which part its cells however close their texts stand."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from fixedpage.textlayout.linework import Ruling
from fixedpage.textlayout.segments import GUTTER_EMS, Segment

_MIN_LENGTH_POINTS = 4.0
_BANDS_PER_PAGE = 64
_RULINGS_TRIED = 8
_MIN_GAP_EMS = 0.36
"""A line that goes through an ordinary space belongs to something behind the text."""
_PADDING_EMS = 0.6 * GUTTER_EMS
"""The ems that a cell is taken to keep clear of its rules, so that a gutter runs along each."""


class Rulings:
    """A page's upright lines, indexed by horizontal bands of the page, each from left to right."""

    def __init__(self, vertical: Iterable[Ruling], height: float) -> None:
        self._band = height / _BANDS_PER_PAGE or 1.0
        self._bands: dict[int, list[Ruling]] = defaultdict(list)
        for rule in sorted(rule for rule in vertical if rule.end - rule.start > _MIN_LENGTH_POINTS):
            top, bottom = max(rule.start, 0.0), min(rule.end, height)
            if top < bottom:
                for band in range(int(top / self._band), int(bottom / self._band) + 1):
                    self._bands[band].append(rule)

    def parted(self, segments: list[Segment]) -> list[Segment]:
        """The segments, cut wherever a rule runs between two pieces."""
        if not self._bands:
            return segments
        return [
            cell for segment in segments for cell in ((segment,) if segment.angle else self._cells(segment))
        ]

    def _cells(self, segment: Segment) -> Iterator[Segment]:
        y, pieces, start = (segment.top + segment.bottom) / 2, segment.pieces, 0
        for at, (one, other) in enumerate(pairwise(pieces), 1):
            is_wide = other.left - one.right > _MIN_GAP_EMS * min(one.em, other.em)
            if is_wide and self._between(one.right, other.left, y) is not None:
                yield self._padded(Segment(pieces[start:at]), y)
                start = at
        yield self._padded(Segment(pieces[start:]) if start else segment, y)

    def _padded(self, cell: Segment, y: float) -> Segment:
        padding, middle = _PADDING_EMS * cell.size, (cell.left + cell.right) / 2
        if (x := self._between(cell.left - 2 * padding, cell.left, y)) is not None:
            cell.left, cell.is_ruled = min(max(cell.left, x + padding), middle), True
        if (x := self._between(cell.right, cell.right + 2 * padding, y)) is not None:
            cell.right = max(min(cell.right, x - padding), middle)
        return cell

    def _between(self, left: float, right: float, y: float) -> float | None:
        rules = self._bands.get(int(y / self._band), ())
        start = bisect_left(rules, (left,))
        near = rules[start : start + _RULINGS_TRIED]
        return next((x for x, top, bottom in near if x <= right and top <= y <= bottom), None)
