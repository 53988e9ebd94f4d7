"""`PaintWriter`: the half of `Painter` that spells paint, and keeps the definitions that paint needs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from fixedpage.color import Color
from fixedpage.color.srgb import RGB
from fixedpage.formats.svg.write import gradients, patterns
from fixedpage.formats.svg.write.markup import (
    Attributes,
    element,
    numbers,
    opacity,
    transform,
)
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.lower.gradient import srgb_stops
from fixedpage.lower.tile import clipped_cell
from fixedpage.memo import Memo
from fixedpage.model import (
    Group,
    LinearGradient,
    Node,
    Paint,
    RadialGradient,
    Stop,
    Stroke,
    Tile,
    WriteContext,
)
from fixedpage.model.nodes import BOLD_WIDENING

CAPS = {"flat": None, "square": "square", "round": "round"}
JOINS = {"miter": None, "round": "round", "bevel": "bevel"}
ANYWHERE = Rect(0, 0, 0, 0)
"""Stands for the area of paint that is the same all over."""

_HEX: Memo[RGB, str] = Memo(lambda rgb: Color(rgb).hex, most=4096)


class PaintWriter(ABC):
    hairline = 0.75
    """The width in points of a stroke of width 0: a pixel on a screen."""

    def __init__(self, context: WriteContext) -> None:
        self.context = context
        self.definitions: list[str] = []
        """What the current page refers to, each before its first use."""
        self.prefix = "d"
        """Begins the ids of the current page's definitions."""
        self.matrix = IDENTITY
        """From the current user space to page space."""
        self._defined: dict[str, str] = {}
        self._patterns: dict[tuple[int, float], tuple[Tile, str | None]] = {}

    def begin(self, prefix: str) -> None:
        """Start the definitions afresh."""
        self.definitions, self.prefix, self._defined, self._patterns = [], prefix, {}, {}

    @abstractmethod
    def node(self, node: Node) -> str: ...

    def define(self, tag: str, attributes: Attributes, content: str = "") -> str:
        """Add an element to the page's definitions unless an equal one is there, and give its id."""
        key = element(tag, attributes, content)
        if key not in self._defined:
            self._defined[key] = f"{self.prefix}{len(self._defined) + 1}"
            self.definitions.append(element(tag, {"id": self._defined[key], **attributes}, content))
        return self._defined[key]

    @contextmanager
    def within(self, matrix: Matrix | None) -> Iterator[None]:
        """Enter the space that `matrix` maps to the current one."""
        outer = self.matrix
        self.matrix = matrix.then(outer) if matrix else outer
        try:
            yield
        finally:
            self.matrix = outer

    def style(self, declarations: Mapping[str, str]) -> Attributes:
        """The attributes for CSS properties that have no presentation attribute."""
        return {"style": ";".join(f"{name}:{value}" for name, value in declarations.items()) or None}

    def ink(self, color: Color, bold_em: float) -> Attributes:
        """The paint of glyphs in one colour. `bold_em` is the size of their em if bold is simulated, or 0."""
        if not bold_em:
            return self.paint("fill", color, ANYWHERE)
        solid = color.with_alpha(1.0)
        widening = Stroke(solid, BOLD_WIDENING * bold_em, join="round")
        return self.paint_attributes(solid, widening, ANYWHERE) | {"opacity": opacity(color.alpha)}

    def paint_attributes(self, fill: Paint | None, stroke: Stroke | None, area: Rect) -> Attributes:
        attributes = self.paint("fill", fill, area)
        return attributes | self.stroke_attributes(stroke, area) if stroke else attributes

    def stroke_attributes(self, stroke: Stroke, area: Rect) -> Attributes:
        mitered = stroke.join == "miter" and stroke.miter_limit != 4
        return self.paint("stroke", stroke.paint, area) | {
            "stroke-width": stroke.width or self.hairline / (self.matrix.stretch or 1),
            "stroke-linecap": CAPS.get(stroke.start_cap),
            "stroke-linejoin": JOINS.get(stroke.join),
            "stroke-miterlimit": max(stroke.miter_limit, 1) if mitered else None,
            "stroke-dasharray": numbers(stroke.dashes) or None,
            "stroke-dashoffset": (stroke.dash_offset or None) if stroke.dashes else None,
        }

    def paint(self, name: str, paint: Paint | None, area: Rect) -> Attributes:
        """The attributes that set the fill or the stroke, as `name` says."""
        if paint is None:
            return {name: "none"}
        if isinstance(paint, Color):
            return {name: self.color(paint), f"{name}-opacity": opacity(paint.alpha)}
        server = self.server(paint, area)
        alpha = paint.opacity if isinstance(paint, Tile) else 1.0
        return {name: f"url(#{server})" if server else "none", f"{name}-opacity": opacity(alpha)}

    def color(self, color: Color) -> str:
        """The value of a fill, stroke or stop-color, without alpha."""
        return _HEX[color.rgb]

    def server(self, paint: Paint, area: Rect) -> str | None:
        """Define a gradient or pattern that is right over `area`, and give its id. None paints nothing."""
        if not isinstance(paint, Tile | LinearGradient | RadialGradient) or not paint.transform.determinant:
            return None
        if isinstance(paint, Tile):
            return self._pattern(paint)
        gradient = gradients.with_point_focus(paint, area)
        stops, attributes = self.stops(gradient)
        content = "".join(element("stop", self._stop(stop)) for stop in stops)
        tag = "linearGradient" if isinstance(gradient, LinearGradient) else "radialGradient"
        return self.define(tag, gradients.attributes(gradient) | attributes, content)

    def _pattern(self, tile: Tile) -> str | None:
        # Simulated bold uses its paint twice, which would double the work at each level of nested tiles.
        key = id(tile), self.matrix.stretch
        if key not in self._patterns:
            with self.within(tile.transform):
                content = self._period(tile)
            self._patterns[key] = (
                tile,
                self.define("pattern", patterns.attributes(tile), content) if content else None,
            )
        return self._patterns[key][1]

    def _period(self, tile: Tile) -> str:
        copies = patterns.copies(tile, self.context.limits)
        if len(copies) == 1:
            cell = Group(tile.children) if patterns.is_plain(tile) else clipped_cell(tile)
            return self.node(replace(cell, transform=copies[0]))
        content = self.node(clipped_cell(tile)) if copies else ""
        if not content:
            return ""
        # Mirrored copies share the pixels along their edges, which are whole only if the shares add up.
        style = self.style({"mix-blend-mode": "plus-lighter"}) if any(tile.flip) else {}
        href = "#" + self.define("g", {}, content)
        return "".join(
            element("use", {"xlink:href": href, "transform": transform(m), **style}) for m in copies
        )

    def stops(self, gradient: LinearGradient | RadialGradient) -> tuple[Iterable[Stop], Attributes]:
        """The stops to write, and the attributes that say how to interpolate between them."""
        return srgb_stops(gradient), {}

    def _stop(self, stop: Stop) -> Attributes:
        color = stop.color
        return {"offset": stop.offset, "stop-color": self.color(color), "stop-opacity": opacity(color.alpha)}
