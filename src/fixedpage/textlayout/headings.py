"""Which passages are headings: by their tags, by the outline, or else by the size of their letters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from statistics import median_low

from fixedpage.compose.view import derived
from fixedpage.fonts.plain_text import plain_text
from fixedpage.model import Bookmark, Destination, Document, NamedDestination
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.structure_places import HEADINGS, Places

_SIZE_RATIOS = (1.8, 1.4, 1.15)
"""How many times larger than the body of its page a heading of each level is, at least."""
_MAX_LINES = 3


class Headings:
    def __init__(self, document: Document) -> None:
        self._outline: dict[int, dict[str, int]] = {}
        """By page and title, the level of each entry."""
        self._note_outline(document, document.outline, 1)
        self._by_size = not self._outline and not derived(document, Places).has_headings

    def levels(self, index: int, passages: Sequence[Passage]) -> list[int]:
        """For each passage of a page, its level as a heading from 1, or 0."""
        guesses = _levels_by_size(passages) if self._by_size else self._levels_by_outline(index, passages)
        return [_tagged_level(passage) or guess for passage, guess in zip(passages, guesses, strict=True)]

    def _note_outline(self, document: Document, bookmarks: Sequence[Bookmark], level: int) -> None:
        for bookmark in bookmarks:
            target = bookmark.target
            if isinstance(target, NamedDestination):
                target = document.destinations.get(target.name)
            if isinstance(target, Destination) and (key := _key([plain_text(bookmark.title)])):
                self._outline.setdefault(target.page, {}).setdefault(key, level)
            self._note_outline(document, bookmark.children, level + 1)

    def _levels_by_outline(self, index: int, passages: Sequence[Passage]) -> Iterator[int]:
        """XPS has no headings in its structure, but a paragraph that an outline entry repeats is one."""
        levels = dict(self._outline.get(index, {}))
        for passage in passages:
            yield 0 if passage.table else levels.pop(_key(line.text for line in passage.lines), 0)


def _key(texts: Iterable[str]) -> str:
    """What is left of a heading without its number, spaces and case."""
    return "".join("".join(texts).split()).lstrip("0123456789.").casefold()


def _tagged_level(passage: Passage) -> int:
    role, place = passage.role, passage.place
    if role == "H" and place:
        return max(sum(outer.role == "Sect" for outer in place.lineage()), 1)
    if role in HEADINGS:
        return int(role[1]) if role[1:].isdigit() else 1
    return 0


def _levels_by_size(passages: Sequence[Passage]) -> Iterator[int]:
    """A few words in large letters, followed by smaller text, are a heading."""
    sizes = [[word.size for line in passage.lines for word in line.words] for passage in passages]
    body = median_low([size for own in sizes for size in own] or [0.0])
    for passage, own, following in zip_longest(passages, sizes, sizes[1:]):
        if _is_short(passage) and following and following[0] < min(own):
            yield next((at for at, ratio in enumerate(_SIZE_RATIOS, 1) if min(own) >= ratio * body), 0)
        else:
            yield 0


def _is_short(passage: Passage) -> bool:
    if passage.table or passage.role == "TOCI" or not 0 < len(passage.lines) <= _MAX_LINES:
        return False
    # A tab may follow the heading's number.
    title = passage.text.lstrip("0123456789.\t ")
    return "\t" not in title and sum(map(str.isalpha, title)) > 1 and not passage.lines[0].angle
