"""Where a page has text so far, so that nothing is doubled."""

import math
from collections.abc import Iterable
from typing import cast

from PIL import Image, ImageDraw

from fixedpage.geometry import Matrix, Rect
from fixedpage.ocr.boxes import Boxes, centers

_CELLS = 2_000_000
_LARGEST_RATIO = 4.0
"""Text that is so many times as high as a line is other text: a stamp or watermark across it."""


class Coverage:
    """A grid over part of the page. Each cell has the height of the text that was last put there."""

    def __init__(self, area: Rect, texts: Iterable[tuple[Rect, Matrix]]) -> None:
        scale = min(math.sqrt(_CELLS / (area.width * area.height)), _CELLS / (area.width + area.height), 3.0)
        self._to_grid = Matrix.translation(-area.x0, -area.y0).then(Matrix.scaling(scale))
        self._grid = Image.new("F", (math.ceil(area.width * scale), math.ceil(area.height * scale)))
        self._pen = ImageDraw.Draw(self._grid)
        for box, to_page in texts:
            self.add(box, to_page)

    def add(self, box: Rect, to_page: Matrix) -> None:
        """Note text that runs to the right in this box."""
        to_grid = to_page.then(self._to_grid)
        corners = [to_grid.apply(x, y) for x, y in box.corners]
        if all(abs(value) < _CELLS for corner in corners for value in corner):
            self._pen.polygon(corners, fill=box.height * math.hypot(to_page.c, to_page.d))

    def share(self, boxes: Boxes, height: float) -> float:
        """The share of these marks, from a line of this height, for which text stands already."""
        cells = centers(boxes) * self._to_grid.a + [self._to_grid.e, self._to_grid.f]
        covered = 0
        for x, y in cells.astype(int).tolist():
            if 0 <= x < self._grid.width and 0 <= y < self._grid.height:
                covered += 0 < cast(float, self._grid.getpixel((x, y))) < _LARGEST_RATIO * height
        return covered / len(boxes)
