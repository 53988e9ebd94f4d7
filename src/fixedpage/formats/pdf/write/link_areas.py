"""Finds the links that lie over a glyph run or a figure."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from fixedpage.geometry import IDENTITY, Matrix, Point, Rect
from fixedpage.limits import MAX_LINKS_COMPARED
from fixedpage.model import Glyphs

ROW_HEIGHT = 16  # points
LAST_ROW = 1000
_SLACK = 1  # points
MIDDLE_OF_TEXT = 0.3  # above the baseline, in ems


class LinkAreas:
    """The rectangles of a page's links, in page space. A link is known by its index."""

    def __init__(self, rects: Sequence[Rect]) -> None:
        self.rects = rects
        self.rows: dict[int, list[int]] = {}
        for number, rect in enumerate(rects):
            for row in range(_row(rect.y0), _row(rect.y1) + 1):
                self.rows.setdefault(row, []).append(number)

    def covering(self, box: Rect) -> int | None:
        for number in self._near((box.y0 + box.y1) / 2):
            if self.rects[number].padded(_SLACK).contains(box):
                return number
        return None

    def over(self, run: Glyphs, matrix: Matrix) -> Iterator[tuple[int, Sequence[str]]]:
        """Each link over the run, with the texts of the glyphs under it."""
        y = run.y - MIDDLE_OF_TEXT * run.size
        start = matrix.apply(run.x, y)
        end = matrix.apply(run.x + sum(run.advances) * run.size, y)
        span = Rect(*start, *end).transformed(IDENTITY)
        for number in self._near((start[1] + end[1]) / 2):
            link = self.rects[number]
            if link.intersection(span) and (texts := _texts_under(link, run, start, end, span)):
                yield number, texts

    def _near(self, y: float) -> list[int]:
        """The links that may reach this height, the topmost first."""
        return self.rows.get(_row(y), [])[: -MAX_LINKS_COMPARED - 1 : -1]


def _row(y: float) -> int:
    return int(max(0.0, min(LAST_ROW, y / ROW_HEIGHT)))


def _texts_under(link: Rect, run: Glyphs, start: Point, end: Point, span: Rect) -> Sequence[str]:
    """Those of the glyphs whose middles lie in the rectangle. `span` is the box from `start` to `end`."""
    (x0, y0), (x1, y1) = start, end
    left, top, right, bottom = link
    length = sum(run.advances)
    if not length or link.padded(_SLACK).contains(span):
        return run.texts
    texts = []
    for pen, advance, text in zip(accumulate(run.advances), run.advances, run.texts, strict=True):
        share = (pen - advance / 2) / length
        if left <= x0 + share * (x1 - x0) <= right and top <= y0 + share * (y1 - y0) <= bottom:
            texts.append(text)
    return texts
