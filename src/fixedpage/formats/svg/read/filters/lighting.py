"""Light that falls on the alpha of an image, taken as a relief (Filter Effects 1 §9.10, §9.19, §11)."""

import math
from typing import NamedTuple

import numpy as np

from fixedpage.color import Color
from fixedpage.color.arrays import Array, clamp
from fixedpage.formats.svg.read.filters.blur_and_spatial import spacing
from fixedpage.formats.svg.read.filters.grid import Grid, Pixels
from fixedpage.geometry import Point

Vector = tuple[float, float, float]
_Field = tuple[Array, ...]
"""The x, y and z of a vector at each pixel."""

_TINY = 1e-12
_CONE_FRINGE = 0.016  # of the cosine: the edge of a cone is softened, as §11.5 asks


class Light(NamedTuple):
    place: Vector
    """In user space, or for a distant light the direction towards it."""
    is_distant: bool = False
    points_at: Vector | None = None
    """Set for a spot light."""
    focus: float = 1.0
    cone: float | None = None
    """In degrees from the axis."""


class Surface(NamedTuple):
    height: float
    reflectance: float
    shininess: float | None
    """The exponent of specular reflection, or None for diffuse."""
    unit: Point | None
    """The distance over which slopes are taken in user units, or None for a pixel."""


def distant_light(azimuth: float, elevation: float) -> Light:
    around, up = math.radians(azimuth), math.radians(elevation)
    return Light((math.cos(around) * math.cos(up), math.sin(around) * math.cos(up), math.sin(up)), True)


def illuminate(light: Light, color: Color, surface: Surface, grid: Grid, pixels: Pixels) -> Pixels:
    heights = pixels[3] * surface.height
    step_x, step_y = spacing(surface.unit, grid)
    normal = _unit(-_slopes(heights, step_x, step_y), -_slopes(heights.T, step_y, step_x).T, 1.0)
    if light.is_distant:
        to_light = _unit(*light.place)
    else:
        (xs, ys), (x, y, z) = grid.centers(), light.place
        to_light = _unit(x - xs, y - ys, z - heights)
    if surface.shininess is None:
        strength = _dot(normal, to_light)
    else:
        halfway = _unit(to_light[0], to_light[1], to_light[2] + 1)
        strength = np.maximum(_dot(normal, halfway), 0) ** surface.shininess
    strength = strength * surface.reflectance * _beam(light, to_light)
    result = grid.blank()
    for plane, level in zip(result, color.rgb, strict=False):
        plane[:] = clamp(strength * level)
    result[3] = 1 if surface.shininess is None else result[:3].max(axis=0)
    return result


def _slopes(heights: Array, along: int, across: int) -> Array:
    """Sobel's operator along the rows. At the edges it leaves out what is missing, as §9.10 lists."""
    rows, columns = np.arange(heights.shape[0]), np.arange(heights.shape[1])
    before, after = np.maximum(columns - along, 0), np.minimum(columns + along, columns[-1])
    factor = (2 * along / np.maximum(after - before, 1)).astype(np.float32)
    rise = (heights[:, after] - heights[:, before]) * factor
    total = 2 * rise
    total[across:] += rise[:-across]
    total[:-across] += rise[across:]
    weights = np.float32(2) + (rows >= across) + (rows < len(rows) - across)
    return np.asarray(total / weights[:, None])


def _beam(light: Light, to_light: _Field) -> Array | float:
    """The share of a spot light that reaches each pixel."""
    if light.points_at is None:
        return 1.0
    axis = _unit(*(goal - start for start, goal in zip(light.place, light.points_at, strict=True)))
    cosine = -_dot(to_light, axis)
    share = np.where(cosine > 0, np.maximum(cosine, _TINY) ** light.focus, 0)
    if light.cone is not None:
        share *= clamp((cosine - math.cos(math.radians(light.cone))) / _CONE_FRINGE)
    return share


def _unit(*components: Array | float) -> _Field:
    vector = tuple(np.asarray(component, np.float32) for component in components)
    length = np.maximum(np.sqrt(_dot(vector, vector)), _TINY)
    return tuple(component / length for component in vector)


def _dot(first: _Field, second: _Field) -> Array:
    return np.asarray(first[0] * second[0] + first[1] * second[1] + first[2] * second[2])
