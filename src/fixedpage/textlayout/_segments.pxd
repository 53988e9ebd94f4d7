cimport cython


@cython.final
@cython.no_gc
cdef class Segment:
    cdef public list pieces
    cdef public double left, right, top, baseline, bottom, size, angle
    cdef public Py_ssize_t order
    cdef public bint is_ruled
