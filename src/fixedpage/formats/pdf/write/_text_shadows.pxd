# For the kernels that call `text_shadows.with_shadows_apart`, which mostly finds nothing to do.

from libc.math cimport fabs


cdef inline int may_have_shadows(nodes, group_class, glyphs_class, double near) except -1:
    """False only if no run starts within `near` ems of the one before it."""
    cdef double x = 0.0, y = 0.0, reach = 0.0
    for node in nodes:
        if type(node) is group_class and len(node.children) == 1:
            node = node.children[0]
        if type(node) is not glyphs_class:
            reach = 0.0
        elif fabs(<double>node.x - x) + fabs(<double>node.y - y) < reach:
            return True
        else:
            x, y, reach = node.x, node.y, near * <double>node.size
    return False
