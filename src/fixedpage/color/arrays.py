"""sRGB, XYZ and CIELAB for arrays whose last axis holds the components."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fixedpage.color import stages
from fixedpage.color.srgb import BRADFORD, D50, LAB_KNEE, LINEAR_TO_XYZ, XYZ_TO_LINEAR

Array = NDArray[Any]


def floats(values: Any) -> Array:
    """`values` as an array of floating-point numbers, of the precision that they already have."""
    array = np.asarray(values)
    return array if array.dtype in (np.float32, np.float64) else array.astype(np.float64)


def clamp(values: Array, low: Any = 0.0, high: Any = 1.0) -> Array:
    """`values` kept within the bounds. NaN becomes `low`."""
    low, high = np.asarray(low, values.dtype), np.asarray(high, values.dtype)
    return np.asarray(np.fmin(np.fmax(values, low), high))


def apply(matrix: Any, vectors: Array) -> Array:
    return np.asarray(vectors @ np.asarray(matrix, vectors.dtype).T)


def to_linear(values: Array) -> Array:
    return np.where(values <= 0.04045, values / 12.92, ((np.maximum(values, 0) + 0.055) / 1.055) ** 2.4)


def from_linear(values: Array) -> Array:
    values = clamp(values)
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)


def xyz_to_srgb(xyz: Array) -> Array:
    return from_linear(apply(XYZ_TO_LINEAR, xyz))


def srgb_to_xyz(rgb: Array) -> Array:
    return apply(LINEAR_TO_XYZ, to_linear(rgb))


def xyz_to_lab(xyz: Array) -> Array:
    ratio = xyz / np.asarray(D50, xyz.dtype)
    roots = np.where(ratio > LAB_KNEE**3, np.cbrt(ratio), ratio / (3 * LAB_KNEE**2) + 4 / 29)
    x, y, z = np.moveaxis(roots, -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def lab_to_xyz(lab: Array) -> Array:
    middle = (lab[..., 0] + 16) / 116
    roots = np.stack([middle + lab[..., 1] / 500, middle, middle - lab[..., 2] / 200], axis=-1)
    ratio = np.where(roots > LAB_KNEE, roots * roots * roots, 3 * LAB_KNEE**2 * (roots - 4 / 29))
    return np.asarray(ratio * np.asarray(D50, lab.dtype))


def adaptation(white: Sequence[float]) -> Array:
    """The Bradford matrix that takes XYZ seen under `white` to XYZ under D50."""
    cone = np.array(BRADFORD)
    source = cone @ np.array(white, float)
    if not (source > 0).all():
        return np.eye(3)
    return np.asarray(np.linalg.inv(cone) @ np.diag(cone @ np.array(D50) / source) @ cone)


def through(transform: Sequence[stages.Stage], values: Array) -> Array:
    """Colours [count, channels] after the stages of an ICC transform."""
    for stage in transform:
        if isinstance(stage, stages.Curves):
            values = clamp(_through_curves(stage, clamp(values)))
        elif isinstance(stage, stages.Affine):
            values = apply(stage.rows, values) + np.asarray(stage.offsets, values.dtype)
        elif isinstance(stage, stages.Grid):
            positions = clamp(values) * (np.array(stage.points, values.dtype) - 1)
            values = interpolate(_table(stage), positions, stages.SIMPLEX_AXES)
        else:
            values = lab_to_xyz(values)
    return values


def _through_curves(stage: stages.Curves, values: Array) -> Array:
    result = np.empty_like(values)
    for channel, curve in enumerate(stage.curves):
        x = values[:, channel]
        if curve.table:
            result[:, channel] = np.interp(x, np.linspace(0, 1, len(curve.table)), curve.table)
        else:
            power = (curve.a * x + curve.b).clip(0, 2) ** curve.gamma + curve.e
            result[:, channel] = np.where(x < curve.d, curve.c * x + curve.f, power)
    return result


@lru_cache(maxsize=8)
def _table(grid: stages.Grid) -> Array:
    numbers: Array = np.frombuffer(grid.samples, f">u{grid.size}") / np.float32(256**grid.size - 1)
    return numbers.reshape(*grid.points, grid.outputs)


def interpolate(table: Array, positions: Array, simplex_axes: int = 0) -> Array:
    """Values between the points of `table`, which is [*grid, outputs], for `positions` [count, inputs].

    Positions are in steps of the grid. Interpolation is multilinear, but for the last `simplex_axes`, where
    it is tetrahedral and so takes n + 1 corners of a cell instead of 2**n.
    """
    rows = table.reshape(-1, table.shape[-1])
    first, fractions, steps = _cells(table.shape[:-1], positions)
    linear_axes = len(steps) - max(min(simplex_axes, len(steps)), len(steps) - stages.MAX_MULTILINEAR_AXES)
    order = np.argsort(-fractions[:, linear_axes:], axis=1) + linear_axes
    offsets = np.pad(steps[order].cumsum(axis=1), ((0, 0), (1, 0)))
    weights = -np.diff(np.take_along_axis(fractions, order, axis=1), axis=1, prepend=1, append=0)
    weights = weights.astype(positions.dtype)[:, None]

    def blend(axis: int, index: Array) -> Array:
        if axis == linear_axes:
            corners = rows.take(index[:, None] + offsets, axis=0).astype(positions.dtype, copy=False)
            return np.asarray(weights @ corners)[:, 0]
        near, weight = blend(axis + 1, index), fractions[:, axis, None]
        if not weight.any():
            return near
        return np.asarray(near + (blend(axis + 1, index + steps[axis]) - near) * weight)

    return blend(0, first)


def _cells(grid: Sequence[int], positions: Array) -> tuple[Array, Array, Array]:
    """For each position its cell's first row and its place in the cell; for each axis its step in rows."""
    last = np.array(grid) - 1
    positions = clamp(positions, 0, last)
    lower = np.minimum(positions.astype(np.intp), np.maximum(last - 1, 0))
    steps = np.cumprod([1, *grid[:0:-1]])[::-1] * (last > 0)
    return lower @ steps, positions - lower.astype(positions.dtype), steps


def lattice(steps: int, dimensions: int) -> Array:
    """The points of an even grid from 0 to 1, a row each, the last axis varying fastest."""
    return np.indices((steps,) * dimensions).reshape(dimensions, -1).T / (steps - 1)
