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


def string(data):
    cdef unsigned char byte
    if type(data) is not bytes:
        return twins["string"](data)
    for byte in <bytes>data:
        if not c' ' <= byte <= c'~' or byte == c'(' or byte == c')' or byte == c'\\':
            return twins["string"](data)
    return f"({(<bytes>data).decode('ascii')})"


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


cdef int is_rect(str verbs, coords) except -1:
    """As `Geometry.is_rect`."""
    cdef double c[8]
    cdef int at
    if verbs not in ("MLLLZ", "MLLL", "MLLLLZ", "MLLLL"):
        return False
    for at in range(8):
        c[at] = coords[at]
    if verbs.startswith("MLLLL") and (<double>coords[8] != c[0] or <double>coords[9] != c[1]):
        return False
    return (c[1] == c[3] and c[2] == c[4] and c[5] == c[7] and c[6] == c[0]) or (
        c[0] == c[2] and c[3] == c[5] and c[4] == c[6] and c[7] == c[1]
    )


def area(geometry):
    cdef str verbs = geometry.verbs
    coords = geometry.coords
    if not is_rect(verbs, coords):
        return path(geometry)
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
