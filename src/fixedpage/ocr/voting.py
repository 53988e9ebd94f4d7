"""Equal shapes are the same letter, so they can outvote a misreading."""

from collections import defaultdict
from collections.abc import Hashable

from fixedpage.ocr.engine import is_leftward
from fixedpage.ocr.lines import Line
from fixedpage.ocr.plausibility import SURE
from fixedpage.ocr.shapes import Shapes
from fixedpage.ocr.words import Letter, Reading, Word

_LEAST_VOTES = 1.5  # a vote is worth from 0 to 1, by the engine's confidence
_MAJORITY = 0.65
_KNOWN_SHARE = 0.6  # of a word's letters, that make it sure


class Ballot:
    """How each shape on a page has been read."""

    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._votes: dict[Hashable, dict[str, float]] = defaultdict(lambda: defaultdict(float))

    def count(self, reading: Reading) -> None:
        for word in reading.words:
            if word.is_spelled_out:
                for letter, character in zip(word.letters, word.text, strict=True):
                    self._votes[self._identity(letter, reading.line)][character] += word.confidence / 100

    def correct(self, reading: Reading) -> None:
        """Spell each letter as most of its equals were read."""
        for word in reading.words:
            winners = [self._winner(letter, reading.line) for letter in word.letters]
            if word.is_spelled_out:
                word.text = "".join(map(self._spelling, word.letters, word.text, winners))
            elif all(winners) and _may_be_replaced(word):
                word.text = "".join(winners)
            else:
                continue
            if sum(map(bool, winners)) >= _KNOWN_SHARE * len(winners):
                word.confidence = max(word.confidence, SURE)

    def _identity(self, letter: Letter, line: Line) -> Hashable:
        """A comma and an apostrophe differ only in how high they stand, and a 6 and a 9 in their angle."""
        is_raised = letter.box.y1 < line.baseline - line.ascent / 4
        shapes = frozenset(map(self._shapes.identity, letter.marks))
        return shapes, len(letter.marks), is_raised, round(line.angle)

    def _winner(self, letter: Letter, line: Line) -> str:
        """The character that has a clear majority, or ""."""
        tally = self._votes[self._identity(letter, line)]
        needed = max(_LEAST_VOTES, _MAJORITY * sum(tally.values()))
        return next((character for character, votes in tally.items() if votes >= needed), "")

    def _spelling(self, letter: Letter, read: str, winner: str) -> str:
        is_open = read in "Il" and all(map(self._shapes.is_bar, letter.marks))
        return read if is_open or not winner else winner


def _may_be_replaced(word: Word) -> bool:
    """Not if its letters are in another order, or if it may have a double quote made of two single ones."""
    return not is_leftward(word.text) and set(word.text).isdisjoint('"“”„')
