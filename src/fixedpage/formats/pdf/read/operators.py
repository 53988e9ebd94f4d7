"""Runs a content stream: every operator of ISO 32000-1 annex A, with its operands."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.graphics_state import Drawing, State
from fixedpage.formats.pdf.read.images import inline_length
from fixedpage.formats.pdf.read.interpreter import Interpreter
from fixedpage.formats.pdf.read.resources import Resources
from fixedpage.formats.pdf.read.syntax import Operands, instructions
from fixedpage.geometry import IDENTITY, Matrix
from fixedpage.kernels import kernel
from fixedpage.model.values import Dictionary, Name, Stream, Value


def interpret(data: bytes, resources: Resources, state: State, stream: str = "") -> Drawing:
    """Draw a content stream. `stream` is the key of its object, and empty for a page."""
    interpreter, library = Interpreter(resources, state, stream, interpret), resources.library
    for operator, operands in instructions(data, partial(inline_length, resources.spaces, library.charge)):
        try:
            obey(interpreter, operator, operands)
        except InputError as error:
            library.pdf.damage(error)
    interpreter.text.finish()
    return interpreter.canvas.finish()


@kernel
def obey(interpreter: Interpreter, operator: bytes, operands: Operands) -> None:
    """Run one instruction."""
    if operator not in _OPERATORS:
        _unknown(interpreter, operator, operands)
        return
    handler, types = _OPERATORS[operator]
    if types is None:
        handler(interpreter, operands)
    elif list(map(type, operands)) == types:
        handler(interpreter, *operands)
    else:
        handler(interpreter, *_fitted(operator, operands, types))


def _unknown(interpreter: Interpreter, operator: bytes, operands: Operands) -> None:
    """Run two operators that lack the space between them, as in "Qq". Report any other outside BX."""
    for at in range(1, min(len(operator), 4)):
        first, second = _OPERATORS.get(operator[:at]), _OPERATORS.get(operator[at:])
        if first and second and first[1] == list(map(type, operands)) and second[1] == []:
            first[0](interpreter, *operands)
            second[0](interpreter)
            return
    if not interpreter.tolerance:
        raise InputError(f"The content has the unknown operator {ascii(operator[:20])[1:]}.")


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

    def handle(self: Interpreter, *operands: Any) -> None:
        value: Value = operands[0] if len(operands) == 1 else list(operands)
        entries: Dictionary = {key: value}
        self.parameters.apply(self.state, entries)

    return handle


def _text_parameter(field: str, convert: Callable[[float], float] = float) -> _Handler:
    return lambda self, value: setattr(self.state, field, convert(value))


def _color_operators(names: str, strokes: bool) -> dict[str, tuple[_Handler, str | None]]:
    def device(self: Interpreter, *components: float) -> None:
        self.set_brush(strokes, lambda _: self.parameters.device_color(components), is_space=True)

    def space(self: Interpreter, name: Name) -> None:
        self.set_brush(strokes, lambda _: self.parameters.space(name), is_space=True)

    def color(self: Interpreter, operands: Operands) -> None:
        self.set_brush(strokes, lambda brush: self.parameters.color(brush.space, operands))

    handlers: list[tuple[_Handler, str | None]]
    handlers = [(device, "n"), (device, "nnn"), (device, "nnnn"), (space, "/"), (color, None), (color, None)]
    return dict(zip(names.split(), handlers, strict=True))


_I = Interpreter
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
