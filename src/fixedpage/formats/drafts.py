"""Pages that other processes draft for a writer, which itself does those that depend on earlier pages.

A writer gives the same bytes for a page whether it takes the draft or not, and so whatever the jobs.
"""

from collections.abc import Iterator
from itertools import repeat
from typing import TypeVar

from fixedpage.model import Document, WriteContext
from fixedpage.model.context import PageJobFactory

T = TypeVar("T")


class OutOfTurnError(Exception):
    """A page cannot be drafted, since it needs what only the writer knows, which has seen all before it."""


def drafts(document: Document, context: WriteContext, start: PageJobFactory[T]) -> Iterator[T | None]:
    """What `map_pages` gives. With only one process a draft would save nothing, so each is None."""
    if context.parallel is None:
        return repeat(None, document.page_count)
    return context.map_pages(document, start)
