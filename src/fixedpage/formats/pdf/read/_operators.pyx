"""The kernel of `operators.obey`, for the operators that most pages are made of, with the right operands."""

from fixedpage.formats.pdf.read._text cimport moved, packed, show, unpacked

from fixedpage import geometry, model
from fixedpage.formats.pdf.read import graphics_state
from fixedpage.model import values

twins = {}

cdef enum Code:
    OTHER, BT, ET, Tc, Tw, Td, TD, Tm, Tf, Tj, TJ, BDC, EMC, MOVE, LINE, CURVE, RECTANGLE

cdef object IDENTITY = geometry.IDENTITY, Matrix = geometry.Matrix, Name = values.Name
cdef object Scope = graphics_state.Scope, SelectedFont = graphics_state.SelectedFont, Semantics = model.Semantics
cdef object new_tuple = tuple.__new__

# Each operator's code, and the types of its operands.
cdef dict OPERATORS = {
    b"BT": (BT, ()),
    b"ET": (ET, ()),
    b"Tc": (Tc, (float,)),
    b"Tw": (Tw, (float,)),
    b"Td": (Td, (float,) * 2),
    b"TD": (TD, (float,) * 2),
    b"Tm": (Tm, (float,) * 6),
    b"Tf": (Tf, (Name, float)),
    b"Tj": (Tj, (bytes,)),
    b"TJ": (TJ, (list,)),
    b"BDC": (BDC, (Name, dict)),
    b"EMC": (EMC, ()),
    b"m": (MOVE, (float,) * 2),
    b"l": (LINE, (float,) * 2),
    b"c": (CURVE, (float,) * 6),
    b"re": (RECTANGLE, (float,) * 4),
}


def obey(interpreter, operator, list operands not None):
    cdef tuple known = OPERATORS.get(operator)
    if known is None or not have_types(operands, known[1]) or not run(interpreter, known[0], operands):
        twins["obey"](interpreter, operator, operands)


cdef bint have_types(list operands, tuple types) except -1:
    cdef Py_ssize_t at
    if len(operands) != len(types):
        return False
    for at in range(len(types)):
        if type(operands[at]) is not types[at]:
            return False
    return True


cdef bint run(interpreter, Code code, list operands) except -1:
    """False if it is left to the twin after all."""
    text, state = interpreter.text, interpreter.state
    if code == Tj or code == TJ:
        if state.font.typeface is None:
            return False
        show(text, state, operands if code == Tj else operands[0])
    elif code == BT:
        text._matrix = text._line = IDENTITY
    elif code == ET:
        return text._clip is None
    elif code == Tc:
        state.character_spacing = operands[0]
    elif code == Tw:
        state.word_spacing = operands[0]
    elif code == Td or code == TD:
        if code == TD:
            state.leading = -operands[1]
        text._matrix = text._line = packed(moved(unpacked(text._line), operands[0], operands[1]))
    elif code == Tm:
        text._matrix = text._line = new_tuple(Matrix, operands)
    elif code == Tf:
        state.font = new_tuple(SelectedFont, (interpreter.resources.font(operands[0]), operands[1], False))
    elif code == BDC:
        return begin_mark(interpreter, operands[0], operands[1])
    elif code == EMC:
        if interpreter._marks_before:
            interpreter.canvas.marks = interpreter._marks_before.pop()
    elif code == MOVE:
        interpreter.pen.move(*operands)
    elif code == LINE:
        interpreter.line(*operands)
    elif code == CURVE:
        interpreter.curve(*operands)
    elif code == RECTANGLE:
        interpreter.rectangle(*operands)
    return True


cdef bint begin_mark(interpreter, tag, dict properties) except -1:
    """A sequence that only has an MCID on a page, or only a language."""
    cdef list marks_before = interpreter._marks_before
    if len(properties) != 1 or len(marks_before) > interpreter._pdf.limits.depth:
        return False
    mcid, language = properties.get("MCID"), properties.get("Lang")
    if type(mcid) is int and tag != "Artifact" and not interpreter._stream:
        semantics = Semantics(f"mc{mcid}")
    elif type(language) is bytes and tag == "Span":
        semantics = Semantics(None, values.as_text(language))
        if not semantics.language:
            return False
    else:
        return False
    canvas = interpreter.canvas
    marks_before.append(canvas.marks)
    canvas._order += 1
    canvas.marks += (Scope(canvas._order, None, semantics),)
    return True
