"""The kernel of `abbreviated_geometry`, for moves, lines and cubic curves."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize

from fixedpage._instances cimport Fields, choose, made
from fixedpage.geometry._decimals cimport Cursor, Text, finished, free_text, new_text, peek, put, read_number

from fixedpage.geometry import Geometry

twins = {}

cdef enum:
    LOWER_CASE = 32

cdef Fields GEOMETRY
choose(&GEOMETRY, Geometry, "verbs coords even_odd")


ctypedef struct Pen:
    # As `geometry.Pen`.
    Text verbs
    double x, y, start_x, start_y
    bint is_drawing


def parse(str text):
    cdef Cursor cursor
    cdef Pen pen = Pen(new_text(), 0.0, 0.0, 0.0, 0.0, False)
    cdef list coords = []
    cdef bint even_odd = True
    if text.isascii():
        cursor.data = <const unsigned char*>PyUnicode_AsUTF8AndSize(text, &cursor.size)
        cursor.at = 0
        try:
            if read_fill_rule(&cursor, &even_odd) and read_commands(&cursor, &pen, coords):
                return made(&GEOMETRY, (finished(&pen.verbs), coords, even_odd))
        finally:
            free_text(&pen.verbs)
    return twins["parse"](text)


def separator_count(str text):
    cdef Py_ssize_t size, at, count = 0
    if not text.isascii():
        return twins["separator_count"](text)
    cdef const char* data = PyUnicode_AsUTF8AndSize(text, &size)
    for at in range(size):
        count += (data[at] == c' ') | (data[at] == c',')
    return count


cdef inline void skip_spaces(Cursor* cursor) noexcept:
    while peek(cursor) == c' ':
        cursor.at += 1


cdef inline void skip_separators(Cursor* cursor) noexcept:
    while peek(cursor) == c' ' or peek(cursor) == c',':
        cursor.at += 1


cdef inline bint ends_command(int byte) noexcept:
    """An E belongs to a number."""
    return byte == -1 or (byte >= c'A' and byte | LOWER_CASE != c'e')


cdef bint read_fill_rule(Cursor* cursor, bint* even_odd) noexcept:
    skip_spaces(cursor)
    if peek(cursor) == c'F':
        cursor.at += 1
        skip_spaces(cursor)
        if peek(cursor) != c'0' and peek(cursor) != c'1':
            return False
        even_odd[0] = peek(cursor) == c'0'
        cursor.at += 1
        skip_spaces(cursor)
    return True


cdef int read_commands(Cursor* cursor, Pen* pen, list coords) except -1:
    """False at anything that is left to the twin."""
    cdef double numbers[6]
    cdef int command, arity, number
    cdef bint is_relative
    while peek(cursor) != -1:
        if not ends_command(peek(cursor)):
            return False
        is_relative = peek(cursor) & LOWER_CASE
        command = peek(cursor) & ~LOWER_CASE
        cursor.at += 1
        skip_separators(cursor)
        if command == c'Z':
            close(pen)
            continue
        if command == c'M' or command == c'L':
            arity = 2
        elif command == c'C':
            arity = 6
        elif command == c'H' or command == c'V':
            arity = 1
        else:
            return False
        while True:
            for number in range(arity):
                if not read_number(cursor, &numbers[number]):
                    return False
                if not (peek(cursor) == c' ' or peek(cursor) == c',' or ends_command(peek(cursor))):
                    return False
                skip_separators(cursor)
            step(pen, coords, command, is_relative, numbers, arity)
            if ends_command(peek(cursor)):
                break
            if command == c'M':
                command = c'L'
    return True


cdef int step(Pen* pen, list coords, int command, bint is_relative, double* numbers, int count) except -1:
    cdef double x = pen.x if is_relative else 0.0
    cdef double y = pen.y if is_relative else 0.0
    cdef int at
    if command == c'H':
        numbers[0], numbers[1], count = x + numbers[0], pen.y, 2
    elif command == c'V':
        numbers[0], numbers[1], count = pen.x, y + numbers[0], 2
    elif is_relative:
        for at in range(0, count, 2):
            numbers[at] += x
            numbers[at + 1] += y

    if command == c'M':
        return move(pen, coords, numbers[0], numbers[1])
    if not pen.is_drawing:
        move(pen, coords, pen.x, pen.y)
    put(&pen.verbs, b"C" if command == c'C' else b"L", 1)
    for at in range(count):
        coords.append(numbers[at])
    pen.x, pen.y = numbers[count - 2], numbers[count - 1]
    return 0


cdef int move(Pen* pen, list coords, double x, double y) except -1:
    put(&pen.verbs, b"M", 1)
    coords.append(x)
    coords.append(y)
    pen.x = pen.start_x = x
    pen.y = pen.start_y = y
    pen.is_drawing = True
    return 0


cdef int close(Pen* pen) except -1:
    if pen.is_drawing:
        put(&pen.verbs, b"Z", 1)
        pen.x, pen.y = pen.start_x, pen.start_y
        pen.is_drawing = False
    return 0
