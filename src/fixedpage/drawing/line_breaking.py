"""Where a paragraph breaks into lines."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate

SOFT_HYPHEN = "\xad"

_WIDE = "\u2e80-\u9fff\uac00-\ud7a3\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_NEVER_FIRST = re.escape(" )]},.:;!?、。，．：；！？）」』】〉》〕々ー・ゝゞっゃゅょッャュョ\u3099\u309a")
_NEVER_LAST = re.escape("([{（「『【〈《〔")
# After spaces, after a hyphen or dash inside a word, and around Chinese, Japanese and Korean characters.
_OPPORTUNITY = re.compile(
    rf"(?<=[^ ]) ++|(?<=\w[-–—])(?=[^\W\d])|(?<=[{SOFT_HYPHEN}\u200b])(?! )"
    rf"|(?<![ {_NEVER_LAST}])(?:(?<=[{_WIDE}])|(?<=.)(?=[{_WIDE}]))(?![{_NEVER_FIRST}])"
)


def wrapped(text: str, advances: Sequence[float], width: float, hyphen: float) -> Iterator[str]:
    """Lines that fit `width`, given the advance of each character. A word that is too long is cut."""
    edges = list(accumulate(advances, initial=0.0))

    def fits(start: int, end: int) -> bool:
        while end > start and text[end - 1] == " ":
            end -= 1
        extra = hyphen if text[end - 1 : end] == SOFT_HYPHEN and end < len(text) else 0.0
        return edges[end] - edges[start] + extra <= width + 1e-6

    start = last = 0
    for end in [*(match.end() for match in _OPPORTUNITY.finditer(text)), len(text)]:
        if last > start and not fits(start, end):
            line = text[start:last].rstrip(" ")
            yield line[:-1] + "-" if line.endswith(SOFT_HYPHEN) else line
            start = last
        if not fits(start, end):
            cut = start
            for at in (*(at for at in range(start + 1, end) if _starts_cluster(text, advances, at)), end):
                if cut > start and not fits(start, at):
                    yield text[start:cut]
                    start = cut
                cut = at
        last = end
    yield text[start:].rstrip(" ")


def _starts_cluster(text: str, advances: Sequence[float], at: int) -> bool:
    return advances[at] > 0 and text[at] != " " and unicodedata.category(text[at])[0] != "M"
