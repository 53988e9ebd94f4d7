"""The kernels of `segments`."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport fabs
from libc.stdlib cimport qsort
from libc.string cimport memmove

from fixedpage.textlayout._pieces cimport Piece

from operator import attrgetter

from fixedpage.limits import MAX_TEXT_NEIGHBOURS
from fixedpage.textlayout import segments as twin
from fixedpage.textlayout.characters import ACCENTS, FIRST_MARK, MARKER, is_mark

twins = {}

cdef double GUTTER = twin.GUTTER_EMS, MARKER_GAP = twin.MARKER_GAP_EMS, ABOVE = twin._ABOVE_EMS, BELOW = twin._BELOW_EMS
cdef double SAME_LINE = twin._SAME_LINE_EMS, SAME_BASELINE = twin._SAME_BASELINE_EMS
cdef double SAME_LINE_AFTER_GAP = twin._SAME_LINE_AFTER_GAP_EMS, NARROW_GAP = twin._NARROW_GAP_EMS
cdef double KERNING = twin._KERNING_EMS, MAX_OVERLAP = twin._MAX_OVERLAP_EMS
cdef double SCRIPT_SIZE = twin.SCRIPT_SIZE_RATIO, MAX_SIZE_RATIO = twin._MAX_SIZE_RATIO, SCRIPT_GAP = twin._SCRIPT_GAP_EMS
cdef double SUPERSCRIPT_RISE = twin._SUPERSCRIPT_RISE_EMS, SUBSCRIPT_DROP = twin._SUBSCRIPT_DROP_EMS
cdef double ACCENT_RISE = twin._ACCENT_RISE_EMS, ACCENT_PENALTY = twin._ACCENT_PENALTY_EMS
cdef double OUT_OF_ORDER_PENALTY = twin._OUT_OF_ORDER_PENALTY_EMS
cdef double SHADOW = twin.SHADOW_EMS, FAIR_SHARE_RATIO = twin._FAIR_SHARE_RATIO
cdef Py_ssize_t NEIGHBOURS = MAX_TEXT_NEIGHBOURS
cdef Py_UCS4 LEAST_MARK = FIRST_MARK
cdef double NO_FIT = -1
cdef object BASELINE = attrgetter("baseline"), LEFT = attrgetter("left")


@cython.final
@cython.no_gc
cdef class Segment:
    def __init__(self, list pieces not None):
        cdef Piece piece, main = pieces[0]
        self.pieces = pieces
        self.left, self.right, self.order = main.left, main.left + main.width, main.order
        for piece in pieces:
            self.right, self.order = max(self.right, piece.left + piece.width), min(self.order, piece.order)
        if len(pieces) > 1:
            main = main_piece(pieces)
        self.baseline, self.size, self.angle = main.baseline, main.size, main.angle
        self.top, self.bottom = self.baseline - ABOVE * self.size, self.baseline + BELOW * self.size

    @property
    def text(self):
        cdef Piece piece
        return " ".join([piece.text for piece in self.pieces])


def main_piece(pieces):
    """Of no more than two sizes."""
    cdef Piece piece, first = pieces[0], other = None
    cdef double room = 0, other_room = 0
    for piece in pieces:
        if piece.size == first.size:
            room += piece.width
        elif other is None or piece.size == other.size:
            other = piece if other is None else other
            other_room += piece.width
        else:
            return twins["main_piece"](pieces)
    if other is None:
        return first
    if other.size > first.size:
        return other if other_room >= room / FAIR_SHARE_RATIO else first
    return first if room >= other_room / FAIR_SHARE_RATIO else other


@cython.final
@cython.no_gc
cdef class Chain:
    cdef readonly list pieces
    cdef readonly Piece last
    cdef readonly double baseline
    cdef double size, right, widest_gap
    cdef bint ends_with_accent

    cdef double misfit(self, Piece piece, bint is_accent):
        cdef double small = min(self.size, piece.size), large = max(self.size, piece.size), rise, tolerance
        cdef double gap = piece.left - self.right, drop = piece.baseline - self.baseline
        cdef bint fits
        if is_accent or self.ends_with_accent:
            fits = fabs(drop) < ACCENT_RISE * large and gap < GUTTER * small
            return ACCENT_PENALTY + fabs(drop) / large if fits else NO_FIT
        if gap > max(self.widest_gap, GUTTER * small) or large > MAX_SIZE_RATIO * small:
            return NO_FIT
        if small < SCRIPT_SIZE * large and fabs(drop) > SAME_BASELINE * large:
            rise = drop if piece.size == large else -drop
            fits = (
                -SUBSCRIPT_DROP * large < rise < SUPERSCRIPT_RISE * large
                and gap < SCRIPT_GAP * large
                and (self.last.size < SCRIPT_SIZE * large or gap > -MAX_OVERLAP * large)
            )
        else:
            tolerance = SAME_LINE if gap < NARROW_GAP * large else SAME_LINE_AFTER_GAP
            fits = (
                fabs(drop) < tolerance * large
                and -gap < MAX_OVERLAP * large
                and piece.left + piece.width > self.right - KERNING * large
            )
        if not fits:
            return NO_FIT
        if abs(piece.order - self.last.order) == 1:
            return fabs(drop) / large
        return fabs(drop) / large + OUT_OF_ORDER_PENALTY

    cdef int add(self, Piece piece, bint is_accent) except -1:
        self.pieces.append(piece)
        if is_accent:
            return 0
        cdef bint on_baseline = fabs(piece.baseline - self.baseline) < SAME_BASELINE * self.size
        if on_baseline or piece.size > SCRIPT_SIZE * self.size or self.ends_with_accent:
            self.baseline, self.size = piece.baseline, piece.size
        self.last, self.ends_with_accent = piece, False
        self.right, self.widest_gap = max(self.right, piece.left + piece.width), GUTTER * piece.em
        return 0


cdef Chain new_chain(Piece piece, bint is_accent):
    cdef Chain chain = Chain.__new__(Chain)
    chain.pieces, chain.last, chain.ends_with_accent = [piece], piece, is_accent
    chain.baseline, chain.size, chain.right = piece.baseline, piece.size, piece.left + piece.width
    chain.widest_gap = (MARKER_GAP if MARKER.fullmatch(piece.text) else GUTTER) * piece.em
    return chain


cdef bint is_an_accent(Piece piece) except -1:
    return (len(piece.text) == 1 and piece.text in ACCENTS) or is_a_mark(piece.text)


cdef bint is_a_mark(str text) except -1:
    cdef Py_UCS4 character
    for character in text:
        if character < LEAST_MARK or character.isalpha():
            return False
    return is_mark(text)


ctypedef struct Key:
    # Sorts as a tuple does. A piece has its left, its negated width and its index, and a chain its baseline and number.
    double first, second
    Py_ssize_t number


cdef int compare(const void* one, const void* other) noexcept nogil:
    cdef const Key* a = <const Key*>one
    cdef const Key* b = <const Key*>other
    if a.first != b.first:
        return -1 if a.first < b.first else 1
    if a.second != b.second:
        return -1 if a.second < b.second else 1
    return (a.number > b.number) - (a.number < b.number)


ctypedef struct OpenChains:
    Key* keys  # in order, with room for one for each piece
    Py_ssize_t count


cdef Py_ssize_t bisect(OpenChains* chains, Key key) noexcept:
    cdef Py_ssize_t low = 0, high = chains.count, middle
    while low < high:
        middle = (low + high) // 2
        if compare(&chains.keys[middle], &key) < 0:
            low = middle + 1
        else:
            high = middle
    return low


cdef void insert(OpenChains* chains, Key key) noexcept:
    cdef Py_ssize_t at = bisect(chains, key)
    memmove(&chains.keys[at + 1], &chains.keys[at], (chains.count - at) * sizeof(Key))
    chains.keys[at] = key
    chains.count += 1


cdef void remove(OpenChains* chains, Py_ssize_t at) noexcept:
    chains.count -= 1
    memmove(&chains.keys[at], &chains.keys[at + 1], (chains.count - at) * sizeof(Key))


def _sweep(list pieces not None):
    cdef Py_ssize_t count = len(pieces), at
    cdef Key* turns = <Key*>PyMem_Malloc(2 * count * sizeof(Key))
    if turns == NULL:
        raise MemoryError
    cdef OpenChains open_chains = OpenChains(turns + count, 0)
    cdef list chains = []
    cdef Piece piece
    try:
        for at in range(count):
            piece = pieces[at]
            turns[at] = Key(piece.left, -piece.width, at)
        qsort(turns, count, sizeof(Key), compare)
        for at in range(count):
            take(pieces[turns[at].number], chains, &open_chains)
        return chains
    finally:
        PyMem_Free(turns)


cdef int take(Piece piece, list chains, OpenChains* open_chains) except -1:
    cdef double tolerance = SUPERSCRIPT_RISE * MAX_SIZE_RATIO * piece.size, misfit, least = 0
    cdef Py_ssize_t middle = bisect(open_chains, Key(piece.baseline, 0, 0)), best = -1
    cdef Py_ssize_t at = max(middle - NEIGHBOURS, 0), end = min(middle + NEIGHBOURS, open_chains.count)
    cdef bint is_accent = is_an_accent(piece), is_repeat = False
    cdef Chain chain
    cdef Key key
    while at < end:
        key = open_chains.keys[at]
        if not fabs(key.first - piece.baseline) > tolerance:
            chain = chains[key.number]
            if piece.left - chain.right > max(chain.widest_gap, GUTTER * chain.size):
                remove(open_chains, at)
                end -= 1
                continue
            if piece.left < chain.right - KERNING * piece.em and repeats(piece, chain.last):
                is_repeat = True
            else:
                misfit = chain.misfit(piece, is_accent)
                if misfit != NO_FIT and (best < 0 or misfit < least):
                    best, least = at, misfit
        at += 1
    if is_repeat:
        return 0
    if best < 0:
        insert(open_chains, Key(piece.baseline, 0, len(chains)))
        chains.append(new_chain(piece, is_accent))
        return 0
    key = open_chains.keys[best]
    chain = chains[key.number]
    chain.add(piece, is_accent)
    if chain.baseline != key.first:
        remove(open_chains, best)
        insert(open_chains, Key(chain.baseline, 0, key.number))
    return 0


cdef bint repeats(Piece piece, Piece last) except -1:
    return not fabs(piece.baseline - last.baseline) > SHADOW * last.size and twin._repeats(piece, last)


def letters_of(segments):
    cdef Segment segment
    cdef Piece piece
    return "".join([piece.text for segment in segments for piece in segment.pieces])


def rows_of(segments):
    cdef list rows = [], row = None, ordered = list(segments)
    cdef double baseline, size, row_baseline = 0, row_size = 0
    if len(ordered) > 1:
        ordered.sort(key=BASELINE)
    for segment in ordered:
        baseline, size = segment.baseline, segment.size
        if row is not None and fabs(row_baseline - baseline) < SAME_LINE * min(row_size, size):
            row.append(segment)
        else:
            row, row_baseline, row_size = [segment], baseline, size
            rows.append(row)
    for row in rows:
        if len(row) > 1:
            row.sort(key=LEFT)
    return rows


def apart(segments, str start, str end, double gap):
    cdef list groups = [], group = None
    cdef double reached = 0, low, high
    for segment in sorted(segments, key=attrgetter(start)):
        low, high = getattr(segment, start), getattr(segment, end)
        if group is None or low - reached > gap:
            group, reached = [], high
            groups.append(group)
        group.append(segment)
        reached = max(reached, high)
    return groups


def gaps_between(list segments not None, double gutter):
    cdef list gaps = []
    cdef Segment segment
    cdef double reached = 0
    cdef bint has_begun = False
    for segment in sorted(segments, key=LEFT) if len(segments) > 1 else ():
        if has_begun and segment.left - reached > gutter:
            gaps.append((reached, segment.left))
            has_begun = False
        reached = max(reached, segment.right) if has_begun else segment.right
        has_begun = True
    return gaps


def first_rank(segments):
    cdef Segment segment
    cdef Piece piece
    return min([piece.rank for segment in segments for piece in segment.pieces])
