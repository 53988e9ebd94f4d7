"""Turns whatever goes wrong inside a call into a `FixedPageError`."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from fixedpage.budget import free_of_charge
from fixedpage.errors import (
    FixedPageError,
    InputError,
    InternalError,
    LimitError,
    OutputError,
    UsageError,
    reason,
)
from fixedpage.limits import MAX_STACK_FRAMES, Limits

_FRAMES_PER_LEVEL = 16
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_CALLERS = "This was raised by a function that was given to fixedpage."


def checked_limits(limits: Limits) -> Limits:
    if not isinstance(limits, Limits) or not all(isinstance(each, int) and each >= 0 for each in limits):
        raise UsageError("Give the limits as whole numbers, like fixedpage.Limits(pixels=50_000_000).")
    return limits


class _RecursionLimit:
    """Python has one limit for all threads, so it is raised by the first call and restored by the last."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._calls = 0
        self._hosts = self._ours = 0

    @contextmanager
    def at_least(self, frames: int) -> Iterator[None]:
        with self._lock:
            if not self._calls or sys.getrecursionlimit() != self._ours:
                self._hosts = sys.getrecursionlimit()
            self._calls += 1
            self._ours = max(frames, sys.getrecursionlimit())
            sys.setrecursionlimit(self._ours)
        try:
            yield
        finally:
            with self._lock:
                self._calls -= 1
                if not self._calls and sys.getrecursionlimit() == self._ours:
                    sys.setrecursionlimit(self._hosts)


_recursion_limit = _RecursionLimit()


@contextmanager
def guarded(limits: Limits) -> Iterator[None]:
    """Also makes room on Python's stack for a document that is nested as deeply as the limits allow."""
    checked_limits(limits)
    try:
        with _recursion_limit.at_least(min(1000 + limits.depth * _FRAMES_PER_LEVEL, MAX_STACK_FRAMES)):
            yield
    except (FixedPageError, BrokenPipeError):
        raise
    except RecursionError:
        raise limits.exceeded("depth", "The document") from None
    except MemoryError:
        raise LimitError("The document needs more memory than there is.") from None
    except Exception as error:
        if _CALLERS in getattr(error, "__notes__", ()):
            raise
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            raise OutputError(f"A temporary file cannot be written: {reason(error)}.") from error
        if isinstance(error, OSError):
            raise InputError(f"The input cannot be read: {reason(error)}.") from error
        raise InternalError(
            f"fixedpage met a bug of its own ({type(error).__name__}: {error}). Please report it."
        ) from error


@contextmanager
def calling_back() -> Iterator[None]:
    """What the caller's own function raises, perhaps to cancel the work, reaches the caller unchanged."""
    try:
        with free_of_charge():
            yield
    except Exception as error:
        error.add_note(_CALLERS)
        raise
