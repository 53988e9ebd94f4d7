"""A filter as a graph of steps, each of which makes an image from those of earlier steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from fixedpage.color import BLACK, Color
from fixedpage.formats.svg.read.filters import blur_and_spatial, colors, combining
from fixedpage.formats.svg.read.filters.grid import Pixels
from fixedpage.geometry import Geometry, Point, Rect
from fixedpage.model import Group, Node
from fixedpage.model.traversal import bounds

EVERYWHERE = Rect(-1e30, -1e30, 1e30, 1e30)

_BLUR_REACH = 3.0  # standard deviations
_BLUR_COST = 3


class Operation(NamedTuple):
    """What a primitive computes. Lengths are in user units."""

    compute: Callable[..., Pixels]
    """Takes the `Grid` and the pixels of each input, which it must not change."""
    reach: float = 0.0
    """How far from a pixel the input can affect it."""
    marks: Literal["any input", "all inputs", "everywhere"] = "any input"
    """Where the result can be other than transparent."""
    cost: float = 1.0
    """The work for a pixel, compared with that of the simplest operations."""


MERGE = Operation(combining.merge)
"""Lays each input over those before it."""

_BLACKEN = Operation(partial(colors.tint, BLACK))


@dataclass(eq=False)
class Step:
    """An operation on earlier steps, or else a drawing."""

    source: Operation | Sequence[Node]
    inputs: Sequence[Step]
    region: Rect | None
    """The result is transparent outside this."""
    is_linear: bool = False
    """Whether it works in linear RGB rather than sRGB."""

    def __post_init__(self) -> None:
        marked = self._marked()
        self.extent: Rect | None = marked and marked.intersection(self.region)
        """A rectangle around all that is not transparent."""
        self.reach: float = max((step.reach for step in self.inputs), default=0.0)
        """How far from a pixel anything earlier in the graph can affect it."""
        if isinstance(self.source, Operation):
            self.reach += self.source.reach

    def _marked(self) -> Rect | None:
        if not isinstance(self.source, Operation):
            return bounds(self.source)
        if self.source.marks == "everywhere":
            return self.region
        extents = [step.extent for step in self.inputs if step.extent]
        if not extents:
            return None
        if self.source.marks == "all inputs":
            return extents[0].intersection(extents[-1]) if len(extents) == len(self.inputs) else None
        around = Rect.around(corner for extent in extents for corner in extent.corners)
        return around.padded(self.source.reach)

    def then(self, operation: Operation) -> Step:
        """A step on this one alone, in the same region and colour space."""
        return Step(operation, [self], self.region, self.is_linear)


def alpha_of(step: Step) -> Step:
    return Step(_BLACKEN, [step], step.region)


def blur(deviation: Point) -> Operation:
    if not any(deviation):
        return MERGE
    return Operation(partial(blur_and_spatial.blur, deviation), _BLUR_REACH * max(deviation), cost=_BLUR_COST)


def offset(distance: Point) -> Operation:
    if not any(distance):
        return MERGE
    return Operation(partial(blur_and_spatial.offset, distance), max(map(abs, distance)))


def shadow_of(step: Step, color: Color, distance: Point, deviation: Point, region: Rect | None) -> Step:
    """Filter Effects 1 §9.12. One colour looks the same whichever space it is blurred in."""
    silhouette = Step(_BLACKEN, [step], EVERYWHERE)
    shadow = silhouette.then(blur(deviation)).then(offset(distance))
    return Step(Operation(partial(colors.tint, color)), [shadow], region)


def clipped(nodes: Sequence[Node], region: Rect | None) -> list[Node]:
    box = bounds(nodes)
    if not box or not region:
        return []
    return list(nodes) if region.contains(box) else [Group(nodes, clip=Geometry.rectangle(region))]


def color_matrix(matrix: Sequence[float]) -> Operation:
    """Twenty numbers, of which the last is added to alpha."""
    return Operation(partial(colors.transform, matrix), marks="everywhere" if matrix[-1] > 0 else "any input")
