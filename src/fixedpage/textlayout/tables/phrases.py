"""Phrases: the stretches of a line that may each be in a cell of its own."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from fixedpage.geometry import Matrix
from fixedpage.kernels import kernel
from fixedpage.textlayout.blocks import enclosing
from fixedpage.textlayout.characters import BULLETS, UNSPACED
from fixedpage.textlayout.leaders import LEADER_CHARACTERS, without_leader
from fixedpage.textlayout.linework import Ruling
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.run_cutting import SPACE_EMS
from fixedpage.textlayout.segments import MARKER_GAP_EMS, Segment, rows_of
from fixedpage.textlayout.tables.rules import Rules

WIDE_SPACE_EMS = 0.42
"""A wider gap between two numbers is more than a separator of thousands."""
_CURRENCY = "$€£¥₹₩₽"
_NUMBER = re.compile(r"(?:[A-Z]{3} )?[\W_]*\d[\d\W]*(?:[a-zA-Z]|[A-Z]{2,3}|[eE][-+]\d+)?\W*")
_NO_VALUE = re.compile(rf"[^\w{BULLETS}]+|\(?(?:[nN][./]?[aA]\.?|[xX])\)?")
_THOUSANDS = re.compile(r"\d{3}(?!\d)")
_YEARS = re.compile(r"(?:19|20)\d\d(?:\W{1,3}\d{2,4})?\W*")
_TYPED_RULE = re.compile(r"[-_=─━═—+| ]{8,}")
CAPTION = re.compile(
    r"(?i)(?:tab(?:le|elle|leau|la|ella|el|\.)|exhibit|fig(?:ure|\.)|chart) ?[A-Z]{0,3}[-.]?\d"
    r"|(?:sources?|notes?) ?:"
)
_IDEOGRAPHS_PER_WORD = 2


class Phrase:
    """A segment as tables see it. `left` and `right` leave out a leader of dots."""

    __slots__ = ("baseline", "bottom", "is_number", "left", "right", "segment", "size", "text", "top")

    def __init__(self, segment: Segment) -> None:
        self.segment = segment
        self.left, self.right, self.size = segment.left, segment.right, segment.size
        self.top, self.baseline, self.bottom = segment.top, segment.baseline, segment.bottom
        self.text = _text(segment.pieces)
        if (text := without_leader(self.text)) != self.text:
            self.text, self.right = text, _end_before_leader(segment.pieces)
        self.is_number = bool(_NUMBER.fullmatch(self.text) or _NO_VALUE.fullmatch(self.text))
        """It is a number, or a sign that stands in for one."""

    @classmethod
    def turned(cls, segment: Segment, to_frame: Matrix) -> Phrase:
        """A segment at another angle than its table, by its bounds."""
        phrase = cls(segment)
        box = enclosing(piece.box for piece in segment.pieces).transformed(to_frame)
        phrase.left, phrase.top, phrase.right, phrase.bottom = box
        phrase.baseline = phrase.middle
        return phrase

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def word_count(self) -> int:
        ideographs = 0 if self.text.isascii() else len(UNSPACED.findall(self.text))
        return self.text.count(" ") + 1 + ideographs // _IDEOGRAPHS_PER_WORD

    @property
    def is_amount(self) -> bool:
        """A number that is no year, since years head columns."""
        return self.is_number and not _YEARS.fullmatch(self.text)

    @property
    def is_bold(self) -> bool:
        return self.segment.pieces[0].is_bold

    @property
    def is_caption(self) -> bool:
        """It begins the title of a table or figure, or the notes under one."""
        return CAPTION.match(self.text) is not None

    @property
    def is_typed_rule(self) -> bool:
        return _TYPED_RULE.fullmatch(self.text) is not None

    @property
    def runs_on(self) -> bool:
        """It begins as the middle of a sentence does."""
        return self.text[0].islower() or (self.text[0] in "(&" and not self.is_number)

    def as_ruling(self) -> Ruling:
        return Ruling(self.middle, self.left, self.right)

    def cut(self, is_cut: Callable[[Piece, Piece], bool]) -> list[Phrase]:
        """The parts of this phrase, if it is cut between the pieces that pass the test."""
        parts = _cut(self.segment, is_cut)
        return [self] if len(parts) == 1 else [Phrase(part) for part in parts]


TextLine = list[Phrase]
"""The phrases on one baseline, from the left."""


@kernel
def phrases_of(segments: Iterable[Segment]) -> list[Phrase]:
    return [Phrase(part) for segment in segments for part in _cut(segment, _parts_cells)]


def with_signs_attached(phrases: Iterable[Phrase], vertical: Rules) -> Iterator[Phrase]:
    """A bullet, or a currency sign at the left of its cell, is one phrase with what follows it."""
    for line in rows_of(phrases):
        kept = line[:1]
        for phrase in line[1:]:
            if _is_sign_of(kept[-1], phrase) and not vertical.cover(
                kept[-1].centre, phrase.centre, phrase.top, phrase.bottom
            ):
                kept[-1] = Phrase(Segment(kept[-1].segment.pieces + phrase.segment.pieces))
            else:
                kept.append(phrase)
        yield from kept


def _is_sign_of(sign: Phrase, phrase: Phrase) -> bool:
    if len(sign.text) > 1:
        return False
    if sign.text in _CURRENCY:
        return phrase.is_number
    # Ticks and dots in a row of their own columns are no bullets.
    return (
        sign.text in BULLETS
        and not phrase.is_number
        and phrase.left - sign.right < MARKER_GAP_EMS * sign.size
        and len(phrase.text) > 1
    )


def are_two_numbers(one: Piece, other: Piece) -> bool:
    """Whether a space parts two numbers, and not the thousands of one."""
    is_spaced = other.left - one.right > SPACE_EMS * one.em
    is_grouped = one.text[-1].isdigit() and _THOUSANDS.match(other.text) is not None
    return (
        is_spaced and not is_grouped and bool(_NUMBER.fullmatch(one.text) and _NUMBER.fullmatch(other.text))
    )


def _cut(segment: Segment, is_cut: Callable[[Piece, Piece], bool]) -> list[Segment]:
    pieces = segment.pieces
    cuts = [at for at, pair in enumerate(pairwise(pieces), 1) if is_cut(*pair)]
    if not cuts:
        return [segment]
    return [Segment(pieces[start:end]) for start, end in pairwise([0, *cuts, len(pieces)])]


def _parts_cells(one: Piece, other: Piece) -> bool:
    """Whether two pieces may be in two cells, although no gutter parts them."""
    if other.text[0].isalpha():
        return False
    if one.text.endswith(("...", "…")):
        return other.text[0] not in ".…"
    if other.left - one.right < WIDE_SPACE_EMS * one.em:
        return False
    if other.text in _CURRENCY:
        return _NUMBER.fullmatch(one.text) is not None
    return bool((one.text == "." or _NUMBER.fullmatch(one.text)) and _NUMBER.fullmatch(other.text))


@kernel
def _text(pieces: Sequence[Piece]) -> str:
    parts = [pieces[0].text]
    for one, other in pairwise(pieces):
        parts.append(" " + other.text if other.left - one.right > SPACE_EMS * one.em else other.text)
    return "".join(parts)


@kernel
def _end_before_leader(pieces: Sequence[Piece]) -> float:
    for piece in reversed(pieces):
        for text, _, right in reversed(piece.clusters):
            if text not in LEADER_CHARACTERS:
                return piece.left + right
    return pieces[0].right
