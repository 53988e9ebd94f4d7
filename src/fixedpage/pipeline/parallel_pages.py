"""Spreads the pages of a long document over processes."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from operator import itemgetter
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from fixedpage.errors import Diagnostic, FixedPageError, Log
from fixedpage.images import Bitmap
from fixedpage.limits import Limits
from fixedpage.model import Document, Page, WriteContext
from fixedpage.model.context import Start
from fixedpage.pipeline.arrangement import Arrangement
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.reading import Origin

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
    """Each process reads the document for itself, and takes a share of its pages."""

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
        seconds_each = self.source.markup_bytes / self.source.page_count / _BYTES_PER_SECOND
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
        from fixedpage.parallel.work_queue import shares
        from fixedpage.parallel.workers import Worker

        with ExitStack() as stack:
            each_share = stack.enter_context(shares(indices, min(self.jobs, len(indices))))
            workers = [stack.enter_context(closing(Worker())) for _ in each_share]
            streams = []
            for worker, share in zip(workers, each_share, strict=True):
                stack.callback(worker.kill)  # all of them, before any is waited for
                streams.append(worker.run(_work, self.origin, self.arrange, start, share))
            for index, outcome in heapq.merge(*streams, key=itemgetter(0)):
                if isinstance(outcome, FixedPageError):
                    raise outcome
                result, diagnostics, notes = outcome
                for diagnostic in diagnostics:
                    context.log.add(diagnostic)
                self.source.page_records.update(notes)
                self.done(index)
                yield result


def _is_worth_it(seconds: float) -> bool:
    if seconds < _WORTH_FORKING:
        return False
    from fixedpage.parallel.workers import can_fork

    return can_fork() or seconds >= _WORTH_SPAWNING


def _work(
    origin: Origin, arrange: Arrangement, start: Start[T], indices: Iterable[int]
) -> Iterator[tuple[int, tuple[T, list[Diagnostic], dict[int, Any]] | FixedPageError]]:
    """Each index and its result, with the diagnostics and the reader's notes that are new.

    An error takes the place of its page, so that the first in the document is the one reported.
    """
    log, limits = Log(), origin.context.limits
    reported, noted, index = 0, 0, -1
    try:
        with guarded(limits):
            source = origin.read(log)
            job = start(arrange(source, log), write_context(log, limits))
            for index in indices:
                result, entries, notes = job(index), log.entries, source.page_records
                new_notes = dict(islice(reversed(notes.items()), len(notes) - noted))
                yield index, (result, entries[reported:], new_notes)
                reported, noted = len(entries), len(notes)
    except FixedPageError as error:
        yield index, error
