"""Runs a function in another process, which is replaced if it hangs or dies."""

import atexit
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import TIMEOUT_MAX, Event, Lock, Timer
from typing import TypeVar

from fixedpage.errors import FixedPageError, LimitError
from fixedpage.parallel.workers import Worker, WorkerDied, can_fork

T = TypeVar("T")

_CALLS_PER_WORKER = 1000  # so that nothing that a library leaks can add up


class TimedOut(LimitError):
    """The function was stopped at its timeout."""


class Cancellation:
    """Lets another thread stop a call, which then raises `WorkerDied`."""

    def __init__(self) -> None:
        self.is_cancelled = False
        self._worker: Worker | None = None
        self._lock = Lock()

    def cancel(self) -> None:
        with self._lock:
            self.is_cancelled = True
            if self._worker:
                self._worker.kill()

    @contextmanager
    def of(self, worker: Worker) -> Iterator[None]:
        with self._lock:
            self._worker = worker
            if self.is_cancelled:
                worker.kill()
        try:
            yield
        finally:
            with self._lock:
                self._worker = None


class Pool:
    """Any number of threads may call at once, and each gets a process."""

    def __init__(self, ready: int = 0, *, may_fork: bool = True, memory_bytes: int | None = None) -> None:
        """Start `ready` processes now, if that is cheaper than it will be later.

        On Linux, a process gets no more than `memory_bytes`.
        """
        self._memory_bytes = memory_bytes
        self._may_fork = may_fork
        self._lock = Lock()
        self._idle = [Worker() for _ in range(ready if can_fork() else 0)]
        self._calls = dict.fromkeys(self._idle, 0)
        self._is_closed = False

    @staticmethod
    def lasting() -> "Pool":
        """The pool that this process keeps until it ends."""
        return _lasting_pool(os.getpid())

    def call(
        self,
        timeout: float | None,
        function: Callable[..., Iterable[T]],
        *arguments: object,
        progress: Callable[[int, int], None] | None = None,
        cancellation: Cancellation | None = None,
    ) -> list[T]:
        """The items that the function yields. `progress` gets what it gives to `report_progress`."""
        cancellation = cancellation or Cancellation()
        if cancellation.is_cancelled:
            raise WorkerDied("The work was stopped.")
        worker, is_late = self._take(), Event()
        worker.on_progress = progress

        def stop() -> None:
            is_late.set()
            worker.kill()

        timer = Timer(timeout, stop) if timeout and timeout < TIMEOUT_MAX else None
        is_sound = False
        try:
            with cancellation.of(worker):
                if not self._calls[worker]:  # starting does not count against the timeout
                    list(worker.run(_started, self._memory_bytes))
                if timer:
                    timer.start()
                result = list(worker.run(function, *arguments))
            is_sound = True
            return result
        except WorkerDied:
            if is_late.is_set():
                raise TimedOut(f"The conversion was stopped at the timeout of {timeout:g} seconds.") from None
            raise
        except FixedPageError:
            is_sound = True
            raise
        finally:
            if timer and timer.is_alive():
                timer.cancel()
                timer.join()
            self._give_back(worker, is_sound and not is_late.is_set() and not cancellation.is_cancelled)

    def _take(self) -> Worker:
        with self._lock:
            if self._is_closed:
                raise WorkerDied("The work was stopped.")
            while self._idle and self._idle[-1].has_ended():
                del self._calls[self._idle[-1]]
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else Worker(may_fork=self._may_fork)
            self._calls.setdefault(worker, 0)
            return worker

    def _give_back(self, worker: Worker, is_sound: bool) -> None:
        with self._lock:
            self._calls[worker] += 1
            if is_sound and not self._is_closed and self._calls[worker] < _CALLS_PER_WORKER:
                self._idle.append(worker)
                return
            del self._calls[worker]
        worker.close()

    def close(self) -> None:
        """End all processes. Calls that are under way fail."""
        with self._lock:
            self._is_closed = True
            for worker in self._calls:
                worker.kill()
            while self._idle:
                self._idle.pop().close()


@cache
def _lasting_pool(process: int) -> Pool:
    """One for each process id, since a fork must not share its parent's workers."""
    pool = Pool(may_fork=False)
    atexit.register(pool.close)
    return pool


def _started(memory_bytes: int | None) -> tuple[()]:
    if memory_bytes and sys.platform == "linux":
        import resource

        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or NumPy sets memory aside for every core
        with suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, memory_bytes))
    return ()
