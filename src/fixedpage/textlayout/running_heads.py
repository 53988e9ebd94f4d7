"""Running heads and feet: text in a page's top or bottom margin that pages nearby repeat."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from statistics import median_low
from typing import NamedTuple

from fixedpage.geometry import Rect
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.structure_places import HEADINGS

NEARBY_PAGES = (-1, -2, 1, 2)
"""Where a running head is looked for again. Left and right pages may each have their own."""

_MARGIN_SHARE = 0.14
"""Of the page's height."""
_MAX_LINES = 3
_MAX_SIZE_RATIO = 1.3
"""To the body of the page. Slides repeat their titles, which are larger."""
_SAME_HEIGHT_POINTS = 3.0
_NUMBER = re.compile(r"\d{1,9}")
_FOLIO = re.compile(
    r"(?i)\W*(?:(?:page|p\.|seite|página|pagina) )?(?:\d{1,4}|[ivx]{1,6})"
    r"(?: ?(?:/|of|von|de|sur) ?\d{1,4})?\W*"
)


class Candidate(NamedTuple):
    """A passage that may be a running head or foot."""

    words: str
    """Without its numbers."""
    numbers: tuple[int, ...]
    top: float
    is_folio: bool
    """It is nothing but a page number."""
    is_tagged: bool
    """The structure has it, so it is content however often it recurs."""

    def recurs(self, others: Iterable[Candidate], distance: int) -> bool:
        """Whether the page so many further on has the same, but for its page number."""
        for other in others:
            if other.words == self.words and abs(other.top - self.top) < _SAME_HEIGHT_POINTS:
                steps = {b - a for a, b in zip(self.numbers, other.numbers, strict=False)}
                if steps <= {0, distance}:
                    return True
        return False


def running_among(
    index: int,
    candidates_of: Callable[[int], Mapping[int, Candidate]],
    distances: Sequence[int] = NEARBY_PAGES,
) -> set[int]:
    """The positions of a page's running heads. Other pages are asked for only as far as need be."""
    running = set()
    for at, candidate in candidates_of(index).items():
        recurrences = (candidate.recurs(candidates_of(index + each).values(), each) for each in distances)
        if not candidate.is_tagged and (candidate.is_folio or any(recurrences)):
            running.add(at)
    return running


def is_in_margin(box: Rect, height: float) -> bool:
    return box.y1 < _MARGIN_SHARE * height or box.y0 > (1 - _MARGIN_SHARE) * height


def candidates(passages: Sequence[Passage], height: float) -> dict[int, Candidate]:
    """By their position among the passages. No other text stands between them and the page's edge."""
    texts = {at: passage for at, passage in enumerate(passages) if passage.lines}
    sizes = [line.words[0].size for passage in texts.values() for line in passage.lines]
    largest = _MAX_SIZE_RATIO * median_low(sizes or [0.0])
    marginal = {at for at, passage in texts.items() if _is_marginal(passage, height, largest)}
    body = [passage.box for at, passage in texts.items() if at not in marginal and not passage.lines[0].angle]
    if not body:
        return {}
    top, bottom = min(box.y0 for box in body), max(box.y1 for box in body)
    found = {}
    for at in sorted(marginal):
        box, text = texts[at].box, " ".join(texts[at].text.split())
        if not top < (box.y0 + box.y1) / 2 < bottom:
            numbers = tuple(map(int, _NUMBER.findall(text)))
            is_folio, is_tagged = _FOLIO.fullmatch(text) is not None, texts[at].place is not None
            found[at] = Candidate(_NUMBER.sub("#", text), numbers, box.y0, is_folio, is_tagged)
    return found


def _is_marginal(passage: Passage, height: float, largest: float) -> bool:
    if passage.table or passage.role in HEADINGS or len(passage.lines) > _MAX_LINES:
        return False
    return is_in_margin(passage.box, height) and passage.lines[0].words[0].size <= largest
