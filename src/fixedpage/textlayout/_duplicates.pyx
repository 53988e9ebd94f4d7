"""The kernel of `duplicates`. Its grid is a hash table of the squares that hold a text."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport ceil, fabs, floor, log2, pow

from fixedpage.textlayout._pieces cimport Piece

from fixedpage.limits import MAX_TEXT_NEIGHBOURS
from fixedpage.textlayout import duplicates

twins = {}

cdef double SHADOW = duplicates.SHADOW_EMS, SAME_SIZE = duplicates.SAME_SIZE_SHARE, GRID = duplicates._GRID_EMS
cdef Py_ssize_t NEIGHBOURS = MAX_TEXT_NEIGHBOURS
cdef double FARTHEST = 1e15  # in squares, so that their numbers are exact


ctypedef struct Square:
    size_t key
    long long column, row
    Py_ssize_t latest  # the number, from 1, of the last piece kept in it. It is 0 in an empty slot.


def without_duplicates(list pieces not None):
    cdef Py_ssize_t slots = 4
    while slots < 2 * len(pieces):
        slots *= 2
    cdef Square* grid = <Square*>PyMem_Calloc(slots, sizeof(Square))
    cdef Py_ssize_t* earlier = <Py_ssize_t*>PyMem_Calloc(slots, sizeof(Py_ssize_t))  # by number, in the same square
    cdef list kept = []
    cdef Piece piece, twin
    cdef Square* square
    cdef double size = -1, side = 1, x, y
    cdef long long column, row
    cdef int corner
    try:
        if grid == NULL or earlier == NULL:
            raise MemoryError
        for piece in pieces:
            if piece.size != size:
                size, side = piece.size, pow(2.0, ceil(log2(piece.size * GRID)))
            x, y = piece.x / side, piece.y / side
            if not fabs(x) + fabs(y) < FARTHEST:
                return twins["without_duplicates"](pieces)
            column, row = <long long>floor(x - 0.5), <long long>floor(y - 0.5)
            for corner in range(4):
                square = square_of(grid, slots, kept, piece.text, column + corner // 2, row + corner % 2)
                twin = twin_of(piece, square.latest, earlier, kept)
                if twin is not None:
                    break
            if twin is None:
                square = square_of(grid, slots, kept, piece.text, <long long>floor(x), <long long>floor(y))
                kept.append(piece)
                earlier[len(kept)], square.latest = square.latest, len(kept)
            elif piece.place is not None and twin.place is None:
                twin.place, twin.rank, twin.is_artifact = piece.place, piece.rank, piece.is_artifact
        return kept
    finally:
        PyMem_Free(grid)
        PyMem_Free(earlier)


cdef Square* square_of(Square* grid, size_t slots, list kept, str text, long long column, long long row) except NULL:
    """Its slot, which may be empty. The table is never more than half full."""
    cdef unsigned long long mixed = (<unsigned long long>hash(text) + column) * 0x9E3779B97F4A7C15ULL
    mixed = ((mixed ^ mixed >> 32) + row) * 0x9E3779B97F4A7C15ULL
    cdef size_t key = mixed >> 32, at = key & (slots - 1)
    while grid[at].latest:
        if grid[at].key == key and grid[at].column == column and grid[at].row == row:
            if (<Piece>kept[grid[at].latest - 1]).text == text:
                return &grid[at]
        at = (at + 1) & (slots - 1)
    grid[at] = Square(key, column, row, 0)
    return &grid[at]


cdef Piece twin_of(Piece piece, Py_ssize_t number, Py_ssize_t* earlier, list kept):
    """The earliest among the last pieces of a square."""
    cdef Piece other, twin = None
    cdef Py_ssize_t tried = 0
    while number and tried < NEIGHBOURS:
        other = kept[number - 1]
        if (
            piece.angle == other.angle
            and fabs(piece.size - other.size) < SAME_SIZE * piece.size
            and fabs(piece.left - other.left) <= min(SHADOW * piece.em, piece.width / 2)
            and fabs(piece.baseline - other.baseline) <= SHADOW * piece.size
        ):
            twin = other
        number, tried = earlier[number], tried + 1
    return twin
