"""The kernels of `phrases`."""

from fixedpage.textlayout._pieces cimport Piece, first_character
from fixedpage.textlayout._segments cimport Segment

from fixedpage.textlayout.tables import phrases as twin

twins = {}

cdef double SPACE = twin.SPACE_EMS, WIDE_SPACE = twin.WIDE_SPACE_EMS
cdef str LEADER_CHARACTERS = twin.LEADER_CHARACTERS


def phrases_of(segments):
    cdef list phrases = []
    cdef Segment segment
    for segment in segments:
        if may_be_cut(segment.pieces):
            phrases += twins["phrases_of"]((segment,))
        else:
            phrases.append(twin.Phrase(segment))
    return phrases


cdef bint may_be_cut(list pieces) except -1:
    """Whether `_parts_cells` holds anywhere. It is asked only after a wide gap or dots."""
    cdef Piece one = None, other
    cdef Py_UCS4 first
    for other in pieces:
        first = first_character(other.text)
        if one is not None and not first.isalpha():
            if gap(one, other) >= WIDE_SPACE * one.em or one.text.endswith(("...", "…")):
                if twin._parts_cells(one, other):
                    return True
        one = other
    return False


cdef inline double gap(Piece one, Piece other) noexcept:
    return other.left - (one.left + one.width)


def _text(pieces):
    cdef list parts = []
    cdef Piece one = None, other
    for other in pieces:
        if one is not None and gap(one, other) > SPACE * one.em:
            parts.append(" ")
        parts.append(other.text)
        one = other
    return "".join(parts)


def _end_before_leader(pieces):
    cdef Piece piece
    cdef Py_ssize_t at
    for piece in reversed(pieces):
        for at in reversed(range(piece.count)):
            if piece.texts[at] not in LEADER_CHARACTERS:
                return piece.left + piece.spans[at].right
    return pieces[0].right
