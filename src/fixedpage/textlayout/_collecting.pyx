"""The kernels of `collecting`, with `run_cutting.split` in them, for upright runs that no clip cuts."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport fabs, isfinite

from fixedpage.textlayout._pieces cimport Box, Piece, Span, first_character

from fixedpage.fonts.true_text import UNKNOWN
from fixedpage.textlayout import collecting, run_cutting
from fixedpage.textlayout.characters import FIRST_MARK, is_mark

twins = {}

cdef double MIN_SIZE = collecting._MIN_SIZE_POINTS, MAX_SIZE = collecting._MAX_SIZE_POINTS
cdef double MIN_ASCENT = collecting._MIN_ASCENT_EMS, MAX_ASCENT = collecting._MAX_ASCENT_EMS
cdef double MAX_DESCENT = collecting._MAX_DESCENT_EMS, BOLD_WEIGHT = collecting._BOLD_WEIGHT
cdef double SPACE = run_cutting.SPACE_EMS, MIN_TRACKING = run_cutting._MIN_TRACKING_EMS
cdef double LINE_SHIFT = run_cutting._LINE_SHIFT_EMS, SQUEEZED = run_cutting._SQUEEZED_ADVANCE_SHARE
cdef Py_UCS4 LEAST_MARK = FIRST_MARK

cdef enum Kind:
    LETTER, BLANK, MARK, NOTHING


ctypedef struct Glyph:
    Kind kind
    double advance, width, dx, dy


ctypedef struct Cluster:
    Py_ssize_t glyph
    double left, right


def _add_run(collector, run, scope, number):
    texts = run.texts
    if type(texts) is not str or UNKNOWN in <str>texts or not (<str>texts).strip():
        return twins["_add_run"](collector, run, scope, number)
    (<list?>collector.pieces).extend(pieces_of(run, scope, number) or ())


def pieces_of(run, scope, number):
    cdef Run upright = Run.__new__(Run)
    if upright.read(run, scope, number) and upright.read_glyphs(run) and upright.split():
        return upright.pieces
    return twins["pieces_of"](run, scope, number)


cdef Kind kind_of(str text) except *:
    cdef Py_UCS4 first = first_character(text)
    if not len(text):
        return NOTHING
    if first == " ":
        return BLANK
    return MARK if first >= LEAST_MARK and not first.isalpha() and is_mark(text) else LETTER


cdef class Run:
    """Each method returns False if the run is one for the twin."""

    cdef double a, d, e, f, x, y, unit, em, size, ascent, descent, space
    cdef Box clip
    cdef object texts, font, names, address
    cdef bint is_sealed, is_artifact, is_bold, is_italic, is_invisible, is_recognized
    cdef Py_ssize_t count
    cdef Glyph* glyphs
    cdef Cluster* clusters  # of the piece being gathered, which has at most one for each glyph
    cdef list pieces

    def __dealloc__(self):
        PyMem_Free(self.glyphs)
        PyMem_Free(self.clusters)

    cdef bint read(self, run, scope, number) except -1:
        cdef double b, c
        matrix, clip, address, self.is_sealed, self.names, self.is_artifact, _ = scope[:]
        self.a, b, c, self.d, self.e, self.f = matrix[:]
        if b or c or not (self.a > 0 and self.d > 0) or run.rtl or run.sideways:
            return False
        self.x, self.y, self.unit = run.x, run.y, run.size
        self.em, self.size = self.unit * self.a, self.unit * (self.a * self.d) / self.a
        if not (MIN_SIZE < self.size < MAX_SIZE and MIN_SIZE < self.em < MAX_SIZE):
            return False
        self.clip.x0, self.clip.y0, self.clip.x1, self.clip.y1 = clip[:]
        self.address = address if self.is_sealed else address + (number,)
        font = run.font
        descriptor, style = font.descriptor, font.style
        self.font = descriptor.name if descriptor else font.postscript_name
        self.ascent = min(max(<double>font.ascent, MIN_ASCENT), MAX_ASCENT)
        self.descent = min(max(<double>font.descent, -MAX_DESCENT), 0.0)
        self.is_bold = run.bold or <double>style.weight >= BOLD_WEIGHT
        self.is_italic = run.italic or style.italic
        self.is_invisible = run.fill is None and run.stroke is None
        self.is_recognized = run.recognized
        return True

    cdef bint read_glyphs(self, run) except -1:
        ids, advances, offsets, widths, self.texts = run.ids, run.advances, run.offsets, run.font.advances, run.texts
        self.count = len(ids)
        if not self.count == len(advances) == len(self.texts):
            return False
        self.glyphs = <Glyph*>PyMem_Malloc(self.count * sizeof(Glyph))
        self.clusters = <Cluster*>PyMem_Malloc(self.count * sizeof(Cluster))
        if self.glyphs == NULL or self.clusters == NULL:
            raise MemoryError
        cdef bint has_offsets = bool(offsets), is_plain = type(self.texts) is str, is_dict = isinstance(widths, dict)
        cdef Py_ssize_t at, untracked = 0
        cdef Py_UCS4 character
        cdef Glyph* glyph
        cdef str text
        for at in range(self.count):
            glyph = &self.glyphs[at]
            width = (<dict>widths).get(ids[at]) if is_dict else None
            glyph.advance, glyph.width = advances[at], widths[ids[at]] if width is None else width
            glyph.dx = glyph.dy = 0
            if has_offsets:
                glyph.dx, glyph.dy = offsets[at]
            character = (<str>self.texts)[at] if is_plain else LEAST_MARK
            if character < LEAST_MARK:
                glyph.kind = BLANK if character == " " else LETTER
            else:
                text = self.texts[at]
                if len(text) > 1 and " " in text:
                    return False
                glyph.kind = kind_of(text)
            if not isfinite(glyph.advance - glyph.width):
                return False
            untracked += at + 1 < self.count and glyph.advance - glyph.width <= MIN_TRACKING
        # `tracking` goes by the first quartile.
        self.space = SPACE if untracked > (self.count - 1) // 4 else SPACE + <double>run_cutting.tracking(run)
        return True

    cdef bint split(self) except -1:
        cdef double pen = 0, end = 0, drop = 0, width, left, right
        cdef Py_ssize_t at, count = 0
        cdef bint after_space = False
        cdef Glyph glyph
        cdef Cluster* last = self.clusters
        self.pieces = []
        for at in range(self.count):
            glyph = self.glyphs[at]
            width = glyph.width
            if not width or SQUEEZED * width < glyph.advance < width:
                width = glyph.advance
            left = pen + glyph.dx
            right = left + max(width, 0.0)
            pen += glyph.advance
            if glyph.kind == NOTHING:
                if count and left <= end + SPACE:
                    last.right, end = max(last.right, right), max(end, right)
                continue
            if count and glyph.kind == MARK:
                left = right = max(left, last.left)
            else:
                if count and (
                    glyph.kind == BLANK
                    or left - end > self.space
                    or left < last.left - SPACE
                    or fabs(glyph.dy - drop) > LINE_SHIFT
                ):
                    if not self.add_piece(count, drop, after_space, glyph.kind == BLANK):
                        return False
                    count, after_space = 0, False
                if glyph.kind == BLANK:
                    after_space = True
                    continue
                if not count:
                    drop = glyph.dy
                end = right
            last = &self.clusters[count]
            last[0] = Cluster(at, left, right)
            count += 1
        return not count or self.add_piece(count, drop, after_space, False)

    cdef bint add_piece(self, Py_ssize_t count, double drop, bint space_before, bint space_after) except -1:
        cdef Cluster* clusters = self.clusters
        cdef double start = clusters[0].left, end = clusters[0].right, y = self.y + drop * self.unit
        cdef Py_ssize_t at, first = clusters[0].glyph
        cdef Piece piece = Piece.__new__(Piece)
        piece.make_room(count)
        for at in range(count):
            end = max(end, clusters[at].right)
            piece.spans[at] = Span((clusters[at].left - start) * self.em, (clusters[at].right - start) * self.em)
        cdef Box box = Box(
            self.a * (self.x + start * self.unit) + self.e,
            self.d * (y - self.ascent * self.unit) + self.f,
            self.a * (self.x + end * self.unit) + self.e,
            self.d * (y - self.descent * self.unit) + self.f,
        )
        if not (self.clip.x0 <= box.x0 and self.clip.y0 <= box.y0 and box.x1 <= self.clip.x1 and box.y1 <= self.clip.y1):
            return False
        piece.bounds, piece.width = box, (end - start) * self.em
        piece.left = piece.x = box.x0
        piece.baseline = piece.y = self.d * y + self.f
        # A zero takes its sign from terms that are left out here.
        if not (piece.x and piece.y and isfinite(box.x0 + box.y0 + box.x1 + box.y1 + piece.x + piece.y + piece.width)):
            return False
        if type(self.texts) is str:
            piece.texts = piece.text = (<str>self.texts)[first : first + count]
        else:
            piece.texts = [self.texts[clusters[at].glyph] for at in range(count)]
            piece.text = "".join(piece.texts)
        piece.size, piece.em, piece.font, piece.names = self.size, self.em, self.font, self.names
        piece.address, piece.first_glyph = self.address, 0 if self.is_sealed else first
        piece.is_artifact, piece.is_bold, piece.is_italic = self.is_artifact, self.is_bold, self.is_italic
        piece.is_invisible, piece.is_recognized = self.is_invisible, self.is_recognized
        piece.space_before, piece.space_after = space_before, space_after
        self.pieces.append(piece)
        return True
