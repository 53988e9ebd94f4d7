"""Interpolation between colours, in the spaces that XPS and SVG Print name."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

from fixedpage.color.color import Color
from fixedpage.color.spaces import LINEAR_RGB, IccBased, Lab
from fixedpage.color.srgb import RGB, from_linear, lab_to_srgb, srgb_to_lab, to_linear, xyz_to_lab

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

Interpolation = Literal["sRGB", "linearRGB", "Lab", "LCHab"]

_GRAY_CHROMA = 0.05  # below this a colour has no hue to speak of
_CHROMA_SPAN = 150.0


def scrgb(red: float, green: float, blue: float, alpha: float = 1.0) -> Color:
    """A colour from linear values, which `components` keeps even where they lie outside 0..1."""
    rgb = from_linear(red), from_linear(green), from_linear(blue)
    return Color(rgb, alpha, LINEAR_RGB, (red, green, blue))


def mix(a: Color, b: Color, t: float, interpolation: Interpolation = "sRGB") -> Color:
    """The colour at `t` on the way from `a` (0) to `b` (1). Alpha is mixed on its own, not premultiplied."""
    alpha = a.alpha + (b.alpha - a.alpha) * t
    if interpolation == "sRGB":
        return Color(_between(a.rgb, b.rgb, t), alpha)
    if interpolation == "linearRGB":
        return scrgb(*_between(_linear(a), _linear(b), t), alpha)
    between = _between if interpolation == "Lab" else _around
    return Color(lab_to_srgb(between(_lab(a), _lab(b), t)), alpha)


def _between(a: RGB, b: RGB, t: float) -> RGB:
    return a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t


def _around(a: RGB, b: RGB, t: float) -> RGB:
    """Between two Lab colours by lightness, chroma and hue, the shorter way round."""
    (chroma_a, hue_a), (chroma_b, hue_b) = ((math.hypot(x, y), math.atan2(y, x)) for _, x, y in (a, b))
    if chroma_a < _GRAY_CHROMA:
        hue_a = hue_b
    turn = math.remainder(hue_b - hue_a, math.tau) if chroma_b >= _GRAY_CHROMA else 0.0
    lightness, chroma, hue = _between((a[0], chroma_a, hue_a), (b[0], chroma_b, hue_a + turn), t)
    return lightness, chroma * math.cos(hue), chroma * math.sin(hue)


@lru_cache(maxsize=64)
def _lab(color: Color) -> RGB:
    """Not clipped to sRGB, if the colour is given beyond it (SVG Print §5.2)."""
    space, values = color.space, color.components
    if not isinstance(space, Lab | IccBased):
        return srgb_to_lab(color.rgb)
    if isinstance(space, Lab) or space.profile.signature == "Lab":
        return values[0], values[1], values[2]
    from fixedpage.color.stages import through
    from fixedpage.color.transform import stages_to_xyz

    return xyz_to_lab(through(stages_to_xyz(space.profile, space.intent), values))


def _linear(color: Color) -> RGB:
    red, green, blue = color.components if color.space == LINEAR_RGB else map(to_linear, color.rgb)
    return red, green, blue


def to_space_array(rgb: Array, interpolation: Interpolation) -> Array:
    """sRGB values [..., 3] from 0 to 1 in another space, with each component scaled to 0..1 too."""
    import numpy as np

    from fixedpage.color import arrays

    rgb = arrays.floats(rgb)
    if interpolation == "sRGB":
        return rgb
    if interpolation == "linearRGB":
        return arrays.to_linear(rgb)
    lightness, a, b = np.moveaxis(arrays.xyz_to_lab(arrays.srgb_to_xyz(rgb)), -1, 0)
    if interpolation == "Lab":
        return np.stack([lightness / 100, (a + 128) / 255, (b + 128) / 255], axis=-1)
    chroma = np.hypot(a, b)
    hue = np.where(chroma < _GRAY_CHROMA, 0, np.arctan2(b, a) / math.tau % 1)
    return np.stack([lightness / 100, chroma / _CHROMA_SPAN, hue], axis=-1)


def from_space_array(values: Array, interpolation: Interpolation) -> Array:
    """The inverse of `to_space_array`."""
    import numpy as np

    from fixedpage.color import arrays

    values = arrays.floats(values)
    if interpolation == "sRGB":
        return values
    if interpolation == "linearRGB":
        return arrays.from_linear(values)
    lightness, second, third = np.moveaxis(values, -1, 0)
    if interpolation == "Lab":
        a, b = second * 255 - 128, third * 255 - 128
    else:
        a, b = (second * _CHROMA_SPAN * wave(third * math.tau) for wave in (np.cos, np.sin))
    return arrays.xyz_to_srgb(arrays.lab_to_xyz(np.stack([lightness * 100, a, b], axis=-1)))
