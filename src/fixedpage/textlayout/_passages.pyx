"""The kernels of `passages`. Pieces that follow each other mostly share their place, which is looked up once."""

from fixedpage.textlayout._pieces cimport Piece
from fixedpage.textlayout._segments cimport Segment

from bisect import bisect_right
from collections import defaultdict

twins = {}


def _placed(list pieces not None, list entries not None):
    cdef dict ranks = {entries[at].name: at for at in reversed(range(len(entries)))}
    cdef Piece piece
    names = rank = place = None
    for piece in pieces:
        if piece.names is not names:
            names, rank = piece.names, None
            for name in names:
                if name in ranks:
                    rank = ranks[name]
                    place = entries[rank].place
                    break
        if rank is not None:
            piece.place, piece.rank = place, rank
    return pieces


cdef Piece first_placed(Segment segment):
    cdef Piece piece
    for piece in segment.pieces:
        if piece.place is not None:
            return piece
    return None


def _outside(segments, roles):
    cdef list outside = []
    cdef bint is_within = False
    place = None
    for segment in segments:
        piece = first_placed(<Segment?>segment)
        if piece is not None and piece.place is not place:
            place = piece.place
            is_within = place.within(*roles) is not None
        if piece is None or not is_within:
            outside.append(segment)
    return outside


def _by_passage(segments, starts):
    by_start = defaultdict(list)
    cdef Segment segment
    cdef Piece piece, known
    cdef Py_ssize_t rank = -1, start = -1, part_start
    cdef list part
    for segment in segments:
        known = first_placed(segment)
        if known is None:
            by_start[None].append(segment)
            continue
        part, part_start = [], -1
        for piece in segment.pieces:
            if piece.place is not None:
                known = piece
            piece.rank = known.rank
            if piece.rank != rank:
                rank = piece.rank
                start = starts[bisect_right(starts, rank) - 1]
            if part and start != part_start:
                by_start[part_start].append(Segment(part))
                part = []
            part.append(piece)
            part_start = start
        by_start[part_start].append(Segment(part))
    return by_start
