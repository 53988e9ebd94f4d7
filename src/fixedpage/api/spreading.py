"""Spreads the pages of a long document over processes."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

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
_BYTES_PER_SECOND = 40e6  # of page markup, at best


def write_context(log: Log, limits: Limits) -> WriteContext:
    return WriteContext(log, partial(_rasterize, log, limits), limits)


def _rasterize(log: Log, limits: Limits, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
    from fixedpage.formats.raster import rasterize

    return rasterize(log, limits, page, dpi, transparent=transparent)


class Spreader(NamedTuple):
    """Each process reads the document for itself, and takes every nth page."""

    source: Document
    """As it was read from `origin`."""
    origin: Origin
    arrange: Arrangement
    document: Document
    """What `arrange` has made of `source`."""
    jobs: int
    done: Callable[[int], None]

    def __call__(self, document: Document, start: Start[T], context: WriteContext) -> Iterator[T]:
        job, count = start(document, context), document.page_count
        seconds_each = self.source.bulk / self.source.page_count / _BYTES_PER_SECOND
        for index in range(count):
            left = count - index
            if document is self.document and left > 1 and _is_worth_it(seconds_each * left):
                yield from self._spread(start, range(index, count), context)
                return
            began = perf_counter()
            result = job(index)
            if index or count > _MANY_PAGES:  # the first page also pays for imports and fonts
                seconds_each = perf_counter() - began
            yield result

    def _spread(self, start: Start[T], indices: range, context: WriteContext) -> Iterator[T]:
        from fixedpage.api.workers import Worker

        count = min(self.jobs, len(indices))
        workers: list[Worker] = []
        try:
            workers += (Worker() for _ in range(count))
            shares = [
                worker.run(_work, self.origin, self.arrange, start, indices[number::count])
                for number, worker in enumerate(workers)
            ]
            for number, index in enumerate(indices):
                result, diagnostics, notes = next(shares[number % count])
                for diagnostic in diagnostics:
                    context.log.add(diagnostic)
                self.source.notes.update(notes)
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
    origin: Origin, arrange: Arrangement, start: Start[T], indices: range
) -> Iterator[tuple[T, list[Diagnostic], dict[int, Any]]]:
    """Each result, with the diagnostics and the reader's notes that are new."""
    log, limits = Log(), origin.context.limits
    reported = noted = 0
    with guarded(limits):
        source = origin.read(log)
        job = start(arrange(source, log), write_context(log, limits))
        for index in indices:
            result, entries, notes = job(index), log.entries, source.notes
            yield result, entries[reported:], dict(islice(reversed(notes.items()), len(notes) - noted))
            reported, noted = len(entries), len(notes)
