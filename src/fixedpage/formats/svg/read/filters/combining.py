"""Operations that combine images pixel by pixel (Filter Effects 1 §9.5, §9.8, §9.16).

The first input is the source, and the second the backdrop.
"""

from collections.abc import Callable, Sequence

import numpy as np

from fixedpage.color.arrays import Array
from fixedpage.formats.svg.read.filters.grid import Grid, Pixels, clamped, straight

_TINY = 1e-6
_LUMINOSITY = (0.3, 0.59, 0.11)

# Porter and Duff's shares of the source and of the backdrop, from the alpha of each.
OPERATORS: dict[str, Callable[[Array, Array], tuple[Array | int, Array | int]]] = {
    "in": lambda source, backdrop: (backdrop, 0),
    "out": lambda source, backdrop: (1 - backdrop, 0),
    "atop": lambda source, backdrop: (backdrop, 1 - source),
    "xor": lambda source, backdrop: (1 - backdrop, 1 - source),
    "lighter": lambda source, backdrop: (1, 1),
}


def merge(grid: Grid, *layers: Pixels) -> Pixels:
    """Each over those before it."""
    result = layers[0] if layers else grid.blank()
    for layer in layers[1:]:
        result = result * (1 - layer[3])
        result += layer
    return result


def composite(operator: str, grid: Grid, source: Pixels, backdrop: Pixels) -> Pixels:
    of_source, of_backdrop = OPERATORS[operator](source[3], backdrop[3])
    return clamped(source * of_source + backdrop * of_backdrop)


def arithmetic(factors: Sequence[float], grid: Grid, source: Pixels, backdrop: Pixels) -> Pixels:
    k1, k2, k3, k4 = factors
    return clamped((k1 * backdrop + k2) * source + k3 * backdrop + k4)


def blend(mode: str, grid: Grid, source: Pixels, backdrop: Pixels) -> Pixels:
    """Compositing and Blending 1 §5.1."""
    mixed = BLEND_FUNCTIONS[mode](straight(backdrop)[:3], straight(source)[:3])
    both = source[3] * backdrop[3]
    result = source * (1 - backdrop[3]) + backdrop * (1 - source[3])
    result[:3] += mixed * both
    result[3] += both
    return clamped(result)


def _screen(backdrop: Array, source: Array) -> Array:
    return np.asarray(backdrop + source - backdrop * source)


def _hard_light(backdrop: Array, source: Array) -> Array:
    return np.where(source <= 0.5, 2 * source * backdrop, _screen(backdrop, 2 * source - 1))


def _soft_light(backdrop: Array, source: Array) -> Array:
    lightest = np.where(backdrop <= 0.25, ((16 * backdrop - 12) * backdrop + 4) * backdrop, np.sqrt(backdrop))
    room = np.where(source <= 0.5, backdrop * (1 - backdrop), lightest - backdrop)
    return np.asarray(backdrop + (2 * source - 1) * room)


def _color_dodge(backdrop: Array, source: Array) -> Array:
    return np.asarray(np.minimum(1, backdrop / np.maximum(1 - source, _TINY)))


def _luminosity(color: Array) -> Array:
    return np.asarray(sum(weight * plane for weight, plane in zip(_LUMINOSITY, color, strict=True)))


def _with_luminosity(color: Array, other: Array) -> Array:
    """`color` as light as `other`, and greyed as far as it takes to stay in range."""
    goal = _luminosity(other)
    chroma = color - _luminosity(color)
    room_below = goal / np.maximum(-chroma.min(axis=0), _TINY)
    room_above = (1 - goal) / np.maximum(chroma.max(axis=0), _TINY)
    return np.asarray(goal + chroma * np.minimum(1, np.minimum(room_below, room_above)))


def _with_saturation(color: Array, other: Array) -> Array:
    spread = np.maximum(np.ptp(color, axis=0), _TINY)
    return np.asarray((color - color.min(axis=0)) * np.ptp(other, axis=0) / spread)


# Compositing and Blending 1 §10. Each takes the backdrop and the source, not premultiplied.
BLEND_FUNCTIONS: dict[str, Callable[[Array, Array], Array]] = {
    "multiply": np.multiply,
    "screen": _screen,
    "overlay": lambda backdrop, source: _hard_light(source, backdrop),
    "darken": np.minimum,
    "lighten": np.maximum,
    "color-dodge": _color_dodge,
    "color-burn": lambda backdrop, source: 1 - _color_dodge(1 - backdrop, 1 - source),
    "hard-light": _hard_light,
    "soft-light": _soft_light,
    "difference": lambda backdrop, source: np.abs(backdrop - source),
    "exclusion": lambda backdrop, source: backdrop + source - 2 * backdrop * source,
    "hue": lambda backdrop, source: _with_luminosity(_with_saturation(source, backdrop), backdrop),
    "saturation": lambda backdrop, source: _with_luminosity(_with_saturation(backdrop, source), backdrop),
    "color": lambda backdrop, source: _with_luminosity(source, backdrop),
    "luminosity": _with_luminosity,
}
