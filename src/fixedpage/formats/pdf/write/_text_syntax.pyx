"""The kernel of `text_syntax`."""

cimport cython
from libc.math cimport fabs, rint

from fixedpage._instances cimport recalled
from fixedpage.formats.pdf.write._syntax cimport put_number
from fixedpage.geometry._decimals cimport Text, finished, free_text, new_text, put

twins = {}

cdef double LEAST_GAP = 50.0
cdef double LARGEST_ADJUSTMENT = 1e9


def shown(font, ids, advances, double step, bint one_byte):
    cdef Text text = new_text()
    try:
        put_shown(&text, font, ids, advances, step, one_byte)
        return finished(&text)
    finally:
        free_text(&text)


@cython.cdivision(True)
cdef int put_shown(Text* text, font, ids, advances, double step, bint one_byte) except -1:
    cdef double drift = 0.0, gap = 0.0, correction, excess
    cdef long code
    cdef Py_ssize_t at
    if len(ids) != len(advances):
        raise ValueError("A run has not as many advances as glyphs.")
    widths = font.advances
    put(text, b"[(", 2)
    for at in range(len(ids)):
        correction = 0.0 if fabs(drift) < step / 4 else rint(drift / step) * step
        drift -= correction
        if gap + correction != 0:
            put_adjustment(text, gap + correction)
        glyph = ids[at]
        code = glyph
        if not one_byte:
            put_byte(text, code >> 8)
        put_byte(text, code & 0xFF)

        excess = rint(<double>recalled(widths, glyph) * 1000) - <double>advances[at] * 1000
        if fabs(excess) < LARGEST_ADJUSTMENT:
            gap = rint(excess * 10) / 10 if fabs(excess) >= LEAST_GAP else 0.0
            drift += excess - gap
        else:
            gap = excess
    return put(text, b")]TJ", 4)


cdef inline int put_adjustment(Text* text, double adjustment) except -1:
    put(text, b")", 1)
    put_number(text, adjustment)
    return put(text, b"(", 1)


cdef inline int put_byte(Text* text, char byte) except -1:
    if byte == c'\r' or byte == c'\n':
        return put(text, b"\\r" if byte == c'\r' else b"\\n", 2)
    if byte == c'(' or byte == c')' or byte == c'\\':
        put(text, b"\\", 1)
    return put(text, &byte, 1)
