"""Markdown within a block: escaped text, and links."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from urllib.parse import quote

from fixedpage.formats.text.characters import joined
from fixedpage.formats.text.elements import Line, Word
from fixedpage.formats.text.lines import trimmed
from fixedpage.geometry import Rect
from fixedpage.model import Page, Uri

_SPECIAL = re.compile(r"[\\`*\[\]<>|~$]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|!$")
_LINE_START = re.compile(r"^(?=[#+=:-])|^\d+(?=[.)](?:\s|$))")
_BANDS = 64
"""Links are filed by so many bands of the page, so that a word need not be tried against them all."""


def escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)


def guarded(line: str) -> str:
    """Markdown that cannot be taken for the start of a heading, list or rule."""
    return _LINE_START.sub(r"\g<0>\\", line, count=1)


class Inline:
    """Writes the lines of one page."""

    def __init__(self, page: Page) -> None:
        self._band = page.height / _BANDS or 1.0
        self._links: dict[int, list[tuple[Rect, str | None]]] = defaultdict(list)
        for rect, target, _ in reversed(page.links):
            address = target.address if isinstance(target, Uri) and target.is_safe else None
            if shown := rect.intersection(page.rect):
                for band in range(int(shown.y0 / self._band), int(shown.y1 / self._band) + 1):
                    self._links[band].append((rect, address))

    def text(self, lines: Sequence[Line], skip: int = 0) -> str:
        """The lines as running text, without the first `skip` characters."""
        text = joined([line.text for line in lines])
        addresses: list[str | None] = [None] * len(text)
        if self._links:
            found = iter(
                [address for line in lines for word in line.words for address in self._of(line, word)]
            )
            addresses = [None if character.isspace() else next(found) for character in text]
            for at in range(1, len(text) - 1):
                if text[at].isspace() and addresses[at - 1] == addresses[at + 1]:
                    addresses[at] = addresses[at - 1]
        parts = []
        for address, run in groupby(zip(text[skip:], addresses[skip:], strict=True), lambda pair: pair[1]):
            label = escaped("".join(character for character, _ in run))
            parts.append(f"[{label}]({_destination(address)})" if address else label)
        return "".join(parts).strip()

    def _of(self, line: Line, word: Word) -> Iterator[str | None]:
        """The address that each character of a word leads to."""
        for text, left, right in word._clusters:
            box = trimmed(word.box, line.angle, left, word.advance - right)
            x, y = (box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2
            near = self._links.get(int(y / self._band), ())
            yield from [next((to for r, to in near if r.x0 <= x <= r.x1 and r.y0 <= y <= r.y1), None)] * len(
                text
            )


def _destination(address: str) -> str:
    address = quote(address, safe="%/:?#@!$&'*+,;=", errors="replace")
    return re.sub(r"&(?=#?\w+;)", "&amp;", address)
