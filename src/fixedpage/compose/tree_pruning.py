"""Trees from which the branches that lead to given leaves are cut, in time that depends on those alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T")
ROOT = -1


class Forest(Generic[T]):
    """Numbers the items of some trees in reading order, and files each under its label."""

    def __init__(
        self, roots: Iterable[T], children: Callable[[T], Iterable[T]], label: Callable[[T], Hashable]
    ) -> None:
        self.items: list[T] = []
        self.parents: list[int] = []
        self.labelled: dict[Hashable, list[int]] = {}
        pending = [(ROOT, root) for root in roots][::-1]
        while pending:
            parent, item = pending.pop()
            number = len(self.items)
            self.items.append(item)
            self.parents.append(parent)
            self.labelled.setdefault(label(item), []).append(number)
            pending += [(number, child) for child in children(item)][::-1]

    def branches(self, labels: Iterable[Hashable]) -> dict[int, list[int]]:
        """The children of `ROOT`, of the items with these labels and of their ancestors, among these."""
        kept = {ROOT}
        for label in labels:
            for number in self.labelled.get(label, ()):
                while number not in kept:
                    kept.add(number)
                    number = self.parents[number]
        branches: dict[int, list[int]] = defaultdict(list)
        for number in sorted(kept - {ROOT}):
            branches[self.parents[number]].append(number)
        return branches
