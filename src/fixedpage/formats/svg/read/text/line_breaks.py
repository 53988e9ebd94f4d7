"""Where lines of text are broken."""

import unicodedata
from collections.abc import Callable, Iterator

from fixedpage.formats.svg.read.text.spans import Text

_BREAK_AFTER = " -\N{HYPHEN}\N{EN DASH}\N{EM DASH}\N{ZERO WIDTH SPACE}"
_CLOSING = ("Pe", "Pf", "Po", "Mn", "Mc", "Lm")
_ROUNDING = 1e-9


def lines(
    text: Text,
    advances: list[float],
    width: float,
    may_break: Callable[[int], bool],
    may_split: Callable[[int], bool],
) -> Iterator[tuple[int, int]]:
    """The start and end of each line. A word that fits no line is split where it `may_split`."""
    start = opening = 0
    used = word = 0.0
    for at, character in enumerate(text.characters):
        if at > start and may_break(at):
            opening, word = at, 0.0
        while character != " " and advances[at] and at > start and used + advances[at] > width + _ROUNDING:
            if opening > start:
                end, used = opening, word
            elif may_split(at):
                end, used = at, 0.0
            else:
                break
            yield start, end
            start, word = end, used
        used, word = used + advances[at], word + advances[at]
        if at in text.breaks:
            yield start, at + 1
            start, used, word = at + 1, 0.0, 0.0
    if start < len(text.characters):
        yield start, len(text.characters)


def is_opportunity(characters: str, at: int) -> bool:
    """Whether a line may begin at a character: after a space or a dash, or beside an ideograph."""
    before, after = characters[at - 1], characters[at]
    if after == " " or before in _BREAK_AFTER:
        return after != " "
    is_wide = any(unicodedata.east_asian_width(character) in "WF" for character in (before, after))
    return (
        is_wide
        and unicodedata.category(after) not in _CLOSING
        and unicodedata.category(before) not in ("Ps", "Pi")
    )
