"""What is known at one element while it is drawn."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeVar

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.cascade import Style
from fixedpage.formats.svg.read.properties import ROOT_FONT_SIZE
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.text.font_faces import zero_width
from fixedpage.formats.svg.read.values import Length
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect

T = TypeVar("T")
Axis = Literal["x", "y", "diagonal"]
Role = Literal["page", "paint", "clip", "luminance", "linear-luminance"]
"""What the drawing is for: the page itself, a pattern, marker or the like, a clip, or a luminance mask."""

_AXES: dict[str, Axis] = {
    **dict.fromkeys(["x", "x1", "x2", "cx", "fx", "dx", "rx", "width", "refX", "markerWidth"], "x"),
    **dict.fromkeys(["y", "y1", "y2", "cy", "fy", "dy", "ry", "height", "refY", "markerHeight"], "y"),
}


class Extent:
    """Collects the bounding box of what is drawn inside an element, in the user space of that element."""

    __slots__ = ("_from_page", "_to_page", "box")

    def __init__(self, to_page: Matrix) -> None:
        self._to_page = to_page
        self._from_page = to_page.inverse() or IDENTITY
        self.box: Rect | None = None

    def add(self, geometry: Geometry, to_page: Matrix) -> None:
        if to_page is not self._to_page:
            geometry = geometry.transformed(to_page.then(self._from_page))
        box = geometry.tight_bounds()
        if box and math.isfinite(sum(box)):
            self.box = box.union(self.box)


@dataclass(slots=True)
class State:
    """The style, file, viewport and transform of one element. It may change them for its children."""

    style: Style
    source: SvgFile
    viewport: tuple[float, float]
    """The width and height that percentages refer to."""
    unit: float
    """The points that count as one user unit where a length is given in inches or the like."""
    to_page: Matrix = IDENTITY
    depth: int = 0
    page: Element | None = None
    """The page element whose content may be referred to."""
    role: Role = "page"
    extent: Extent | None = None
    """Set if an element above needs its bounding box."""
    window: tuple[float, float] | None = None
    """The size of the outermost viewport, which the units vw and vh refer to."""

    def child(self, style: Style) -> State:
        return State(
            style,
            self.source,
            self.viewport,
            self.unit,
            self.to_page,
            self.depth + 1,
            self.page,
            self.role,
            self.extent,
            self.window,
        )

    @property
    def font_size(self) -> float:
        return self.resolve(self.style["font-size"])

    def resolve(self, length: Length, axis: Axis = "diagonal") -> float:
        """A length in user units."""
        value, unit = length
        if not unit:
            return value
        if unit == "pt":
            return value / self.unit
        if unit == "em":
            return value * self.font_size
        if unit == "ch":
            return value * self.font_size * zero_width(self)
        if unit == "rem":
            return value * self.resolve(self.style[ROOT_FONT_SIZE])
        width, height = self.viewport if unit == "%" else self.window or self.viewport
        wholes = {"vw": width, "vh": height, "vmin": min(width, height), "vmax": max(width, height)}
        wholes |= {"x": width, "y": height, "diagonal": math.hypot(width, height) / 2**0.5}
        return value * wholes[axis if unit == "%" else unit] / 100

    def attribute(self, element: Element, name: str, parse: Callable[[str], T], default: T) -> T:
        """The value of an attribute. A bad one counts as absent, with a warning."""
        text = element.get(name)
        if text is None or not text.strip():
            return default
        try:
            return parse(text)
        except ValueError:
            message = f"The value {values.quoted(text)} of {name} is not understood, and is ignored."
            self.source.warn(message, element)
            return default

    def length(self, element: Element, name: str, default: str = "0") -> float:
        """A length attribute in user units. Its name tells what a percentage refers to."""
        text = element.get(name, default)
        try:
            return values.number(text)
        except ValueError:
            length = values.length(default)
            if text != "auto":
                length = self.attribute(element, name, values.length, length)
            return self.resolve(length, _AXES.get(name, "diagonal"))

    def lengths(self, element: Element, name: str) -> list[float]:
        """An attribute that lists lengths, in user units."""
        found, complete = values.leading_numbers(element.get(name, ""))
        if complete:
            return found
        listed = self.attribute(element, name, values.lengths, None)
        return [self.resolve(length, _AXES[name]) for length in listed or ()]

    def rect(self, element: Element, start: str = "0", size: str = "0") -> Rect:
        """The attributes x, y, width and height, with these defaults."""
        x, y = self.length(element, "x", start), self.length(element, "y", start)
        return Rect.sized(x, y, self.length(element, "width", size), self.length(element, "height", size))

    def move(self, transform: Matrix) -> None:
        """Enter the user space inside `transform`."""
        self.to_page = transform.then(self.to_page)

    def measure(self, shape: Geometry | Rect | None) -> None:
        """Count a shape towards the bounding boxes of the elements above."""
        if self.extent and shape:
            self.extent.add(Geometry.rectangle(shape) if isinstance(shape, Rect) else shape, self.to_page)
