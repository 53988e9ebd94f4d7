"""Parts and joins words by the gaps between their marks, which the engine only estimates."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import median

from fixedpage.ocr.engine import is_leftward
from fixedpage.ocr.words import Reading, Word, is_ideograph

# In ems, beyond the usual gap between the letters of the line.
_SURELY_A_SPACE = 0.18
_SURELY_NO_SPACE = 0.06
_NARROW = "1iIlj"
_NARROW_SLACK = 0.45
"""Narrow characters and punctuation are often set as wide as others, so a gap beside them must be wider."""
_KOREAN_SPACE = 0.3  # Chinese and Japanese have none
_STEEPEST = 10  # degrees from a quarter turn. Beyond it, the boxes of marks are too rough.


def respace(reading: Reading) -> None:
    gaps = [gap for word in reading.words for gap in _gaps(word)]
    if not gaps or abs((reading.line.angle + 45) % 90 - 45) > _STEEPEST:
        return
    usual, size = median(gaps), reading.size
    words: list[Word] = []
    for word in reading.words:
        if words and _is_continued(words[-1], word, usual, size):
            last = words[-1]
            confidence = max(last, word, key=lambda each: len(each.text)).confidence
            words[-1] = Word(last.text + word.text, confidence, last.letters + word.letters)
        else:
            words.append(word)
    space = max(usual + _SURELY_A_SPACE * size, 2 * usual)
    reading.words = [part for word in words for part in _parted(word, space)]


def _gaps(word: Word) -> list[float]:
    return [other.box.x0 - one.box.x1 for one, other in pairwise(word.letters)]


def _is_continued(one: Word, other: Word, usual_gap: float, size: float) -> bool:
    gap, last, first = other.box.x0 - one.box.x1, one.text[-1], other.text[0]
    if one.is_raised or other.is_raised or is_leftward(one.text + other.text):
        return False
    if is_ideograph(last) and is_ideograph(first):
        is_korean = unicodedata.name(first, "").startswith("HANGUL")
        return not is_korean or gap < _KOREAN_SPACE * size
    if last == "f" or first in "fjJ":  # these may reach across a space
        return False
    # The engine expects a space after a full stop, which an address does not have.
    slack = 2 if last == "." and first.islower() else 1
    return gap < usual_gap + _SURELY_NO_SPACE * slack * size


def _parted(word: Word, space: float) -> Iterator[Word]:
    start = 0
    if word.is_spelled_out:
        for end, gap in enumerate(_gaps(word), 1):
            pair = word.text[end - 1 : end + 1]
            narrow = sum(character in _NARROW or not character.isalnum() for character in pair)
            if gap > space * (1 + _NARROW_SLACK * narrow) and not is_ideograph(pair[0]):
                yield replace(word, text=word.text[start:end], letters=word.letters[start:end])
                start = end
    yield replace(word, text=word.text[start:], letters=word.letters[start:])
