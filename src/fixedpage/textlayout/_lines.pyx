"""The kernels of `lines`, for upright lines that read from the left and have no loose accents or exponents.

Their words are whole pieces. Plain text seldom looks at them, so each `Word` is made when it is first asked for.
"""

cimport cython

from fixedpage.textlayout._pieces cimport Box, Piece, first_character
from fixedpage.textlayout._segments cimport Segment

from fixedpage.fonts.plain_text import plain_text
from fixedpage.geometry import Rect
from fixedpage.textlayout import lines as twin
from fixedpage.textlayout.blocks import Line, Word
from fixedpage.textlayout.characters import ACCENTS, RIGHT_TO_LEFT, is_mark

twins = {}

cdef double TAB = twin.TAB_EMS, SPACE = twin.SPACE_EMS, CLOSED_SPACE = twin._CLOSED_SPACE_EMS
cdef double SCRIPT_SIZE = twin.SCRIPT_SIZE_RATIO
cdef Py_ssize_t MAX_TRACKED_CLUSTERS = twin._MAX_TRACKED_CLUSTERS, MIN_TRACKED_GAPS = twin._MIN_TRACKED_GAPS

cdef enum:
    ASCII = 128

cdef bint IS_ORDINARY[ASCII]
IS_ORDINARY = [not chr(code).isspace() and chr(code) not in ACCENTS for code in range(ASCII)]


def line_of(row, rtl, double tab=TAB):
    cdef list parts = [], words = [], word = None, separators
    cdef Segment segment
    cdef Piece piece, before = None
    cdef Py_ssize_t number, at
    for number in range(len(row)):
        segment = row[number]
        separators = separators_of(row, number, tab)
        for at in range(len(segment.pieces)):
            piece = segment.pieces[at]
            separator = separators[at]
            if not is_ordinary(piece):
                return twins["line_of"](row, rtl, tab)
            if separator:
                if words:
                    parts.append(separator)
                word = [piece]
                words.append(word)
            elif piece.size < SCRIPT_SIZE * before.size and twin._is_exponent(piece, before):
                return twins["line_of"](row, rtl, tab)
            else:
                word.append(piece)
            parts.append(piece.text)
            before = piece
    cdef Box box = box_of(words[0])
    for word in words:
        box = united(box, box_of(word))
    cdef Words lazy = Words.__new__(Words)
    lazy.words = words
    return tuple.__new__(Line, (lazy, rect(box), "".join(parts), False, (<Segment?>row[0]).angle))


def tabbed(parts):
    cdef Words lazy = Words.__new__(Words)
    cdef Box box = Box(0, 0, 0, 0), other
    lazy.words = []
    for part in parts:
        if type(part.words) is not Words:
            return twins["tabbed"](parts)
        other.x0, other.y0, other.x1, other.y1 = part.box[:]
        box = united(box, other) if lazy.words else other
        lazy.words += (<Words>part.words).words
    text = "\t".join([part.text for part in parts])
    return tuple.__new__(Line, (lazy, rect(box), text, parts[0].rtl, parts[0].angle))


cdef bint is_ordinary(Piece piece) except -1:
    cdef Py_UCS4 character
    cdef bint is_ascii = True
    if piece.rtl or piece.angle or piece.slope or not piece.count:
        return False
    for character in piece.text:
        if character < ASCII:
            if not IS_ORDINARY[<int>character]:
                return False
        elif character.isspace() or character in ACCENTS:
            return False
        else:
            is_ascii = False
    return is_ascii or not (RIGHT_TO_LEFT.search(piece.text) or is_mark(piece.text))


cdef list separators_of(row, Py_ssize_t number, double tab):
    cdef Segment segment = row[number], before = row[number - 1]
    cdef bint is_wide = segment.left - before.right > tab * min(segment.size, before.size)
    cdef list separators = ["\t" if segment.is_ruled or (is_wide and not twin._is_item(row)) else " "]
    cdef Piece one = segment.pieces[0], other
    cdef double reached = one.left + one.width, gap
    cdef Py_ssize_t at, tracked_gaps = 0
    for at in range(1, len(segment.pieces)):
        other = segment.pieces[at]
        if max(one.count, other.count) > MAX_TRACKED_CLUSTERS:
            tracked_gaps = 0
        elif not one.space_after and not other.space_before and one.text.isalpha() and other.text.isalpha():
            tracked_gaps += 1
            if tracked_gaps >= MIN_TRACKED_GAPS:
                return list(twin._separators(row, number, tab))
        gap = (other.left - reached) / min(one.em, other.em)
        separators.append(" " if has_space(one, other, gap) else "")
        reached, one = max(reached, other.left + other.width), other
    return separators


cdef bint has_space(Piece one, Piece other, double gap) except -1:
    if one.is_cut != other.is_cut:
        return True
    if one.space_after or other.space_before:
        return (other.order == one.order + 1 and one.space_after and other.space_before) or gap > CLOSED_SPACE
    cdef Py_UCS4 last = one.text[-1]
    if last < ASCII and first_character(other.text) < ASCII:
        return gap > SPACE
    return twin._has_space(one, other, gap, 0.0)


cdef inline Box united(Box one, Box other) noexcept:
    return Box(min(one.x0, other.x0), min(one.y0, other.y0), max(one.x1, other.x1), max(one.y1, other.y1))


cdef object rect(Box box):
    return tuple.__new__(Rect, (box.x0, box.y0, box.x1, box.y1))


cdef (double, double) ends_of(list pieces):
    """Where the glyphs of a word begin and end."""
    cdef Piece piece = pieces[0]
    cdef double left = piece.left + piece.spans[0].left, right = piece.left + piece.spans[0].right
    cdef Py_ssize_t at
    for piece in pieces:
        for at in range(piece.count):
            left, right = min(left, piece.left + piece.spans[at].left), max(right, piece.left + piece.spans[at].right)
    return left, right


cdef Piece leftmost(list pieces):
    cdef Piece piece, first = pieces[0]
    for piece in pieces:
        if piece.left < first.left:
            first = piece
    return first


cdef Box box_of(list pieces) except *:
    cdef Piece piece = pieces[0]
    cdef Box box = piece.bounds
    if len(pieces) == 1:
        return box
    cdef double reached = piece.left + piece.width, left, right
    for piece in pieces:
        box, reached = united(box, piece.bounds), max(reached, piece.left + piece.width)
    left, right = ends_of(pieces)
    cdef double start = left - leftmost(pieces).left, end = reached - right
    box.x0, box.y0 = box.x0 + start, box.y0 + start * 0
    return Box(box.x0, box.y0, max(box.x0, box.x1 - end), max(box.y0, box.y1 - end * 0))


cdef object word_of(list pieces):
    cdef Piece piece, first = leftmost(pieces), main = first if len(pieces) == 1 else twin.main_piece(pieces)
    cdef double left, right
    left, right = ends_of(pieces)
    cdef double along = left - first.left, down = main.baseline - first.baseline
    cdef Py_ssize_t at
    clusters = [
        (piece.texts[at], piece.left + piece.spans[at].left - left, piece.left + piece.spans[at].right - left)
        for piece in pieces
        for at in range(piece.count)
    ]
    text = "".join([piece.text for piece in pieces])
    origin = first.x + along - down * 0, first.y + along * 0 + down
    box, font = rect(box_of(pieces)), plain_text(main.font)
    return Word(text, box, font, main.size, origin, right - left, clusters, main.is_recognized, pieces)


@cython.final
cdef class Words:
    """Stands in for the list of a line's words."""

    cdef list words  # each a `Word`, or still the list of its pieces

    cdef object word(self, Py_ssize_t at):
        if type(self.words[at]) is list:
            self.words[at] = word_of(self.words[at])
        return self.words[at]

    def __len__(self):
        return len(self.words)

    def __getitem__(self, index):
        if isinstance(index, slice):
            return [self.word(at) for at in range(len(self.words))[index]]
        return self.word(index)

    def __iter__(self):
        return iter(self[:])

    def __eq__(self, other):
        return self[:] == other

    def __repr__(self):
        return repr(self[:])

    def __reduce__(self):
        return list, (self[:],)
