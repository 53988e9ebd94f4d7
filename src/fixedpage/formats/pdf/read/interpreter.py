"""What the operators of a content stream do to its state and its canvas (ISO 32000-1 §8, §9, §14.6)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.canvas import Canvas
from fixedpage.formats.pdf.read.graphics_state import Brush, Scope, SelectedFont, State, Weight
from fixedpage.formats.pdf.read.images import Picture, read_image, spelled_out
from fixedpage.formats.pdf.read.marked_content import layer_semantics, marked_semantics
from fixedpage.formats.pdf.read.nested_streams import Interpret, NestedStreams, checked
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.resource_extras import xobject_extras
from fixedpage.formats.pdf.read.resources import Resources
from fixedpage.formats.pdf.read.state_operators import StateParameters
from fixedpage.formats.pdf.read.structure import content_name
from fixedpage.formats.pdf.read.syntax import Operands
from fixedpage.formats.pdf.read.text import Text, show_strings
from fixedpage.geometry import Matrix, Pen
from fixedpage.model import Group, Semantics
from fixedpage.model.typed_values import as_flag, as_name
from fixedpage.model.values import Dictionary, Name, Ref, Stream, as_dictionary

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.simple_fonts import Type3Font
    from fixedpage.formats.pdf.read.typeface import Glyph, Typeface


class Interpreter:
    def __init__(self, resources: Resources, state: State, stream: str, interpret: Interpret) -> None:
        self.state = state
        self.pen = Pen()
        self.canvas = Canvas(resources.library.pdf.limits)
        self.nested = NestedStreams(resources, interpret)
        # With a method of this class, the cycle would keep every page until the garbage collector runs.
        self.text = Text(self.canvas, partial(_draw_glyph, resources.library.pdf, self.nested, self.canvas))
        self.parameters = StateParameters(resources, self.nested, state.ctm)
        self.resources = resources
        self._library = resources.library
        self._pdf = resources.library.pdf
        self._stream = stream
        self._saved: list[State] = []
        self._marks_before: list[tuple[Scope, ...]] = []
        self._clip_even_odd: bool | None = None
        self.tolerance = 0
        """How many sections are open in which unknown operators are allowed."""

    def tolerate(self, change: int) -> None:
        self.tolerance = max(self.tolerance + change, 0)

    def save(self) -> None:
        # Viewers allow far deeper stacks than trees, and some writers never restore.
        if len(self._saved) > self._pdf.limits.depth**2:
            raise self._pdf.limits.exceeded("depth", "The graphics state")
        self._saved.append(self.state.copy())

    def restore(self) -> None:
        if self._saved:
            self.state = self._saved.pop()

    def concatenate(self, *numbers: float) -> None:
        self.state.ctm = checked(Matrix(*numbers).then(self.state.ctm))

    def set_parameters(self, name: Name) -> None:
        self.parameters.apply(self.state, as_dictionary(self.resources.find("ExtGState", name)))

    def set_brush(self, strokes: bool, make: Callable[[Brush], Brush], *, is_space: bool = False) -> None:
        """A colour that cannot be read paints nothing, rather than leaving the one before it in place."""
        state = self.state
        if state.colors_locked:
            return
        brush = state.stroke if strokes else state.fill
        self.canvas.inherits |= brush.inherited and not is_space
        try:
            brush = make(brush)
        except InputError as error:
            self._pdf.damage(error)
            brush = (
                self.parameters.device_color([0.0])._replace(space=None)
                if is_space
                else Brush(brush.space, None)
            )
        state.fill, state.stroke = (state.fill, brush) if strokes else (brush, state.stroke)

    def lock_colors(self, *_: float) -> None:
        self.state.colors_locked = True

    # Paths

    def line(self, x: float, y: float) -> None:
        (self.pen.line if self.pen.verbs else self.pen.move)(x, y)

    def curve(self, x1: float, y1: float, x2: float, y2: float, x: float, y: float) -> None:
        if not self.pen.verbs:
            self.pen.move(x1, y1)
        self.pen.cubic(x1, y1, x2, y2, x, y)

    def rectangle(self, x: float, y: float, width: float, height: float) -> None:
        pen = self.pen
        pen.move(x, y)
        pen.verbs += "LLL"
        pen.coords += (x + width, y, x + width, y + height, x, y + height)
        pen.close()

    def clip(self, even_odd: bool) -> None:
        self._clip_even_odd = even_odd

    def paint(self, fills: bool, strokes: bool, *, even_odd: bool = False, closes: bool = False) -> None:
        pen, clip_rule, state = self.pen, self._clip_even_odd, self.state
        self.pen, self._clip_even_odd = Pen(), None
        if closes:
            pen.close()
        while len(pen.verbs) > 1 and pen.verbs[-1] == "M":
            del pen.verbs[-1], pen.coords[-2:]
        if len(pen.verbs) > 1 and (fills or strokes):
            self.canvas.path(state, pen.geometry(even_odd=even_odd), fills, strokes)
        if pen.verbs and clip_rule is not None:
            self.canvas.clip(state, pen.geometry(even_odd=clip_rule).transformed(state.ctm))

    # Objects

    def shading(self, name: Name) -> None:
        if not self.state.colors_locked:
            self.canvas.shading(self.state, self.resources.shading(self.resources.find("Shading", name)))

    def inline_image(self, image: Stream) -> None:
        stream = Stream(spelled_out(image.entries), image.data)
        self._image(read_image(self._pdf, self.resources.spaces, stream))

    def xobject(self, name: Name) -> None:
        value = self.resources.find("XObject", name)
        found = self.resources.xobject(value)
        entries = found.entries
        semantics = layer_semantics(self._library, entries.get("OC"))
        if "StructParent" in entries and isinstance(value, Ref):
            semantics = semantics or Semantics()
            semantics.name = content_name(value.key, None)
        self._begin(semantics)
        try:
            if isinstance(found, Picture):
                self._image(found, self._library.extras(xobject_extras(entries)))
            elif "PS" not in (as_name(entries.get("Subtype")), as_name(entries.get("Subtype2"))):
                self.nested.paint_form(self.canvas, self.state, value, found, self._knocks_out)
        finally:
            self.end_mark()

    @property
    def _knocks_out(self) -> bool:
        streams = self._library.open_streams
        return bool(streams) and as_flag(as_dictionary(as_dictionary(streams[-1]).get("Group")).get("K"))

    def _image(self, picture: Picture, extras: Dictionary | None = None) -> None:
        state = self.state
        if intent := as_name(picture.entries.get("Intent")):
            state = state.copy()
            self.parameters.apply(state, {"RI": Name(intent)})
        self.canvas.image(state, picture, extras)

    # Text

    def set_font(self, name: Name, size: float) -> None:
        self.state.font = SelectedFont(self.resources.font(name), size)

    def move_and_lead(self, x: float, y: float) -> None:
        self.state.leading = -y
        self.text.move(x, y)

    def show(self, items: Operands) -> None:
        if self.state.font.typeface is None:
            self.canvas.inherits = True
            self.set_font(Name(""), self.state.font.size)
        show_strings(self.text, self.state, items)

    def show_on_next_line(self, string: bytes) -> None:
        self.text.move(0.0, -self.state.leading)
        self.show([string])

    def show_spaced(self, word_spacing: float, character_spacing: float, string: bytes) -> None:
        self.state.word_spacing, self.state.character_spacing = word_spacing, character_spacing
        self.show_on_next_line(string)

    # Marked content

    def begin_mark(self, operands: Operands) -> None:
        semantics = None
        try:
            semantics = self._semantics(operands)
        finally:
            self._begin(semantics)

    def end_mark(self) -> None:
        if self._marks_before:
            self.canvas.marks = self._marks_before.pop()

    def mark_point(self, operands: Operands) -> None:
        if semantics := self._semantics(operands):
            self.canvas.add(Group([], semantics=semantics), self.state, None, Weight(1, 1))

    def _begin(self, semantics: Semantics | None) -> None:
        self._pdf.limits.require("depth", len(self._marks_before), "Marked content")
        self._marks_before.append(self.canvas.marks)
        if semantics:
            self.canvas.marks += (Scope(self.canvas.next_order(), semantics=semantics),)

    def _semantics(self, operands: Operands) -> Semantics | None:
        tag, properties = [*operands, None, None][:2]
        if isinstance(properties, Name):
            try:
                properties = self.resources.find("Properties", properties)
            except InputError as error:
                self._pdf.warn(str(error))
                properties = None
        return (
            marked_semantics(self._library, tag, properties, self._stream) if isinstance(tag, Name) else None
        )


def _draw_glyph(
    pdf: Objects,
    nested: NestedStreams,
    canvas: Canvas,
    state: State,
    typeface: Typeface,
    glyph: Glyph,
    matrix: Matrix,
) -> None:
    font = cast("Type3Font", typeface)
    if procedure := font.procedure(glyph):
        try:
            nested.paint_glyph(canvas, state, font, procedure, matrix)
        except InputError as error:
            pdf.damage(error)
