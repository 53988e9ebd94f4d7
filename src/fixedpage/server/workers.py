"""The pool of worker processes, as coroutines use it."""

import asyncio
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import TypeVar

from fixedpage.parallel.pool import Cancellation, Pool
from fixedpage.parallel.workers import WorkerDied
from fixedpage.server.settings import Settings

T = TypeVar("T")


class Workers:
    """Runs `Settings.jobs` tasks at once. The others wait their turn."""

    def __init__(self, settings: Settings) -> None:
        self._timeout = settings.timeout
        # A fork would hold the clients' sockets open, and have their requests in its memory.
        self._pool = Pool(may_fork=False, memory_bytes=settings.memory_bytes)
        self._threads = ThreadPoolExecutor(settings.jobs)

    async def run(
        self,
        task: Callable[..., Iterable[T]],
        *arguments: object,
        progress: Callable[[int, int], None] | None = None,
    ) -> T:
        """Cancelling this ends the process, and waits for that, so that its files can be removed."""
        cancellation = Cancellation()
        call = partial(
            self._pool.call, self._timeout, task, *arguments, progress=progress, cancellation=cancellation
        )
        future = self._threads.submit(_tried_twice, call)
        try:
            [result] = await asyncio.wrap_future(future)
        except asyncio.CancelledError:
            cancellation.cancel()
            if not future.cancel():
                with suppress(Exception):
                    await asyncio.wrap_future(future)
            raise
        return result

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)


def _tried_twice(call: Callable[[], list[T]]) -> list[T]:
    """The system may kill a process through no fault of the document's."""
    try:
        return call()
    except WorkerDied:
        return call()
