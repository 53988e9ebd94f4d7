"""The kernel of `syntax.instructions`. From the first malformed instruction on, its twin reads the stream."""

from cpython.exc cimport PyErr_CheckSignals

from fixedpage.geometry._decimals cimport Cursor, Text, free_text, is_digit, new_text, peek, put, read_number

from fixedpage.formats.pdf.read import tokens
from fixedpage.model import values

twins = {}

cdef enum:
    DEEPEST = 8

cdef object name_of = tokens.name_of
cdef object Name = values.Name


def instructions(bytes data not None, image_length=None):
    cdef Cursor cursor = cursor_at(data, 0)
    cdef Py_ssize_t start
    cdef list operands
    while skip_comments(&cursor) >= 0:
        start, operands = cursor.at, []
        operator = read_operator(&cursor) if read_operands(&cursor, operands, 0) else None
        if operator is None:
            yield from twins["instructions"](data[start:], image_length)
            return
        if operator == b"ID":
            start = cursor.at + 1
            entries = dictionary(operands)
            least = image_length(entries, memoryview(data)[start:]) if image_length else 0
            end, cursor.at = tokens.image_end(data, start, least)
            operator, operands = b"EI", [values.Stream(entries, data[start:end])]
        yield operator, operands


cdef int skip_comments(Cursor* cursor) noexcept:
    """The first byte after any white space and comments."""
    while skip_space(cursor) == c'%':
        while peek(cursor) not in (c'\r', c'\n', -1):
            cursor.at += 1
    return peek(cursor)


cdef bint read_operands(Cursor* cursor, list items, int depth) except -1:
    """Read up to whatever is no operand. False if one is malformed."""
    cdef int byte
    cdef double number
    while depth < DEEPEST:
        PyErr_CheckSignals()
        byte = skip_comments(cursor)
        if is_digit(byte) or byte in (c'-', c'+', c'.'):
            if not read_plain_number(cursor, &number):
                return False
            item = number
        elif byte == c'(':
            item = read_literal_string(cursor)
        elif byte == c'/':
            item = name_of(read_name(cursor))
        elif take(cursor, b"["):
            item = read_container(cursor, b"]", depth)
        elif take(cursor, b"<<"):
            item = read_container(cursor, b">>", depth)
            item = None if item is None else dictionary(item)
        elif byte == c'<':
            item = read_hex_string(cursor)
        elif take_word(cursor, b"true") or take_word(cursor, b"false"):
            item = byte == c't'
        elif take_word(cursor, b"null"):
            items.append(None)
            continue
        else:
            return True
        if item is None:
            return False
        items.append(item)
    return False


cdef list read_container(Cursor* cursor, const char* closing, int depth):
    cdef list items = []
    return items if read_operands(cursor, items, depth + 1) and take(cursor, closing) else None


cdef dict dictionary(list items):
    cdef dict entries = {}
    cdef Py_ssize_t at
    for at in range(1, len(items), 2):
        if type(items[at - 1]) is Name:
            entries[str(items[at - 1])] = whole(items[at])
    return entries


cdef object whole(value):
    if type(value) is list:
        return [whole(item) for item in <list>value]
    return int(value) if type(value) is float and value.is_integer() else value


cdef inline bint is_in_word(int byte) noexcept:
    return c'A' <= byte <= c'Z' or c'a' <= byte <= c'z' or byte in (c'*', c"'", c'"')


cdef inline bint take_word(Cursor* cursor, const char* word) noexcept:
    cdef Py_ssize_t start = cursor.at
    if take(cursor, word) and not is_in_word(peek(cursor)):
        return True
    cursor.at = start
    return False


cdef bytes read_operator(Cursor* cursor):
    cdef Py_ssize_t start = cursor.at
    if not (take(cursor, b"d0") or take(cursor, b"d1")):
        while is_in_word(peek(cursor)):
            cursor.at += 1
    return cursor.data[start : cursor.at] if cursor.at > start else None


cdef bint read_plain_number(Cursor* cursor, double* value) except -1:
    """One without an exponent, that does not run into another."""
    if not read_number(cursor, value):
        return False
    if peek(cursor) in (c'-', c'+', c'.', c'E'):
        return False
    cdef Cursor ahead = cursor[0]
    return peek(cursor) != c'e' or take(&ahead, b"endobj")


cdef bytes read_name(Cursor* cursor):
    """Its spelling, without the slash."""
    cdef Py_ssize_t start = cursor.at + 1
    cursor.at = start
    while not is_space(peek(cursor)):
        if peek(cursor) in (-1, c'(', c')', c'<', c'>', c'[', c']', c'{', c'}', c'/', c'%'):
            break
        cursor.at += 1
    return cursor.data[start : cursor.at]


cdef bytes read_literal_string(Cursor* cursor):
    cdef Py_ssize_t start = cursor.at + 1, depth = 1
    cdef bint has_escapes = False
    cdef int byte
    while depth:
        cursor.at += 1
        byte = peek(cursor)
        if byte < 0:
            return None
        depth += (byte == c'(') - (byte == c')')
        has_escapes |= byte in (c'\\', c'\r')
        if byte == c'\\':
            cursor.at += 1
    cdef Cursor inside = cursor[0]
    inside.at, inside.size = start, cursor.at
    cursor.at += 1
    return unescaped(&inside) if has_escapes else inside.data[start : inside.size]


cdef bytes unescaped(Cursor* cursor):
    cdef Text text = new_text()
    cdef int byte
    try:
        while peek(cursor) >= 0:
            if take(cursor, b"\\"):
                byte = read_escape(cursor)
            elif take(cursor, b"\r\n") or take(cursor, b"\r"):
                byte = c'\n'
            else:
                byte = peek(cursor)
                cursor.at += 1
            if byte >= 0:
                put_byte(&text, byte)
        return text.data[: text.size] if text.size else b""
    finally:
        free_text(&text)


cdef int read_escape(Cursor* cursor) noexcept:
    """The byte that what follows a backslash stands for. -1 for the end of a line, which is left out."""
    cdef int byte = 0, digits = 0
    while digits < 3 and c'0' <= peek(cursor) <= c'7':
        byte = byte * 8 + peek(cursor) - c'0'
        digits += 1
        cursor.at += 1
    if digits:
        return byte & 255
    if take(cursor, b"\r\n") or take(cursor, b"\r") or take(cursor, b"\n"):
        return -1
    byte = peek(cursor)
    cursor.at += 1
    if byte == c'n':
        return c'\n'
    if byte == c'r':
        return c'\r'
    if byte == c't':
        return c'\t'
    if byte == c'b':
        return c'\b'
    return c'\f' if byte == c'f' else byte


cdef bytes read_hex_string(Cursor* cursor):
    cdef Text text = new_text()
    cdef int high = -1, digit
    cursor.at += 1
    try:
        while not take(cursor, b">"):
            if peek(cursor) in (c'<', -1):
                return None
            digit = hex_digit(peek(cursor))
            cursor.at += 1
            if digit >= 0 and high >= 0:
                put_byte(&text, high * 16 + digit)
                high = -1
            elif digit >= 0:
                high = digit
        if high >= 0:
            put_byte(&text, high * 16)
        return text.data[: text.size] if text.size else b""
    finally:
        free_text(&text)


cdef inline int hex_digit(int byte) noexcept:
    if is_digit(byte):
        return byte - c'0'
    if c'a' <= byte <= c'f':
        return byte - c'a' + 10
    return byte - c'A' + 10 if c'A' <= byte <= c'F' else -1


cdef inline int put_byte(Text* text, unsigned char byte) except -1:
    return put(text, <const char*>&byte, 1)
