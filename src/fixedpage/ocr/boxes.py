"""Many rectangles at once, as the rows x0, y0, x1, y1 of an array."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fixedpage.geometry import Matrix, Rect
from fixedpage.limits import MAX_OCR_NEIGHBOURS

Boxes: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

_ROWS_AT_ONCE = 128


def widths(boxes: Boxes) -> Numbers:
    return boxes[:, 2] - boxes[:, 0]


def heights(boxes: Boxes) -> Numbers:
    return boxes[:, 3] - boxes[:, 1]


def centers(boxes: Boxes) -> Numbers:
    """A row of x and y for each box."""
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def around(boxes: Boxes) -> Rect:
    return Rect(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())


def around_each(boxes: Boxes, labels: Indices) -> Boxes:
    """For each label from 0, the box around all that have it."""
    found = np.tile([math.inf, math.inf, -math.inf, -math.inf], (labels.max(initial=-1) + 1, 1))
    for side, outermost in enumerate((np.minimum, np.minimum, np.maximum, np.maximum)):
        outermost.at(found[:, side], labels, boxes[:, side])
    return found


def upright(boxes: Boxes, angle: float) -> Boxes:
    """The boxes as seen by a reader of text that runs at this angle.

    What fills a box is taken for an ellipse. That is exact at quarter turns, and near enough between them.
    """
    cos, sin, *_ = Matrix.rotation(angle)
    middle = centers(boxes) @ np.array([[cos, -sin], [sin, cos]])
    across, down = widths(boxes) / 2, heights(boxes) / 2
    reach = np.column_stack([np.hypot(across * cos, down * sin), np.hypot(across * sin, down * cos)])
    return np.hstack([middle - reach, middle + reach])


def overlapping(boxes: Boxes, others: Boxes) -> tuple[Indices, Indices]:
    """The pairs of a box and one of the others that touch. A box in a crowd is in no pair."""
    firsts, seconds = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
    downwards = np.argsort(boxes[:, 1], kind="stable")
    for start in range(0, len(boxes), _ROWS_AT_ONCE):
        rows = downwards[start : start + _ROWS_AT_ONCE]
        x0, y0, x1, y1 = boxes[rows].T[:, :, None]
        level = np.flatnonzero((others[:, 3] >= y0.min()) & (others[:, 1] <= y1.max()))
        left, top, right, bottom = others[level].T
        touches = (x0 <= right) & (left <= x1) & (y0 <= bottom) & (top <= y1)
        touches[touches.sum(axis=1) > MAX_OCR_NEIGHBOURS] = False
        row, column = np.nonzero(touches)
        firsts.append(rows[row])
        seconds.append(level[column])
    return np.concatenate(firsts), np.concatenate(seconds)


def nested(boxes: Boxes) -> tuple[Indices, Indices]:
    """The pairs of a box and another that holds it."""
    inner, outer = overlapping(boxes, boxes)
    margins = (boxes[inner] - boxes[outer]) * [1, 1, -1, -1]
    is_inside = (margins >= 0).all(axis=1) & (inner != outer)
    return inner[is_inside], outer[is_inside]


def cheapest(owners: Indices, costs: Numbers) -> Indices:
    """For each owner, the position of the least of its costs."""
    order = np.lexsort((costs, owners))
    return order[np.unique(owners[order], return_index=True)[1]]


def connected(count: int, firsts: Indices, seconds: Indices) -> Indices:
    """A label from 0 for each of `count` things, the same for those that a chain of pairs joins."""
    roots = np.arange(count)
    while len(firsts):
        firsts, seconds = roots[firsts], roots[seconds]
        are_apart = firsts != seconds
        firsts, seconds = firsts[are_apart], seconds[are_apart]
        np.minimum.at(roots, np.maximum(firsts, seconds), np.minimum(firsts, seconds))
        while not np.array_equal(above := roots[roots], roots):
            roots = above
    return np.unique(roots, return_inverse=True)[1]


def members(labels: Indices) -> list[Indices]:
    """For each label in use, the positions that have it."""
    if not len(labels):
        return []
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
