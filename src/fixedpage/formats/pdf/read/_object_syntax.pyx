"""The kernel of `object_syntax.scan_object`, for objects without faults or comments."""

from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memchr

from fixedpage.formats.pdf.read._syntax cimport (
    cursor_at, is_space, read_hex_string, read_literal_string, read_name, read_plain_number, skip_space, take
)
from fixedpage.geometry._decimals cimport Cursor, is_digit, peek

from fixedpage.formats.pdf.read import tokens

twins = {}

cdef enum:
    DEEPEST = 16
    NUMBER_DIGITS = 10
    GENERATION_DIGITS = 5

cdef object name_of = tokens.name_of
cdef object UNUSUAL = object()  # stands for a value that is left to the twin


def scan_object(bytes text not None, Py_ssize_t start, reference):
    return scan_sound_object(text, start, reference) or twins["scan_object"](text, start, reference)


cdef tuple scan_sound_object(bytes text, Py_ssize_t start, reference):
    """None for any other."""
    cdef Cursor cursor = cursor_at(text, start)
    value = read_value(&cursor, reference, 0)
    if value is UNUSUAL:
        return None
    if skip_space(&cursor) < 0:
        return value, b"", cursor.at, None
    if take(&cursor, b"endobj"):
        return value, b"endobj", cursor.at, None
    if take(&cursor, b"stream"):
        return value, b"stream", cursor.at, None
    return None


cdef object read_value(Cursor* cursor, reference, int depth):
    cdef int byte = skip_space(cursor)
    PyErr_CheckSignals()
    if byte == c'/':
        return name_of(read_name(cursor))
    if is_digit(byte) or byte in (c'-', c'+', c'.'):
        return read_number_or_reference(cursor, reference)
    if depth == DEEPEST:
        return UNUSUAL
    if take(cursor, b"["):
        return read_array(cursor, reference, depth + 1)
    if take(cursor, b"<<"):
        return read_dictionary(cursor, reference, depth + 1)
    if byte in (c'(', c'<'):
        string = read_literal_string(cursor) if byte == c'(' else read_hex_string(cursor)
        return UNUSUAL if string is None else string
    if take(cursor, b"true") or take(cursor, b"false"):
        return byte == c't'
    return None if take(cursor, b"null") else UNUSUAL


cdef object read_array(Cursor* cursor, reference, int depth):
    cdef list items = []
    while skip_space(cursor) != c']':
        item = read_value(cursor, reference, depth)
        if item is UNUSUAL:
            return UNUSUAL
        items.append(item)
    cursor.at += 1
    return items


cdef object read_dictionary(Cursor* cursor, reference, int depth):
    cdef dict entries = {}
    cdef bytes key
    while skip_space(cursor) == c'/':
        key = read_name(cursor)
        value = read_value(cursor, reference, depth)
        if value is UNUSUAL:
            return UNUSUAL
        if value is None:
            continue
        if memchr(<const char*>key, c'#', len(key)):
            entries[str(name_of(key))] = value
        else:
            entries[key.decode("utf-8", "surrogateescape")] = value
    return entries if take(cursor, b">>") else UNUSUAL


cdef object read_number_or_reference(Cursor* cursor, reference):
    cdef Py_ssize_t start = cursor.at
    cdef long long number, generation
    cdef double value
    if read_field(cursor, NUMBER_DIGITS, &number) and read_field(cursor, GENERATION_DIGITS, &generation):
        if take(cursor, b"R"):
            return reference(number, generation)
    cursor.at = start
    if not read_plain_number(cursor, &value):
        return UNUSUAL
    if memchr(cursor.data + start, c'.', cursor.at - start):
        return value
    return <long long>value


cdef bint read_field(Cursor* cursor, int most_digits, long long* value) noexcept:
    """Read digits and the white space that must follow them."""
    cdef Py_ssize_t start = cursor.at
    value[0] = 0
    while is_digit(peek(cursor)) and cursor.at - start < most_digits:
        value[0] = value[0] * 10 + peek(cursor) - c'0'
        cursor.at += 1
    if cursor.at == start or not is_space(peek(cursor)):
        return False
    skip_space(cursor)
    return True
