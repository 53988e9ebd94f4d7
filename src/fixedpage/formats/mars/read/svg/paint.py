"""Colours in every space (§12), and the shaders and patterns of PDF."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from fixedpage.color import BLACK, Color
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars.read.svg import resources
from fixedpage.formats.mars.read.svg.files import FlippedReader, to_pdf
from fixedpage.formats.mars.table import page_resources, scalars
from fixedpage.formats.svg.read import ColorValue, State, SvgFile
from fixedpage.formats.svg.read.colors import PaintValue
from fixedpage.formats.svg.read.markup import href
from fixedpage.geometry import IDENTITY, Geometry, Matrix
from fixedpage.model import Dictionary, FunctionShading, Group, Node, Paint, Path, Tile
from fixedpage.model.typed_values import as_integer, as_matrix, as_number, as_rect

TINT = "tint"
"""The key in a style of the colour that an uncoloured pattern or glyph is painted with."""
_FUNCTIONS = ("icc-color", "device-color")


class PatternAddress(str):
    """The address of a pattern that was named as a colour, with that colour."""

    tint: Color | None = None

    def __eq__(self, other: object) -> bool:
        return str.__eq__(self, other) is True and self.tint == getattr(other, "tint", None)

    __hash__ = str.__hash__


def find_patterns(state: State) -> None:
    """A pattern is named where a colour space would be (table 20). Make it a paint server."""
    style, source = state.style, state.source
    for which in ("fill", "stroke"):
        value = style[which].color
        is_named = value and value.function == "device-color" and not value.arguments[0].startswith("Device")
        if is_named and (pattern := source.keep(("pattern", value), partial(_pattern, source, value))):
            # Where no sRGB value is given, the parser has put in this very black.
            style[which] = PaintValue(
                None if value.fallback is BLACK else ColorValue(value.fallback), pattern
            )


def _pattern(source: SvgFile, value: ColorValue) -> PatternAddress | None:
    name = value.arguments[0].removeprefix("url(").removesuffix(")")
    try:
        if not local_name(resources.find(source, name)[1]).endswith("Pattern"):
            return None
    except InputError:
        if len(value.arguments) > 1:
            return None
    address = PatternAddress(name if "#" in name else "#" + name)
    address.tint = _tint(value) if len(value.arguments) > 1 else None
    return address


def _tint(value: ColorValue) -> Color | None:
    """Mars does not name the space of the components. Without an sRGB value, their number must tell."""
    with suppress(ValueError):
        components = scalars.read_numbers(" ".join(value.arguments[1:]))
        for space in resources.PREDEFINED.values():
            if value.fallback is BLACK and space.channels == len(components):
                return Color.of(space, components)
    return value.fallback


def color(value: ColorValue, state: State) -> Color:
    source, fallback = state.source, value.fallback or BLACK
    if value.function not in _FUNCTIONS:
        return fallback

    def make() -> Color:
        try:
            space = resources.space(source, value.arguments[0])
            components = scalars.read_numbers(" ".join(value.arguments[1:]))
            if len(components) != space.channels:
                raise ValueError(components)
            return Color.of(space, [float(each) for each in components], fallback.alpha)
        except InputError as error:
            source.damage(f"A colour is drawn by its sRGB value. {error}")
        except ValueError:
            source.damage(
                f"A colour is drawn by its sRGB value, since it does not fit the space {value.arguments[0]}."
            )
        return fallback

    return source.keep(value, make)


def server(reader: FlippedReader, element: Element, state: State, opacity: float) -> Paint | None:
    source = state.source
    if "#" in (reference := href(element)):
        source, element = resources.find(source, reference)
    if not local_name(element).endswith("Pattern"):
        return _shader(source, element, IDENTITY, opacity)

    # As in PDF, the matrix of a pattern leads to the default space of the page or form.
    part = source.keep((element, "pattern"), lambda: resources.part_of(source, element))
    entries = page_resources.PATTERN.read(part.root, part)
    reader.placements += 1
    matrix = as_matrix(entries.get("Matrix")).then(reader.flip).then(state.to_page.inverse() or IDENTITY)
    if local_name(element) == "ShadePattern":
        return _shader(*resources.find(source, part.root.get("Shader", "")), matrix, opacity)

    cell = as_rect(entries.get("BBox"))
    if cell is None or not cell.width or not cell.height:
        raise InputError("Its bounding box has no area.")
    drawing = source.files.open(part.source(part.root))
    tint = state.style.get(TINT) if as_integer(entries.get("PaintType")) == 2 else None
    inner = state.child(reader.cascade.initial | {TINT: tint})
    inner.source, inner.to_page = drawing, IDENTITY
    flip = to_pdf(drawing, cell.y1)

    def draw() -> list[Node]:
        """Patterns inside are placed with regard to the cell, so it is the same wherever it is used."""
        outer, reader.flip = (reader.flip, reader.placements), flip
        try:
            return reader.element(drawing.root, inner, type(reader).children)
        finally:
            reader.flip, reader.placements = outer

    nodes = reader.reuse(drawing.root, inner, draw, flip)
    step = (
        abs(as_number(entries.get("XStep"))) or cell.width,
        abs(as_number(entries.get("YStep"))) or cell.height,
    )
    return Tile([Group(nodes, flip)], cell, matrix, step, opacity=opacity)


def _shader(source: SvgFile, element: Element, outer: Matrix, opacity: float) -> Paint:
    shading, own = resources.shading(source, element)
    matrix = as_matrix(own).then(outer)
    if isinstance(shading.paint, FunctionShading):  # Its Matrix maps the domain, and does not move the box.
        shading, matrix = shading._replace(paint=shading.paint._replace(transform=as_matrix(own))), outer
    if not (box := shading.bbox) or not box.width or not box.height:
        return shading.placed(matrix, opacity, with_background=True)
    shape = Path(Geometry.rectangle(box), shading.placed(IDENTITY, 1.0, with_background=True))
    return Tile([shape], box, matrix, opacity=opacity)


def pattern_state(state: State) -> Dictionary:
    """What the ExtGState of a ShadePattern says about printing, for a shape that is painted with one."""
    found: Dictionary = {}
    for which in ("fill", "stroke"):
        if reference := state.style[which].address:
            found |= state.source.keep(
                ("state", str(reference)), partial(_pattern_state, state.source, reference)
            )
    return found


def _pattern_state(source: SvgFile, reference: str) -> Dictionary:
    try:
        source, pattern = resources.find(source, reference)
    except InputError:
        return {}  # Painting with it reports that.
    element = pattern.find("{*}ExtGState") if local_name(pattern) == "ShadePattern" else None
    if element is None:
        return {}
    part = resources.part_of(source, element)
    entries = page_resources.GRAPHICS_STATE.read(part.root, part)
    known = {"StrokeAdjust", *(setting.name for setting in page_resources.PRINT_SETTINGS.values())}
    if unknown := sorted(map(str, set(part.root.attrib) - known)):
        source.warn(f"The {unknown[0]} in the ExtGState of a pattern is ignored.", element)
    return entries
