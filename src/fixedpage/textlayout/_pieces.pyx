"""The kernel of `pieces.Piece`: the same fields, in C types that the other kernels read directly."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc

from fixedpage.geometry import Rect

twins = {}


@cython.final
@cython.no_gc
cdef class Piece:
    def __init__(
        self, clusters, text, left, width, baseline, angle, size, em, origin, slope, box, font, rtl, names, is_artifact,
        address=(), first_glyph=0, is_bold=False, is_italic=False, is_invisible=False, order=0, space_before=False,
        space_after=False, is_cut=False, is_recognized=False, is_backwards=False, place=None, rank=0, bullet=None,
    ):
        self.clusters, self.text, self.left, self.width, self.baseline = clusters, text, left, width, baseline
        self.angle, self.size, self.em, self.origin, self.slope, self.box = angle, size, em, origin, slope, box
        self.font, self.rtl, self.names, self.is_artifact, self.address = font, rtl, names, is_artifact, address
        self.first_glyph, self.is_bold, self.is_italic, self.is_invisible = first_glyph, is_bold, is_italic, is_invisible
        self.order, self.space_before, self.space_after, self.is_cut = order, space_before, space_after, is_cut
        self.is_recognized, self.is_backwards = is_recognized, is_backwards
        self.place, self.rank, self.bullet = place, rank, bullet

    def __dealloc__(self):
        PyMem_Free(self.spans)

    def __reduce__(self):
        return Piece, tuple([getattr(self, name) for name in twins["Piece"].__match_args__])

    def __repr__(self):
        return repr(twins["Piece"](*self.__reduce__()[1]))

    cdef int make_room(self, Py_ssize_t count) except -1:
        """For so many clusters, which the caller then fills in."""
        cdef Span* spans = <Span*>PyMem_Realloc(self.spans, count * sizeof(Span))
        if spans == NULL:
            raise MemoryError
        self.spans, self.count, self.listed = spans, count, None
        return 0

    @property
    def clusters(self):
        cdef Py_ssize_t at
        if self.listed is None:
            self.listed = [(self.texts[at], self.spans[at].left, self.spans[at].right) for at in range(self.count)]
        return self.listed

    @clusters.setter
    def clusters(self, clusters):
        cdef list given = list(clusters)
        cdef Py_ssize_t at
        self.make_room(len(given))
        self.texts = [cluster[0] for cluster in given]
        for at in range(self.count):
            self.spans[at] = Span(given[at][1], given[at][2])

    @property
    def origin(self):
        return self.x, self.y

    @origin.setter
    def origin(self, origin):
        self.x, self.y = origin

    @property
    def box(self):
        return tuple.__new__(Rect, (self.bounds.x0, self.bounds.y0, self.bounds.x1, self.bounds.y1))

    @box.setter
    def box(self, box):
        self.bounds.x0, self.bounds.y0, self.bounds.x1, self.bounds.y1 = box

    @property
    def right(self):
        return self.left + self.width
