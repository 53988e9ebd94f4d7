"""Operations that take a pixel from others: blur, offset, tile, morphology, convolution, displacement."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fixedpage.color.arrays import Array
from fixedpage.formats.svg.read.filters.grid import Grid, Pixels, clamped, straight
from fixedpage.geometry import Point, Rect

_KERNEL_REACH = 4.0  # standard deviations
_SHARP = 0.2  # a deviation, in pixels, that changes nothing
_ROUNDING_NOISE = 1e-5


def blur(deviation: Point, grid: Grid, pixels: Pixels) -> Pixels:
    """Filter Effects 1 §9.14."""
    result = grid.blank()
    across, down = deviation[0] * grid.scale[0], deviation[1] * grid.scale[1]
    for target, plane in zip(result, pixels, strict=True):
        if plane.any():
            target[:] = _blurred_rows(_blurred_rows(plane.T, down).T, across)
            target[target < _ROUNDING_NOISE] = 0
    return clamped(result)


def _blurred_rows(plane: Array, deviation: float) -> Array:
    """By Fourier transform, whose cost does not grow with the deviation."""
    if deviation < _SHARP:
        return plane
    width = plane.shape[1]
    reach = min(math.ceil(_KERNEL_REACH * deviation), width)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    # A kernel that is cut short, being wider than the image, is weighed as the whole would be.
    weights /= max(weights.sum(), deviation * math.sqrt(math.tau))
    size = _quick_size(max(width, reach + 1) + reach)
    spectrum = np.fft.rfft(plane, size)
    spectrum *= np.fft.rfft(weights, size).astype(np.complex64)
    return np.fft.irfft(spectrum, size)[:, reach : reach + width]


def _quick_size(least: int) -> int:
    """A length, not much above `least`, that has only small factors."""
    return min(odd << (math.ceil(least / odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15))


def offset(distance: Point, grid: Grid, pixels: Pixels) -> Pixels:
    """Filter Effects 1 §9.18. It moves by whole pixels, so that edges stay sharp."""
    dx, dy = round(distance[0] * grid.scale[0]), round(distance[1] * grid.scale[1])
    result = grid.blank()
    if abs(dx) < grid.width and abs(dy) < grid.height:
        result[:, _overlap(dy), _overlap(dx)] = pixels[:, _overlap(-dy), _overlap(-dx)]
    return result


def _overlap(shift: int) -> slice:
    return slice(shift, None) if shift >= 0 else slice(shift)


def tile(cell: Rect, grid: Grid, pixels: Pixels) -> Pixels:
    """Filter Effects 1 §9.20."""
    rows, columns = grid.window(cell)
    if rows.start >= rows.stop or columns.start >= columns.stop:
        return grid.blank()
    xs, ys = grid.centers()
    xs, ys = cell.x0 + (xs - cell.x0) % cell.width, cell.y0 + (ys - cell.y0) % cell.height
    across = ((xs - grid.area.x0) * grid.scale[0]).astype(np.intp).clip(columns.start, columns.stop - 1)
    down = ((ys - grid.area.y0) * grid.scale[1]).astype(np.intp).clip(rows.start, rows.stop - 1)
    return pixels.take(down.ravel(), axis=1).take(across.ravel(), axis=2)


def morphology(radius: Point, dilates: bool, grid: Grid, pixels: Pixels) -> Pixels:
    """Filter Effects 1 §9.17. The window doubles at each pass."""
    choose = np.maximum if dilates else np.minimum
    result = pixels.copy()
    for lines, size in (
        (result, radius[0] * grid.scale[0]),
        (result.swapaxes(1, 2), radius[1] * grid.scale[1]),
    ):
        goal, reached = min(round(size), lines.shape[2]), 0
        while reached < goal:
            step = min(reached + 1, goal - reached)
            choose(lines[..., step:], lines[..., :-step], out=lines[..., step:])
            choose(lines[..., :-step], lines[..., step:], out=lines[..., :-step])
            reached += step
    return result


class Kernel(NamedTuple):
    """The attributes of feConvolveMatrix."""

    weights: Sequence[float]
    """Row by row, already divided by the divisor."""
    columns: int
    target: tuple[int, int]
    bias: float
    edge: str
    """The edgeMode: "duplicate", "wrap" or "none"."""
    preserves_alpha: bool
    unit: Point | None
    """The distance between its cells in user units, or None for a pixel."""


def spacing(unit: Point | None, grid: Grid) -> tuple[int, int]:
    """A kernelUnitLength in whole pixels."""
    if unit is None:
        return 1, 1
    across, down = round(unit[0] * grid.scale[0]), round(unit[1] * grid.scale[1])
    return min(max(across, 1), grid.width), min(max(down, 1), grid.height)


def convolve(kernel: Kernel, grid: Grid, pixels: Pixels) -> Pixels:
    """Filter Effects 1 §9.9. The kernel is applied turned by half a turn."""
    source = straight(pixels) if kernel.preserves_alpha else pixels
    step_x, step_y = spacing(kernel.unit, grid)
    result = grid.blank()
    for at, weight in enumerate(reversed(kernel.weights)):
        if weight:
            row, column = divmod(at, kernel.columns)
            shifted = _shifted(source, (row - kernel.target[1]) * step_y, 1, kernel.edge)
            result += weight * _shifted(shifted, (column - kernel.target[0]) * step_x, 2, kernel.edge)
    if kernel.preserves_alpha:
        result[:3] = (result[:3] + kernel.bias) * pixels[3]
        result[3] = pixels[3]
    elif kernel.bias:
        result[3] += kernel.bias
        result[:3] += kernel.bias * result[3].clip(0, 1)
    return clamped(result)


def _shifted(planes: Array, distance: int, axis: int, edge: str) -> Array:
    """For each pixel, the one that lies so much further along an axis."""
    if not distance:
        return planes
    places = np.arange(planes.shape[axis]) + distance
    result = planes.take(places, axis, mode="wrap" if edge == "wrap" else "clip")
    if edge == "none":
        np.moveaxis(result, axis, 0)[(places < 0) | (places >= len(places))] = 0
    return result


def displace(scale: Point, channels: Sequence[int], grid: Grid, pixels: Pixels, field: Pixels) -> Pixels:
    """Filter Effects 1 §9.11."""
    amounts = straight(field) - 0.5
    xs = np.arange(grid.width)[None, :] + amounts[channels[0]] * (scale[0] * grid.scale[0])
    ys = np.arange(grid.height)[:, None] + amounts[channels[1]] * (scale[1] * grid.scale[1])
    columns = np.rint(xs.clip(-1, grid.width)).astype(np.intp) + 1
    rows = np.rint(ys.clip(-1, grid.height)).astype(np.intp) + 1
    return np.pad(pixels, ((0, 0), (1, 1), (1, 1)))[:, rows, columns]
