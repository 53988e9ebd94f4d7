"""Fill and stroke, from the properties of an element."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

from fixedpage.color import BLACK, Color, to_linear
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.read import color_profiles
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.cascade import Style
from fixedpage.formats.svg.read.colors import ColorValue, PaintValue
from fixedpage.formats.svg.read.page_walk import CycleError
from fixedpage.formats.svg.read.properties import IS_COMPOSITED
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import FunctionShading, MeshShading, Paint, Stroke

Box = Callable[[], Rect | None]
"""Gives the bounding box of what is painted, which is seldom needed."""

_LUMINANCE = (0.2125, 0.7154, 0.0721)


class FlatBoxError(InputError):
    """A paint server is measured by a bounding box without area, and so is ignored (SVG 1.1 §7.11)."""


@dataclass(unsafe_hash=True)
class _ContextServer:
    """The paint of a context element, where that is a paint server.

    Nodes that use it are never reused, so those that do not may be reused in any context.
    """

    value: PaintValue
    state: State = field(compare=False)
    box: Box = field(compare=False)


def solid(reader: Reader, value: ColorValue, state: State, opacity: float) -> Color:
    if value.fallback is None:
        value = state.style["color"]
    is_composited = opacity < 1 or state.style[IS_COMPOSITED]
    if value.function and is_composited and color_profiles.is_known_device(value, state):
        value = ColorValue(value.fallback)  # SVG Print §5.2.4
    color = reader.color(value, state)
    if state.role == "luminance" or state.role == "linear-luminance":
        color = luminance(color, linear=state.role == "linear-luminance")
    return color if opacity == 1 else color.faded(opacity)


def luminance(color: Color, *, linear: bool) -> Color:
    """PDF weighs the channels of a mask differently, and gray is the same to both."""
    channels = map(to_linear, color.rgb) if linear else color.rgb
    gray = min(1.0, sum(weight * channel for weight, channel in zip(_LUMINANCE, channels, strict=True)))
    return Color((gray, gray, gray), color.alpha)


def paint(reader: Reader, element: Element, state: State, which: str, box: Box) -> Paint | None:
    """The paint of "fill" or of "stroke"."""
    if state.role == "clip":
        return BLACK if which == "fill" else None
    value: PaintValue | _ContextServer = state.style[which]
    opacity = state.style[which + "-opacity"]
    if isinstance(value, PaintValue) and value.context:
        value = state.style.get(value.context, PaintValue())
    if isinstance(value, PaintValue):
        return _paint(reader, element, state, value, box, opacity, which)
    # The server is laid out on the context element, whatever is painted with it (SVG 2 §13.3).
    reader.placements += 1
    context = replace(value.state, role=state.role, depth=state.depth)
    found = _paint(reader, element, context, value.value, value.box, opacity, which)
    from_page = state.to_page.inverse()
    return transformed_paint(found, context.to_page.then(from_page)) if found and from_page else None


def _paint(
    reader: Reader, element: Element, state: State, value: PaintValue, box: Box, opacity: float, which: str
) -> Paint | None:
    if value.address is not None:
        try:
            return reader.paint_server(*reader.follow(value.address, state), box(), opacity)
        except CycleError as error:
            state.source.damage(str(error), element)
        except InputError as error:
            if not value.color and not isinstance(error, FlatBoxError):
                state.source.warn(f"A {which} is left out. {error}", element)
    return solid(reader, value.color, state, opacity) if value.color else None


def stroke(
    reader: Reader, element: Element, state: State, box: Box, dash_scale: float = 1.0
) -> Stroke | None:
    style = state.style
    if not any(style["stroke"]) or (width := state.resolve(style["stroke-width"])) <= 0:
        return None
    if not (ink := paint(reader, element, state, "stroke", box)):
        return None
    cap = style["stroke-linecap"]
    line = Stroke(ink, width, cap, cap, cap, style["stroke-linejoin"], style["stroke-miterlimit"])
    dashes = tuple(state.resolve(dash) * dash_scale for dash in style["stroke-dasharray"])
    if sum(dashes) > 0:
        line.dashes = dashes * 2 if len(dashes) % 2 else dashes
        line.dash_offset = state.resolve(style["stroke-dashoffset"]) * dash_scale % sum(line.dashes)
    return line


def with_context(style: Style, painted: State, box: Box) -> Style:
    """The style for the content of a marker or use element, which may ask for the paint of its context."""
    context: Style = {}
    for which in ("fill", "stroke"):
        value = painted.style[which]
        if value.context:
            value = painted.style.get(value.context, PaintValue())
        elif value.color and value.color.fallback is None:
            value = value._replace(color=painted.style["color"])
        if isinstance(value, PaintValue) and value.address is not None:
            value = _ContextServer(value, painted, cache(box))
        context["context-" + which] = value
    return style | context


def transformed_paint(ink: Paint, matrix: Matrix) -> Paint:
    """The same paint in the user space that `matrix` leads to."""
    if isinstance(ink, Color):
        return ink
    if isinstance(ink, FunctionShading | MeshShading):
        return ink._replace(transform=ink.transform.then(matrix))
    return replace(ink, transform=ink.transform.then(matrix))
