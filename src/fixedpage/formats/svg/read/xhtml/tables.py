"""Tables, with columns as wide as their content needs (CSS 2.1 §17)."""

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.xhtml.box_tree import anonymous_box
from fixedpage.formats.svg.read.xhtml.boxes import Box, Paragraph, Widths, distance
from fixedpage.formats.svg.read.xhtml.fragments import Fragment, Layouter, Placed, framed, joined

PARTS = ("table-row-group", "table-row", "table-cell")

_WIDEST_SPAN = 1000  # HTML §4.9.11
_NOTHING = Fragment(0.0, lambda x, y: [])


class _Cell(NamedTuple):
    box: Box
    rows: range
    columns: range


def wrapped(
    parent: Box, children: Sequence[Box | Paragraph], kinds: Sequence[str], display: str, *, others: bool
) -> list[Box | Paragraph]:
    """With an anonymous box around each series of children of some kinds, or of the `others` (§17.2.1)."""
    result: list[Box | Paragraph] = []
    for matches, series in groupby(children, lambda child: isinstance(child, Box) and child.display in kinds):
        if matches == others:
            result += series
        else:
            result.append(holder := anonymous_box(parent.state, display))
            holder.children = list(series)
    return result


class Table:
    def __init__(self, layouter: Layouter, box: Box) -> None:
        self._layouter = layouter
        self._rows = _rows(box)
        self._cells: list[_Cell] = []
        taken: set[tuple[int, int]] = set()
        for top, row in enumerate(self._rows):
            left = 0
            for cell in _boxes(wrapped(row, row.children, ["table-cell"], "table-cell", others=True)):
                while (top, left) in taken:
                    left += 1
                rows = range(top, min(top + _span(cell, "rowspan"), len(self._rows)))
                columns = range(left, left + _span(cell, "colspan"))
                layouter.reader.spend(len(rows) * len(columns))
                taken.update((y, x) for y in rows for x in columns)
                self._cells.append(_Cell(cell, rows, columns))
        self._spacing = self._margin = distance(box.state, "border-spacing", None) or 0.0
        if box.state.style["border-collapse"] == "collapse":  # Neighbours lie on each other's border.
            self._spacing = -max((max(cell.box.border) for cell in self._cells), default=0.0)
            self._margin = -min(-self._spacing, max(box.border))
        count = max((cell.columns.stop for cell in self._cells), default=0)
        needs = [(cell.columns, layouter.widths(cell.box)) for cell in self._cells]
        self._least = self._tracks(count, [(columns, widths.least) for columns, widths in needs])
        most = self._tracks(count, [(columns, widths.most) for columns, widths in needs])
        self._most = [max(pair) for pair in zip(self._least, most, strict=True)]

    def _tracks(self, count: int, needs: list[tuple[range, float]]) -> list[float]:
        """The least sizes of rows or columns that give each cell what it needs."""
        sizes = [0.0] * count
        for tracks, need in sorted(needs, key=lambda need: len(need[0])):
            lack = max(need - self._length(sizes, tracks), 0.0)
            for track in tracks:
                sizes[track] += lack / len(tracks)
        return sizes

    def _length(self, sizes: list[float], tracks: range) -> float:
        return sum(sizes[tracks.start : tracks.stop]) + self._spacing * (len(tracks) - 1)

    def _total(self, sizes: list[float]) -> float:
        return self._length(sizes, range(len(sizes))) + 2 * self._margin if sizes else 0.0

    def _starts(self, sizes: list[float]) -> list[float]:
        return list(accumulate((size + self._spacing for size in sizes), initial=self._margin))

    def widths(self) -> Widths:
        return Widths(self._total(self._least), self._total(self._most))

    def lay_out(self, width: float, height: float | None) -> Fragment:
        layouter, reader = self._layouter, self._layouter.reader
        if width >= self._total(self._most):
            columns = _grown(self._most, self._most, width - self._total(self._most))
        else:
            wishes = [most - least for least, most in zip(self._least, self._most, strict=True)]
            columns = _grown(self._least, wishes, width - self._total(self._least))
        contents = [
            layouter.content(cell.box, self._length(columns, cell.columns), None) for cell in self._cells
        ]
        needs = [(range(at, at + 1), row.size("height", height) or 0.0) for at, row in enumerate(self._rows)]
        for cell, content in zip(self._cells, contents, strict=True):
            needs.append((cell.rows, layouter.height_of(cell.box, content, None)))
        rows = self._tracks(len(self._rows), needs)
        rows = _grown(rows, rows, (height or 0.0) - self._total(rows))
        xs, ys = self._starts(columns), self._starts(rows)
        parts = []
        for at, row in enumerate(self._rows):
            parts.append(
                Placed(framed(reader, row, _NOTHING, width - 2 * self._margin, rows[at]), xs[0], ys[at])
            )
        for cell, content in zip(self._cells, contents, strict=True):
            size = self._length(columns, cell.columns), self._length(rows, cell.rows)
            parts.append(
                Placed(framed(reader, cell.box, content, *size), xs[cell.columns[0]], ys[cell.rows[0]])
            )
        return joined(parts, self._total(rows))


def _boxes(children: Sequence[Box | Paragraph]) -> list[Box]:
    return [child for child in children if isinstance(child, Box)]


def _rows(table: Box) -> list[Box]:
    rows = []
    for child in _boxes(wrapped(table, table.children, PARTS[:2], "table-row", others=True)):
        rows += [child] if child.display == "table-row" else _rows(child)
    return rows


def _span(cell: Box, name: str) -> int:
    return min(max(int(cell.state.attribute(cell.element, name, values.number, 1.0)), 1), _WIDEST_SPAN)


def _grown(sizes: list[float], weights: list[float], spare: float) -> list[float]:
    if spare <= 0:
        return sizes
    if not any(weights):
        weights = [1.0] * len(sizes)
    total = sum(weights)
    return [size + spare * weight / total for size, weight in zip(sizes, weights, strict=True)]
