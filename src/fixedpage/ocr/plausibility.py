"""Telling text from what the engine makes of drawings, patterns and photographs."""

from collections.abc import Iterable

from fixedpage.ocr.lines import Line
from fixedpage.ocr.words import Reading, Word

# The engine's confidence, from 0 to 100.
_CERTAIN = 88.0
SURE = 80.0
_LIKELY = 70.0
POSSIBLE = 50.0
_DOUBTFUL = 35.0

_VARIETY = 3
"""So many different characters must be sure. Stripes, rings and checks are read as one or two, repeated."""
_PHRASE = 8  # characters
_SOME_TEXT = 20
_SHORT_WORD = 2
_WIDEST_DIGIT = 0.8  # of its height
_SMALLER, _LARGER = 0.6, 1.6  # than the text that a page is known to have


def is_text(reading: Reading) -> bool:
    """Whether a line is convincing by itself, as long as it stands clear."""
    return is_phrase(reading) or (_is_varied(_sure_characters(reading)) and reading.confidence >= SURE)


def is_phrase(reading: Reading) -> bool:
    """Whether so much of a line is sure that no chance could have made it."""
    sure = _sure_characters(reading)
    return len(sure) >= _PHRASE and _is_varied(sure) and reading.confidence >= POSSIBLE


def has_known_size(line: Line, ascents: Iterable[float]) -> bool:
    return any(_SMALLER * ascent <= line.ascent <= _LARGER * ascent for ascent in ascents)


def is_scrap_of_text(reading: Reading, characters_on_page: int, is_beside_text: bool) -> bool:
    """Whether a line will do on a page that has other text of its size and direction."""
    characters = _alphanumeric(reading.words)
    if not characters.strip("Iil"):  # any stroke looks like these
        return False
    letters = sum(len(word.letters) for word in reading.words)
    if characters.isascii() and not letters / 2 <= len(reading.text) <= 2 * letters:
        return False
    box = reading.line.box
    if letters == 1 and box.width > _WIDEST_DIGIT * box.height and len(characters) == 1:
        # The markers of a chart are as wide as they are high.
        return is_beside_text and characters.isalpha() and reading.confidence >= SURE
    if len(set(characters)) >= _PHRASE:
        return reading.confidence >= _DOUBTFUL
    if characters_on_page < _SOME_TEXT:
        return reading.confidence >= SURE and len(set(characters)) > 1
    if characters.isdecimal() and len(characters) > 1:
        return reading.confidence >= POSSIBLE
    if is_beside_text or characters.isdecimal():
        return reading.confidence >= _LIKELY
    return reading.confidence >= (_CERTAIN if len(set(characters)) < _VARIETY else SURE)


def trimmed(words: list[Word]) -> list[Word]:
    """A line without the rules in it, and without the specks and ornaments at its ends."""
    words = [word for word in words if word.text != "|"]
    firm = [
        at for at, word in enumerate(words) if len(word.text) > _SHORT_WORD or word.confidence >= _DOUBTFUL
    ]
    return words[firm[0] : firm[-1] + 1] if firm else []


def _alphanumeric(words: Iterable[Word]) -> str:
    return "".join(character for word in words for character in word.text if character.isalnum())


def _sure_characters(reading: Reading) -> str:
    return _alphanumeric(word for word in reading.words if word.confidence >= SURE)


def _is_varied(characters: str) -> bool:
    return len(set(characters.lower())) >= _VARIETY
