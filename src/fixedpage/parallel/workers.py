"""Processes that run functions for this one.

`multiprocessing` is not used: it imports the caller's main module again, cannot start a process from
a daemon such as a Dask worker, and cannot stop one task of a pool.
"""

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeVar
from weakref import WeakSet

from fixedpage import budget
from fixedpage.errors import FixedPageError, InternalError, LimitError, reason

T = TypeVar("T")

_ITEM, _END, _ERROR, _PROGRESS = range(4)
_PIPE_BYTES = 1 << 20
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from fixedpage.parallel.workers import serve; serve()"

_living: "WeakSet[Worker]" = WeakSet()
_to_parent: IO[bytes] | None = None
"""Set in a worker."""


class WorkerDied(InternalError):
    """The process ended before its work did."""


def can_fork() -> bool:
    """Forking saves importing everything again, but is only safe on Linux and without threads."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def _signals_held() -> Iterator[None]:
    """Holds signals back, so that a process started meanwhile gets none before it is ready for them."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Worker:
    """One process, which ends when this one does. Unless it is forked, it shares no memory or files."""

    def __init__(self, *, may_fork: bool = True) -> None:
        self.on_progress: Callable[[int, int], None] | None = None
        """Gets what the running function gives to `report_progress`."""
        self._requests: IO[bytes]
        self._replies: IO[bytes]
        self._kill: Callable[[], None]
        self._wait: Callable[[], int]
        self._poll: Callable[[], object]
        self._status: int | None = None
        self._lock = threading.Lock()
        try:
            with _signals_held():
                if may_fork and can_fork():
                    self._fork()
                else:
                    self._spawn()
                _living.add(self)
        except OSError as error:
            raise LimitError(f"No further process can be started: {reason(error)}. Use fewer jobs.") from None

    def _fork(self) -> None:
        assert sys.platform == "linux"
        import fcntl

        (requests_in, requests_out), (replies_in, replies_out) = os.pipe(), os.pipe()
        with suppress(OSError):  # room to work ahead
            fcntl.fcntl(replies_out, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        process = os.fork()
        if not process:
            try:
                for descriptor in (requests_out, replies_in):
                    os.close(descriptor)
                for sibling in _living:
                    os.close(sibling._requests.fileno())
                    os.close(sibling._replies.fileno())
                _serve(os.fdopen(requests_in, "rb"), os.fdopen(replies_out, "wb"))
            finally:
                os._exit(0)
        os.close(requests_in)
        os.close(replies_out)
        self._requests, self._replies = os.fdopen(requests_out, "wb"), os.fdopen(replies_in, "rb")
        self._kill = lambda: os.kill(process, signal.SIGKILL)
        self._wait = lambda: os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        self._poll = lambda: os.waitid(os.P_PID, process, os.WEXITED | os.WNOHANG | os.WNOWAIT)

    def _spawn(self) -> None:
        import subprocess

        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # on Windows, deaf to Ctrl-C
        )
        assert process.stdin and process.stdout
        self._requests, self._replies = process.stdin, process.stdout
        self._kill, self._wait, self._poll = process.kill, process.wait, process.poll

    def run(self, function: Callable[..., Iterable[T]], *arguments: object) -> Iterator[T]:
        """Start the function at once, and give its items as they come. Use them up before the next call."""
        with suppress(OSError, ValueError):  # if it has died, reading says so
            pickle.dump((function, arguments), self._requests, pickle.HIGHEST_PROTOCOL)
            self._requests.flush()
        return self._items()

    def _items(self) -> Iterator[Any]:
        while True:
            try:
                kind, value = pickle.load(self._replies)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                raise WorkerDied(
                    f"The process that worked on the document {_how_it_ended(self.close())}."
                ) from None
            if kind == _END:
                return
            if kind == _ERROR:
                raise value
            if kind == _ITEM:
                yield value
            elif self.on_progress:
                self.on_progress(*value)

    def has_ended(self) -> bool:
        with self._lock, suppress(ChildProcessError):
            return self._status is not None or self._poll() is not None
        return True

    def kill(self) -> None:
        """End the process without waiting for it. Any thread may call this."""
        with self._lock, suppress(OSError):
            if self._status is None:
                self._kill()

    def close(self) -> int:
        """End the process, and give its exit status."""
        self.kill()
        with self._lock:
            if self._status is None:
                _living.discard(self)
                for pipe in (self._requests, self._replies):
                    with suppress(OSError):
                        pipe.close()
                self._status = 0
                with suppress(ChildProcessError):
                    self._status = self._wait()
            return self._status


def _how_it_ended(status: int) -> str:
    with suppress(ValueError):
        return f"was ended by the signal {signal.Signals(-status).name}"
    return f"ended with the status {status}"


def serve() -> None:
    """The main program of a process that was not forked. Nothing else may write to its standard output."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    with suppress(BrokenPipeError):
        _serve(sys.stdin.buffer, replies)
    os._exit(0)


def _end_with(parent: int) -> None:
    """End even in the middle of long work once the parent is gone. Windows does not tell."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(0)


def report_progress(done: int, total: int) -> None:
    """For a function that runs in a worker."""
    _reply(_PROGRESS, (done, total))


def _reply(kind: int, value: object = None) -> None:
    assert _to_parent
    _to_parent.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
    _to_parent.flush()


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    global _to_parent
    _to_parent = replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then cleans up
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_SETMASK, [])
    budget.watch_process()
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()

    while True:
        try:
            function, arguments = pickle.load(requests)
        except EOFError:
            return
        try:
            for item in function(*arguments):
                _reply(_ITEM, item)
        except FixedPageError as error:
            _reply(_ERROR, error)
        else:
            _reply(_END)
