"""Keeps what has been made of the pages until the last one is done, while memory stays flat."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import closing
from tempfile import SpooledTemporaryFile
from typing import Generic, TypeVar

from fixedpage.errors import OutputError, reason

T = TypeVar("T")

_IN_MEMORY = 4 << 20


class Spool(Generic[T]):
    """Values that wait in a temporary file of our own. Add them all, and then iterate."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._count = 0

    def add(self, value: T) -> None:
        try:
            pickle.dump(value, self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        except OSError as error:
            raise OutputError(f"A temporary file cannot be written: {reason(error)}.") from None
        self._count += 1

    def __iter__(self) -> Iterator[T]:
        self._file.seek(0)
        for _ in range(self._count):
            yield pickle.load(self._file)

    def close(self) -> None:
        self._file.close()


def after_all(results: Iterable[T]) -> Iterator[T]:
    """The same results, but the first only when the last has been made."""
    with closing(Spool[T]()) as spool:
        for result in results:
            spool.add(result)
        yield from spool
