"""The kernels of `linework`, for shapes that are neither turned nor skewed."""

from libc.math cimport fabs

from fixedpage.textlayout._pieces cimport Box

from fixedpage.geometry import Rect
from fixedpage.limits import MAX_RULINGS_PER_PAGE
from fixedpage.textlayout import linework as twin
from fixedpage.textlayout.artwork import Shape

twins = {}

cdef double MAX_THICKNESS = twin.MAX_THICKNESS_POINTS, MAX_LEAN = twin._MAX_LEAN_POINTS
cdef double FARTHEST = 1e6  # in points. Rounding then leaves a rectangle its area.
cdef Py_ssize_t MAX_RULINGS = MAX_RULINGS_PER_PAGE


def _add_shapes(linework, shapes):
    cdef list horizontal = linework.horizontal, vertical = linework.vertical
    cdef list shades = linework.shades, others = linework.others
    cdef Box whole, box
    cdef double width, height
    cdef bint is_clear = True
    last_fill = None
    for shape in shapes:
        path, scope = shape[0], shape[1]
        geometry, fill = path.geometry, path.fill
        if not (path.stroke is None and is_rectangle(geometry) and find_bounds(geometry.coords, scope[0], &whole)):
            if not twins["_add_shapes"](linework, (shape,)):
                return False
            continue
        if len(horizontal) + len(vertical) + len(shades) + len(others) >= MAX_RULINGS:
            return False
        box = clipped(whole, scope[1], MAX_LEAN)
        width, height = box.x1 - box.x0, box.y1 - box.y0
        if fill is not None and fill is not last_fill:
            last_fill, is_clear = fill, twin._is_clear(fill)
        if fill is None or is_clear or not (width >= 0 and height >= 0):
            continue
        if min(width, height) >= MAX_THICKNESS:
            shades.append(tuple.__new__(twin.Shade, (rect(box), fill)))
            continue
        if width >= height:
            horizontal.append(tuple.__new__(twin.Ruling, ((box.y0 + box.y1) / 2, box.x0, box.x1)))
        if height >= width:
            vertical.append(tuple.__new__(twin.Ruling, ((box.x0 + box.x1) / 2, box.y0, box.y1)))
    return True


def marks_among(drawn, double side, double aspect):
    cdef list found = []
    cdef Box box
    cdef double width, height
    for each in drawn:
        if type(each) is Shape and find_bounds(each[0].geometry.coords, each[1][0], &box):
            box = clipped(box, each[1][1], 0)
            width, height = box.x1 - box.x0, box.y1 - box.y0
            if max(width, height) < min(side, aspect * min(width, height)):
                found.append(tuple.__new__(twin.Mark, ((box.y0 + box.y1) / 2, rect(box), each[2])))
        else:
            found += twins["marks_among"]((each,), side, aspect)
    return found


cdef object rect(Box box):
    return tuple.__new__(Rect, (box.x0, box.y0, box.x1, box.y1))


cdef bint is_rectangle(geometry) except -1:
    """`Geometry.is_rect`"""
    cdef double c[10]
    cdef Py_ssize_t at
    cdef str verbs = geometry.verbs
    cdef bint returns = verbs == "MLLLLZ" or verbs == "MLLLL"
    if not (verbs == "MLLLZ" or verbs == "MLLL" or returns):
        return False
    coords = geometry.coords
    for at in range(10 if returns else 8):
        c[at] = coords[at]
    if returns and (c[8] != c[0] or c[9] != c[1]):
        return False
    return (c[1] == c[3] and c[2] == c[4] and c[5] == c[7] and c[6] == c[0]) or (
        c[0] == c[2] and c[3] == c[5] and c[4] == c[6] and c[7] == c[1]
    )


cdef bint find_bounds(coords, matrix, Box* box) except -1:
    """In page space. False if they are for the twin to find."""
    cdef double a, b, c, d, e, f, x, y
    cdef Py_ssize_t at
    a, b, c, d, e, f = matrix[:]
    if b or c or not len(coords):
        return False
    for at in range(0, len(coords), 2):
        x, y = coords[at], coords[at + 1]
        x, y = a * x + c * y + e, b * x + d * y + f
        if not fabs(x) + fabs(y) < FARTHEST:
            return False
        box[0] = Box(min(box.x0, x), min(box.y0, y), max(box.x1, x), max(box.y1, y)) if at else Box(x, y, x, y)
    return True


cdef Box clipped(Box box, clip, double margin) except *:
    """It has a negative width or height if nothing is left."""
    cdef double x0, y0, x1, y1
    x0, y0, x1, y1 = clip[:]
    return Box(max(box.x0, x0 - margin), max(box.y0, y0 - margin), min(box.x1, x1 + margin), min(box.y1, y1 + margin))
