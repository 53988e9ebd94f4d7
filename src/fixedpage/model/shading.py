"""The PDF shadings that are not gradients: types 1 and 4 to 7."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.geometry import IDENTITY, Matrix, Point, Rect

if TYPE_CHECKING:
    from fixedpage.color import Color, ColorSpace, Function

Components = tuple[float, ...]


class FunctionShading(NamedTuple):
    """`function` gives the colour in `space` of each point of `domain`."""

    space: ColorSpace
    function: Function
    domain: Rect
    transform: Matrix = IDENTITY
    background: Color | None = None
    opacity: float = 1.0


class Triangle(NamedTuple):
    points: tuple[Point, Point, Point]
    colors: tuple[Components, Components, Components]


class Patch(NamedTuple):
    """The 12 points of a Coons patch or the 16 of a tensor patch, and 4 colours, in PDF's order."""

    points: Sequence[Point]
    colors: Sequence[Components]


class MeshShading(NamedTuple):
    """Triangles, or patches of one kind. With a `function`, their colours are its one input."""

    space: ColorSpace
    pieces: Sequence[Triangle] | Sequence[Patch]
    function: Function | None = None
    transform: Matrix = IDENTITY
    background: Color | None = None
    opacity: float = 1.0
