"""Converts many files, so that each one's failure costs only itself.

`plan` names the outputs, `task` converts one file wherever an executor runs it, `pool` keeps that
conversion in a process of its own, and `stores` hides whether a place is a path or a URL.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import chain, islice
from typing import Any, Unpack

from fixedpage.batch.plan import Item, plan
from fixedpage.batch.task import Order, Outcome, perform, perform_on_executor
from fixedpage.errors import UsageError
from fixedpage.parallel.pool import Pool
from fixedpage.pipeline.inputs import PathLike
from fixedpage.pipeline.options import ConvertOptions, settle_both

__all__ = ["Outcome", "convert_many"]

_IN_FLIGHT = 1000  # on an executor of unknown size


def convert_many(
    sources: PathLike | Iterable[PathLike],
    out_dir: PathLike,
    *,
    skip_existing: bool = False,
    timeout: float | None = None,
    executor: Executor | None = None,
    **options: Unpack[ConvertOptions],
) -> Generator[Outcome, None, None]:
    """Convert files and folders into a mirror of their tree. The work is done as the result is iterated.

    Sources and `out_dir` may be fsspec URLs, and `executor` may be a Dask client. With a `timeout` in
    seconds, an `executor` or more than one of `jobs`, files are converted in other processes, so that one
    that hangs or crashes stops no other. Outcomes come in the order in which the files are finished.
    """
    reading, settings = settle_both({**options, "to": options.get("to") or "pdf"}, None)
    if settings.progress or not settings.overwrite:
        raise UsageError(
            "A batch takes neither 'progress' nor 'overwrite'. Count its outcomes, or use 'skip_existing'."
        )
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise UsageError("The timeout must be a positive number of seconds.")
    if executor is not None and not hasattr(executor, "submit"):
        raise UsageError("The executor must be a concurrent.futures.Executor.")
    names = list(sources) if isinstance(sources, Iterable) and not isinstance(sources, str) else [sources]
    if not all(isinstance(each, str | os.PathLike) for each in (*names, out_dir)):
        raise UsageError("The sources and the output folder of a batch must be paths or URLs.")
    items = plan(
        [os.fspath(each) for each in names], os.fspath(out_dir), settings.to, skip_existing=skip_existing
    )
    order = Order(reading, settings._replace(jobs=1), timeout, skip_existing)
    if hasattr(executor, "get_executor"):
        return _on_dask(executor, order, items)
    if executor:
        return _submitted(executor, partial(perform_on_executor, order), items, _IN_FLIGHT)
    if settings.jobs == 1 and timeout is None:
        return (perform(order, None, item) for item in items)
    return _on_this_machine(order, items, settings.jobs)


def _on_this_machine(order: Order, items: Iterator[Item], jobs: int) -> Generator[Outcome, None, None]:
    # The pool starts first, while it can still fork, and closes first, which frees the threads.
    first = list(islice(items, jobs))
    pool = Pool(len(first))
    with ThreadPoolExecutor(jobs) as threads:
        try:
            yield from _submitted(threads, partial(perform, order, pool), chain(first, items), 4 * jobs)
        finally:
            pool.close()


def _on_dask(client: Any, order: Order, items: Iterator[Item]) -> Generator[Outcome, None, None]:
    """A client that loses its scheduler leaves some futures pending for ever."""

    def is_gone() -> bool:
        return client.status in ("closing", "closed")

    executor = client.get_executor(pure=False)
    return _submitted(executor, partial(perform_on_executor, order), items, _IN_FLIGHT, is_gone)


def _submitted(
    executor: Executor,
    work: Callable[[Item], Outcome],
    items: Iterator[Item],
    most: int,
    is_gone: Callable[[], bool] = lambda: False,
) -> Generator[Outcome, None, None]:
    pending: dict[Future[Outcome], Item] = {}
    try:
        while True:
            while len(pending) < most and (item := next(items, None)):
                try:
                    pending[executor.submit(work, item)] = item
                except Exception as error:
                    yield _lost(item, error)
            if not pending:
                return
            done, _ = wait(pending, 1, FIRST_COMPLETED)  # Windows cannot interrupt an endless wait
            for future in [each for each in pending if each in done or each.cancelled() or is_gone()]:
                item = pending.pop(future)
                try:
                    outcome = future.result(0)
                except Exception as error:
                    outcome = _lost(item, ConnectionError("the scheduler is gone") if is_gone() else error)
                yield outcome
    finally:
        for future in pending:
            future.cancel()


def _lost(item: Item, error: Exception) -> Outcome:
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    return Outcome(item.source, "failed", error=f"The executor lost the work ({cause}).")
