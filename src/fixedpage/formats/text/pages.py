"""Reading the pages for a writer, with a warning wherever text is missing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from fixedpage.errors import Log, listed_pages
from fixedpage.model import Document, Page, WriteContext
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.passages import read_page

T = TypeVar("T")
Shaper = Callable[[int, Page, list[Passage]], T]


def read_pages(document: Document, context: WriteContext, shape: Shaper[T]) -> Iterator[T]:
    """What `shape` makes of each page, from its index, the page and its passages, by `map_pages`."""
    missing = MissingText()
    for result, has_text, has_unknown_glyphs in context.map_pages(document, partial(_start, shape)):
        missing.note(has_text, has_unknown_glyphs)
        yield result
    missing.report(context.log)


class MissingText:
    """Is told of each page in turn, and then warns of those that lack text."""

    def __init__(self) -> None:
        self._number = 0
        self._without_text: list[int] = []
        self._incomplete: list[int] = []

    def note(self, has_text: bool, has_unknown_glyphs: bool) -> None:
        self._number += 1
        if not has_text:
            self._without_text.append(self._number)
        elif has_unknown_glyphs:
            self._incomplete.append(self._number)

    def report(self, log: Log) -> None:
        without_text, incomplete = self._without_text, self._incomplete
        if without_text:
            pages = listed_pages(without_text)
            log.warn(f"There is no text on {pages}: blank, a scan, or letters drawn as shapes (see --ocr).")
        if incomplete:
            log.warn(
                f"Some glyphs on {listed_pages(incomplete)} come without their characters, and were left out."
            )


def _start(shape: Shaper[T], document: Document, _: WriteContext) -> Callable[[int], tuple[T, bool, bool]]:
    def read(index: int) -> tuple[T, bool, bool]:
        page = document.page(index)
        passages, has_unknown_glyphs, *_ = read_page(document, index, page)
        return shape(index, page, passages), any(passage.lines for passage in passages), has_unknown_glyphs

    return read
