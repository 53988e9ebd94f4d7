"""Spreads the pages of a long document over processes."""

from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter
from typing import NamedTuple, TypeVar

from fixedpage.api.arranging import Arrangement
from fixedpage.api.guard import guarded
from fixedpage.api.reading import Origin
from fixedpage.errors import Diagnostic, Log
from fixedpage.images import Bitmap
from fixedpage.limits import Limits
from fixedpage.model import Document, Page, WriteContext
from fixedpage.model.context import Start

T = TypeVar("T")

_WORTH_FORKING, _WORTH_SPAWNING = 0.1, 1.0  # seconds of work that is left
_MANY_PAGES = 32


def write_context(log: Log, limits: Limits) -> WriteContext:
    return WriteContext(log, partial(_rasterize, log, limits), limits)


def _rasterize(log: Log, limits: Limits, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
    from fixedpage.formats.raster import rasterize

    return rasterize(log, limits, page, dpi, transparent=transparent)


class Spreader(NamedTuple):
    """Each process reads the document for itself from `origin`, and takes every nth page."""

    document: Document
    origin: Origin
    arrange: Arrangement
    """From the document as it is read to `document`."""
    jobs: int
    done: Callable[[int], None]

    def __call__(self, document: Document, start: Start[T], context: WriteContext) -> Iterator[T]:
        job, count = start(document, context), document.page_count
        for index in range(count):
            began = perf_counter()
            result = job(index)
            left = count - index - 1
            seconds_left = (perf_counter() - began) * left
            yield result
            # The first page pays for imports and fonts, so it says little about the others.
            is_judged = index > 0 or left >= _MANY_PAGES
            if document is self.document and is_judged and left > 1 and _is_worth_it(seconds_left):
                yield from self._spread(start, range(index + 1, count), context)
                return

    def _spread(self, start: Start[T], indices: range, context: WriteContext) -> Iterator[T]:
        from fixedpage.api.workers import Worker

        count = min(self.jobs, len(indices))
        workers: list[Worker] = []
        try:
            workers += (Worker() for _ in range(count))
            shares = [
                worker.run(_work, self.origin, self.arrange, context.limits, start, indices[number::count])
                for number, worker in enumerate(workers)
            ]
            for number, index in enumerate(indices):
                result, diagnostics = next(shares[number % count])
                for diagnostic in diagnostics:
                    context.log.add(diagnostic)
                self.done(index)
                yield result
        finally:
            for worker in workers:
                worker.close()


def _is_worth_it(seconds: float) -> bool:
    if seconds < _WORTH_FORKING:
        return False
    from fixedpage.api.workers import can_fork

    return can_fork() or seconds >= _WORTH_SPAWNING


def _work(
    origin: Origin,
    arrange: Arrangement,
    limits: Limits,
    start: Start[T],
    indices: range,
) -> Iterator[tuple[T, list[Diagnostic]]]:
    log, reported = Log(), 0
    with guarded(limits):
        job = start(arrange(origin.read(log), log), write_context(log, limits))
        for index in indices:
            result, entries = job(index), log.entries
            yield result, entries[reported:]
            reported = len(entries)
