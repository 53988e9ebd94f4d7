from fixedpage.geometry._decimals cimport Cursor, peek

# Each of these reads the token at the cursor. None, or False, leaves it to the twin.
cdef bint read_plain_number(Cursor* cursor, double* value) except -1
cdef bytes read_name(Cursor* cursor)
cdef bytes read_literal_string(Cursor* cursor)
cdef bytes read_hex_string(Cursor* cursor)


cdef inline Cursor cursor_at(bytes data, Py_ssize_t at):
    cdef Cursor cursor
    cursor.data, cursor.size, cursor.at = data, len(data), at
    return cursor


cdef inline bint is_space(int byte) noexcept:
    return byte == c' ' or c'\t' <= byte <= c'\r' or byte == 0


cdef inline int skip_space(Cursor* cursor) noexcept:
    """The first byte after any white space."""
    while is_space(peek(cursor)):
        cursor.at += 1
    return peek(cursor)


cdef inline bint take(Cursor* cursor, const char* word) noexcept:
    """Move past `word` if it comes next."""
    cdef Py_ssize_t start = cursor.at
    while word[0]:
        if peek(cursor) != word[0]:
            cursor.at = start
            return False
        cursor.at += 1
        word += 1
    return True
