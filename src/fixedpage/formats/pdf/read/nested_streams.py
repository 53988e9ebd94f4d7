"""Content streams inside content streams: forms, soft masks, tiling patterns and Type 3 glyphs.

Each is interpreted once for every state that makes a difference to it, and its nodes are then shared.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

from fixedpage.color import Color, ColorSpace, Indexed
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.canvas import Canvas
from fixedpage.formats.pdf.read.functions import read_function
from fixedpage.formats.pdf.read.graphics_state import FLIP, Brush, Drawing, Pattern, SoftMask, State
from fixedpage.formats.pdf.read.resource_extras import xobject_extras
from fixedpage.formats.pdf.read.resources import Resources
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Group, Mask, Semantics, Tile
from fixedpage.model.typed_values import (
    as_flag,
    as_floats,
    as_integer,
    as_matrix,
    as_name,
    as_number,
    as_rect,
    require_stream,
)
from fixedpage.model.values import Dictionary, Ref, Stream, Value, as_dictionary, direct

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.simple_fonts import Type3Font

Interpret = Callable[[bytes, Resources, State, str], Drawing]
"""Draws instructions from a first state. The string is the key of their stream; see `content_name`."""

EVERYWHERE = Rect(-32767.0, -32767.0, 32767.0, 32767.0)
_ALMOST_OPAQUE = math.nextafter(1.0, 0.0)


class NestedStreams:
    """The streams that are used under one resource dictionary."""

    def __init__(self, resources: Resources, interpret: Interpret) -> None:
        self._resources = resources
        self._library = resources.library
        self._interpret = interpret

    def paint_form(
        self, canvas: Canvas, state: State, value: Value, stream: Stream, knocks_out: bool
    ) -> None:
        """`knocks_out` tells whether the form is an element of a knockout group."""
        placement = checked(FLIP.then(as_matrix(stream.entries.get("Matrix"))).then(state.ctm))
        inner, outer = state.inside(placement, form_bounds(stream.entries)), state.copy()
        outer.printing = None
        is_group = "Group" in stream.entries
        (inner if is_group else outer).drop_transparency()
        drawing = self.form(value, stream, inner)
        canvas.inherits |= drawing.inherits
        canvas.blends |= drawing.blends
        canvas.has_text |= drawing.has_text
        for group in drawing.children:
            assert isinstance(group, Group)
            if extras := self._library.extras(xobject_extras(stream.entries)):
                group = replace(group, extras=extras)
            if outer.fill_alpha < 1:
                group = replace(group, opacity=outer.fill_alpha)
            elif is_group and knocks_out and not group.is_composited:
                # It must stay one element. Isolation changes nothing unless something in it blends.
                group = (
                    replace(group, opacity=_ALMOST_OPAQUE)
                    if drawing.blends
                    else replace(group, isolated=True)
                )
            canvas.add(group, outer, placement, drawing.weight)
        if not drawing.children:
            canvas.charge(drawing.weight)

    def form(self, value: Value, stream: Stream, state: State) -> Drawing:
        """A form as one group, with its clip and group attributes, or as nothing if it is empty."""

        def wrap(drawing: Drawing, resources: Resources) -> Drawing:
            attributes = as_dictionary(stream.entries.get("Group"))
            group = Group(
                drawing.children,
                clip=Geometry.rectangle(state.bounds) if state.bounds != EVERYWHERE else None,
                isolated=as_flag(attributes.get("I")),
                knockout=as_flag(attributes.get("K")),
                space=group_space(resources, attributes),
            )
            return drawing._replace(
                children=[group] if group.children else [], weight=drawing.weight.grouped()
            )

        return self._draw(value, stream, stream.entries.get("Resources"), state, wrap)

    def soft_mask(self, entries: Dictionary, ctm: Matrix) -> SoftMask:
        stream = require_stream(entries.get("G"), "The group of a soft mask")
        drawing = self.form(entries["G"], stream, State(FLIP, form_bounds(stream.entries)))
        placement = checked(FLIP.then(as_matrix(stream.entries.get("Matrix"))).then(ctm))
        mask = Mask([Group(drawing.children, placement)] if drawing.children else [])
        if as_name(entries.get("S")) != "Alpha":
            mask.kind = "luminosity"
            resources = Resources(self._library, stream.entries.get("Resources"))
            mask.space = group_space(resources, as_dictionary(stream.entries.get("Group")))
            backdrop = as_floats(entries.get("BC"))
            mask.space = mask.space or resources.spaces.device.get(len(backdrop))
            mask.backdrop = backdrop if mask.space and len(backdrop) == mask.space.channels else None
        if as_dictionary(entries.get("TR")):
            transfer = read_function(self._library.pdf, entries["TR"])
            mask.transfer = transfer if len(transfer(0.0)) == 1 else None
        return SoftMask(mask, drawing.weight.grouped())

    def pattern(self, value: Value, base: Matrix, color: Color | None) -> Pattern | None:
        """`base` leads from the space of the stream that uses it to base space. None paints nothing."""
        found = direct(value)
        entries = as_dictionary(found)
        matrix = checked(as_matrix(entries.get("Matrix")).then(base))
        if "Shading" in entries:
            return Pattern(self._resources.shading(entries["Shading"]), matrix)
        stream, bbox = require_stream(found, "A pattern"), as_rect(entries.get("BBox"))
        if bbox is None:
            raise InputError("A tiling pattern has no bounding box.")
        state = State(FLIP, bbox.transformed(FLIP))
        if as_integer(entries.get("PaintType")) == 2:
            state.colors_locked = True
            if color:
                state.fill = state.stroke = Brush(color.space, color, inherited=True)
            else:
                state.fill = state.stroke = state.fill._replace(inherited=True)
        drawing = self._draw(value, stream, entries.get("Resources"), state)
        if not (bbox.width and bbox.height and drawing.children):
            return None
        step = (
            abs(as_number(entries.get("XStep"))) or bbox.width,
            abs(as_number(entries.get("YStep"))) or bbox.height,
        )
        tile = Tile(drawing.children, bbox.transformed(FLIP), step=step)
        return Pattern(tile, FLIP.then(matrix), drawing.weight.grouped())

    def paint_glyph(
        self, canvas: Canvas, state: State, font: Type3Font, value: Value, matrix: Matrix
    ) -> None:
        """`matrix` leads from text space to base space."""
        placement = checked(FLIP.then(font.matrix).then(matrix))
        inner, outer = State(FLIP, EVERYWHERE), state.copy()
        handed = state.inside(placement, EVERYWHERE)
        inner.fill = inner.stroke = handed.fill  # §9.6.5: a glyph has one colour, even if it is stroked
        inner.fill_alpha = inner.stroke_alpha = state.fill_alpha
        inner.colors_locked = state.colors_locked

        def wrap(drawing: Drawing, _: Resources) -> Drawing:
            children = drawing.children
            if drawing.has_text:
                children = [Group(children, semantics=Semantics(actual_text=""))]  # it is only a shape
            elif len(children) > 1:
                children = [Group(children)]
            return drawing._replace(children=children, weight=drawing.weight.grouped())

        stream = require_stream(value, "A Type 3 glyph")
        drawing = self._draw(
            value, stream, stream.entries.get("Resources", font.resources), inner, wrap, font
        )
        canvas.inherits |= drawing.inherits and state.fill.inherited
        for node in drawing.children:
            canvas.add(node, outer, placement, drawing.weight)
        if not drawing.children:
            canvas.charge(drawing.weight)

    def _draw(
        self,
        value: Value,
        stream: Stream,
        own: Value,
        state: State,
        wrap: Callable[[Drawing, Resources], Drawing] | None = None,
        owner: object = None,
    ) -> Drawing:
        library = self._library
        if not isinstance(value, Ref):
            raise InputError("A content stream is not an indirect object.")
        key, inheritance = (value, owner, bool(wrap), state.key), state.inheritance
        for varying in product((None, inheritance), (None, self._resources)):
            drawing: Drawing | None = library.passing.find((key, varying))
            if drawing:
                return drawing
        if value in library.open_streams:
            raise InputError("A form, pattern or glyph contains itself.")
        library.pdf.limits.require("depth", len(library.open_streams) + 1, "A form, pattern or glyph")
        resources = self._resources if own is None else Resources(library, own, self._resources)
        library.open_streams.append(value)
        try:
            drawing = self._interpret(library.content(stream), resources, state.copy(), value.key)
        finally:
            library.open_streams.pop()
        drawing = wrap(drawing, resources) if wrap else drawing
        borrows = own is None or resources.has_borrowed
        varying = inheritance if drawing.inherits else None, self._resources if borrows else None
        library.passing.put((key, varying), drawing)
        return drawing


def form_bounds(entries: Dictionary) -> Rect:
    """A form's bounding box, in its base space."""
    bbox = as_rect(entries.get("BBox"))
    return bbox.transformed(FLIP) if bbox else EVERYWHERE


def group_space(resources: Resources, attributes: Dictionary) -> ColorSpace | None:
    if "CS" not in attributes:
        return None
    try:
        space = resources.spaces.read(attributes["CS"])
    except InputError as error:
        resources.library.pdf.warn(f"The colour space of a transparency group was ignored. {error}")
        return None
    return None if isinstance(space, Indexed) else space


def checked(matrix: Matrix) -> Matrix:
    """The matrix, unless further products with it could overflow."""
    if not sum(map(abs, matrix)) < 1e30:
        raise InputError("A transform is too large to draw with.")
    return matrix
