"""A cache that forgets what is no longer asked for, so that memory stays flat over many pages."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from fixedpage.errors import InputError

T = TypeVar("T")


class Cache(Generic[T]):
    """Keeps two generations. `age` starts a new one once the current one has more than `least` entries."""

    def __init__(self, least: int = 0) -> None:
        self._least = least
        self._young: dict[Hashable, T | InputError] = {}
        self._old: dict[Hashable, T | InputError] = {}

    def find(self, key: Hashable) -> T | None:
        if key in self._old:
            self._young[key] = self._old.pop(key)
        found = self._young.get(key)
        if isinstance(found, InputError):
            raise found.with_traceback(None)
        return found

    def put(self, key: Hashable, value: T) -> None:
        self._young[key] = value

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives or raises. It is called again only after the key has been forgotten."""
        found = self.find(key)
        if found is None:
            try:
                found = self._young[key] = make()
            except InputError as error:
                self._young[key] = error
                raise
        return found

    def clear(self) -> None:
        self._young, self._old = {}, {}

    def age(self) -> None:
        if len(self._young) > self._least:
            self._old, self._young = self._young, {}
