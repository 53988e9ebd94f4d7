"""The upright lines of a table, which part its cells however close their texts stand."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from fixedpage.geometry import Matrix
from fixedpage.limits import MAX_RULINGS_PER_PAGE
from fixedpage.model import Path
from fixedpage.textlayout.segments import GUTTER_EMS, Segment

_MAX_THICKNESS_POINTS, _MIN_LENGTH_POINTS = 2.5, 4.0
_MAX_LEAN_POINTS = 0.1
_BANDS_PER_PAGE = 64
_RULINGS_TRIED = 8
_MIN_GAP_EMS = 0.36
"""A line that goes through an ordinary space belongs to something behind the text."""
_PADDING_EMS = 0.6 * GUTTER_EMS
"""The ems that a cell is taken to keep clear of its rules, so that a gutter runs along each."""

Ruling = tuple[float, float, float]
"""Its x, top and bottom."""


class Rulings:
    """A page's upright lines, indexed by horizontal bands of the page, each from left to right."""

    def __init__(self, paths: Iterable[tuple[Path, Matrix]], height: float) -> None:
        self._band = height / _BANDS_PER_PAGE or 1.0
        self._bands: dict[int, list[Ruling]] = defaultdict(list)
        found = (rule for path, matrix in paths for rule in _rules(path, matrix))
        for rule in sorted(islice(found, MAX_RULINGS_PER_PAGE)):
            top, bottom = max(rule[1], 0.0), min(rule[2], height)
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


def _rules(path: Path, matrix: Matrix) -> Iterator[Ruling]:
    """The upright edges of a stroked figure, or the whole of a thin filled one."""
    a, b, c, d, e, f = matrix
    verbs, coords, at = path.geometry.verbs, path.geometry.coords, 0
    if b or c or "C" in verbs:
        return
    for figure in verbs.split("M")[1:]:
        end = at + 2 + 2 * figure.count("L")
        xs, ys = [a * x + e for x in coords[at:end:2]], [d * y + f for y in coords[at + 1 : end : 2]]
        at = end
        if max(xs) - min(xs) < _MAX_THICKNESS_POINTS:
            if max(ys) - min(ys) > _MIN_LENGTH_POINTS:
                yield (max(xs) + min(xs)) / 2, min(ys), max(ys)
        elif path.stroke:
            points = list(zip(xs, ys, strict=True))
            for (x0, y0), (x1, y1) in pairwise(points + points[: figure.count("Z")]):
                if abs(x1 - x0) < _MAX_LEAN_POINTS and abs(y1 - y0) > _MIN_LENGTH_POINTS:
                    yield x0, min(y0, y1), max(y0, y1)
