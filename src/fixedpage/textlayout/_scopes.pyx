"""The kernel of `scopes.ungrouped`."""

from fixedpage.model import Group, Path, Tile

twins = {}

cdef extern from "Python.h":
    int Py_EnterRecursiveCall(const char* where) except *
    void Py_LeaveRecursiveCall()


def ungrouped(nodes, scope, tuple kinds not None):
    cdef list found = []
    add_nodes(found, nodes, scope, kinds)
    return found


cdef int add_nodes(list found, nodes, scope, tuple kinds) except -1:
    cdef Py_ssize_t number = -1
    for node in nodes:
        number += 1
        kind = type(node)
        if kind is Group:
            semantics = node.semantics
            if node.mask or (semantics is not None and (semantics.alt or semantics.actual_text is not None)):
                found.append((node, scope, number))
                continue
            children = node.children
            if len(children) == 1 and is_passed_over(children[0], kinds):
                continue
            inner = in_group(scope, node, semantics, number)
            if inner is not None:
                add_children(found, children, inner, kinds)
        elif not is_passed_over(node, kinds):
            found.append((node, scope, number))
    return 0


cdef int add_children(list found, children, scope, tuple kinds) except -1:
    Py_EnterRecursiveCall(" in a group")
    try:
        return add_nodes(found, children, scope, kinds)
    finally:
        Py_LeaveRecursiveCall()


cdef bint is_passed_over(node, tuple kinds) except -1:
    kind = type(node)
    for wanted in kinds:
        if kind is wanted:
            return False
    return kind is not Group and not (kind is Path and type(node.fill) is Tile)


cdef object in_group(scope, group, semantics, Py_ssize_t number):
    """`Scope.in_group`, for a group that at most has a name."""
    if group.transform is not None or group.clip is not None:
        return scope.in_group(group, number)
    if semantics is not None and (semantics.hidden or semantics.marked is not None):
        return scope.in_group(group, number)
    matrix, clip, address, is_sealed, names, is_artifact, description = scope[:]
    if semantics is not None and semantics.name:
        names = (semantics.name,) + names
    if not is_sealed:
        address += (number,)
    return tuple.__new__(type(scope), (matrix, clip, address, is_sealed, names, is_artifact, description))
