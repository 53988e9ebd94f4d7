"""References to the indirect objects of a file (ISO 32000-1 §7.3.10)."""

from collections.abc import Callable

from fixedpage.model.values import Ref, Value


class Indirect(Ref):
    """A reference that does not hold on to its object. `fetch` gives an object by its number."""

    __slots__ = ("_fetch", "number")

    def __init__(self, fetch: Callable[[int], Value], number: int, generation: int) -> None:
        self.key = f"{number}_{generation}" if generation else str(number)
        self.number = number
        self._fetch = fetch

    @property
    def value(self) -> Value:
        return self._fetch(self.number)
