"""Gradients that stay in the CMYK or ICC space which their stops were given in."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, LINEAR_RGB, Color, ColorSpace, Interpolation, mix
from fixedpage.color.context_color import fits_pdf
from fixedpage.model import Gradient, Stop

_STEPS = 8
_XPS_MAX_STOPS = 100  # XPS table 18-1
_CLOSE, _TOLERABLE = 1 / 255, 12 / 255
_NUDGE = 0.02
_DAMPING = 1e-3
_ROUNDS = 6


def common_space(stops: Sequence[Stop]) -> ColorSpace | None:
    space = stops[0].color.space
    is_common = space is not None and space != LINEAR_RGB and all(stop.color.space == space for stop in stops)
    return space if is_common else None


def inked_stops(gradient: Gradient) -> list[Stop] | None:
    """Stops that keep the given inks, and give the gradient's look when interpolated ink by ink.

    The look is that of its own interpolation space (XPS §15.5). None if the inks cannot follow it.
    """
    space = common_space(gradient.stops)
    if len(gradient.stops) > _XPS_MAX_STOPS or not space or not fits_pdf(space):
        return None
    if space in (DEVICE_GRAY, DEVICE_RGB) and gradient.interpolation == "sRGB":
        return list(gradient.stops)
    stops = [gradient.stops[0]]
    for low, high in pairwise(gradient.stops):
        if low.offset < high.offset and low.color.components != high.color.components:
            colors = _between(low.color, high.color, gradient.interpolation)
            if colors is None:
                return None
            step = (high.offset - low.offset) / _STEPS
            stops += [Stop(low.offset + step * place, color) for place, color in enumerate(colors, 1)]
        stops.append(high)
    return stops


@lru_cache(maxsize=1024)
def _between(low: Color, high: Color, interpolation: Interpolation) -> list[Color] | None:
    """Gauss-Newton steps lead from the plain mixture to each colour. Inks that stay level are left so."""
    import numpy as np

    space = low.space
    assert space is not None
    first, last = np.array(low.components), np.array(high.components)
    least, most = np.array(space.ranges).T
    nudges = np.diag((most - least) * _NUDGE)[first != last]
    colors = []
    for step in range(1, _STEPS):
        wanted = mix(low, high, step / _STEPS, interpolation)
        inks = first + (last - first) * step / _STEPS
        error = np.subtract(wanted.rgb, space.to_srgb(inks.tolist()))
        for _ in range(_ROUNDS):
            if abs(error).max() < _CLOSE:
                break
            moves = np.array([move if (inks + move <= most).all() else -move for move in nudges])
            shown = np.array([space.to_srgb((inks + move).tolist()) for move in moves])
            slopes = (shown - (wanted.rgb - error)) / _NUDGE
            amounts = np.linalg.solve(slopes @ slopes.T + _DAMPING * np.eye(len(moves)), slopes @ error)
            inks = np.clip(inks + amounts @ moves / _NUDGE, least, most)
            error = np.subtract(wanted.rgb, space.to_srgb(inks.tolist()))
        if abs(error).max() > _TOLERABLE:
            return None
        colors.append(Color(wanted.rgb, wanted.alpha, space, tuple(inks.tolist())))
    return colors
