"""The kernel of `outline`. It takes only floats, since Python would keep whole numbers whole."""

cimport cython

from fixedpage._instances cimport named_tuple

from fixedpage.geometry.matrix import Rect

twins = {}


@cython.binding(True)
def bounds(self):
    """A rectangle around all points, control points included. None if there are none."""
    cdef double low[2]
    cdef double high[2]
    cdef double value
    cdef Py_ssize_t count = 0
    for coordinate in self.coords:
        if type(coordinate) is not float:
            return twins["bounds"](self)
        value = coordinate
        if count < 2 or value < low[count & 1]:
            low[count & 1] = value
        if count < 2 or value > high[count & 1]:
            high[count & 1] = value
        count += 1
    if count < 2:
        return twins["bounds"](self)
    return named_tuple(Rect, (low[0], low[1], high[0], high[1]))
