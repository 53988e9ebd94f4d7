"""Filled shapes as marks. They can be drawn alone at any size, and equal ones are the same letter."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL.Image import Image

from fixedpage.color import BLACK
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.geometry.outline import ARITY
from fixedpage.limits import MAX_OCR_MARKS, MAX_OCR_SHAPES_COMPARED
from fixedpage.memo import Memo
from fixedpage.model import Group, Page, Path
from fixedpage.model.context import Rasterizer
from fixedpage.ocr.boxes import (
    Boxes,
    Flags,
    Indices,
    Numbers,
    around,
    centers,
    connected,
    members,
    nested,
    widths,
)
from fixedpage.ocr.content import Outline
from fixedpage.ocr.lines import Line

_FIGURES_IN_A_LETTER = 5  # as in a percent sign
_THINNEST_STEM = 1 / 24  # of its length. A thinner rectangle is a rule.
_LONGEST_DASH = 14.0  # points
_ROUNDING = 0.16  # points: printer drivers round to 600 dpi


class _Shape(NamedTuple):
    geometry: Geometry
    """In page space."""
    box: Rect
    glyph: tuple[str, int] | None


class Shapes:
    """The outlines of a page that could be letters."""

    def __init__(self, outlines: Sequence[Outline], page: Rect, rasterize: Rasterizer) -> None:
        self._rasterize = rasterize
        shapes = []
        for shape in _shapes(outlines):
            if page.intersection(shape.box) and page.padded(page.height).contains(shape.box):
                shapes.append(shape)
        self.is_complete = len(shapes) <= MAX_OCR_MARKS
        if not self.is_complete:
            shapes = []
        boxes = np.array([shape.box for shape in shapes], float).reshape(-1, 4)
        kept = np.flatnonzero(~_are_backgrounds(shapes, boxes))
        self._shapes = [shapes[index] for index in kept]
        self.boxes: Boxes = boxes[kept]
        self._drawn: dict[tuple[bytes, Matrix], Image] = {}
        self._identities = Memo(self._identify)
        self._seen: dict[str, list[Numbers]] = defaultdict(list)

    def draw(self, marks: Indices, to_pixels: Matrix, size: tuple[int, int]) -> Image:
        key = marks.tobytes(), to_pixels
        if key not in self._drawn:
            paths = [Path(self._shapes[mark].geometry, BLACK) for mark in marks]
            bitmap = self._rasterize(Page(*size, [Group(paths, to_pixels)]), 72)
            self._drawn[key] = bitmap.pillow().convert("L")
        return self._drawn[key]

    def is_legible(self, line: Line) -> bool:
        """Shapes have no pixels to be too few, and no neighbours when they are drawn alone."""
        return True

    def is_on_plain_ground(self, line: Line) -> bool:
        """Letters do not overlap other shapes of their size, as the parts of a drawing do."""
        box = around(self.boxes[line.marks])
        x0, y0, x1, y1 = self.boxes.T
        is_near = (x0 < box.x1) & (box.x0 < x1) & (y0 < box.y1) & (box.y0 < y1)
        is_near &= np.maximum(x1 - x0, y1 - y0) < 3 * line.box.height
        return bool(is_near.sum() <= 2 * len(line.marks))

    def is_bar(self, mark: int) -> bool:
        """Whether its shape says too little: a plain bar is an I in one place, and an l in another."""
        shape = self._shapes[mark]
        return not shape.glyph and len(shape.geometry.verbs) <= len("MLLLLZ")

    def identity(self, mark: int) -> Hashable:
        """What is equal for marks of the same shape and size."""
        return self._identities[mark]

    def _identify(self, mark: int) -> Hashable:
        geometry, box, glyph = self._shapes[mark]
        if glyph:
            return glyph
        points = np.reshape(geometry.coords, (-1, 2))
        points = points - points.mean(axis=0)
        tolerance = min(_ROUNDING, 0.1 * max(box.width, box.height))
        seen = self._seen[geometry.verbs]
        if seen:
            distances = np.abs(np.array(seen) - points).max(axis=(1, 2))
            if distances.min() <= tolerance:
                return geometry.verbs, int(distances.argmin())
        if len(seen) == MAX_OCR_SHAPES_COMPARED:
            return mark
        seen.append(points)
        return geometry.verbs, len(seen) - 1


def _shapes(outlines: Sequence[Outline]) -> Iterator[_Shape]:
    for outline in outlines:
        whole = outline.geometry.transformed(outline.matrix)
        is_letter = outline.glyph or whole.verbs.count("M") <= _FIGURES_IN_A_LETTER
        for geometry in [whole] if is_letter else _pieces(whole):
            box = geometry.bounds()
            if box and box.width and box.height and (outline.glyph or not _is_rule(geometry, box)):
                yield _Shape(geometry, box, outline.glyph)


def _pieces(geometry: Geometry) -> Iterator[Geometry]:
    """The figures of a path that holds many letters, each with its holes."""
    figures, end = [], 0
    for rest in geometry.verbs.split("M")[1 : MAX_OCR_MARKS + 1]:
        start, end = end, end + sum(ARITY[verb] for verb in "M" + rest)
        figures.append(Geometry("M" + rest, geometry.coords[start:end]))
    boxes = np.array([figure.bounds() for figure in figures])
    for piece in members(connected(len(figures), *nested(boxes))):
        verbs = "".join(figures[index].verbs for index in piece)
        coords = [value for index in piece for value in figures[index].coords]
        yield Geometry(verbs, coords, geometry.even_odd)


def _is_rule(geometry: Geometry, box: Rect) -> bool:
    is_tall = box.width < _THINNEST_STEM * box.height
    is_long = box.height < _THINNEST_STEM * box.width and box.width > _LONGEST_DASH
    return geometry.is_rect and (is_tall or is_long)


def _are_backgrounds(shapes: Sequence[_Shape], boxes: Boxes) -> Flags:
    """Which shapes are cells, highlights or rings around others. Drawn black, they would hide them."""
    inner, outer = nested(boxes)
    width, middle = widths(boxes), centers(boxes)[:, 0]
    is_rect = np.array([shape.geometry.is_rect for shape in shapes], bool)
    # A full stop may be kerned under the edge of a letter, and a letter may be drawn twice.
    is_central = np.abs(middle[inner] - middle[outer]) < 0.15 * width[outer]
    holds = (is_rect[outer] | is_central) & (width[inner] < 0.8 * width[outer])
    found: Flags = np.bincount(outer[holds], minlength=len(boxes)) > 0
    # The highlight of a space holds nothing, but is level with that of its words.
    levels = boxes[:, 1] + 1j * boxes[:, 3]
    found |= is_rect & np.isin(levels.round(1), levels[found & is_rect].round(1))
    return found
