"""The kernel of `from_outlines.charstring`."""

from libc.math cimport rint

from fixedpage.geometry._decimals cimport Text, free_text, new_text, put

from fixedpage.fonts import cff

twins = {}

cdef enum:
    STACK_SIZE = 48
    REACH = 16383
    GRID = 16

cdef enum:  # Type 2 operators, and the first bytes of operands
    RLINETO = 5
    RRCURVETO = 8
    ENDCHAR = 14
    RMOVETO = 21
    SHORT = 28
    FIXED = 255


def charstring(outline, width, units_per_em):
    cdef str verbs = outline.verbs.replace("Z", "")
    cdef list coords = list(outline.coords)
    cdef bytes head = cff.short_integer(width) if width else b""
    cdef double scale = units_per_em * GRID
    cdef int operator, count, steps, pending = 0, stacked = 0
    cdef int pen[2]
    cdef Py_ssize_t at = 0
    cdef Py_UCS4 verb
    cdef Text text = new_text()
    if len(coords) != 2 * len(verbs) + 4 * verbs.count("C"):
        return twins["charstring"](outline, width, units_per_em)
    pen[0] = pen[1] = 0
    try:
        for verb in verbs:
            operator = RRCURVETO if verb == "C" else RLINETO if verb == "L" else RMOVETO
            count = 6 if operator == RRCURVETO else 2
            if pending and (operator != pending or operator == RMOVETO or stacked + count > STACK_SIZE):
                put_bytes(&text, pending, 1)
                stacked = 0
            for _ in range(count):
                steps = on_grid(<double>coords[at] * scale)
                put_operand(&text, steps - pen[at % 2])
                pen[at % 2] = steps
                at += 1
            pending, stacked = operator, stacked + count
        if pending:
            put_bytes(&text, pending, 1)
        put_bytes(&text, ENDCHAR, 1)
        return head + text.data[: text.size]
    finally:
        free_text(&text)


cdef int on_grid(double value) noexcept:
    if not value < REACH * GRID:
        return REACH * GRID
    return <int>rint(value) if value > -REACH * GRID else -REACH * GRID


cdef int put_operand(Text* text, int steps) except -1:
    cdef int value = steps // GRID
    if steps % GRID:
        put_bytes(text, FIXED, 1)
        return put_bytes(text, steps * (0x10000 // GRID), 4)
    if abs(value) <= 107:
        return put_bytes(text, value + 139, 1)
    if abs(value) <= 1131:
        return put_bytes(text, abs(value) - 108 + (0xF700 if value > 0 else 0xFB00), 2)
    put_bytes(text, SHORT, 1)
    return put_bytes(text, value, 2)


cdef int put_bytes(Text* text, int value, int count) except -1:
    """The last `count` bytes of a number, the highest first."""
    cdef unsigned char byte
    while count:
        count -= 1
        byte = (<unsigned int>value >> 8 * count) & 255
        put(text, <const char*>&byte, 1)
    return 0
