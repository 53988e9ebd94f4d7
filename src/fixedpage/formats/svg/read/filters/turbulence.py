"""Perlin noise, with the lattice and the random numbers that Filter Effects 1 §9.21 prescribes."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fixedpage.color.arrays import Array
from fixedpage.formats.svg.read.filters.grid import Grid, Pixels, premultiplied
from fixedpage.geometry import Point, Rect

VISIBLE_OCTAVES = 9
"""Each is half as strong as the one before, so further ones do not change an 8-bit value."""

_LATTICE = 256
_ORIGIN = 4096
_MODULUS, _MULTIPLIER = 2**31 - 1, 16807  # Park and Miller's generator


class Noise(NamedTuple):
    frequency: Point
    octaves: int
    seed: int
    is_fractal: bool
    tile: Rect | None
    """The rectangle whose edges are to be stitched."""


class _Axis(NamedTuple):
    """For the pixels along one axis: the lattice points on both sides, and the way from the first."""

    cells: tuple[Array, Array]
    fraction: Array

    @property
    def weight(self) -> Array:
        return np.asarray(self.fraction**2 * (3 - 2 * self.fraction))


def turbulence(noise: Noise, grid: Grid) -> Pixels:
    order, gradients = _lattice(noise.seed)
    xs, ys = grid.centers()
    total = grid.blank()
    for octave in range(noise.octaves):
        across = _axis(xs, noise.frequency[0], octave, noise.tile and (noise.tile.x0, noise.tile.width))
        down = _axis(ys, noise.frequency[1], octave, noise.tile and (noise.tile.y0, noise.tile.height))
        corners = [[order[(order[x] + y) % _LATTICE] for x in across.cells] for y in down.cells]
        for plane, channel in zip(total, gradients, strict=True):
            value = _interpolated(channel, corners, across, down)
            plane += (value if noise.is_fractal else np.abs(value)) / 2**octave
    return premultiplied((total + 1) / 2 if noise.is_fractal else total)


def _interpolated(gradients: Array, corners: list[list[Array]], across: _Axis, down: _Axis) -> Array:
    rows = []
    for row, indexes in enumerate(corners):
        left, right = (
            gradients[0][index] * (across.fraction - column) + gradients[1][index] * (down.fraction - row)
            for column, index in enumerate(indexes)
        )
        rows.append(left + across.weight * (right - left))
    return np.asarray(rows[0] + down.weight * (rows[1] - rows[0]))


def _axis(places: Array, frequency: float, octave: int, span: Point | None) -> _Axis:
    """`span` is the start and the length of a tile that is stitched."""
    if span:
        frequency = _fitted(frequency, span[1])
    positions = places * frequency * 2**octave + _ORIGIN
    first = np.floor(positions)
    cells = [first, first + 1]
    if span:
        period = math.floor(span[1] * frequency + 0.5)
        end = math.floor(span[0] * frequency + period) * 2.0**octave + _ORIGIN
        cells = [np.where(cell >= end, cell - period * 2.0**octave, cell) for cell in cells]
    before, after = ((cell % _LATTICE).astype(np.intp) for cell in cells)
    return _Axis((before, after), (positions - first).astype(np.float32))


def _fitted(frequency: float, length: float) -> float:
    """The nearest frequency of which a whole number of waves fills the length."""
    if not frequency or length <= 0:
        return frequency
    low, high = math.floor(length * frequency) / length, math.ceil(length * frequency) / length
    return low if low and frequency / low < high / frequency else high


@lru_cache(maxsize=16)
def _lattice(seed: int) -> tuple[Array, Array]:
    """A shuffle of the lattice points, and for each channel the x and the y of a unit vector at each."""
    random = _random(seed)
    draws = np.array([next(random) for _ in range(4 * _LATTICE * 2)]).reshape(4, _LATTICE, 2)
    vectors = (draws % (2 * _LATTICE) - _LATTICE).swapaxes(1, 2)
    lengths = np.maximum(np.hypot(vectors[:, 0], vectors[:, 1]), 1)
    order = list(range(_LATTICE))
    for at in range(_LATTICE - 1, 0, -1):
        other = next(random) % _LATTICE
        order[at], order[other] = order[other], order[at]
    return np.array(order, np.int16), (vectors / lengths[:, None]).astype(np.float32)


def _random(seed: int) -> Iterator[int]:
    if seed <= 0:
        seed = -seed % (_MODULUS - 1) + 1
    seed = min(seed, _MODULUS - 1)
    while True:
        seed = seed * _MULTIPLIER % _MODULUS
        yield seed
