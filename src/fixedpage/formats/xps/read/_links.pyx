"""The kernel of `links`."""

from fixedpage._instances cimport Fields, choose, field

from fixedpage.model import Group

twins = {}

cdef Fields GROUP
choose(&GROUP, Group, "children transform clip semantics")

cdef enum:  # the places of those fields
    CHILDREN, TRANSFORM, CLIP, SEMANTICS


def add_placed(nodes, matrix, tuple clips, wanted, list found):
    if wanted.has_leaves:
        twins["add_placed"](nodes, matrix, clips, wanted, found)
    else:
        add_groups(nodes, matrix, clips, wanted.ids, wanted.names, found)


cdef int add_groups(nodes, matrix, tuple clips, ids, names, list found) except -1:
    for node in nodes:
        if type(node) is not Group:
            continue
        transform, clip = field(&GROUP, node, TRANSFORM), field(&GROUP, node, CLIP)
        semantics = field(&GROUP, node, SEMANTICS)
        inner = matrix if transform is None else transform.then(matrix)
        inner_clips = clips if clip is None else clips + ((clip, inner),)
        if (ids and <size_t><void*>node in ids) or (names and semantics is not None and semantics.name in names):
            found.append((node, inner, inner_clips))
        add_groups(field(&GROUP, node, CHILDREN), inner, inner_clips, ids, names, found)
    return 0
