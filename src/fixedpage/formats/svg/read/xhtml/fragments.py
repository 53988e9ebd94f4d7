"""Boxes that have a size and can be painted anywhere, and their backgrounds and borders."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from fixedpage.formats.svg.read import fill_and_stroke, semantics, values
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.declarations import SIDES
from fixedpage.formats.svg.read.state import Extent, State
from fixedpage.formats.svg.read.xhtml.boxes import Box, Widths, border_of, distance
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Group, Node, Path, Stroke

_CELL_ALIGNMENTS = {"middle": 0.5, "bottom": 1.0}
_DASHES = {"dashed": (3.0, 2.0), "dotted": (1.0, 1.0)}  # in widths of the line


class Fragment(NamedTuple):
    height: float
    paint: Callable[[float, float], list[Node]]
    """Gives its nodes, for its top left corner at a point."""
    baseline: float | None = None
    """Of its last line, from its top."""
    margins: tuple[float, float] = (0.0, 0.0)
    """Above and below, with those of its content that collapse through it."""


class Placed(NamedTuple):
    fragment: Fragment
    x: float
    y: float


class Layouter(Protocol):
    """What flex containers, tables and paragraphs need in order to lay out the boxes in them."""

    reader: Reader

    def widths(self, box: Box) -> Widths:
        """Of the margin box."""

    def width_in(self, box: Box, available: float, *, shrinks: bool) -> float:
        """Of the border box."""

    def content(self, box: Box, width: float, outer_height: float | None) -> Fragment:
        """What lies inside the padding, for a border box of this width."""

    def height_of(self, box: Box, content: Fragment, outer_height: float | None) -> float:
        """Of the border box."""


def joined(parts: Sequence[Placed], height: float) -> Fragment:
    def paint(x: float, y: float) -> list[Node]:
        return [node for part in parts for node in part.fragment.paint(x + part.x, y + part.y)]

    baselines = [part.y + part.fragment.baseline for part in parts if part.fragment.baseline is not None]
    return Fragment(height, paint, baselines[-1] if baselines else None)


def framed(reader: Reader, box: Box, content: Fragment, width: float, height: float) -> Fragment:
    """A border box of this size around its content."""
    state, top = box.state, box.inset.top
    if box.display == "table-cell":
        top += _CELL_ALIGNMENTS.get(state.style["vertical-align"], 0.0) * (
            height - box.inset.down - content.height
        )

    def paint(x: float, y: float) -> list[Node]:
        if state.style["position"] == "relative":
            x += distance(state, "left", None) or -(distance(state, "right", None) or 0.0)
            y += distance(state, "top", None) or -(distance(state, "bottom", None) or 0.0)
        rect = Rect.sized(x, y, width, height)
        inside = content.paint(x + box.inset.left, y + top)
        if inside and state.style["overflow"] != "visible":
            inside = [Group(inside, clip=Geometry.rectangle(rect))]
        if box.link is not None:
            semantics.anchor(reader, box.link, state, rect)
        if reader.needs_box(box.element, state):
            state.extent = Extent(state.to_page)
            state.measure(rect)
        group = Group([*decoration(reader, state, rect), *inside], _transform(state, rect))
        return reader.finish(box.element, state, group, None)

    return Fragment(height, paint, None if content.baseline is None else top + content.baseline)


def _transform(state: State, rect: Rect) -> Matrix | None:
    if not isinstance(matrix := state.style["transform"], Matrix):
        return None
    measuring = state.child(state.style)
    measuring.viewport = rect.width, rect.height
    x, y = state.style["transform-origin"] or values.position("center")
    return values.about(matrix, rect.x0 + measuring.resolve(x, "x"), rect.y0 + measuring.resolve(y, "y"))


def decoration(reader: Reader, state: State, rect: Rect) -> list[Node]:
    """The background and the border of a border box."""
    style, nodes = state.style, list[Node]()
    if not style["visibility"] or not values.has_area(rect):
        return nodes
    radius = distance(state, "border-radius", min(rect.width, rect.height)) or 0.0
    radius = min(radius, rect.width / 2, rect.height / 2)
    if (color := fill_and_stroke.solid(reader, style["background-color"], state, 1.0)).alpha:
        nodes.append(Path(Geometry.rounded_rectangle(rect, radius, radius), color))
    border = border_of(state)
    strokes = [_stroke(reader, state, side, width) for side, width in zip(SIDES, border, strict=True)]
    x0, y0, x1, y1 = rect
    if strokes[0] and strokes.count(strokes[0]) == len(strokes):
        radius -= border.top / 2
        outline = Geometry.rounded_rectangle(rect.padded(-border.top / 2), radius, radius)
        return [*nodes, Path(outline, None, strokes[0])]
    top, right, bottom, left = (
        y0 + border.top / 2,
        x1 - border.right / 2,
        y1 - border.bottom / 2,
        x0 + border.left / 2,
    )
    lines = (x0, top, x1, top), (right, y0, right, y1), (x0, bottom, x1, bottom), (left, y0, left, y1)
    return nodes + [
        Path(Geometry("ML", line), None, stroke)
        for line, stroke in zip(lines, strokes, strict=True)
        if stroke
    ]


def _stroke(reader: Reader, state: State, side: str, width: float) -> Stroke | None:
    if not width:
        return None
    color = fill_and_stroke.solid(reader, state.style[f"border-{side}-color"], state, 1.0)
    dashes = _DASHES.get(state.style[f"border-{side}-style"], ())
    return Stroke(color, width, dashes=tuple(dash * width for dash in dashes))
