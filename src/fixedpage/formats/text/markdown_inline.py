"""Markdown within a block: escaped text, and links."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from urllib.parse import quote

from fixedpage.geometry import Rect
from fixedpage.model import Page, Uri
from fixedpage.textlayout.blocks import Line, Word
from fixedpage.textlayout.characters import joined
from fixedpage.textlayout.lines import trimmed

_SPECIAL = re.compile(r"[\\`*\[\]<>|~$]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|!$")
_LINE_START = re.compile(r"^(?=[#+=:-])|^\d+(?=[.)](?:\s|$))")

_Grid = dict[tuple[float, float], list[tuple[int, Rect, str | None]]]


def escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)


def guarded(line: str) -> str:
    """Markdown that cannot be taken for the start of a heading, list or rule."""
    return _LINE_START.sub(r"\g<0>\\", line, count=1)


class Inline:
    """Writes the lines of one page."""

    def __init__(self, page: Page) -> None:
        # Each link is filed in a grid whose cells are just larger than it, so a word meets few others.
        self._grids: dict[tuple[float, float], _Grid] = defaultdict(lambda: defaultdict(list))
        for number, (rect, target, _) in reversed(list(enumerate(page.links))):
            address = target.address if isinstance(target, Uri) and target.is_safe else None
            if shown := rect.intersection(page.rect):
                width, height = (2.0 ** math.frexp(max(side, 1.0))[1] for side in (shown.width, shown.height))
                for cell in {(x // width, y // height) for x, y in shown.corners}:
                    self._grids[width, height][cell].append((number, shown, address))

    def text(self, lines: Sequence[Line], skip: int = 0) -> str:
        """The lines as running text, without the first `skip` characters."""
        text = joined([line.text for line in lines])
        addresses: list[str | None] = [None] * len(text)
        if self._grids:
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
            yield from [self._at((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2)] * len(text)

    def _at(self, x: float, y: float) -> str | None:
        """The address of the topmost link at a point."""
        top, found = -1, None
        for (width, height), grid in self._grids.items():
            for number, (x0, y0, x1, y1), address in grid.get((x // width, y // height), ()):
                if number > top and x0 <= x <= x1 and y0 <= y <= y1:
                    top, found = number, address
                    break
        return found


def _destination(address: str) -> str:
    address = quote(address, safe="%/:?#@!$&'*+,;=", errors="replace")
    return re.sub(r"&(?=#?\w+;)", "&amp;", address)
