"""Scaling a box into an area. An alignment is the share of the spare room at the left, and at the top."""

import math

from fixedpage.geometry import Matrix, Rect

CENTER = (0.5, 0.5)


def fitted(box: Rect, area: Rect, alignment: tuple[float, float] = CENTER) -> Matrix:
    scale = min(area.width / (box.width or 1), area.height / (box.height or 1))
    scale = scale if math.isfinite(scale) else 1.0
    return aligned(box, area, scale, scale, alignment)


def aligned(box: Rect, area: Rect, across: float, down: float, alignment: tuple[float, float]) -> Matrix:
    x = area.x0 + (area.width - box.width * across) * alignment[0] - box.x0 * across
    y = area.y0 + (area.height - box.height * down) * alignment[1] - box.y0 * down
    return Matrix(across, 0.0, 0.0, down, x, y)
