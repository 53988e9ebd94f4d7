"""The kernel of `node_tree.enter_scopes`."""

from operator import attrgetter

from fixedpage import model
from fixedpage.formats.pdf.read import graphics_state

twins = {}

cdef object Group = model.Group, LEAF = graphics_state.LEAF
cdef object order_of = attrgetter("order")


def enter_scopes(tree, state):
    cdef tuple clips = state.clips, marks = tree.marks
    cdef list wanted = list(clips + marks), scopes = tree._scopes, lists = tree._lists
    cdef Py_ssize_t kept = 0
    printing = state.printing
    tree._entered = clips, marks, printing
    if len(wanted) > 1:
        wanted.sort(key=order_of)
    if printing is not None:
        wanted.append(printing)
    while kept < min(len(wanted), len(scopes)) and wanted[kept] is scopes[kept]:
        kept += 1
    close(tree, scopes, lists, kept)
    tree._scopes = wanted
    for _ in range(kept, len(wanted)):
        lists.append([])


cdef int close(tree, list scopes, list lists, Py_ssize_t kept) except -1:
    cdef list children
    inner = None
    while len(scopes) > kept:
        scope, children = scopes.pop(), lists.pop()
        clip, semantics = scope.clip, scope.semantics
        if semantics is not None and semantics.actual_text:
            semantics = tree._semantics(scope)
        if inner is not None and len(children) == 1 and has_room(inner, clip, semantics):
            inner.clip, inner.semantics = clip or inner.clip, semantics or inner.semantics
        else:
            inner = Group(children, None, clip)
            inner.semantics, inner.print_state = semantics, scope.print_state
            tree.charge(LEAF)
        lists[-1].append(inner)
    return 0


cdef bint has_room(group, clip, semantics) except -1:
    return not (clip and group.clip) and not (semantics and group.semantics)
