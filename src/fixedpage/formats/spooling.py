"""Keeps what has been made of the pages until the last one is done, while memory stays flat."""

import pickle
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import TypeVar

from fixedpage.errors import OutputError, reason

T = TypeVar("T")

_IN_MEMORY = 4 << 20


def after_all(results: Iterable[T]) -> Iterator[T]:
    """The same results, but the first only when the last has been made. They wait in a file of our own."""
    count = 0
    with SpooledTemporaryFile(_IN_MEMORY) as file:
        for result in results:
            try:
                pickle.dump(result, file, pickle.HIGHEST_PROTOCOL)
                file.flush()
            except OSError as error:
                raise OutputError(f"A temporary file cannot be written: {reason(error)}.") from None
            count += 1
        file.seek(0)
        for _ in range(count):
            yield pickle.load(file)
