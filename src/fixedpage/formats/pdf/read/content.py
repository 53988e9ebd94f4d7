"""The interpreter of content streams: every operator of ISO 32000-1 annex A."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.canvas import Canvas
from fixedpage.formats.pdf.read.images import Picture, inline_length, read_image, spelled_out
from fixedpage.formats.pdf.read.marks import layer_semantics, marked_semantics
from fixedpage.formats.pdf.read.nested import Nested, checked
from fixedpage.formats.pdf.read.parameters import Parameters
from fixedpage.formats.pdf.read.resources import Resources
from fixedpage.formats.pdf.read.state import Brush, Drawing, Scope, Selection, State, Weight
from fixedpage.formats.pdf.read.structure import content_name
from fixedpage.formats.pdf.read.syntax import Operands, instructions
from fixedpage.formats.pdf.read.text import Text
from fixedpage.geometry import IDENTITY, Matrix, Pen
from fixedpage.lower.access import as_flag, as_name
from fixedpage.model import Group, Semantics
from fixedpage.model.values import Dictionary, Name, Ref, Stream, Value, as_dictionary

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.simple_fonts import Type3Font
    from fixedpage.formats.pdf.read.typeface import Glyph, Typeface


def interpret(data: bytes, resources: Resources, state: State, stream: str = "") -> Drawing:
    """Draw a content stream. `stream` is the key of its object, and empty for a page."""
    return _Interpreter(resources, state, stream).run(data)


class _Interpreter:
    def __init__(self, resources: Resources, state: State, stream: str) -> None:
        self.state = state
        self.pen = Pen()
        self.canvas = Canvas(resources.library.source.limits)
        self.text = Text(self.canvas, self._draw_glyph)
        self.nested = Nested(resources, interpret)
        self.parameters = Parameters(resources, self.nested, state.ctm)
        self.resources = resources
        self._library = resources.library
        self._source = resources.library.source
        self._stream = stream
        self._saved: list[State] = []
        self._marks_before: list[tuple[Scope, ...]] = []
        self._clip_even_odd: bool | None = None
        self._tolerance = 0

    def run(self, data: bytes) -> Drawing:
        image_length = partial(inline_length, self.resources.spaces, self._library.charge)
        for operator, operands in instructions(data, image_length):
            try:
                known = _OPERATORS.get(operator)
                if known is None:
                    self._unknown(operator, operands)
                elif known[1] is None:
                    known[0](self, operands)
                elif list(map(type, operands)) == known[1]:
                    known[0](self, *operands)
                else:
                    known[0](self, *_fitted(operator, operands, known[1]))
            except InputError as error:
                self._source.damage(error)
        self.text.finish()
        return self.canvas.finish()

    def _unknown(self, operator: bytes, operands: Operands) -> None:
        """Some writers leave out the space between two operators, as in "Qq"."""
        for at in range(1, min(len(operator), 4)):
            first, second = _OPERATORS.get(operator[:at]), _OPERATORS.get(operator[at:])
            if first and second and first[1] == list(map(type, operands)) and second[1] == []:
                first[0](self, *operands)
                second[0](self)
                return
        if not self._tolerance:
            raise InputError(f"The content has the unknown operator {ascii(operator[:20])[1:]}.")

    def tolerate(self, change: int) -> None:
        self._tolerance = max(self._tolerance + change, 0)

    def save(self) -> None:
        # Viewers allow far deeper stacks than trees, and some writers never restore.
        if len(self._saved) > self._source.limits.depth**2:
            raise self._source.limits.exceeded("depth", "The graphics state")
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
            self._source.damage(error)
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
        self._image(read_image(self._source, self.resources.spaces, stream))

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
                self._image(found)
            elif "PS" not in (as_name(entries.get("Subtype")), as_name(entries.get("Subtype2"))):
                self.nested.paint_form(self.canvas, self.state, value, found, self._knocks_out)
        finally:
            self.end_mark()

    @property
    def _knocks_out(self) -> bool:
        streams = self._library.open_streams
        return bool(streams) and as_flag(as_dictionary(as_dictionary(streams[-1]).get("Group")).get("K"))

    def _image(self, picture: Picture) -> None:
        state = self.state
        if intent := as_name(picture.entries.get("Intent")):
            state = state.copy()
            self.parameters.apply(state, {"RI": Name(intent)})
        self.canvas.image(state, picture)

    # Text

    def set_font(self, name: Name, size: float) -> None:
        self.state.font = Selection(self.resources.font(name), size)

    def move_and_lead(self, x: float, y: float) -> None:
        self.state.leading = -y
        self.text.move(x, y)

    def show(self, items: Operands) -> None:
        if self.state.font.typeface is None:
            self.canvas.inherits = True
            self.set_font(Name(""), self.state.font.size)
        self.text.show(self.state, items)

    def show_on_next_line(self, string: bytes) -> None:
        self.text.move(0.0, -self.state.leading)
        self.show([string])

    def show_spaced(self, word_spacing: float, character_spacing: float, string: bytes) -> None:
        self.state.word_spacing, self.state.character_spacing = word_spacing, character_spacing
        self.show_on_next_line(string)

    def _draw_glyph(self, typeface: Typeface, glyph: Glyph, matrix: Matrix) -> None:
        font = cast("Type3Font", typeface)
        if procedure := font.procedure(glyph):
            try:
                self.nested.paint_glyph(self.canvas, self.state, font, procedure, matrix)
            except InputError as error:
                self._source.damage(error)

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
        self._source.limits.require("depth", len(self._marks_before), "Marked content")
        self._marks_before.append(self.canvas.marks)
        if semantics:
            self.canvas.marks += (Scope(self.canvas.next_order(), semantics=semantics),)

    def _semantics(self, operands: Operands) -> Semantics | None:
        tag, properties = [*operands, None, None][:2]
        if isinstance(properties, Name):
            try:
                properties = self.resources.find("Properties", properties)
            except InputError as error:
                self._source.warn(str(error))
                properties = None
        return (
            marked_semantics(self._library, tag, properties, self._stream) if isinstance(tag, Name) else None
        )


def _fitted(operator: bytes, operands: Operands, types: list[type]) -> Operands:
    """The last operands, since viewers overlook any that are left over from before."""
    last = operands[len(operands) - len(types) :]
    if list(map(type, last)) != types:
        raise InputError(f"The operator {operator.decode()} has the wrong operands.")
    return last


_Handler = Callable[..., None]
_TYPES: dict[str, type] = {"n": float, "/": Name, "(": bytes, "[": list, "s": Stream}


def _entry(key: str) -> _Handler:
    """An operator that does what one entry of an ExtGState does."""

    def handle(self: _Interpreter, *operands: Any) -> None:
        value: Value = operands[0] if len(operands) == 1 else list(operands)
        entries: Dictionary = {key: value}
        self.parameters.apply(self.state, entries)

    return handle


def _text_parameter(field: str, convert: Callable[[float], float] = float) -> _Handler:
    return lambda self, value: setattr(self.state, field, convert(value))


def _color_operators(names: str, strokes: bool) -> dict[str, tuple[_Handler, str | None]]:
    def device(self: _Interpreter, *components: float) -> None:
        self.set_brush(strokes, lambda _: self.parameters.device_color(components), is_space=True)

    def space(self: _Interpreter, name: Name) -> None:
        self.set_brush(strokes, lambda _: self.parameters.space(name), is_space=True)

    def color(self: _Interpreter, operands: Operands) -> None:
        self.set_brush(strokes, lambda brush: self.parameters.color(brush.space, operands))

    handlers: list[tuple[_Handler, str | None]]
    handlers = [(device, "n"), (device, "nnn"), (device, "nnnn"), (space, "/"), (color, None), (color, None)]
    return dict(zip(names.split(), handlers, strict=True))


_I = _Interpreter
# Each operator's handler, and the types of its operands. With None the handler takes them as a list.
_TABLE: dict[str, tuple[_Handler, str | None]] = {
    "q": (_I.save, ""),
    "Q": (_I.restore, ""),
    "cm": (_I.concatenate, "nnnnnn"),
    "gs": (_I.set_parameters, "/"),
    "w": (_entry("LW"), "n"),
    "J": (_entry("LC"), "n"),
    "j": (_entry("LJ"), "n"),
    "M": (_entry("ML"), "n"),
    "d": (_entry("D"), "[n"),
    "ri": (_entry("RI"), "/"),
    "i": (_entry("FL"), "n"),
    **_color_operators("g rg k cs sc scn", strokes=False),
    **_color_operators("G RG K CS SC SCN", strokes=True),
    "m": (lambda self, x, y: self.pen.move(x, y), "nn"),
    "l": (_I.line, "nn"),
    "c": (_I.curve, "nnnnnn"),
    "v": (lambda self, *points: self.curve(self.pen.x, self.pen.y, *points), "nnnn"),
    "y": (lambda self, *points: self.curve(*points, *points[2:]), "nnnn"),
    "h": (lambda self: self.pen.close(), ""),
    "re": (_I.rectangle, "nnnn"),
    "S": (lambda self: self.paint(False, True), ""),
    "s": (lambda self: self.paint(False, True, closes=True), ""),
    "f": (lambda self: self.paint(True, False), ""),
    "F": (lambda self: self.paint(True, False), ""),
    "f*": (lambda self: self.paint(True, False, even_odd=True), ""),
    "B": (lambda self: self.paint(True, True), ""),
    "B*": (lambda self: self.paint(True, True, even_odd=True), ""),
    "b": (lambda self: self.paint(True, True, closes=True), ""),
    "b*": (lambda self: self.paint(True, True, even_odd=True, closes=True), ""),
    "n": (lambda self: self.paint(False, False), ""),
    "W": (lambda self: self.clip(False), ""),
    "W*": (lambda self: self.clip(True), ""),
    "sh": (_I.shading, "/"),
    "Do": (_I.xobject, "/"),
    "BI": (lambda self: None, ""),
    "EI": (_I.inline_image, "s"),
    "BT": (lambda self: self.text.place(IDENTITY), ""),
    "ET": (lambda self: self.text.end(self.state), ""),
    "Tc": (_text_parameter("character_spacing"), "n"),
    "Tw": (_text_parameter("word_spacing"), "n"),
    "Tz": (_text_parameter("horizontal_scale", lambda percent: percent / 100), "n"),
    "TL": (_text_parameter("leading"), "n"),
    "Ts": (_text_parameter("rise"), "n"),
    "Tr": (_text_parameter("render_mode", lambda mode: int(mode) if 0 <= mode < 8 else 0), "n"),
    "Tf": (_I.set_font, "/n"),
    "Td": (lambda self, x, y: self.text.move(x, y), "nn"),
    "TD": (_I.move_and_lead, "nn"),
    "Tm": (lambda self, *numbers: self.text.place(Matrix(*numbers)), "nnnnnn"),
    "T*": (lambda self: self.text.move(0.0, -self.state.leading), ""),
    "Tj": (lambda self, string: self.show([string]), "("),
    "TJ": (_I.show, "["),
    "'": (_I.show_on_next_line, "("),
    '"': (_I.show_spaced, "nn("),
    "d0": (lambda self, operands: None, None),
    "d1": (_I.lock_colors, None),
    "BMC": (_I.begin_mark, None),
    "BDC": (_I.begin_mark, None),
    "EMC": (_I.end_mark, ""),
    "MP": (_I.mark_point, None),
    "DP": (_I.mark_point, None),
    "BX": (lambda self: self.tolerate(1), ""),
    "EX": (lambda self: self.tolerate(-1), ""),
}
_OPERATORS = {
    name.encode(): (handler, None if types is None else [_TYPES[letter] for letter in types])
    for name, (handler, types) in _TABLE.items()
}
