"""The attributes of a filter primitive, in user units."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from fixedpage.color import Color, to_linear
from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read import fill_and_stroke, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.filters.lighting import Vector
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import Matrix, Point, Rect


@dataclass
class Attributes:
    """A bad value counts as absent, with a warning."""

    reader: Reader
    element: Element
    state: State
    units: Matrix
    """From the primitiveUnits to user space."""
    subregion: Rect

    @property
    def is_linear(self) -> bool:
        return bool(self.state.style["color-interpolation-filters"])

    def of(self, child: Element) -> "Attributes":
        return replace(self, element=child)

    def keyword(self, name: str, default: str, others: Collection[str]) -> str:
        def parse(text: str) -> str:
            if text.strip() != default and text.strip() not in others:
                raise ValueError(text)
            return text.strip()

        return self.state.attribute(self.element, name, parse, default)

    def number(self, name: str, default: float = 0.0) -> float:
        return self.state.attribute(self.element, name, values.number, default)

    def numbers(self, name: str) -> list[float]:
        empty: list[float] = []
        return self.state.attribute(self.element, name, values.numbers, empty)

    def pair(self, name: str, default: float = 0.0) -> Point:
        """One number for both axes, or one for each."""
        return self.state.attribute(self.element, name, _pair, (default, default))

    def scaled(self, x: float, y: float) -> Point:
        """A distance that is given in the primitiveUnits."""
        return x * self.units.a, y * self.units.d

    def position(self, *names: str) -> Vector:
        x, y, z = map(self.number, names)
        return *self.units.apply(x, y), z * math.hypot(self.units.a, self.units.d) / math.sqrt(2)

    def color(self, name: str, opacity: float = 1.0) -> Color:
        """The value of a property, in sRGB."""
        return fill_and_stroke.solid(self.reader, self.state.style[name], self.state, opacity)

    def working_color(self, color: Color) -> Color:
        """A colour in the space in which the primitive works."""
        if not self.is_linear:
            return color
        red, green, blue = map(to_linear, color.rgb)
        return Color((red, green, blue), color.alpha)

    def warn(self, message: str) -> None:
        self.state.source.warn(message, self.element)


def _pair(text: str) -> Point:
    numbers = values.numbers(text)
    x, y = numbers * 2 if len(numbers) == 1 else numbers
    return x, y
