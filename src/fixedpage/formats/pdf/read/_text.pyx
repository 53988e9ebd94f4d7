"""The kernel of `text.show_strings`, for upright text from left to right, in a plain colour or invisible.

It changes nothing until it knows that the text is of that kind, so that it can still leave it to its twin.
"""

from libc.math cimport fabs

from fixedpage import color, geometry, model
from fixedpage.fonts import true_text
from fixedpage.formats.pdf.read import glyph_runs

twins = {}

cdef enum:  # text rendering modes
    FILLED = 0
    INVISIBLE = 3

cdef enum:  # fields of a Glyph
    ID, ADVANCE, TEXT, IS_SPACE

cdef object Color = color.Color, Glyphs = model.Glyphs, Matrix = geometry.Matrix, Run = glyph_runs.Run
cdef object UNKNOWN = true_text.UNKNOWN
cdef object new_tuple = tuple.__new__
cdef double WIDEST_GAP = glyph_runs.WIDEST_GAP, WIDEST_OVERLAP = glyph_runs.WIDEST_OVERLAP
cdef double FAR = 1e29


cdef class Shown:
    """The glyphs of the strings of one operator."""

    cdef list ids, advances, texts
    cdef double spacing, word_spacing
    cdef double lead  # how far the first glyph is from the origin
    cdef double advance  # that of the last glyph, which is not in `advances` yet

    cdef int read(self, typeface, list items, double kerning) except -1:
        cdef int code_length = typeface.code_length
        glyph_by_code = typeface.glyph_by_code
        self.ids, self.advances, self.texts = [], [], []
        for item in items:
            if type(item) is bytes and code_length:
                self.add_string(item, code_length, glyph_by_code)
            elif type(item) is bytes:
                for glyph in typeface.glyphs(item):
                    self.add(glyph)
            elif type(item) is float and self.ids:
                self.advance += <double>item * kerning
            elif type(item) is float:
                self.lead += <double>item * kerning
        if self.ids:
            self.advances.append(self.advance)
        return 0

    cdef int add_string(self, bytes string, int code_length, glyph_by_code) except -1:
        cdef unsigned char byte
        cdef int code = 0, filled = 0
        for byte in string:
            code, filled = code * 256 + byte, filled + 1
            if filled == code_length:
                key = <object>code
                glyph = (<dict>glyph_by_code).get(key)
                self.add(glyph_by_code[key] if glyph is None else glyph)
                code = filled = 0
        return 0

    cdef int add(self, glyph) except -1:
        cdef tuple fields = <tuple>glyph
        cdef double is_space = 1.0 if fields[IS_SPACE] else 0.0
        if self.ids:
            self.advances.append(self.advance)
        self.ids.append(fields[ID])
        self.texts.append(fields[TEXT])
        self.advance = <double>fields[ADVANCE] + self.spacing + self.word_spacing * is_space
        return 0


def show_strings(text, state, items):
    show(text, state, list(items))


cdef int show(text, state, list items) except -1:
    if not show_plainly(text, state, items):
        twins["show_strings"](text, state, items)
    return 0


cdef bint show_plainly(text, state, list items) except -1:
    cdef tuple font = <tuple>state.font
    cdef int mode = state.render_mode
    typeface, brush = font[0], state.fill
    if typeface is None or typeface.is_vertical or typeface.is_drawn or typeface.is_provisional:
        return False
    if not (mode == INVISIBLE or mode == FILLED and isinstance(brush.ink, Color) and state.fill_alpha == 1):
        return False
    cdef double em = typeface.em
    cdef double size = <double>font[1] * em or 1e-6
    cdef Shown shown = Shown.__new__(Shown)
    shown.spacing = <double>state.character_spacing / size
    shown.word_spacing = <double>state.word_spacing / size
    shown.read(typeface, items, -0.001 / em)
    if not shown.ids or typeface.has_rtl or (typeface.has_unknown and UNKNOWN in shown.texts):
        return False

    cdef double wide = size * <double>state.horizontal_scale
    cdef double width = sum(shown.advances)  # whose rounding depends on the version of Python
    cdef double length = shown.lead + width
    cdef Affine in_text_space = Affine(wide, 0.0, 0.0, -size, wide * shown.lead, 0.0 * shown.lead + <double>state.rise)
    cdef Affine text_matrix = unpacked(text._matrix)
    cdef Affine matrix = then(then(in_text_space, text_matrix), unpacked(state.ctm))
    if not is_upright(matrix) or not matrix.a + fabs(matrix.e) + fabs(matrix.f) + fabs(length) < FAR:
        return False

    canvas = text._canvas
    if font[2]:
        canvas.inherits = True
    text._matrix = packed(moved(text_matrix, wide * length, 0.0 * length))
    cdef tuple look = (typeface, mode, brush, state.fill_alpha, matrix.a, False)
    if not extend(text, state, shown, look, matrix):
        node = Glyphs(typeface.font, matrix.a, matrix.e, matrix.f, shown.ids, shown.advances, shown.texts)
        node.font_extras = typeface.extras
        if mode == FILLED:
            node.fill = brush.ink
            if brush.inherited:
                canvas.inherits = True
        canvas.add(node, state)
        text._run = new_tuple(Run, (node, None, look, shown.ids, shown.advances, shown.texts))
        canvas.has_text = True
    text._run_end = matrix.e + matrix.a * width
    return True


cdef bint extend(text, state, Shown shown, tuple look, Affine matrix) except -1:
    last = text._run
    if last is None or fabs(matrix.f - <double>last.node.y) > 1e-6:
        return False
    cdef double gap = (matrix.e - <double>text._run_end) / matrix.a
    if not -WIDEST_OVERLAP < gap < WIDEST_GAP or last.transform is not None or last.look != look:
        return False
    if not text._canvas.ends_with(last.node, state):
        return False
    last.advances[-1] += gap
    last.ids.extend(shown.ids)
    last.advances.extend(shown.advances)
    last.texts.extend(shown.texts)
    return True


cdef bint is_upright(Affine m) noexcept:
    return m.a > 0 and fabs(m.b) + fabs(m.c) < m.a * 1e-7 and fabs(m.a - m.d) < m.a * 1e-3


cdef Affine then(Affine m, Affine n) noexcept:
    return Affine(
        m.a * n.a + m.b * n.c,
        m.a * n.b + m.b * n.d,
        m.c * n.a + m.d * n.c,
        m.c * n.b + m.d * n.d,
        m.e * n.a + m.f * n.c + n.e,
        m.e * n.b + m.f * n.d + n.f,
    )


cdef Affine unpacked(matrix) except *:
    cdef tuple fields = <tuple>matrix
    return Affine(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5])


cdef object packed(Affine m):
    return new_tuple(Matrix, (m.a, m.b, m.c, m.d, m.e, m.f))
