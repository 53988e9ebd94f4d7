"""A cache that is as quick as a dictionary, for lookups made once per glyph or element."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V]):
    """A dictionary that computes what it lacks, and starts afresh when it holds `most` entries.

    Look up with `[]`; `get` and `in` see only past lookups.
    """

    __slots__ = ("_compute", "_most")

    def __init__(self, compute: Callable[[K], V], most: int | None = None) -> None:
        self._compute = compute
        self._most = most

    def __missing__(self, key: K) -> V:
        if len(self) == self._most:
            self.clear()
        value = self[key] = self._compute(key)
        return value
