ctypedef struct Affine:
    double a, b, c, d, e, f


cdef Affine unpacked(matrix) except *
cdef object packed(Affine matrix)
cdef int show(text, state, list items) except -1


cdef inline Affine moved(Affine matrix, double x, double y) noexcept:
    matrix.e = matrix.a * x + matrix.c * y + matrix.e
    matrix.f = matrix.b * x + matrix.d * y + matrix.f
    return matrix
