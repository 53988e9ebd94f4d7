"""Colours, gradients and strokes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from fixedpage import model
from fixedpage.color import Color
from fixedpage.drawing import arguments
from fixedpage.formats.svg.read.colors import color_value
from fixedpage.geometry import Point
from fixedpage.lower.gradient import normalized_stops

Stops = Sequence[str] | Sequence[tuple[float, str]]
Spread = Literal["pad", "repeat", "reflect"]
Cap = Literal["flat", "square", "round"]

_SPREADS: tuple[Spread, ...] = ("pad", "repeat", "reflect")
_CAPS: tuple[Cap, ...] = ("flat", "square", "round")
_JOINS: tuple[model.Join, ...] = ("miter", "round", "bevel")


class LinearGradient:
    """Colours that change along the line from `start` to `end`.

    `stops` are colours, which are spaced evenly, or pairs of an offset from 0 to 1 and a colour.
    """

    def __init__(self, start: Point, end: Point, stops: Stops, *, spread: Spread = "pad") -> None:
        ends = arguments.point("start", start), arguments.point("end", end)
        if ends[0] == ends[1]:
            raise arguments.refusal("end", "another point than start", end)
        spread = arguments.choice("spread", spread, _SPREADS)
        self._paint = model.LinearGradient(*ends, stops=_stops(stops), spread=spread)


class RadialGradient:
    """Colours that change from `focus`, by default the centre, out to a circle."""

    def __init__(
        self,
        center: Point,
        radius: float,
        stops: Stops,
        *,
        focus: Point | None = None,
        spread: Spread = "pad",
    ) -> None:
        center, radius = arguments.point("center", center), arguments.positive("radius", radius)
        focus = center if focus is None else arguments.point("focus", focus)
        if (focus[0] - center[0]) ** 2 + (focus[1] - center[1]) ** 2 >= radius**2:
            raise arguments.refusal("focus", "inside the circle", focus)
        spread = arguments.choice("spread", spread, _SPREADS)
        self._paint = model.RadialGradient(focus, center, radius, stops=_stops(stops), spread=spread)


Paint = str | LinearGradient | RadialGradient


class Stroke:
    """A line along a shape. `dashes` are lengths, on and off in turn."""

    def __init__(
        self,
        paint: Paint = "black",
        width: float = 1.0,
        *,
        cap: Cap = "flat",
        join: Literal["miter", "round", "bevel"] = "miter",
        miter_limit: float = 10.0,
        dashes: Sequence[float] = (),
        dash_offset: float = 0.0,
    ) -> None:
        given = arguments.items("dashes", dashes, "a list of lengths")
        lengths = tuple(arguments.number("A dash", length, 0) for length in given)
        if lengths and not sum(lengths):
            raise arguments.refusal("dashes", "lengths of which one is more than 0", dashes)
        cap = arguments.choice("cap", cap, _CAPS)
        self._stroke = model.Stroke(
            paint_of("paint", paint),
            arguments.positive("width", width),
            start_cap=cap,
            end_cap=cap,
            dash_cap=cap,
            join=arguments.choice("join", join, _JOINS),
            miter_limit=arguments.number("miter_limit", miter_limit, 1),
            dashes=lengths * (1 + len(lengths) % 2),
            dash_offset=arguments.number("dash_offset", dash_offset),
        )


def paint_of(name: str, value: object) -> model.Paint:
    return value._paint if isinstance(value, LinearGradient | RadialGradient) else _color(name, value)


def style_of(
    fill: Paint | None, stroke: Paint | Stroke | None
) -> tuple[model.Paint | None, model.Stroke | None]:
    """What is given neither is filled in black."""
    if stroke is None:
        return paint_of("fill", "black" if fill is None else fill), None
    line = stroke._stroke if isinstance(stroke, Stroke) else model.Stroke(paint_of("stroke", stroke))
    return None if fill is None else paint_of("fill", fill), line


def _color(name: str, value: object) -> Color:
    try:
        parsed = color_value(value) if isinstance(value, str) else None
    except ValueError:
        parsed = None
    if parsed is None or parsed.fallback is None or parsed.function:
        raise arguments.refusal(name, 'a colour such as "teal", "#1a73e8" or "rgb(0 0 0 / 50%)"', value)
    return parsed.fallback


def _stops(value: object) -> list[model.Stop]:
    given = arguments.items("stops", value, "a list of colours")
    if len(given) < 2:
        raise arguments.refusal("stops", "two colours or more", value)
    stops = []
    for place, each in enumerate(given):
        is_bare = isinstance(each, str)
        pair = (
            [place / (len(given) - 1), each]
            if is_bare
            else arguments.items("A stop", each, "(offset, colour)", 2)
        )
        stops.append(
            model.Stop(arguments.number("A stop's offset", pair[0], 0, 1), _color("A stop", pair[1]))
        )
    return normalized_stops(_without_gray_fades(sorted(stops, key=lambda stop: stop.offset)))


def _without_gray_fades(stops: list[model.Stop]) -> list[model.Stop]:
    """As in CSS, a fade to "transparent" keeps its hue, although that colour is black."""
    result = []
    for place, (offset, color) in enumerate(stops):
        neighbours = [*stops[max(place - 1, 0) : place], *stops[place + 1 : place + 2]]
        colors = [color] if color.alpha else [each.color.with_alpha(0.0) for each in neighbours]
        result += [model.Stop(offset, each) for each in colors]
    return result
