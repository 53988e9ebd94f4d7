"""What markup counts against `Limits.nodes`, apart from one node for each element.

The weights follow the time that drawing takes, so that a small file cannot keep a writer busy for long.
"""

from fixedpage.color import Color
from fixedpage.containers.xml import Element
from fixedpage.formats.xps.read.abbreviated_geometry import separator_count
from fixedpage.formats.xps.read.path_geometry import Shape
from fixedpage.lower.dash import cut_dash_cost, dash_count
from fixedpage.model import Stroke
from fixedpage.model.paint import AnyGradient

LONG_ATTRIBUTE = 200
"""Shorter values are covered by their element's own node."""
NODES_PER_GLYPH = 2

_CHARACTERS_PER_NODE = 13  # so that the 64,000,000 bytes of XPS table 18-1 fit
_NUMBERS_PER_NODE = 3
_LONGEST_FIGURE = 4_000_000  # characters, for the 100,000 points of XPS table 18-1
_REPEATED_CHARACTERS_PER_NODE = {"geometry": 5, "visual": 1, "brush": 1}
_NODES_PER_DASH = _NODES_PER_STOP = 5
_USUAL_STOPS, _NODES_PER_GIVEN_STOP = 100, 25
_NODES_PER_BRUSH, _MULTIPLYING = 100, 4
_MAX_DASH_OVERLAP = 200


def of_numbers(text: str) -> float:
    """Path data or points. Parsing takes many times the room of the result, which tells in a vast one."""
    cost = max(len(text) / _CHARACTERS_PER_NODE, separator_count(text) / _NUMBERS_PER_NODE)
    return cost + max(0, len(text) - _LONGEST_FIGURE) / 2


def of_geometry(element: Element) -> float:
    return sum(of_numbers(text) for text in _values(element) if len(text) > LONG_ATTRIBUTE)


def of_repeat(element: Element, kind: str) -> float:
    """Drawing a resource once more, which the size of the file does not pay for."""
    if kind not in _REPEATED_CHARACTERS_PER_NODE:
        return 0.0
    return max(0, sum(map(len, _values(element))) - LONG_ATTRIBUTE) / _REPEATED_CHARACTERS_PER_NODE[kind]


def of_multiplying(repeat: float) -> float:
    """Repeating a drawing inside another brush, which is how a few lines come to fill a page endlessly."""
    return (repeat + _NODES_PER_BRUSH) * _MULTIPLYING


def _values(element: Element) -> list[str]:
    return [str(text) for each in element.iter() for text in each.values()]


def of_stops(brush: Element) -> float:
    return max(0, sum(map(len, brush)) - _USUAL_STOPS) * _NODES_PER_GIVEN_STOP


def of_gradient(shape: Shape, gradient: AnyGradient) -> float:
    """The stops that a writer has to repeat."""
    area = None if gradient.spread == "pad" else shape.area.bounds()
    from fixedpage.lower.gradient import stop_count

    return stop_count(gradient, area) * _NODES_PER_STOP if area else 0.0


def of_dashes(shape: Shape, stroke: Stroke) -> float:
    geometries = [shape.area] if shape.runs is None else [run.geometry for run in shape.runs]
    count = sum(dash_count(geometry, stroke) for geometry in geometries)
    is_plain = (
        isinstance(stroke.paint, Color)
        and stroke.start_cap == stroke.end_cap == stroke.dash_cap != "triangle"
    )
    overlap = min(_MAX_DASH_OVERLAP, stroke.width * len(stroke.dashes) / sum(stroke.dashes) / 4)
    return count * (_NODES_PER_DASH if is_plain else cut_dash_cost(stroke)) * max(1.0, overlap)
