"""The pixels that a filter works on."""

import math
from typing import NamedTuple

import numpy as np
from PIL import Image as Pillow

from fixedpage.color.arrays import Array, clamp, from_linear, to_linear
from fixedpage.geometry import Matrix, Rect

Pixels = Array
"""Planes of red, green, blue and alpha from 0 to 1, in single precision. Colour is premultiplied."""

_LEAST_ALPHA = 1e-6
_SNAP = 1e-3  # of a pixel


class Grid(NamedTuple):
    """A rectangle of user space, divided into pixels."""

    area: Rect
    width: int
    height: int

    @property
    def scale(self) -> tuple[float, float]:
        """The pixels in a user unit, across and down."""
        return self.width / self.area.width, self.height / self.area.height

    @property
    def to_pixels(self) -> Matrix:
        return Matrix.between(self.area, Rect(0, 0, self.width, self.height))

    @property
    def from_pixels(self) -> Matrix:
        return Matrix.between(Rect(0, 0, self.width, self.height), self.area)

    def blank(self) -> Pixels:
        return np.zeros((4, self.height, self.width), np.float32)

    def centers(self) -> tuple[Array, Array]:
        """Where the pixels lie in user space: a row of x and a column of y."""
        scale_x, scale_y = self.scale
        xs = self.area.x0 + (np.arange(self.width) + 0.5) / scale_x
        ys = self.area.y0 + (np.arange(self.height) + 0.5) / scale_y
        return xs[None, :], ys[:, None]

    def window(self, rect: Rect | None) -> tuple[slice, slice]:
        """The rows and the columns that a rectangle touches."""
        if not (inside := self.area.intersection(rect)):
            return slice(0, 0), slice(0, 0)
        x0, y0, x1, y1 = inside.transformed(self.to_pixels)
        rows = slice(math.floor(y0 + _SNAP), math.ceil(y1 - _SNAP))
        return rows, slice(math.floor(x0 + _SNAP), math.ceil(x1 - _SNAP))

    def clipped(self, pixels: Pixels, rect: Rect | None) -> Pixels:
        if rect and rect.contains(self.area):
            return pixels
        rows, columns = self.window(rect)
        result = self.blank()
        result[:, rows, columns] = pixels[:, rows, columns]
        return result


def straight(pixels: Pixels) -> Array:
    """A copy whose colour is not premultiplied."""
    result = pixels.copy()
    result[:3] /= np.maximum(pixels[3], _LEAST_ALPHA)
    return np.minimum(result, 1, out=result)


def premultiplied(planes: Array) -> Pixels:
    """From planes that are not premultiplied, and may be out of range."""
    result = clamp(planes.astype(np.float32, copy=False))
    result[:3] *= result[3]
    return result


def clamped(pixels: Pixels) -> Pixels:
    """With alpha from 0 to 1, and no colour above it."""
    result = clamp(pixels)
    np.minimum(result[:3], result[3], out=result[:3])
    return result


def converted(pixels: Pixels, *, linear: bool) -> Pixels:
    """From sRGB to linear RGB, or back."""
    if not pixels[:3].any():
        return pixels
    result = straight(pixels)
    for plane in result[:3]:
        plane[:] = (to_linear if linear else from_linear)(plane) * result[3]
    return result


def from_pillow(image: Pillow.Image) -> Pixels:
    planes = np.moveaxis(np.asarray(image.convert("RGBA")), 2, 0)
    result = planes.astype(np.float32, order="C")
    result /= 255
    result[:3] *= result[3]
    return result


def to_pillow(pixels: Pixels) -> Pillow.Image:
    planes = [np.rint(plane * 255).astype(np.uint8) for plane in straight(pixels)]
    return Pillow.merge("RGBA", [Pillow.fromarray(plane) for plane in planes])
