"""Markdown within a block: escaped text, emphasis and links."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple
from urllib.parse import quote

from fixedpage.geometry import Rect
from fixedpage.model import Page, Uri
from fixedpage.textlayout.blocks import Line, Word
from fixedpage.textlayout.characters import joined
from fixedpage.textlayout.lines import trimmed

_SPECIAL = re.compile(r"[\\`*\[\]<>|~$]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|!$")
_LINE_START = re.compile(r"^(?=[#+=:-])|^\d+(?=[.)](?:\s|$))")

_Grid = dict[tuple[float, float], list[tuple[int, Rect, str | None]]]


class _Emphasis(NamedTuple):
    is_bold: bool = False
    is_italic: bool = False


_PLAIN = _Emphasis()


class _Style(NamedTuple):
    address: str | None = None
    emphasis: _Emphasis = _PLAIN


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

    def text(
        self, lines: Sequence[Line], skip: int = 0, end: int | None = None, *, with_bold: bool = True
    ) -> str:
        """The lines as running text, from the character `skip` to `end`."""
        text = joined([line.text for line in lines]).replace("\t", " ")
        pieces = (piece for line in lines for word in line.words for piece in word._pieces)
        if not self._grids and not any(piece.is_bold or piece.is_italic for piece in pieces):
            return escaped(text[skip:end].strip())
        found = (
            style for line in lines for word in line.words for style in self._styles(line, word, with_bold)
        )
        styles = [_Style() if character.isspace() else next(found, _Style()) for character in text]
        for at in range(1, len(text) - 1):
            if text[at].isspace():
                styles[at] = _between(styles[at - 1], styles[at + 1])
        characters = list(zip(text, styles, strict=True))[skip:end]
        parts = []
        for address, run in groupby(characters, lambda pair: pair[1].address):
            label = _emphasised([(character, style.emphasis) for character, style in run])
            parts.append(f"[{label}]({destination(address)})" if address else label)
        return "".join(parts).strip()

    def _styles(self, line: Line, word: Word, with_bold: bool) -> Iterator[_Style]:
        """Of each character of a word."""
        start = min(piece.left for piece in word._pieces)
        for text, left, right in word._clusters:
            address = None
            if self._grids:
                box = trimmed(word.box, line.angle, left, word.advance - right)
                address = self._at((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2)
            middle = start + (left + right) / 2
            piece = next(
                (each for each in word._pieces if each.left <= middle <= each.right), word._pieces[0]
            )
            yield from [_Style(address, _Emphasis(with_bold and piece.is_bold, piece.is_italic))] * len(text)

    def _at(self, x: float, y: float) -> str | None:
        """The address of the topmost link at a point."""
        top, found = -1, None
        for (width, height), grid in self._grids.items():
            for number, (x0, y0, x1, y1), address in grid.get((x // width, y // height), ()):
                if number > top and x0 <= x <= x1 and y0 <= y <= y1:
                    top, found = number, address
                    break
        return found


def _between(before: _Style, after: _Style) -> _Style:
    """The style of a space."""
    if before.address != after.address:
        return _Style()
    return before if before == after else _Style(before.address)


def _emphasised(characters: Sequence[tuple[str, _Emphasis]]) -> str:
    runs = [("".join(c for c, _ in run), style) for style, run in groupby(characters, lambda pair: pair[1])]
    parts = []
    for at, (text, emphasis) in enumerate(runs):
        core = text.strip()
        if emphasis == _PLAIN or not any(map(str.isalnum, core)):
            parts.append(escaped(text))
            continue
        lead, _, trail = text.partition(core)
        opens = lead or not at or _is_clear_edge(core[0], runs[at - 1][0][-1], runs[at - 1][1])
        closes = trail or at + 1 == len(runs) or _is_clear_edge(core[-1], runs[at + 1][0][0], runs[at + 1][1])
        parts.append(lead + _marked(escaped(core), emphasis, bool(opens and closes)) + trail)
    return "".join(parts)


def _is_clear_edge(inner: str, outer: str, outer_emphasis: _Emphasis) -> bool:
    """Whether asterisks between these characters are sure to count (CommonMark §6.2)."""
    return outer.isspace() or (inner.isalnum() and outer_emphasis == _PLAIN and not outer.isalnum())


def _marked(text: str, emphasis: _Emphasis, with_asterisks: bool) -> str:
    if emphasis.is_italic:
        text = f"*{text}*" if with_asterisks else f"<em>{text}</em>"
    if emphasis.is_bold:
        text = f"**{text}**" if with_asterisks else f"<strong>{text}</strong>"
    return text


def destination(address: str) -> str:
    address = quote(address, safe="%/:?#@!$&'*+,;=", errors="replace")
    return re.sub(r"&(?=#?\w+;)", "&amp;", address)
