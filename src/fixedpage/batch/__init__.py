"""Converts many files, so that each one's failure costs only itself.

`plan` names the outputs, `task` converts one file wherever an executor runs it, and `storage` hides whether
a place is a path or a URL.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import chain, islice
from typing import Any, Unpack

from fixedpage.batch.plan import Item, plan
from fixedpage.batch.task import BatchSettings, Outcome, convert_item, convert_on_executor
from fixedpage.errors import UsageError
from fixedpage.parallel.pool import Pool
from fixedpage.pipeline.inputs import PathLike, is_url
from fixedpage.pipeline.options import ConvertOptions, convert_options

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

    With a `timeout`, an `executor` or more than one of `jobs`, files are converted in other processes, so
    a file that hangs or crashes stops no other.

    Args:
        sources: Files and folders, as paths or fsspec URLs.
        out_dir: The folder for the outputs, as a path or an fsspec URL.
        skip_existing: Leave the inputs whose outputs exist, so as to resume a run.
        timeout: The seconds after which one file is given up.
        executor: Where to run the conversions: a `concurrent.futures.Executor` or a Dask client.
        **options: Those of `convert`, except `progress` and `overwrite`. `to` is "pdf" by default.

    Yields:
        An `Outcome` for each file, in the order in which they are finished. A file that fails raises nothing.

    Raises:
        UsageError: An argument makes no sense.
    """
    reading, writing = convert_options({**options, "to": options.get("to") or "pdf"}, None)
    if writing["progress"] or not writing["overwrite"]:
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
    if writing["images"] and is_url(os.fspath(out_dir)):
        raise UsageError("Markdown that is written to a URL cannot link the pictures in a local folder.")
    items = plan(
        [os.fspath(each) for each in names],
        os.fspath(out_dir),
        str(writing["to"]),
        skip_existing=skip_existing,
    )
    batch = BatchSettings(reading, {**writing, "jobs": 1}, timeout, skip_existing)
    if hasattr(executor, "get_executor"):
        return _on_dask(executor, batch, items)
    if executor:
        return _submitted(executor, partial(convert_on_executor, batch), items, _IN_FLIGHT)
    if writing["jobs"] == 1 and timeout is None:
        return (convert_item(batch, None, item) for item in items)
    return _on_this_machine(batch, items, writing["jobs"])


def _on_this_machine(
    batch: BatchSettings, items: Iterator[Item], jobs: int
) -> Generator[Outcome, None, None]:
    # The pool starts first, while it can still fork, and closes first, which frees the threads.
    first = list(islice(items, jobs))
    pool = Pool(len(first))
    with ThreadPoolExecutor(jobs) as threads:
        try:
            yield from _submitted(threads, partial(convert_item, batch, pool), chain(first, items), 4 * jobs)
        finally:
            pool.close()


def _on_dask(client: Any, batch: BatchSettings, items: Iterator[Item]) -> Generator[Outcome, None, None]:
    """A client that loses its scheduler leaves some futures pending for ever."""

    def is_gone() -> bool:
        return client.status in ("closing", "closed")

    executor = client.get_executor(pure=False)
    return _submitted(executor, partial(convert_on_executor, batch), items, _IN_FLIGHT, is_gone)


def _submitted(
    executor: Executor,
    work: Callable[[Item], Outcome],
    items: Iterator[Item],
    max_pending: int,
    is_gone: Callable[[], bool] = lambda: False,
) -> Generator[Outcome, None, None]:
    pending: dict[Future[Outcome], Item] = {}
    try:
        while True:
            while len(pending) < max_pending and (item := next(items, None)):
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
