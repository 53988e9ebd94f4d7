"""The filter functions of CSS as steps (Filter Effects 1 §13). They work in sRGB, and have no region."""

from collections.abc import Callable

from fixedpage.formats.svg.read import fill_and_stroke
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.filter_list import FilterFunction
from fixedpage.formats.svg.read.filters import colors, graph
from fixedpage.formats.svg.read.filters.graph import EVERYWHERE, MERGE, Step
from fixedpage.formats.svg.read.state import State

_MATRICES: dict[str, Callable[[float], list[float]]] = {
    "brightness": colors.scaling,
    "contrast": lambda amount: colors.scaling(amount, (1 - amount) / 2),
    "grayscale": lambda amount: colors.saturation(1 - amount),
    "hue-rotate": colors.hue_rotation,
    "invert": lambda amount: colors.scaling(1 - 2 * amount, amount),
    "opacity": lambda amount: colors.scaling(1.0, alpha=amount),
    "saturate": colors.saturation,
    "sepia": colors.sepia,
}


def read_function(reader: Reader, function: FilterFunction, state: State, source: Step) -> Step:
    if function.name in _MATRICES:
        return Step(graph.color_matrix(_MATRICES[function.name](function.amount)), [source], EVERYWHERE)
    *distance, deviation = map(state.resolve, function.lengths)
    if function.name == "blur":
        return Step(graph.blur((deviation, deviation)), [source], EVERYWHERE)
    color = fill_and_stroke.solid(reader, function.color, state, 1.0)
    shadow = graph.shadow_of(source, color, (distance[0], distance[1]), (deviation, deviation), EVERYWHERE)
    return Step(MERGE, [shadow, source], EVERYWHERE)
