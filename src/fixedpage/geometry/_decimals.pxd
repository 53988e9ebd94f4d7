# Reading and spelling decimal numbers for the kernels, with exactly the results of Python's own.

cimport cython
from cpython.conversion cimport PyOS_string_to_double
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeLatin1
from libc.math cimport fabs, floor
from libc.string cimport memcpy

cdef extern from *:
    """
    static const double fixedpage_powers_of_ten[] = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };
    """
    const double POWERS_OF_TEN "fixedpage_powers_of_ten"[16]

cdef enum:
    EXACT_DIGITS = 15  # so many fit a double, so one division rounds them rightly
    LONGEST_NUMBER = 40


ctypedef struct Cursor:
    const unsigned char* data
    Py_ssize_t size
    Py_ssize_t at


cdef inline int peek(const Cursor* cursor) noexcept:
    """The next byte, or -1 at the end. Every read of input goes through this check."""
    return cursor.data[cursor.at] if 0 <= cursor.at < cursor.size else -1


cdef inline bint is_digit(int byte) noexcept:
    return c'0' <= byte <= c'9'


@cython.cdivision(True)
cdef inline int read_number(Cursor* cursor, double* value) except -1:
    """Read a sign, digits and a point. False if there is no such number, or if it is unusually long."""
    cdef Py_ssize_t start = cursor.at
    cdef unsigned long long mantissa = 0
    cdef int digits = 0, decimals = 0
    cdef bint is_negative = peek(cursor) == c'-'
    cdef char copy[LONGEST_NUMBER + 1]
    if is_negative or peek(cursor) == c'+':
        cursor.at += 1
    while is_digit(peek(cursor)) and digits <= EXACT_DIGITS:
        mantissa = mantissa * 10 + (peek(cursor) - c'0')
        digits += 1
        cursor.at += 1
    if digits > EXACT_DIGITS:
        return False
    if peek(cursor) == c'.':
        cursor.at += 1
        while is_digit(peek(cursor)) and cursor.at - start < LONGEST_NUMBER:
            mantissa = mantissa * 10 + (peek(cursor) - c'0')
            decimals += 1
            cursor.at += 1
    if digits + decimals == 0 or is_digit(peek(cursor)):
        return False
    if digits + decimals <= EXACT_DIGITS:
        value[0] = <double>mantissa / POWERS_OF_TEN[decimals]
        if is_negative:
            value[0] = -value[0]
    else:
        memcpy(copy, cursor.data + start, cursor.at - start)
        copy[cursor.at - start] = 0
        value[0] = PyOS_string_to_double(copy, NULL, NULL)
    return True


ctypedef struct Text:
    # Latin-1 that is being written. Start it with `new_text`, and end it with `free_text`.
    char* data
    Py_ssize_t size
    Py_ssize_t room


cdef inline Text new_text() noexcept:
    return Text(NULL, 0, 0)


cdef inline void free_text(Text* text) noexcept:
    PyMem_Free(text.data)


cdef inline str finished(Text* text):
    return PyUnicode_DecodeLatin1(text.data, text.size, NULL) if text.size else ""


cdef inline int put(Text* text, const char* data, Py_ssize_t size) except -1:
    """Every write of output goes through this check."""
    cdef char* grown
    if text.size + size > text.room:
        grown = <char*>PyMem_Realloc(text.data, 2 * (text.size + size) + 200)
        if grown == NULL:
            raise MemoryError
        text.data = grown
        text.room = 2 * (text.size + size) + 200
    if size > 0:
        memcpy(text.data + text.size, data, size)
        text.size += size
    return 0


cdef inline int put_str(Text* text, str ascii) except -1:
    cdef bytes data = ascii.encode("ascii")
    return put(text, data, len(data))


@cython.cdivision(True)
cdef inline int put_scaled(Text* text, unsigned long long scaled, int decimals, bint is_negative) except -1:
    """Write `scaled` / 10 ** `decimals`, with no zeros at the end. `decimals` is at most 15."""
    cdef char digits[LONGEST_NUMBER]
    cdef int first = LONGEST_NUMBER
    while decimals and scaled % 10 == 0:
        scaled //= 10
        decimals -= 1
    while scaled or decimals >= 0:
        first -= 1
        digits[first] = c'0' + scaled % 10
        scaled //= 10
        decimals -= 1
        if decimals == 0:
            first -= 1
            digits[first] = c'.'
    if is_negative:
        first -= 1
        digits[first] = c'-'
    return put(text, digits + first, LONGEST_NUMBER - first)


cdef inline int put_fixed(Text* text, double value, int decimals) except -1:
    """Write what "%.*f" gives, less its final zeros. False if it is too large, or too near a tie to be sure."""
    cdef double scaled = fabs(value) * POWERS_OF_TEN[decimals]
    cdef double whole = floor(scaled + 0.5)
    if not scaled < 1e9 or fabs(scaled - whole) > 0.499999:
        return False
    put_scaled(text, <unsigned long long>whole, decimals, value < 0)
    return True


cdef inline int put_significant(Text* text, double value, int digits) except -1:
    """Write what "%.*g" gives, for up to 9 digits. False if that is a zero, may have an exponent, or is unsure."""
    cdef double size = fabs(value)
    cdef int decimals = digits + 2
    if not 0.001 <= size < POWERS_OF_TEN[digits] - 1:
        return False
    if size >= 1:
        decimals = digits - 1
        while size >= POWERS_OF_TEN[digits - decimals]:
            decimals -= 1
    elif size >= 0.1:
        decimals = digits
    elif size >= 0.01:
        decimals = digits + 1
    return put_fixed(text, value, decimals)
