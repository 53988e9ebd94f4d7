# For the kernels that call `text_shadows.with_shadows_apart`, which mostly finds nothing to do.

from libc.math cimport fabs


cdef inline int may_have_shadows(nodes, group_class, glyphs_class, double near) except -1:
    """False only if no run repeats the one before it within `near` ems."""
    cdef double x = 0.0, y = 0.0, last_x, last_y
    last = None
    for node in nodes:
        if type(node) is group_class and len(node.children) == 1:
            node = node.children[0]
        if type(node) is not glyphs_class:
            last = None
            continue
        last_x, last_y, x, y = x, y, node.x, node.y
        if last is not None and fabs(last_x - x) + fabs(last_y - y) < near * <double>last.size and last.ids == node.ids:
            return True
        last = node
    return False
