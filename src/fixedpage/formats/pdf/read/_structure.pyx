"""The kernel of `structure.read_child`, for marked content and for elements with no more than a class."""

from fixedpage import model
from fixedpage.formats.pdf.read import indirect
from fixedpage.model import values

twins = {}

cdef enum:
    DEEPEST = 40  # beyond this the twin recurses, which Python keeps from overflowing the stack

cdef object ContentRef = model.ContentRef, StructureElement = model.StructureElement
cdef object Indirect = indirect.Indirect, Name = values.Name
cdef object new_tuple = tuple.__new__
cdef frozenset PLAIN_KEYS = frozenset({"Type", "S", "P", "K", "Pg", "C"})


def read_child(reader, kid, page, Py_ssize_t depth):
    return child_of(reader, kid, page, depth, min(DEEPEST, reader._pdf.limits.depth))


cdef object child_of(reader, kid, page, Py_ssize_t depth, double deepest):
    if type(kid) is int:
        return None if page is None else new_tuple(ContentRef, (page, f"mc{kid}"))
    entries = kid._fetch(kid.number) if type(kid) is Indirect and depth + 1 <= deepest else None
    if type(entries) is not dict or not is_plain(entries):
        return twins["read_child"](reader, kid, page, depth)
    cdef set seen = reader._seen
    if kid.key in seen:
        return None
    seen.add(kid.key)
    return element_of(reader, entries, page, depth, deepest)


cdef bint is_plain(dict entries) except -1:
    for key in entries:
        if key not in PLAIN_KEYS:
            return False
    return type(entries.get("S")) is Name and ("C" not in entries or type(entries["C"]) is Name)


cdef object element_of(reader, dict entries, page, Py_ssize_t depth, double deepest):
    own_page, class_name = entries.get("Pg"), entries.get("C")
    if type(own_page) is Indirect:
        page = reader._pdf.page_indices.get(own_page.key, page)
    row_span, column_span = (1, 1) if class_name is None else reader._spans_by_class[class_name]
    children = children_of(reader, entries, page, depth + 1, deepest)
    extras = None if class_name is None else {"C": class_name}
    role = str(entries["S"]) or "NonStruct"
    return StructureElement(role, children, None, None, None, row_span, column_span, extras)


cdef list children_of(reader, dict parent, page, Py_ssize_t depth, double deepest):
    kids = parent.get("K")
    if type(kids) is Indirect and type(kids._fetch(kids.number)) is not dict:
        return reader.children(parent, page, depth)
    cdef list children = []
    if kids is None:
        return children
    for kid in <list>(kids if type(kids) is list else [kids]):
        child = child_of(reader, kid, page, depth, deepest)
        if child is not None:
            children.append(child)
    return children
