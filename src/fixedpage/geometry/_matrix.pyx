"""The kernel of `matrix`. It takes only floats, since Python would keep whole numbers whole."""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE

from fixedpage._instances cimport named_tuple

twins = {}


cdef inline bint unpack(values, double* numbers, Py_ssize_t count) except -1:
    cdef Py_ssize_t at
    if not isinstance(values, tuple) or len(<tuple>values) != count:
        return False
    for at in range(count):
        if type((<tuple>values)[at]) is not float:
            return False
        numbers[at] = PyFloat_AS_DOUBLE((<tuple>values)[at])
    return True


cdef inline double least(double first, double second) noexcept:
    """As Python's `min`, also for zeros and NaN."""
    return second if second < first else first


cdef inline double most(double first, double second) noexcept:
    return second if second > first else first


@cython.binding(True)
def then(self, other):
    """This transform followed by `other`."""
    cdef double m[6]
    cdef double n[6]
    if not (unpack(self, m, 6) and unpack(other, n, 6)):
        return twins["then"](self, other)
    a, b, c, d, e, f = m[0], m[1], m[2], m[3], m[4], m[5]
    A, B, C, D, E, F = n[0], n[1], n[2], n[3], n[4], n[5]
    product = a * A + b * C, a * B + b * D, c * A + d * C, c * B + d * D, e * A + f * C + E, e * B + f * D + F
    return named_tuple(type(self), product)


@cython.binding(True)
def transformed(self, matrix):
    """The bounds of this rectangle after the transform."""
    cdef double r[4]
    cdef double m[6]
    if not (unpack(self, r, 4) and unpack(matrix, m, 6)) or m[1] or m[2]:
        return twins["transformed"](self, matrix)
    cdef double left = m[0] * r[0], right = m[0] * r[2], top = m[3] * r[1], bottom = m[3] * r[3]
    if not left <= right:
        left, right = right, left
    if not top <= bottom:
        top, bottom = bottom, top
    return named_tuple(type(self), (left + m[4], top + m[5], right + m[4], bottom + m[5]))


@cython.binding(True)
def union(self, other):
    cdef double r[4]
    cdef double s[4]
    if not (unpack(self, r, 4) and unpack(other, s, 4)):
        return twins["union"](self, other)
    return named_tuple(type(self), (least(r[0], s[0]), least(r[1], s[1]), most(r[2], s[2]), most(r[3], s[3])))


@cython.binding(True)
def intersection(self, other):
    """None if the rectangles are apart, or if `other` is None, which stands for nothing."""
    cdef double r[4]
    cdef double s[4]
    if not (unpack(self, r, 4) and unpack(other, s, 4)):
        return twins["intersection"](self, other)
    cdef double x0 = most(r[0], s[0]), y0 = most(r[1], s[1]), x1 = least(r[2], s[2]), y1 = least(r[3], s[3])
    return named_tuple(type(self), (x0, y0, x1, y1)) if x0 <= x1 and y0 <= y1 else None
