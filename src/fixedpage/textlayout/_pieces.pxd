cimport cython


ctypedef struct Box:
    double x0, y0, x1, y1


ctypedef struct Span:
    double left, right


@cython.final
@cython.no_gc
cdef class Piece:
    cdef public str text
    cdef public double left, width, baseline, angle, size, em, slope
    cdef public object font, names, address, place, bullet
    cdef public Py_ssize_t first_glyph, order, rank
    cdef public bint rtl, is_artifact, is_bold, is_italic, is_invisible, space_before, space_after
    cdef public bint is_cut, is_recognized, is_backwards
    cdef double x, y  # the origin
    cdef Box bounds
    # The clusters: how many, where each is, and a sequence of their texts. Their list is made when it is asked for.
    cdef Py_ssize_t count
    cdef Span* spans
    cdef object texts
    cdef list listed

    cdef int make_room(self, Py_ssize_t count) except -1


cdef inline Py_UCS4 first_character(str text):
    return text[0] if len(text) else 0
