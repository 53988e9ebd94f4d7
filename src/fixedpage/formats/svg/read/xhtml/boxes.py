"""The boxes of CSS, and their measures (CSS 2.1 §8, §10)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read.declarations import SIDES
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.spans import Text
from fixedpage.formats.svg.read.values import Length
from fixedpage.geometry import Rect
from fixedpage.model import Node

ATOM = "\N{OBJECT REPLACEMENT CHARACTER}"
"""Holds the place in a text of a box that is set like a character."""


class Edges(NamedTuple):
    top: float
    right: float
    bottom: float
    left: float

    @property
    def across(self) -> float:
        return self.left + self.right

    @property
    def down(self) -> float:
        return self.top + self.bottom


class Widths(NamedTuple):
    """The width with every line broken that may be, and with none."""

    least: float
    most: float

    def fitted(self, available: float) -> float:
        """Shrink to fit (CSS 2.1 §10.3.5)."""
        return min(max(self.least, available), self.most)


class Picture(NamedTuple):
    """The content of an img or svg element."""

    width: float
    height: float
    draw: Callable[[Rect], list[Node]]


@dataclass(eq=False)
class Paragraph:
    """Text that is broken into lines as one."""

    text: Text
    atoms: dict[int, Box]
    """By their place among the characters."""
    advances: list[float]


@dataclass(eq=False)
class Box:
    element: Element
    state: State
    display: str
    """How its content is laid out: "block", "flex", "table", or a part of a table."""
    children: list[Box | Paragraph] = field(default_factory=list)
    picture: Picture | None = None
    marker: Paragraph | None = None
    """The bullet or number of a list item."""
    link: Element | None = None
    """An inline a element that lies around it."""
    is_in_block: bool = False
    """It lies in the flow of a block, so the margins of its content can collapse with its own."""

    @cached_property
    def border(self) -> Edges:
        return border_of(self.state)

    @cached_property
    def inset(self) -> Edges:
        """The border and the padding."""
        padding = edges(self.state, "padding")
        return Edges(*(width + max(room, 0.0) for width, room in zip(self.border, padding, strict=True)))

    @cached_property
    def margin(self) -> Edges:
        return edges(self.state, "margin")

    @property
    def is_out_of_flow(self) -> bool:
        return self.state.style["position"] in ("absolute", "fixed")

    def size(self, name: str, whole: float | None) -> float | None:
        """A property such as width or max-height, as the size of the border box. None for auto."""
        if (size := distance(self.state, name, whole)) is None:
            return None
        inset = self.inset.across if name.endswith("width") else self.inset.down
        return max(size, inset) if self.state.style["box-sizing"] == "border-box" else max(size, 0.0) + inset

    def bounded(self, name: str, size: float, whole: float | None) -> float:
        """A width or a height within its least and its most."""
        if (most := self.size(f"max-{name}", whole)) is not None:
            size = min(size, most)
        return max(size, self.size(f"min-{name}", whole) or 0.0)


def distance(state: State, name: str, whole: float | None) -> float | None:
    """A property in user units. None for auto, and for a percentage of what is not known."""
    value = state.style[name]
    if not isinstance(value, Length):
        return None
    if value.unit == "%":
        return None if whole is None else value.value / 100 * whole
    return state.resolve(value)


def edges(state: State, name: str) -> Edges:
    """The margin or the padding. A percentage refers to the width of the foreignObject."""
    return Edges(*(distance(state, f"{name}-{side}", state.viewport[0]) or 0.0 for side in SIDES))


def border_of(state: State) -> Edges:
    widths = []
    for side in SIDES:
        is_drawn = state.style[f"border-{side}-style"] not in ("none", "hidden")
        widths.append(max(distance(state, f"border-{side}-width", None) or 0.0, 0.0) * is_drawn)
    return Edges(*widths)
