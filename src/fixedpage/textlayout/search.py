"""Finding text in a document, with the boxes that it takes up."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from fixedpage.errors import UsageError
from fixedpage.fonts.plain_text import plain_text
from fixedpage.geometry import Rect
from fixedpage.model import Document
from fixedpage.textlayout.blocks import Line, Word, enclosing
from fixedpage.textlayout.characters import UNSPACED, joined
from fixedpage.textlayout.layout import page_layout
from fixedpage.textlayout.lines import trimmed

# What is typed, and what a typesetter makes of it.
_TYPESET = {"'": "['’‘]", '"': '["“”„]', "-": "[-‐‑−]\n?"}


class Match(NamedTuple):
    """A place where the query was found."""

    page: int
    """The index of the page, from 0."""
    text: str
    """As the page has it, with its lines joined."""
    boxes: Sequence[Rect]
    """One for each line that it is on, in points from the top left of the page."""


def search(
    document: Document, query: str, *, case_sensitive: bool = False, regex: bool = False
) -> Iterator[Match]:
    """Every match in reading order. A match may go over the end of a line, but not of a page."""
    if not plain_text(query).strip():
        raise UsageError("There is nothing to search for.")
    try:
        pattern = re.compile(query if regex else _literal(query), 0 if case_sensitive else re.IGNORECASE)
    except (re.error, OverflowError, RecursionError) as error:
        raise UsageError(f"{query!r} is no regular expression: {error}.") from None
    pages = (_PageText(page_layout(document, index).lines) for index in range(document.page_count))
    return (
        Match(index, joined(page.text[start:end].split("\n")), boxes)
        for index, page in enumerate(pages)
        for start, end in map(
            re.Match.span, pattern.finditer(page.text.replace("\n", " ") if regex else page.text)
        )
        if start < end and (boxes := page.boxes(start, end))
    )


def _literal(query: str) -> str:
    """A pattern for these words, however they are spaced, accented or hyphenated."""
    words = []
    for word in unicodedata.normalize("NFC", plain_text(query)).split():
        parts = [_character(word[0])]
        for before, character in pairwise(word):
            parts += ["(?:[-‐]\n)?" if (before + character).isalpha() else "", _character(character)]
        words.append("".join(parts))
    return r"\s".join(words)


def _character(character: str) -> str:
    decomposed = unicodedata.normalize("NFD", character)
    if decomposed != character:
        return f"(?:{re.escape(character)}|{re.escape(decomposed)})"
    return _TYPESET.get(character) or re.escape(character)


class _PageText:
    """The words of a page as one string, and the way back from it."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._words: list[tuple[Line, Word]] = []
        self._starts: list[int] = []
        parts: list[str] = []
        length = 0
        for line in lines:
            for word in line.words:
                if word is not line.words[0]:
                    separator = " "
                else:
                    runs_on = not parts or (UNSPACED.match(parts[-1][-1]) and UNSPACED.match(word.text))
                    separator = "" if runs_on else "\n"
                parts.append(separator + word.text)
                self._words.append((line, word))
                self._starts.append(length + len(separator))
                length += len(parts[-1])
        self.text = "".join(parts)

    def boxes(self, start: int, end: int) -> list[Rect]:
        found = range(max(bisect_right(self._starts, start) - 1, 0), bisect_left(self._starts, end))
        boxes = []
        for _, numbers in groupby(found, lambda number: id(self._words[number][0])):
            parts = (
                _part(*self._words[at], start - self._starts[at], end - self._starts[at]) for at in numbers
            )
            if present := [part for part in parts if part]:
                boxes.append(enclosing(present))
        return boxes


def _part(line: Line, word: Word, start: int, end: int) -> Rect | None:
    """The box of some characters of a word."""
    edges: list[float] = []
    at = 0
    for text, left, right in word._clusters:
        if at < end and at + len(text) > start:
            edges += (left, right)
        at += len(text)
    return trimmed(word.box, line.angle, min(edges), word.advance - max(edges)) if edges else None
