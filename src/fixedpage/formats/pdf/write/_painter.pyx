"""The kernel of `painter.draw_nodes`, for what most pages of a PDF that is kept are made of.

It draws upright text and filled paths in plain colours, and the groups that only name, mark or clip them. It looks
a node over before it emits anything, so that it can still leave that node to its twin.
"""

cimport cython
from cpython.dict cimport PyDict_GetItemWithError
from cpython.object cimport PyObject
from libc.math cimport fabs, rint

from fixedpage._instances cimport Fields, choose, copied, field, has_only, recalled
from fixedpage.formats.pdf.write._syntax cimport put_number
from fixedpage.formats.pdf.write._text_shadows cimport may_have_shadows
from fixedpage.formats.pdf.write._text_syntax cimport put_shown
from fixedpage.geometry._decimals cimport Text, finished, free_text, new_text, put



from fixedpage.color import Color
from fixedpage.formats.pdf.write import content_stream, marked_content, spacing, syntax, text_shadows, text_syntax
from fixedpage.formats.pdf.write.corrections import Corrections
from fixedpage.formats.pdf.write.graphics_state import GraphicsState
from fixedpage.model import Glyphs, Group, Path, Semantics

twins = {}

cdef Fields GLYPHS, PATH, GROUP, MARKED_GROUP, SEMANTICS, STATE
choose(&GLYPHS, Glyphs, "font size x y ids advances texts fill")
choose(&PATH, Path, "geometry fill")
choose(&GROUP, Group, "children clip semantics")
choose(&MARKED_GROUP, marked_content.MarkedGroup, "children mark tag")
choose(&SEMANTICS, Semantics, "name language")
choose(&STATE, GraphicsState, "placement scale fill alpha font font_size")

cdef enum:  # the places of those fields
    FONT = 0, SIZE, X, Y, IDS, ADVANCES, TEXTS, GLYPHS_FILL
    GEOMETRY = 0, PATH_FILL
    CHILDREN = 0, CLIP, GROUP_SEMANTICS
    MARK = 1, TAG
    LANGUAGE = 1
    SCALE = 1, STATE_FILL, STATE_ALPHA, STATE_FONT, FONT_SIZE

cdef enum:
    RGB = 0, ALPHA, SPACE  # in a Color
    FIRST_BEYOND_CYRILLIC = 0x530

cdef double COARSE_STEP = text_syntax.COARSE_STEP
cdef double FINE_STEP = text_syntax.FINE_STEP
cdef double FINEST_STEP = text_syntax.FINEST_STEP
cdef double SMALLEST_ROUNDED_SIZE = text_syntax.SMALLEST_ROUNDED_SIZE
cdef double FARTHEST_ROUNDED_ORIGIN = text_syntax.FARTHEST_ROUNDED_ORIGIN
cdef double NOTICEABLE_TRACKING_EMS = spacing.NOTICEABLE_TRACKING_EMS
cdef double FARTHEST_COORDINATE = content_stream.FARTHEST_COORDINATE
cdef Py_ssize_t MAX_SAVE_DEPTH = content_stream.MAX_SAVE_DEPTH
cdef Py_ssize_t FEWEST_SHADOWED_RUNS = text_shadows.FEWEST_SHADOWED_RUNS
cdef double NEAR = text_shadows.NEAR
cdef str END_TEXT = content_stream.END_TEXT
cdef spell_area = syntax.area
cdef spell_number = syntax.number
cdef spelled_components = content_stream.spelled_components
cdef language_spans = marked_content.language_spans


def draw_nodes(painter, nodes):
    if type(painter.content.corrections) is Corrections:
        _Drawing(painter).draw(nodes)
    else:
        twins["draw_nodes"](painter, nodes)


@cython.final
cdef class _Drawing:
    cdef painter, content
    cdef list operators
    cdef bint follows_standard, parts_shadows
    cdef Text text
    cdef font, font_in_stream, widths  # those of the last run
    cdef double tolerance

    def __cinit__(self, painter):
        self.painter = painter
        self.content = painter.content
        self.operators = self.content.operators
        self.follows_standard = self.content.file.purpose.follows_standard
        self.parts_shadows = not self.content.is_from_pdf
        self.tolerance = self.content.glyph_tolerance
        self.text = new_text()

    def __dealloc__(self):
        free_text(&self.text)

    cdef int draw(self, nodes) except -1:
        cdef bint is_done
        if self.parts_shadows and len(nodes) >= FEWEST_SHADOWED_RUNS and may_have_shadows(nodes, Group, Glyphs, NEAR):
            nodes = text_shadows.with_shadows_apart(nodes)
        for node in nodes:
            if has_only(&GLYPHS, node):
                is_done = self.draw_run(node)
            elif has_only(&GROUP, node):
                is_done = self.draw_group(node)
            elif has_only(&PATH, node):
                is_done = self.fill_path(node)
            else:
                is_done = has_only(&MARKED_GROUP, node) and self.draw_marked(node)
            if not is_done:
                twins["draw_nodes"](self.painter, (node,))
        return 0

    cdef int draw_marked(self, group) except -1:
        """As `Painter.draw_marked`."""
        painter = self.painter
        cdef list marks = painter.marks
        mark = field(&MARKED_GROUP, group, MARK)
        if mark:
            self.operators.append(f"{field(&MARKED_GROUP, group, TAG)}<</MCID {len(marks)}>>BDC")
            marks.append(mark)
        else:
            self.operators.append(f"{field(&MARKED_GROUP, group, TAG)} BMC")
        streams, painter.streams = painter.streams, None
        self.draw(field(&MARKED_GROUP, group, CHILDREN))
        painter.streams = streams
        self.operators.append("EMC")
        return True

    cdef int draw_group(self, group) except -1:
        """As `Painter.draw_group`."""
        children = field(&GROUP, group, CHILDREN)
        clip = field(&GROUP, group, CLIP)
        semantics = field(&GROUP, group, GROUP_SEMANTICS)
        span = None
        if semantics is not None:
            if not has_only(&SEMANTICS, semantics) or not children:
                return False
            span = recalled(language_spans, field(&SEMANTICS, semantics, LANGUAGE))
        if clip is not None and (len(self.content.saved) >= MAX_SAVE_DEPTH or not is_near(clip)):
            return False

        if span:
            self.operators.append(span)
        if clip is None:
            self.draw(children)
        else:
            (<list>self.content.saved).append(copied(&STATE, self.content.state))
            self.operators.append("q")
            self.operators.append(spell_area(clip) + ("W* n" if clip.even_odd else "W n"))
            self.draw(children)
            self.content.state = (<list>self.content.saved).pop()
            self.operators.append("Q")
        if span:
            self.operators.append("EMC")
        return True

    cdef int fill_path(self, path) except -1:
        """As `paths.draw_path`."""
        geometry, color = field(&PATH, path, GEOMETRY), field(&PATH, path, PATH_FILL)
        if color is None or (type(color) is Color and not (<tuple>color)[ALPHA]):
            return True
        if not (is_opaque(color) and is_near(geometry)):
            return False
        self.set_fill(self.content.state, color)
        self.operators.append(spell_area(geometry) + ("f*" if geometry.even_odd else "f"))
        return True

    cdef int set_fill(self, state, color) except -1:
        """As `ContentStream.set_fill`, for an opaque colour."""
        current = field(&STATE, state, STATE_FILL)
        if <double>field(&STATE, state, STATE_ALPHA) != 1 or (<tuple>color)[SPACE] is not None:
            self.content.set_fill(color)
        elif color is not current:
            if color != current:
                self.operators.append(recalled(spelled_components, (<tuple>color)[RGB]) + "rg")
            state.fill = color
        return 0

    cdef int draw_run(self, run) except -1:
        """As `glyph_runs.draw_glyphs` and `ContentStream.show`."""
        content = self.content
        font, color = field(&GLYPHS, run, FONT), field(&GLYPHS, run, GLYPHS_FILL)
        ids, advances = field(&GLYPHS, run, IDS), field(&GLYPHS, run, ADVANCES)
        if not is_opaque(color) or (self.follows_standard and 0 in ids) or not self.take_font(font):
            return False
        if len(ids) >= 3 and not <double>advances[1] - <double>recalled(self.widths, ids[1]) < NOTICEABLE_TRACKING_EMS:
            return False
        if not note_plain_texts(self.font_in_stream.texts, ids, field(&GLYPHS, run, TEXTS)):
            return False

        last = None
        if self.operators and self.operators[-1] is END_TEXT:
            self.operators.pop()
            last = content.line
        else:
            self.operators.append("BT")
        state = content.state
        self.set_fill(state, color)
        cdef double size = field(&GLYPHS, run, SIZE)
        if field(&STATE, state, STATE_FONT) is not self.font_in_stream or <double>field(&STATE, state, FONT_SIZE) != size:
            state.font, state.font_size = self.font_in_stream, field(&GLYPHS, run, SIZE)
            self.operators.append(f"/{self.font_in_stream.resource} {spell_number(size)} Tf")

        cdef double step = adjustment_step(size * <double>field(&STATE, state, SCALE), self.tolerance)
        cdef bint may_round = step == COARSE_STEP and size >= SMALLEST_ROUNDED_SIZE
        self.text.size = 0
        content.line = self.put_move(field(&GLYPHS, run, X), field(&GLYPHS, run, Y), may_round, last)
        put_shown(&self.text, font, ids, advances, step, self.font_in_stream.one_byte)
        self.operators.append(finished(&self.text))
        self.operators.append(END_TEXT)
        return True

    cdef int take_font(self, font) except -1:
        """False if its licence may keep it out of the stream."""
        if font is not self.font:
            known = (<dict>self.content.fonts).get(font.key)
            if known is None:
                if not font.rights.embeddable:
                    return False
                known = self.content.font_in_stream(font)
            self.font, self.font_in_stream, self.widths = font, known, font.advances
        return True

    cdef put_move(self, double x, double y, bint may_round, tuple last):
        """As `text_syntax.moved`. Gives the `rounded_origin`."""
        if not (may_round and fabs(x) + fabs(y) < FARTHEST_ROUNDED_ORIGIN):
            self.put_point(x, y, is_relative=False)
            return None
        x, y = rint(x * 100), rint(y * 100)
        if last is None:
            self.put_point(x / 100, y / 100, is_relative=False)
        else:
            self.put_point((x - <double>last[0]) / 100, (<double>last[1] - y) / 100, is_relative=True)
        return <long>x, <long>y

    cdef int put_point(self, double x, double y, bint is_relative) except -1:
        if not is_relative:
            put(&self.text, b"1 0 0 -1 ", 9)
        put_number(&self.text, x)
        put(&self.text, b" ", 1)
        put_number(&self.text, y)
        return put(&self.text, b" Td" if is_relative else b" Tm", 3)


cdef inline double adjustment_step(double size, double tolerance) noexcept:
    if fabs(size) * COARSE_STEP / 2000 <= tolerance:
        return COARSE_STEP
    return FINE_STEP if fabs(size) * FINE_STEP / 2000 <= tolerance else FINEST_STEP


cdef inline bint is_opaque(paint) except -1:
    return type(paint) is Color and <double>(<tuple>paint)[ALPHA] == 1


cdef int is_near(geometry) except -1:
    """Whether it has steps, and `ContentStream.area` would surely not crop it."""
    cdef double coordinate, squares = 0.0
    if not geometry.verbs:
        return False
    for coordinate in geometry.coords:
        squares += coordinate * coordinate
    return squares < 0.99 * FARTHEST_COORDINATE * FARTHEST_COORDINATE


cdef int note_plain_texts(dict known, ids, texts) except -1:
    """As `FontInStream._map`. False at the first glyph that may need a space or an ActualText."""
    if type(texts) is not str or len(texts) != len(ids):
        return False
    cdef Py_UCS4 character
    cdef PyObject* found
    cdef Py_ssize_t at = 0
    for character in <str>texts:
        if character >= FIRST_BEYOND_CYRILLIC and not 0x1E00 <= character < 0x20D0:
            return False
    for character in <str>texts:
        found = PyDict_GetItemWithError(known, ids[at])
        if found == NULL:
            known[ids[at]] = <str>character
        elif len(<str>found) != 1 or (<str>found)[0] != character:
            return False
        at += 1
    return True
