"""The kernel of `objects`."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.string cimport memchr

from fixedpage._instances cimport recalled
from fixedpage.formats.pdf.write._syntax cimport put_number
from fixedpage.geometry._decimals cimport Text, finished, free_text, new_text, put, put_scaled

from fixedpage.formats.pdf.write.syntax import Token, names
from fixedpage.model import Name

twins = {}

cdef enum:
    MAX_DEPTH = 20  # what is deeper is left to the twin, whose recursion Python bounds


def encode_value(objects, value):
    if objects.checks_values or not (type(value) is dict or type(value) is list):
        return twins["encode_value"](objects, value)
    cdef Text text = new_text()
    try:
        put_value(&text, objects, value, 0)
        return finished(&text)
    finally:
        free_text(&text)


cdef int put_value(Text* text, objects, value, int depth) except -1:
    cdef bint is_first = True
    kind = type(value)
    if kind is Token:
        put_ascii(text, value)
    elif kind is Name:
        put_ascii(text, recalled(names, value))
    elif kind is float:
        put_number(text, value)
    elif kind is int and 0 <= value < 1_000_000_000:
        put_scaled(text, value, 0, False)
    elif kind is dict and depth < MAX_DEPTH:
        put(text, b"<<", 2)
        for key, item in (<dict>value).items():
            if item is not None:
                put_ascii(text, recalled(names, key))
                put(text, b" ", 1)
                put_value(text, objects, item, depth + 1)
        put(text, b">>", 2)
    elif kind is list and depth < MAX_DEPTH:
        put(text, b"[", 1)
        for item in <list>value:
            if not is_first:
                put(text, b" ", 1)
            is_first = False
            put_value(text, objects, item, depth + 1)
        put(text, b"]", 1)
    else:
        put_ascii(text, twins["encode_value"](objects, value))
    return 0


cdef inline int put_ascii(Text* text, spelled) except -1:
    cdef Py_ssize_t size
    cdef const char* data = PyUnicode_AsUTF8AndSize(spelled, &size)
    return put(text, data, size)


def with_numbers(body, numbers):
    cdef Py_ssize_t size, at = 0
    if not body.isascii():
        return twins["with_numbers"](body, numbers)
    cdef const char* data = PyUnicode_AsUTF8AndSize(body, &size)
    cdef const char* separator
    cdef Py_ssize_t end
    cdef bint is_key = False
    cdef Text text = new_text()
    try:
        while at <= size:
            separator = <const char*>memchr(data + at, 0, size - at)
            end = separator - data if separator else size
            if is_key:
                put_scaled(&text, recalled(numbers, data[at:end].decode("ascii")), 0, False)
                put(&text, b" 0 R", 4)
            else:
                put(&text, data + at, end - at)
            is_key = not is_key
            at = end + 1
        return text.data[: text.size] if text.size else b""
    finally:
        free_text(&text)
