"""Reading the pages for a writer, with a warning wherever text is missing."""

from __future__ import annotations

from collections.abc import Iterator

from fixedpage.errors import Log
from fixedpage.formats.text.passages import Passage, read_page
from fixedpage.model import Document, Page

_MOST_LISTED = 20


def read_pages(document: Document, log: Log) -> Iterator[tuple[Page, list[Passage]]]:
    without_text: list[int] = []
    incomplete: list[int] = []
    for index, page in enumerate(document.pages()):
        passages, has_unknown_glyphs = read_page(document, index, page)
        if not any(passage.lines for passage in passages):
            without_text.append(index + 1)
        elif has_unknown_glyphs:
            incomplete.append(index + 1)
        yield page, passages
    if without_text:
        log.warn(f"There is no text on {_listed(without_text)}: blank, a scan, or letters drawn as shapes.")
    if incomplete:
        log.warn(f"Some glyphs on {_listed(incomplete)} come without their characters, and were left out.")


def _listed(numbers: list[int]) -> str:
    """Such as "page 2" or "pages 1-3, 7"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    listed = ", ".join(
        str(first) if first == last else f"{first}-{last}" for first, last in runs[:_MOST_LISTED]
    )
    return (
        ("page " if len(numbers) == 1 else "pages ") + listed + (" and others" if runs[_MOST_LISTED:] else "")
    )
