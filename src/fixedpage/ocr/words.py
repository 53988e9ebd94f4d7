"""The engine's guesses, matched with the marks that they stand for."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from fixedpage.geometry import Matrix, Rect
from fixedpage.ocr.engine import Guess, is_leftward
from fixedpage.ocr.lines import Line

CAP_HEIGHT = 0.72  # ems
_X_HEIGHT = 0.5
_SHORT_LETTERS = frozenset("acegmnopqrsuvwxyz.,:;-")
_ASTRAY = 1.0  # ascents by which the engine may misplace the end of a word


class Letter(NamedTuple):
    """Marks above each other, such as the stem and dot of an i. It may also be several letters that touch."""

    marks: tuple[int, ...]
    box: Rect
    """In the frame of its line."""


@dataclass
class Word:
    text: str
    confidence: float
    letters: list[Letter]
    is_raised: bool = False
    """It is a footnote mark or an exponent."""

    @property
    def box(self) -> Rect:
        return reduce(Rect.union, (letter.box for letter in self.letters))

    @property
    def marks(self) -> list[int]:
        return [mark for letter in self.letters for mark in letter.marks]

    @property
    def is_spelled_out(self) -> bool:
        """Whether it has a character for each letter, in the same order."""
        return len(self.text) == len(self.letters) and not is_leftward(self.text)


@dataclass
class Reading:
    """A line and its words, from left to right."""

    line: Line
    words: list[Word]

    @property
    def text(self) -> str:
        return "".join(word.text for word in self.words)

    @property
    def confidence(self) -> float:
        total = sum(word.confidence * len(word.text) for word in self.words)
        return total / max(len(self.text), 1)

    @property
    def size(self) -> float:
        """The likely size of its font."""
        if any(map(is_ideograph, self.text)):
            return self.line.box.height
        return self.line.ascent / (_X_HEIGHT if _SHORT_LETTERS.issuperset(self.text) else CAP_HEIGHT)

    def places(self) -> Iterator[tuple[Rect, Matrix]]:
        """For each word, its box at the height of the line, and the transform from there to page space."""
        for word in self.words:
            box = word.box._replace(y0=self.line.box.y0, y1=self.line.box.y1)
            yield box, Matrix.rotation(self.line.angle)


def is_ideograph(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WF"


def matched(line: Line, guesses: Sequence[Guess]) -> Reading:
    """Share out the line's letters among the guesses, which are measured in the line's frame."""
    letters, words, start, carried = list(_letters(line)), [], 0, ""
    for guess, following in zip(guesses, [*guesses[1:], None], strict=False):
        text = guess.text + carried if is_leftward(guess.text) else carried + guess.text
        end = len(letters)
        if following:
            end = _boundary(letters, start, guess._replace(text=text), following, line.ascent)
        carried = text if end == start else ""
        if not carried:
            words.append(Word(text, guess.confidence, letters[start:end]))
        start = end
    return Reading(line, words)


def _boundary(letters: list[Letter], start: int, guess: Guess, following: Guess, ascent: float) -> int:
    """Where a word ends: at a wide gap near the engine's estimate. It is `start` if there is none."""
    low, high = sorted((guess.right, following.left))
    best, best_merit, reached = start, -math.inf, -math.inf
    for end in range(start + 1, len(letters)):
        reached, resumed = max(reached, letters[end - 1].box.x1), letters[end].box.x0
        if reached > high + _ASTRAY * ascent:
            break
        distance = max(reached - high, low - resumed, 0.0) / ascent
        has_its_length = end - start == len(guess.text)
        merit = (resumed - reached) / ascent - distance / 4 + 0.15 * has_its_length
        if distance < _ASTRAY and merit > best_merit:
            best, best_merit = end, merit
    return best


def _letters(line: Line) -> Iterator[Letter]:
    first, *others = (
        Letter((mark,), Rect(*box))
        for mark, box in zip(line.marks.tolist(), line.boxes.tolist(), strict=True)
    )
    for other in others:
        one, two = first.box, other.box
        shares_width = min(one.x1, two.x1) - max(one.x0, two.x0) > 0.4 * min(one.width, two.width)
        if shares_width and (one.y1 <= two.y0 or two.y1 <= one.y0):
            first = Letter(first.marks + other.marks, one.union(two))
        else:
            yield first
            first = other
    yield first
