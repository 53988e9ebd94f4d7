"""The kernel of `markup`."""

from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free
from libc.math cimport fabs, signbit
from libc.string cimport strlen

from fixedpage.geometry._decimals cimport Text, finished, free_text, new_text, put, put_significant, put_str

twins = {}

cdef enum:
    DIGITS = 7
    MATRIX_DIGITS = 9

cdef double USUAL = 1e30


cdef int put_digits(Text* text, double value, int digits) except -1:
    """Write what "%.*g" gives."""
    cdef char* spelled
    if value == 0 and not signbit(value):
        return put(text, b"0", 1)
    if put_significant(text, value, digits):
        return 0
    spelled = PyOS_double_to_string(value, c'g', digits, 0, NULL)
    try:
        return put(text, spelled, strlen(spelled))
    finally:
        PyMem_Free(spelled)


cdef int put_number(Text* text, double value) except -1:
    if fabs(value) < USUAL:
        return put_digits(text, value + 0.0, DIGITS)
    return put_str(text, twins["number"](value))


cpdef str number(value):
    if type(value) is not float and not -USUAL < value < USUAL:
        return twins["number"](value)
    cdef Text text = new_text()
    try:
        put_number(&text, value)
        return finished(&text)
    finally:
        free_text(&text)


def transform(matrix):
    if matrix is None or matrix == (1.0, 0.0, 0.0, 1.0, 0.0, 0.0):
        return None
    cdef double value
    cdef Text text = new_text()
    try:
        for value in matrix:
            if not fabs(value) < USUAL:
                return twins["transform"](matrix)
            if text.size:
                put(&text, b" ", 1)
            else:
                put(&text, b"matrix(", 7)
            put_digits(&text, value + 0.0, MATRIX_DIGITS)
        put(&text, b")", 1)
        return finished(&text)
    finally:
        free_text(&text)


def path_data(geometry):
    cdef str verbs = geometry.verbs
    cdef Py_UCS4 verb
    cdef char letter
    cdef double value
    cdef Py_ssize_t at = 0, index
    cdef Text text = new_text()
    coords = geometry.coords
    try:
        for verb in verbs:
            letter = <char>verb
            put(&text, &letter, 1)
            for index in range(6 if verb == "C" else 0 if verb == "Z" else 2):
                value = coords[at]
                at += 1
                if not fabs(value) < USUAL:
                    return twins["path_data"](geometry)
                if index:
                    put(&text, b" ", 1)
                put_digits(&text, value, DIGITS)
        return finished(&text)
    finally:
        free_text(&text)


cpdef escape(text):
    cdef Py_UCS4 character
    if type(text) is not str:
        return twins["escape"](text)
    for character in <str>text:
        if character < 0x20 or character in '&<>"' or 0xD800 <= character <= 0xDFFF or 0xFFFE <= character <= 0xFFFF:
            return twins["escape"](text)
    return text


def element(tag, attributes, content=""):
    cdef list parts = ["<", tag]
    for name, value in attributes.items():
        if value is not None:
            parts.extend((" ", name, '="', escape(value) if isinstance(value, str) else number(value), '"'))
    if content:
        parts.extend((">", content, "</", tag, ">"))
    else:
        parts.append("/>")
    return "".join(parts)
