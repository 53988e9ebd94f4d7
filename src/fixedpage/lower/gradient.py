"""Gradients as plain sRGB stops that are padded at the ends."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from fixedpage.color import Color, Function, Interpolation, Stitching, mix
from fixedpage.geometry import Geometry, Matrix, Rect, along
from fixedpage.limits import MAX_REPEATED_STOPS
from fixedpage.model import Gradient, LinearGradient, RadialGradient, Ramp, Stop
from fixedpage.model.paint import AnyGradient

_TOLERANCE = 0.75 / 255
_FINEST = 1 / 2048
_FEW_PERIODS, _MAX_PERIODS_SPELLED_OUT = 4, 2048


def normalized_stops(stops: Sequence[Stop], interpolation: Interpolation = "sRGB") -> list[Stop]:
    """One or more stops in any order and at any offsets, as the model wants them (XPS §18.3.1.1)."""
    ordered = sorted(stops, key=lambda stop: stop.offset)

    def color_at(offset: float) -> Color:
        for low, high in pairwise(ordered):
            if low.offset < offset < high.offset:
                return mix(
                    low.color, high.color, (offset - low.offset) / (high.offset - low.offset), interpolation
                )
        return ordered[0].color if offset < ordered[0].offset else ordered[-1].color

    inside = [stop for stop in ordered if 0 <= stop.offset <= 1]
    if not inside or inside[0].offset > 0:
        inside.insert(0, Stop(0.0, color_at(0.0)))
    if inside[-1].offset < 1:
        inside.append(Stop(1.0, color_at(1.0)))
    middle = zip(inside, inside[1:], inside[2:], strict=False)
    return [inside[0], *(stop for a, stop, b in middle if a.offset != b.offset), inside[-1]]


def srgb_stops(gradient: Gradient) -> list[Stop]:
    """Stops that give the gradient's colours when interpolated in sRGB."""
    if gradient.interpolation == "sRGB":
        return list(gradient.stops)
    stops = [gradient.stops[0]]
    for low, high in pairwise(gradient.stops):

        def color_at(offset: float, low: Stop = low, high: Stop = high) -> Color:
            share = (offset - low.offset) / (high.offset - low.offset)
            return mix(low.color, high.color, share, gradient.interpolation)

        stops += _refined(color_at, low, high)
    return [Stop(offset, Color(color.rgb, color.alpha)) for offset, color in stops]


def ramp_stops(ramp: Ramp, alpha: float = 1.0) -> list[Stop]:
    """sRGB stops that follow a PDF shading's function."""
    first, last = ramp.domain

    def color_at(offset: float) -> Color:
        return Color(ramp.space.to_srgb(ramp.function(first + (last - first) * offset)), alpha)

    breaks = [(bound - first) / (last - first) for bound in _bounds(ramp.function)] if last != first else []
    edges = sorted({0.0, 1.0, *(offset for offset in breaks if 0 < offset < 1)})
    stops: list[Stop] = []
    for low, high in pairwise(edges):
        # The function may jump at a bound, so each side is sampled just inside.
        inset = (high - low) * 1e-6
        count = math.ceil((high - low) * 16)
        offsets = [low + (high - low) * step / count for step in range(1, count)]
        samples = [Stop(low, color_at(low + inset)), *(Stop(at, color_at(at)) for at in offsets)]
        samples.append(Stop(high, color_at(high - inset)))
        stops.append(samples[0])
        for a, b in pairwise(samples):
            stops += _refined(color_at, a, b)
    return _thinned([Stop(0.0, color_at(0.0)), *stops, Stop(1.0, color_at(1.0))])


def _bounds(function: Function) -> Sequence[float]:
    return function.bounds if isinstance(function, Stitching) else ()


def _is_between(low: Stop, stop: Stop, high: Stop, tolerance: float) -> bool:
    share = (stop.offset - low.offset) / (high.offset - low.offset or 1.0)
    channels = zip(low.color.rgb, stop.color.rgb, high.color.rgb, strict=True)
    return all(abs(a + (b - a) * share - value) <= tolerance for a, value, b in channels)


def _refined(color_at: Callable[[float], Color], low: Stop, high: Stop) -> list[Stop]:
    """The stops after `low`, up to `high`."""
    if high.offset - low.offset <= _FINEST:
        return [high]
    early, middle, late = (
        Stop(at := low.offset + (high.offset - low.offset) * share, color_at(at))
        for share in (0.25, 0.5, 0.75)
    )
    if all(_is_between(low, stop, high, _TOLERANCE) for stop in (middle, early, late)):
        return [high]
    return _refined(color_at, low, middle) + _refined(color_at, middle, high)


def _thinned(stops: list[Stop]) -> list[Stop]:
    kept = stops[:1]
    for stop, following in pairwise(stops[1:]):
        if not _is_between(kept[-1], stop, following, _TOLERANCE / 16):
            kept.append(stop)
    return [*kept, stops[-1]]


def plain_gradient(gradient: AnyGradient, area: Rect) -> AnyGradient:
    """The same look over `area`, interpolated in sRGB, padded, and with PDF's rule for cones."""
    return gradient_bands(gradient, area, 1)[0]


def gradient_bands(gradient: AnyGradient, area: Rect, most: int, finest: float = 0.0) -> list[AnyGradient]:
    """Up to `most` plain gradients that look like this one when each replaces what the earlier painted.

    Viewers sample a gradient at 256 points, which is too few for many periods at once. Rings that are
    narrower than `finest` may get their average colour (XPS O11.8).
    """
    if gradient.interpolation != "sRGB":
        gradient = replace(gradient, stops=srgb_stops(gradient), interpolation="sRGB")
    cone = is_cone(gradient)
    if gradient.spread == "pad" and not cone:
        return [gradient]
    first, last = (0, 1) if gradient.spread == "pad" else _periods(gradient, area)
    if _is_crowded(gradient, last - first):
        return [_band(_averaged(gradient), 0, 1, (True, True))]
    spans = list(pairwise(_band_edges(gradient, first, last, most)))
    if not cone:
        return [_band(gradient, start, end, (start == first, True)) for start, end in spans]
    # The circle drawn last wins, so a cone is drawn from its widest circle to its tip.
    # Viewers that draw circles as polygons leave gaps between bands, which show where the colour is smooth.
    overlap = gradient.spread == "reflect"
    spans = [(first, last)] if last - first <= _FEW_PERIODS else spans
    bands = [
        _band(gradient, end, max(first, start - overlap), (False, False)) for start, end in reversed(spans)
    ]
    resolved = _resolved_periods(gradient, area, finest)
    if crowded := sum(start >= resolved for start, _ in spans):
        bands[:crowded] = [_band(_averaged(gradient), last, first, (False, False))]
    bands[0].background = gradient.stops[0 if gradient.spread == "reflect" else -1].color  # XPS §18.3.3
    return bands


def stop_count(gradient: AnyGradient, area: Rect) -> int:
    """About how many stops the bands of a repeating gradient have."""
    first, last = _periods(gradient, area)
    return len(gradient.stops) * (1 if _is_crowded(gradient, last - first) else last - first)


def _is_crowded(gradient: AnyGradient, periods: int) -> bool:
    return periods > _MAX_PERIODS_SPELLED_OUT or (
        periods > _FEW_PERIODS and periods * len(gradient.stops) > MAX_REPEATED_STOPS
    )


def _band_edges(gradient: AnyGradient, first: int, last: int, most: int) -> list[int]:
    """Around a focus that is off centre the later periods crowd together, and can share a band."""
    is_lopsided = isinstance(gradient, RadialGradient) and gradient.focus != gradient.center
    power = 4 if is_lopsided and last - first > most else 1
    return sorted({first + math.ceil((last - first) * (step / most) ** power) for step in range(most + 1)})


def is_cone(gradient: AnyGradient) -> bool:
    if isinstance(gradient, LinearGradient) or not gradient.smallest_wins:
        return False
    return math.dist(gradient.focus, gradient.center) >= gradient.radius * (1 - 1e-6)


def _resolved_periods(gradient: AnyGradient, area: Rect, finest: float) -> float:
    """Beside a focus on the circle the rings crowd without end. After this many, they are too fine to see."""
    assert isinstance(gradient, RadialGradient)
    (x0, y0), (x1, y1), inverse = gradient.focus, gradient.center, gradient.transform.inverse()
    if not (finest and inverse) or math.dist(gradient.focus, gradient.center) > gradient.radius * 1.0001:
        return math.inf
    corners = (inverse.apply(*corner) for corner in area.corners)
    aside = max(abs((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)) for x, y in corners) / gradient.radius
    return max(2.0, aside * math.sqrt(gradient.transform.stretch / (2 * gradient.radius * finest)))


def cone_sides(gradient: RadialGradient, area: Rect) -> list[Geometry]:
    """If neither of the gradient's circles holds the other, two clips between which all its circles lie."""
    distance, inverse = math.dist(gradient.focus, gradient.center), gradient.transform.inverse()
    shrinking = gradient.focal_radius - gradient.radius
    if not distance or not inverse or distance < abs(shrinking) * (1 - 1e-6):
        return []
    (x0, y0), (x1, y1) = gradient.focus, gradient.center
    axis, spread = math.atan2(y1 - y0, x1 - x0), math.acos(max(-1.0, min(1.0, shrinking / distance)))
    sides = []
    for angle in (axis - spread, axis + spread):
        # The x axis of this frame runs from the focus to where its circle touches the side.
        frame = Matrix.rotation(math.degrees(angle)).then(Matrix.translation(x0, y0))
        box = area.padded(max(area.width, area.height)).transformed(inverse.then(frame.inverse() or Matrix()))
        inside = box._replace(x1=max(box.x0, gradient.focal_radius))
        sides.append(Geometry.rectangle(inside).transformed(frame.then(gradient.transform)))
    return sides


def _periods(gradient: AnyGradient, area: Rect) -> tuple[int, int]:
    """The whole offsets between which all of `area` lies."""
    inverse = gradient.transform.inverse()
    if inverse is None:
        return 0, 1
    corners = [inverse.apply(x, y) for x, y in area.corners]
    if isinstance(gradient, LinearGradient):
        (x0, y0), (x1, y1) = gradient.start, gradient.end
        square = (x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0) or math.inf
        offsets = [((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / square for x, y in corners]
        low, high = min(offsets), max(offsets)
    else:
        growth = gradient.radius - gradient.focal_radius
        drift = math.dist(gradient.focus, gradient.center)
        # How fast the circles' slowest edge leaves the focus; for a cone, along its side.
        speed = growth - drift if drift < growth else math.sqrt(abs(drift * drift - growth * growth))
        farthest = max(math.dist(gradient.focus, corner) for corner in corners)
        high = farthest / (max(speed, abs(growth) / 64) or math.inf)
        low = math.ceil(-gradient.focal_radius / growth) if growth > 0 else 0
    if not high - low < 1e9:
        return 0, _MAX_PERIODS_SPELLED_OUT + 1
    return math.floor(low), max(math.ceil(high), math.floor(low) + 1)


def _band(gradient: AnyGradient, start: int, end: int, extend: tuple[bool, bool]) -> AnyGradient:
    """The periods from `start` to `end`, which may run backwards, as one padded gradient."""
    forwards = list(gradient.stops)
    mirrored = [Stop(1 - offset, color) for offset, color in reversed(forwards)]
    stops = [
        Stop((period + offset - start) / (end - start) + 0.0, color)
        for period in range(min(start, end), max(start, end))
        for offset, color in (mirrored if gradient.spread == "reflect" and period % 2 else forwards)
    ]
    band = replace(
        gradient, stops=stops if start < end else stops[::-1], spread="pad", extend=extend, ramp=None
    )
    if isinstance(band, LinearGradient):
        band.start, band.end = (along(band.start, band.end, offset) for offset in (start, end))
    else:
        growth = band.radius - band.focal_radius
        band.focus, band.center = [along(band.focus, band.center, offset) for offset in (start, end)]
        band.focal_radius, band.radius = [max(0.0, band.focal_radius + growth * at) for at in (start, end)]
        band.smallest_wins = False
    return band


def mean_color(stops: Sequence[Stop]) -> Color:
    average = stops[0].color
    for low, high in pairwise(stops):
        if high.offset > low.offset:
            average = mix(average, mix(low.color, high.color, 0.5), (high.offset - low.offset) / high.offset)
    return average


def _averaged(gradient: AnyGradient) -> AnyGradient:
    average = mean_color(gradient.stops)
    return replace(gradient, stops=[Stop(0.0, average), Stop(1.0, average)])
