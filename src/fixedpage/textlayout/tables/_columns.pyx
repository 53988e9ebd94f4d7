"""The kernel of `columns.Columns`."""

cimport cython

from fixedpage.textlayout.tables import columns as twin

twins = {}

cdef double OVERHANG = twin._OVERHANG_EMS


@cython.final
cdef class Columns:
    cdef readonly list edges
    cdef readonly set ruled
    cdef list singles  # the range of each column alone, which is what most phrases take up

    def __init__(self, list edges not None, ruled=()):
        self.edges, self.ruled = edges, set(ruled)
        self.singles = [range(at, at + 1) for at in range(len(edges))]

    def __len__(self):
        return len(self.edges) - 1

    cdef Py_ssize_t next_edge(self, double x, Py_ssize_t low) except -1:
        """`bisect_right`, up to the last edge."""
        cdef Py_ssize_t high = len(self.edges) - 1, middle
        while low < high:
            middle = (low + high) // 2
            if x < <double>self.edges[middle]:
                high = middle
            else:
                low = middle + 1
        return low

    def at(self, double x):
        return self.next_edge(x, 1) - 1

    def of(self, phrase):
        cdef double left = phrase.left, right = phrase.right
        cdef double overhang = min(OVERHANG * <double>phrase.size, (right - left) / 2)
        cdef Py_ssize_t second = self.next_edge(left + overhang, 1), end = self.next_edge(right - overhang, second)
        return self.singles[second - 1] if end == second else range(second - 1, end)
