"""Keeps the promise that every exception is a `FixedPageError`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fixedpage.errors import FixedPageError, InputError, InternalError, LimitError
from fixedpage.limits import Limits

_FRAMES_PER_LEVEL = 16
_MOST_FRAMES = 40_000


@contextmanager
def guarded(limits: Limits) -> Iterator[None]:
    """Also makes room on Python's stack for a document that is nested as deeply as the limits allow."""
    frames = min(1000 + limits.depth * _FRAMES_PER_LEVEL, _MOST_FRAMES)
    if sys.getrecursionlimit() < frames:
        sys.setrecursionlimit(frames)
    try:
        yield
    except (FixedPageError, BrokenPipeError):
        raise
    except RecursionError:
        raise limits.exceeded("depth", "The document") from None
    except MemoryError:
        raise LimitError("The document needs more memory than there is.") from None
    except OSError as error:
        raise InputError(f"The input cannot be read: {reason(error)}.") from error
    except Exception as error:
        raise InternalError(
            f"fixedpage met a bug of its own ({type(error).__name__}: {error}). Please report it."
        ) from error


def reason(error: OSError) -> str:
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:].rstrip(".")
