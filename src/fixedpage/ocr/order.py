"""An order for lines that suits the programs that extract text as it is drawn."""

import numpy as np

from fixedpage.ocr.boxes import Boxes, Indices, heights, upright, widths
from fixedpage.ocr.engine import is_leftward
from fixedpage.ocr.words import Reading

_NARROWEST_COLUMN = 8  # line heights. What is narrower is a table's, and is read row by row.


def in_order(readings: list[Reading]) -> list[Reading]:
    """Cuts the page again and again at its widest gap, between columns or else between rows."""
    if not readings:
        return []
    angle = max(readings, key=lambda reading: len(reading.text)).line.angle
    boxes = np.vstack([upright(np.array([each.line.box]), angle - each.line.angle) for each in readings])
    if 2 * sum(is_leftward(reading.text) for reading in readings) > len(readings):
        boxes = boxes[:, [2, 1, 0, 3]] * [-1, 1, -1, 1]
    ordered: list[int] = []
    pending = [np.arange(len(readings))]
    while pending:
        group = pending.pop()
        if parts := _cut(boxes[group]):
            pending += [group[part] for part in reversed(parts)]
        else:
            ordered += group[np.argsort(boxes[group, 0], kind="stable")].tolist()
    return [readings[index] for index in ordered]


def _cut(boxes: Boxes) -> list[Indices]:
    if len(boxes) < 2:
        return []
    columns = _halves(boxes[:, 0], boxes[:, 2])
    narrowest = _NARROWEST_COLUMN * np.median(heights(boxes))
    if columns and all(np.median(widths(boxes[column])) > narrowest for column in columns):
        return columns
    # Lines may overlap a little, so only their middles count.
    margins = heights(boxes) / 4
    return _halves(boxes[:, 1] + margins, boxes[:, 3] - margins)


def _halves(starts: Boxes, ends: Boxes) -> list[Indices]:
    """The intervals before and after the widest gap, if there is a gap."""
    order = np.argsort(starts, kind="stable")
    gaps = starts[order][1:] - np.maximum.accumulate(ends[order])[:-1]
    return np.split(order, [gaps.argmax() + 1]) if gaps.max() > 0 else []
