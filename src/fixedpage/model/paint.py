"""What shapes are filled and stroked with."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from fixedpage.color import Color
from fixedpage.geometry import IDENTITY, Matrix, Point, Rect
from fixedpage.model.shading import FunctionShading, MeshShading

if TYPE_CHECKING:
    from fixedpage.color import ColorSpace, Function, Interpolation
    from fixedpage.model.nodes import Node

Cap = Literal["flat", "square", "round", "triangle"]
Join = Literal["miter", "clipped-miter", "round", "bevel"]
"""Past its limit a miter is bevelled, as in PDF and SVG; a clipped miter is cut off there (XPS §18.6.7.3)."""
Spread = Literal["pad", "repeat", "reflect"]


class Stop(NamedTuple):
    offset: float
    color: Color


class Ramp(NamedTuple):
    """The exact colours of a PDF axial or radial shading: `function` maps `domain` into `space`."""

    space: ColorSpace
    function: Function
    domain: tuple[float, float] = (0.0, 1.0)


@dataclass(slots=True, kw_only=True)
class Gradient:
    """What linear and radial gradients share. Alpha is interpolated apart from colour."""

    stops: Sequence[Stop]
    """At least two, in order, the first at 0 and the last at 1."""
    spread: Spread = "pad"
    interpolation: Interpolation = "sRGB"
    transform: Matrix = IDENTITY
    """From the space of the gradient's points to user space."""
    extend: tuple[bool, bool] = (True, True)
    """Whether padding reaches before the start, and past the end."""
    background: Color | None = None
    """Fills whatever the gradient does not reach."""
    ramp: Ramp | None = None
    """If set, `stops` approximate it and all have the same alpha."""


@dataclass(slots=True)
class LinearGradient(Gradient):
    start: Point
    end: Point


@dataclass(slots=True)
class RadialGradient(Gradient):
    """Circles that grow from the focal circle at offset 0 to the outer one at offset 1."""

    focus: Point
    center: Point
    radius: float
    focal_radius: float = 0.0
    smallest_wins: bool = False
    """Where a focus outside the circle makes a cone, a point takes the colour of the smallest circle
    that holds it (XPS §18.3.3). Otherwise it takes the last circle through it, as in PDF and SVG."""


AnyGradient = LinearGradient | RadialGradient


@dataclass(slots=True)
class Tile:
    """A drawing as paint: an XPS image or visual brush, or a PDF or SVG pattern."""

    children: Sequence[Node]
    cell: Rect
    """The part of the drawing that shows. It has an area."""
    transform: Matrix = IDENTITY
    """From the space of the drawing to user space."""
    step: Point | None = None
    """The positive distances between copies, which may differ from the cell's size. None draws it once."""
    flip: tuple[bool, bool] = (False, False)
    """Whether every other column, and row, is mirrored. Then `step` is the size of the cell."""
    opacity: float = 1.0


Paint = Color | LinearGradient | RadialGradient | Tile | FunctionShading | MeshShading


@dataclass(slots=True)
class Stroke:
    """A line along a path. A width of 0 is the thinnest line that the device can show."""

    paint: Paint
    width: float = 1.0
    start_cap: Cap = "flat"
    end_cap: Cap = "flat"
    dash_cap: Cap = "flat"
    """For the ends of dashes that are not ends of the figure. PDF and SVG have all three caps alike."""
    join: Join = "miter"
    miter_limit: float = 10.0
    dashes: tuple[float, ...] = ()
    """An even number of lengths in user space, on and off in turn, with a positive sum."""
    dash_offset: float = 0.0
