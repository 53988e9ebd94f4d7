"""Operations on the colour of each pixel alone (Filter Effects 1 §9.6, §9.7, §9.13)."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fixedpage.color import Color
from fixedpage.color.arrays import Array
from fixedpage.formats.svg.read.filters.grid import Grid, Pixels, premultiplied, straight

Transfer = Callable[[Array], Array]

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
LUMINANCE_TO_ALPHA = [0.0] * 15 + [*LUMINANCE, 0.0, 0.0]

_GRAY = np.tile(LUMINANCE, (3, 1))
_HUE_SINE = np.array([[-0.213, -0.715, 0.928], [0.143, 0.140, -0.283], [-0.787, 0.715, 0.072]])
_SEPIA = np.array([[0.393, 0.769, 0.189], [0.349, 0.686, 0.168], [0.272, 0.534, 0.131]])


def flood(color: Color, grid: Grid) -> Pixels:
    return tint(color, grid, np.ones((4, 1, 1), np.float32))


def tint(color: Color, grid: Grid, pixels: Pixels) -> Pixels:
    """One colour, as strong as the alpha of the input."""
    result = grid.blank()
    for plane, value in zip(result, (*color.rgb, 1.0), strict=True):
        if value:
            plane[:] = pixels[3] * (value * color.alpha)
    return result


def transform(matrix: Sequence[float], grid: Grid, pixels: Pixels) -> Pixels:
    """A matrix of four rows, each of four weights and a constant."""
    planes, result = straight(pixels), grid.blank()
    for at, target in enumerate(result):
        *weights, constant = map(float, matrix[5 * at : 5 * at + 5])
        target += constant
        for weight, plane in zip(weights, planes, strict=True):
            if weight:
                target += weight * plane
    return premultiplied(result)


def rgb_matrix(weights: Array, constant: float = 0.0, alpha: float = 1.0) -> list[float]:
    """The matrix for `transform` that mixes red, green and blue by three rows of three weights."""
    rows = [value for row in weights for value in (*row, 0.0, constant)]
    return [*rows, 0.0, 0.0, 0.0, alpha, 0.0]


def scaling(factor: float, constant: float = 0.0, alpha: float = 1.0) -> list[float]:
    return rgb_matrix(np.eye(3) * factor, constant, alpha)


def saturation(amount: float) -> list[float]:
    return rgb_matrix(_GRAY + amount * (np.eye(3) - _GRAY))


def hue_rotation(degrees: float) -> list[float]:
    angle = math.radians(degrees)
    return rgb_matrix(_GRAY + math.cos(angle) * (np.eye(3) - _GRAY) + math.sin(angle) * _HUE_SINE)


def sepia(amount: float) -> list[float]:
    return rgb_matrix(np.eye(3) + amount * (_SEPIA - np.eye(3)))


def transfer(functions: Sequence[Transfer | None], grid: Grid, pixels: Pixels) -> Pixels:
    """A function for each plane. None leaves it as it is."""
    planes = straight(pixels)
    for plane, function in zip(planes, functions, strict=True):
        if function:
            plane[:] = function(plane)
    return premultiplied(planes)


def table(levels: Sequence[float], plane: Array) -> Array:
    return np.asarray(np.interp(plane, np.linspace(0, 1, len(levels)), levels))


def discrete(levels: Sequence[float], plane: Array) -> Array:
    return np.array(levels, np.float32).take((plane * len(levels)).astype(np.intp), mode="clip")


def gamma(amplitude: float, exponent: float, offset: float, plane: Array) -> Array:
    return amplitude * plane**exponent + offset
