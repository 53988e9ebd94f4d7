"""The kernel of `syntax`."""

from fixedpage.geometry._decimals cimport Text, finished, free_text, new_text, put, put_significant, put_str

twins = {}

cdef enum:
    DIGITS = 7


cdef int put_number(Text* text, double value) except -1:
    if value == 0:
        put(text, b"0", 1)
    elif not put_significant(text, value, DIGITS):
        put_str(text, twins["number"](value))
    return 0


cdef inline int put_operand(Text* text, double value) except -1:
    put_number(text, value)
    return put(text, b" ", 1)


def number(double value):
    cdef Text text = new_text()
    try:
        put_number(&text, value)
        return finished(&text)
    finally:
        free_text(&text)


def numbers(values):
    cdef Text text = new_text()
    try:
        for value in values:
            if text.size:
                put(&text, b" ", 1)
            put_number(&text, value)
        return finished(&text)
    finally:
        free_text(&text)


def path(geometry):
    cdef str verbs = geometry.verbs
    cdef Py_UCS4 verb
    cdef Py_ssize_t at = 0
    cdef Text text = new_text()
    coords = geometry.coords
    try:
        for verb in verbs:
            for _ in range(6 if verb == "C" else 0 if verb == "Z" else 2):
                put_operand(&text, coords[at])
                at += 1
            put(&text, b"c\n" if verb == "C" else b"h " if verb == "Z" else b"m " if verb == "M" else b"l ", 2)
        return finished(&text)
    finally:
        free_text(&text)


def area(geometry):
    if len(geometry.verbs) > len("MLLLLZ") or not geometry.is_rect:
        return path(geometry)
    coords = geometry.coords
    cdef double x = coords[0], y = coords[1]
    cdef Text text = new_text()
    try:
        put_operand(&text, x)
        put_operand(&text, y)
        put_operand(&text, <double>coords[4] - x)
        put_operand(&text, <double>coords[5] - y)
        put(&text, b"re ", 3)
        return finished(&text)
    finally:
        free_text(&text)
