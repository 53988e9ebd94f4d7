"""Shares out the pages of a long document among processes."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import islice
from operator import itemgetter
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from fixedpage import budget
from fixedpage.errors import Diagnostic, FixedPageError, Log
from fixedpage.model import Document, WriteContext
from fixedpage.model.context import PageJobFactory
from fixedpage.ocr.languages import language_tag
from fixedpage.pipeline.arrangement import Arrangement
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.rasterizer import write_context
from fixedpage.pipeline.reading import Origin
from fixedpage.pipeline.searchability import Content, TextCensus

T = TypeVar("T")

_SECONDS_WORTH_FORKING = 0.1
_SECONDS_WORTH_SPAWNING = 1.0
_MANY_PAGES = 32
_MARKUP_BYTES_PER_SECOND = 40e6  # at best


class _PageResult(NamedTuple):
    """What a job has made of one page, and what its process has learnt since the page before."""

    value: Any
    warnings: list[Diagnostic]
    notes: list[Diagnostic]
    page_records: dict[int, Any]
    content: Content | None
    steps: float
    pixels_asked: float


class ParallelPages(NamedTuple):
    """A `PageMapper`. Each process reads the document for itself, and takes a share of its pages."""

    source: Document
    """As it was read from `origin`."""
    origin: Origin
    arrange: Arrangement
    census: TextCensus
    """What `arrange` has made of `source`."""
    document: Document
    """The same, as the writer has it."""
    jobs: int
    done: Callable[[int], None]

    def __call__(self, document: Document, start: PageJobFactory[T], context: WriteContext) -> Iterator[T]:
        """Pages are done in this process until those that are left promise to take long enough."""
        job = start(document, context)
        count = document.page_count
        seconds_each = self.source.markup_bytes / self.source.page_count / _MARKUP_BYTES_PER_SECOND
        for index in range(count):
            left = count - index
            if document is self.document and left > 1 and _is_worth_it(seconds_each * left):
                yield from self.in_workers(start, range(index, count), context)
                return
            began = perf_counter()
            result = job(index)
            if index or count > _MANY_PAGES:  # the first page also pays for imports and fonts
                seconds_each = perf_counter() - began
            yield result

    def in_workers(self, start: PageJobFactory[T], indices: range, context: WriteContext) -> Iterator[T]:
        from fixedpage.parallel.work_queue import shares
        from fixedpage.parallel.workers import Worker

        account = budget.current() or budget.Budget(context.limits.work)
        with ExitStack() as stack:
            each_share = stack.enter_context(shares(indices, min(self.jobs, len(indices))))
            workers = [stack.enter_context(closing(Worker())) for _ in each_share]
            streams = []
            for worker, share in zip(workers, each_share, strict=True):
                stack.callback(worker.kill)  # all of them, before any is waited for
                streams.append(
                    worker.run(_work, self.origin, self.arrange, start, context.name, account, share)
                )
            for index, result in heapq.merge(*streams, key=itemgetter(0)):
                if isinstance(result, FixedPageError):
                    raise result
                for warning in result.warnings:
                    context.log.add(warning)
                for note in result.notes:
                    context.log.add_note(note)
                self.source.page_records.update(result.page_records)
                if result.content:
                    self.census.page_records[index] = result.content
                account.pixels_asked += result.pixels_asked
                account.spend(result.steps, "The document")
                self.done(index)
                yield result.value


def _is_worth_it(seconds: float) -> bool:
    if seconds < _SECONDS_WORTH_FORKING:
        return False
    from fixedpage.parallel.workers import can_fork

    return can_fork() or seconds >= _SECONDS_WORTH_SPAWNING


def _work(
    origin: Origin,
    arrange: Arrangement,
    start: PageJobFactory[T],
    name: str,
    account: budget.Budget,
    indices: Iterable[int],
) -> Iterator[tuple[int, _PageResult | FixedPageError]]:
    """Each index with its result. An error takes the place of its page, so that the first one is reported."""
    log = Log()
    limits = origin.options["limits"]
    context = write_context(log, limits)._replace(
        name=name, language=language_tag(origin.options["language"])
    )
    warnings_sent = notes_sent = records_sent = 0
    index = -1
    try:
        with guarded(limits):
            with budget.free_of_charge():  # the parent has paid for this
                source = origin.read(log)
                census = TextCensus(arrange(source, log))
                job = start(census, context)
            with budget.budgeted(account):
                for index in indices:
                    spent, pixels_asked = account.spent, account.pixels_asked
                    value = job(index)
                    account.spend(0.0, "The document")
                    warnings, notes, records = log.entries, log.notes, source.page_records
                    result = _PageResult(
                        value,
                        warnings[warnings_sent:],
                        notes[notes_sent:],
                        dict(islice(reversed(records.items()), len(records) - records_sent)),
                        census.page_records.get(index),
                        account.spent - spent,
                        account.pixels_asked - pixels_asked,
                    )
                    warnings_sent, notes_sent, records_sent = len(warnings), len(notes), len(records)
                    with budget.free_of_charge():  # a refusal must not cut a message to the parent short
                        yield index, result
    except FixedPageError as error:
        yield index, error
