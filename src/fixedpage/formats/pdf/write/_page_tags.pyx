"""The kernel of `page_tags`, for named text and paths in groups that only name or clip them."""

cimport cython

from fixedpage._instances cimport Fields, choose, field, has_only, made, named_tuple
from fixedpage.formats.pdf.write._text_shadows cimport may_have_shadows

from fixedpage.formats.pdf.write import link_areas, marked_content, text_shadows
from fixedpage.limits import MAX_LINKS_COMPARED
from fixedpage.model import Glyphs, Group, Path, Semantics, Tile

twins = {}

cdef Fields GROUP, MARKED_GROUP, SEMANTICS
choose(&GROUP, Group, "children clip semantics")
choose(&MARKED_GROUP, marked_content.MarkedGroup, "children mark tag")
choose(&SEMANTICS, Semantics, "name language")

cdef enum:  # the places of those fields
    CHILDREN = 0, CLIP, GROUP_SEMANTICS
    NAME = 0

cdef Py_ssize_t FEWEST_SHADOWED_RUNS = text_shadows.FEWEST_SHADOWED_RUNS
cdef double NEAR = text_shadows.NEAR
cdef double ROW_HEIGHT = link_areas.ROW_HEIGHT
cdef double LAST_ROW = link_areas.LAST_ROW
cdef double MIDDLE_OF_TEXT = link_areas.MIDDLE_OF_TEXT


def mark_nodes(tagger, nodes, scope):
    if scope.described:
        return twins["mark_nodes"](tagger, nodes, scope)
    return _Marking(tagger, scope).mark_each(nodes, scope.name)


def wrap_marked(tagger, list marked):
    return wrapped(tagger, marked)


cdef list wrapped(tagger, list marked):
    cdef list nodes = [], children = None
    last = None
    for mark, node in marked:
        if mark is None:
            nodes.append(node)
        elif mark == last:
            children.append(node)
        else:
            children = [node]
            if mark and type(mark[-1]) is str:
                tag = tagger.roles[mark[-1]]
            else:
                tag = tagger.tag(mark)
            nodes.append(made(&MARKED_GROUP, (children, mark, tag)))
        last = mark
    return nodes


@cython.final
cdef class _Marking:
    """Marks nodes that are all in one space, and that no group describes."""

    cdef tagger, scope, matrix, roles
    cdef dict rows
    cdef double a, b, c, d, e, f
    cdef bint is_accessible

    def __cinit__(self, tagger, scope):
        self.tagger = tagger
        self.scope = scope
        self.matrix = scope.matrix
        self.a, self.b, self.c, self.d, self.e, self.f = scope.matrix
        self.roles = tagger.roles
        self.rows = tagger.link_areas.rows
        self.is_accessible = tagger.purpose.accessible

    cdef list mark_each(self, nodes, name):
        cdef list marked = []
        cdef bint is_plain = not name or self.roles[name] != "/Figure"
        if len(nodes) >= FEWEST_SHADOWED_RUNS and may_have_shadows(nodes, Group, Glyphs, NEAR):
            nodes = self.tagger.in_drawing_order(nodes)
        for node in nodes:
            pair = None
            if has_only(&GROUP, node):
                pair = self.mark_group(node, name)
            elif is_plain and name and type(node) is Glyphs:
                pair = self.mark_run(node, name), node
            elif is_plain and type(node) is Path and not self.is_accessible and type(node.fill) is not Tile:
                pair = (name,) if name else (), node
            if pair is None:
                scope = named_tuple(type(self.scope), (self.matrix, name, None))
                pair = twins["mark_nodes"](self.tagger, (node,), scope)[0]
            marked.append(pair)
        return marked

    cdef tuple mark_group(self, group, name):
        """As `PageTagger.mark_group`."""
        children = field(&GROUP, group, CHILDREN)
        semantics = field(&GROUP, group, GROUP_SEMANTICS)
        if not children or (semantics is not None and not has_only(&SEMANTICS, semantics)):
            return None
        if semantics is not None and field(&SEMANTICS, semantics, NAME) in self.roles:
            name = self.tagger.last_name = field(&SEMANTICS, semantics, NAME)

        cdef list marked = self.mark_each(children, name)
        clip = field(&GROUP, group, CLIP)
        mark = marked[0][0]
        for other, _ in marked:
            if other is None or other != mark:
                return None, made(&GROUP, (wrapped(self.tagger, marked), clip, semantics))
        if self.tagger.described:
            group = made(&GROUP, ([node for _, node in marked], clip, semantics))
        return mark, group

    cdef tuple mark_run(self, run, name):
        """As `PageTagger.mark_run`."""
        self.tagger.last_run = run, self.matrix, name
        if self.rows and self.may_be_linked(run):
            return self.tagger.linked_text(run, self.matrix, name)
        return (name,)

    @cython.cdivision(True)
    cdef int may_be_linked(self, run) except -1:
        """False only if `LinkAreas.over` would find nothing."""
        cdef double size = run.size, left = run.x, top, bottom, right
        cdef double y = <double>run.y - MIDDLE_OF_TEXT * size
        if self.b or self.c:
            return True
        y = self.d * y + self.f
        if not 0 <= y < LAST_ROW * ROW_HEIGHT:
            return True
        near = self.rows.get(<long>(y / ROW_HEIGHT))
        if near is None:
            return False
        if len(near) > MAX_LINKS_COMPARED:
            return True
        cdef double start = self.a * left + self.e
        cdef double end = self.a * (left + <double>sum(run.advances) * size) + self.e
        rects = self.tagger.link_areas.rects
        for number in near:
            left, top, right, bottom = <tuple>rects[number]
            if not (y < top or y > bottom or (start < left and end < left) or (start > right and end > right)):
                return True
        return False
