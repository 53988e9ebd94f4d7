"""The blots in a picture of a page as marks, whether they are dark on light or light on dark."""

import math
from collections.abc import Iterator
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageFilter

from fixedpage.geometry import Matrix, Rect
from fixedpage.limits import MAX_OCR_MARKS, MAX_OCR_PIXEL_RUNS
from fixedpage.ocr.boxes import (
    Boxes,
    Flags,
    Indices,
    around,
    around_each,
    centers,
    connected,
    heights,
    widths,
)
from fixedpage.ocr.lines import Line

Gray: TypeAlias = NDArray[np.uint8]
Pixel = TypeVar("Pixel", np.uint8, np.bool_)

# Lengths are in pixels, and suit text of 5 to 60 points at 300 dpi.
_WIDEST_STROKE = 41
_NEARBY = 17
_SHORTEST_RULE = 111
_THICKEST_RULE = 9
_LARGEST_LETTER = 320
_SMALLEST_DOT = 4  # its area
_LOWEST_LINE = 10
_MARGIN = 0.3  # of the height of a line
_MAX_CLUTTER_SHARE = 0.2  # the share of that margin that may be ink
_MAX_TEXTURE_SHARE = 0.05  # the mean ink in that margin, as a share of the strongest in the line
_SOFT_EDGE = 2
_LEAST_CONTRAST = 36  # of 255
_STRONGEST_RIPPLE = 60
_COARSE = 8  # how much smaller the picture is in which brightness is averaged
_MAX_INK_SHARE = 0.7
"""Letters cover no more of their surroundings than this. What does is the ground between letters."""


class Picture:
    """Pixels, and the transform from them to page space."""

    def __init__(self, image: Image.Image, to_page: Matrix) -> None:
        self.image = image
        self.to_page = to_page
        self.from_page = to_page.inverse() or Matrix()

    def reduced(self, factor: int) -> "Picture":
        return Picture(self.image.reduce(factor), Matrix.scaling(factor).then(self.to_page))

    def view(self, to_pixels: Matrix, size: tuple[int, int]) -> Image.Image:
        """Part of the picture, scaled and turned. `to_pixels` leads there from page space."""
        back = (to_pixels.inverse() or Matrix()).then(self.from_page)
        # An affine transform skips pixels as it shrinks, so the shrinking is left to `reduce`.
        factor = math.ceil(back.stretch - 0.25) or 1
        a, b, c, d, e, f = Matrix.scaling(1 / factor).then(back)
        larger = size[0] * factor, size[1] * factor
        turned = self.image.transform(
            larger, Image.Transform.AFFINE, (a, c, e, b, d, f), Image.Resampling.BICUBIC
        )
        return turned.reduce(factor)


class Blots:
    """The connected pieces of ink of one polarity."""

    def __init__(self, ink: Gray, ink_share: NDArray[np.float32], to_page: Matrix, has_rules: bool) -> None:
        is_ink = _thresholded(ink)
        if has_rules:
            is_rule = _rules(is_ink)
            is_ink &= ~is_rule
            ink = ink * ~is_rule
        self._ink, self._is_ink, self._to_page = ink, is_ink, to_page
        found = _components(is_ink)
        self.is_complete = found is not None
        boxes = np.zeros((0, 4)) if found is None else found
        x, y = (centers(boxes) // _COARSE).astype(int).T
        boxes = boxes[(ink_share[y, x] < _MAX_INK_SHARE) & (heights(boxes) < _LARGEST_LETTER)]
        boxes = boxes[widths(boxes) < 3 * _LARGEST_LETTER]
        if len(boxes) > MAX_OCR_MARKS:
            # Those of a halftone or of noise are the smallest.
            largest = np.argsort(-heights(boxes) * widths(boxes), kind="stable")[:MAX_OCR_MARKS]
            boxes = boxes[np.sort(largest)]
        self._pixel_boxes = boxes
        self.boxes: Boxes = boxes * to_page.a + [to_page.e, to_page.f] * 2

    def draw(self, marks: Indices, to_pixels: Matrix, size: tuple[int, int]) -> Image.Image:
        height, width = self._ink.shape
        boxes = np.clip(
            self._pixel_boxes[marks] + np.array([-1, -1, 1, 1]) * _SOFT_EDGE, 0, [width, height] * 2
        )
        left, top, right, bottom = map(int, around(boxes))
        alone = np.zeros((bottom - top, right - left), np.uint8)
        for x0, y0, x1, y1 in boxes.astype(int).tolist():
            # Each is made fully black, since the words of a line may differ in colour.
            ink = self._ink[y0:y1, x0:x1]
            place = alone[y0 - top : y1 - top, x0 - left : x1 - left]
            strengthened = ink * (255 / max(int(ink.max()), _LEAST_CONTRAST))
            np.maximum(place, strengthened.astype(np.uint8), out=place)
        to_page = Matrix.translation(left, top).then(self._to_page)
        return ImageChops.invert(Picture(Image.fromarray(alone), to_page).view(to_pixels, size))

    def is_legible(self, line: Line) -> bool:
        """Letters need some pixels, and stand clear of other ink, unlike leaves and fur."""
        if line.box.height < _LOWEST_LINE * self._to_page.a:
            return False
        return _is_slanting(line) or self._in_margin(self._is_ink, line) <= _MAX_CLUTTER_SHARE

    def is_on_plain_ground(self, line: Line) -> bool:
        """Whether even faint ink keeps away from it, as it does not in a photograph."""
        strength = int(_within(self._ink, around(self._pixel_boxes[line.marks])).max())
        return self._in_margin(self._ink, line) <= _MAX_TEXTURE_SHARE * strength

    def _in_margin(self, pixels: Gray | Flags, line: Line) -> float:
        """The mean of the pixels around a line."""
        box = around(self._pixel_boxes[line.marks]).padded(_SOFT_EDGE)
        inner = _within(pixels, box)
        outer = _within(pixels, box.padded(_MARGIN * line.box.height / self._to_page.a))
        return (int(outer.sum()) - int(inner.sum())) / max(outer.size - inner.size, 1)


def _is_slanting(line: Line) -> bool:
    """Then the box around it holds its neighbours too."""
    return abs(math.sin(math.radians(2 * line.angle))) * line.box.width > line.box.height / 2


def _within(pixels: Gray | Flags, box: Rect) -> Gray | Flags:
    x0, y0, x1, y1 = (max(round(value), 0) for value in box)
    return pixels[y0:y1, x0:x1]


def find_blots(picture: Picture, *, has_rules: bool) -> Iterator[Blots]:
    """The dark blots, and then the light ones. With `has_rules`, long thin strokes are no part of letters."""
    image = picture.image.convert("L")
    gray = np.asarray(image)
    lightest, darkest = _spread(gray, _WIDEST_STROKE, np.maximum), _spread(gray, _WIDEST_STROKE, np.minimum)
    # What is left when all thin dark strokes are closed up is the paper of dark text, and the reverse.
    dark_ink = _spread(lightest, _WIDEST_STROKE, np.minimum) - gray
    light_ink = gray - _spread(darkest, _WIDEST_STROKE, np.maximum)

    def averaged(pixels: Gray) -> NDArray[np.float32]:
        coarse = Image.fromarray(pixels).reduce(_COARSE)
        return np.asarray(coarse.filter(ImageFilter.BoxBlur(4)), np.float32)

    darkness, lightness = averaged(lightest - gray), averaged(gray - darkest)
    dark_share = darkness / np.maximum(darkness + lightness, 1)
    for ink, share in ((dark_ink, dark_share), (light_ink, 1 - dark_share)):
        yield Blots(_without_grain(ink, share), share, picture.to_page, has_rules)


def _thresholded(ink: Gray) -> Flags:
    """Ink is measured against the strongest near it, so that pale text counts, and JPEG's ripples do not."""
    strongest = _spread(ink, _NEARBY, np.maximum)
    ripples = np.minimum(_spread(strongest, _WIDEST_STROKE, np.maximum) // 3, _STRONGEST_RIPPLE)
    return (ink > strongest // 9 * 4) & (strongest >= np.maximum(ripples, _LEAST_CONTRAST))


def _without_grain(ink: Gray, share: NDArray[np.float32]) -> Gray:
    """On grainy paper nearly every pixel is somewhat darker than the lightest one near it."""
    samples = ink[::_COARSE, ::_COARSE][share < _MAX_INK_SHARE]
    grain = int(np.median(samples)) if samples.size else 0
    return np.maximum(ink, grain) - np.uint8(grain)


def _along(pixels: NDArray[Pixel], length: int, axis: int, extreme: np.ufunc) -> NDArray[Pixel]:
    """For each pixel, the extreme of the odd number of pixels around it in its row or column."""
    margins = [(0, 0), (0, 0)]
    margins[axis] = (length // 2, length // 2)
    result = np.pad(pixels, margins, mode="edge").swapaxes(0, axis)
    reached = 1
    while reached < length:
        step = min(reached, length - reached)
        result = extreme(result[:-step], result[step:])
        reached += step
    return result.swapaxes(0, axis)


def _spread(pixels: NDArray[Pixel], length: int, extreme: np.ufunc) -> NDArray[Pixel]:
    """For each pixel, the extreme of the square around it."""
    return _along(_along(pixels, length, 0, extreme), length, 1, extreme)


def _rules(is_ink: Flags) -> Flags:
    """Underlines and the borders of cells, with their soft edges. They would join the letters they touch."""

    def runs(pixels: Flags, length: int, axis: int) -> Flags:
        return _along(_along(pixels, length, axis, np.minimum), length, axis, np.maximum)

    found = np.zeros_like(is_ink)
    for axis in (0, 1):
        long = runs(is_ink, _SHORTEST_RULE, axis)
        if long.any():
            thin = long & ~runs(long, _THICKEST_RULE, 1 - axis)
            rule = _along(thin, 3, 1 - axis, np.maximum)
            # A stroke that goes on beyond the rule, like the tail of a g, stays whole.
            crossing = ~runs(~is_ink | rule, _THICKEST_RULE + 2, 1 - axis)
            found |= rule & ~(crossing & is_ink)
    return found


def _components(is_ink: Flags) -> Boxes | None:
    """The box of each set of pixels that touch. None if the picture is too busy to be taken apart."""
    stride = is_ink.shape[1] + 2
    flat = np.pad(is_ink, ((0, 0), (1, 1))).ravel()
    changes = flat[1:] != flat[:-1]
    if np.count_nonzero(changes) > 2 * MAX_OCR_PIXEL_RUNS:
        return None
    edges = np.flatnonzero(changes)
    starts, ends = edges[::2], edges[1::2]
    # The runs that a run touches in the next row follow each other.
    first = np.searchsorted(ends, starts + stride)
    counts = np.searchsorted(starts, ends + stride, side="right") - first
    upper = np.repeat(np.arange(len(starts)), counts)
    lower = np.arange(len(upper)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    labels = connected(len(starts), upper, lower)
    rows = starts // stride
    boxes = around_each(
        np.column_stack([starts % stride, rows, ends % stride, rows + 1]).astype(float), labels
    )
    return boxes[np.bincount(labels, ends - starts) >= _SMALLEST_DOT]
