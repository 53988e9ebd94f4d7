"""Reading the pages for a writer, with a warning wherever text is missing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import TypeVar

from fixedpage.errors import listed_pages
from fixedpage.model import Document, Page, WriteContext
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.passages import read_page

T = TypeVar("T")
Shaper = Callable[[int, Page, list[Passage]], T]


def read_pages(document: Document, context: WriteContext, shape: Shaper[T]) -> Iterator[T]:
    """What `shape` makes of each page, from its index, the page and its passages, by `map_pages`."""
    missing = MissingText(context)
    for result, has_text, has_unknown_glyphs in context.map_pages(document, partial(_start, shape)):
        missing.note(has_text, has_unknown_glyphs)
        yield result
    missing.report()


class MissingText:
    """Is told of each page in turn, and then warns of those that lack text."""

    def __init__(self, context: WriteContext) -> None:
        self._log = context.log
        self._numbers = iter(context.page_numbers or count(1))
        self._without_text: list[int] = []
        self._incomplete: list[int] = []

    def note(self, has_text: bool, has_unknown_glyphs: bool) -> None:
        number = next(self._numbers)
        if not has_text:
            self._without_text.append(number)
        elif has_unknown_glyphs:
            self._incomplete.append(number)

    def report(self) -> None:
        without_text, incomplete = sorted({*self._without_text}), sorted({*self._incomplete})
        if without_text:
            pages = listed_pages(without_text)
            self._log.warn(f"There is no text on {pages}: blank, a scan, or letters drawn as shapes.")
        if incomplete:
            self._log.warn(
                f"Some glyphs on {listed_pages(incomplete)} come without their characters, and were left out."
            )


def _start(shape: Shaper[T], document: Document, _: WriteContext) -> Callable[[int], tuple[T, bool, bool]]:
    def read(index: int) -> tuple[T, bool, bool]:
        page = document.page(index)
        passages, has_unknown_glyphs, *_ = read_page(document, index, page)
        return shape(index, page, passages), any(passage.lines for passage in passages), has_unknown_glyphs

    return read
