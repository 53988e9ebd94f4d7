"""Bounds what the pages of a file cost together, since a few bytes can repeat a large drawing on each."""

from collections import Counter
from collections.abc import Hashable, Sequence

from fixedpage.errors import LimitError
from fixedpage.limits import Limits


class Repetition:
    """All pages may have `limits.nodes` nodes, and one more for each byte of the file.

    What master pages will add to the pages still to come is counted in advance, so a refusal comes early.
    """

    def __init__(self, masters: Sequence[Hashable], size: int, limits: Limits) -> None:
        """`masters` tells, for each page, which master pages it has."""
        self._masters = masters
        self._most = limits.nodes + size
        self._uncounted = Counter(masters)
        self._read: set[int] = set()
        self._total = 0

    def admit(self, index: int) -> None:
        if index not in self._read and self._total > self._most:
            raise LimitError(
                f"With all that they repeat, the pages expand to more than {self._most:,} nodes, "
                "which is over the limit 'nodes' and one for each byte of the file."
            )

    def count(self, index: int, nodes: int, in_masters: int) -> None:
        if index not in self._read:
            self._read.add(index)
            self._total += nodes - in_masters + in_masters * self._uncounted.pop(self._masters[index], 0)
