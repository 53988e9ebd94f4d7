"""Divides pages among processes that are about to be started."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil

from fixedpage.parallel import workers

_TICKET_BYTES, _TICKETS_PER_PIPE = 2, 2048  # all of them fit the smallest pipe


@contextmanager
def shares(indices: range, count: int) -> Iterator[Sequence[Iterable[int]]]:
    """For each process, rising indices. Together they have each index once.

    Pages and cores differ in speed, so forked processes take the next page whenever they are free.
    Others cannot inherit the queue, and take every nth.
    """
    if not workers.can_fork():
        yield [indices[number::count] for number in range(count)]
        return
    size = ceil(len(indices) / _TICKETS_PER_PIPE)
    tickets, filling = os.pipe()
    try:
        with open(filling, "wb") as pipe:
            pipe.writelines(number.to_bytes(_TICKET_BYTES) for number in range(ceil(len(indices) / size)))
        yield [_Queue(tickets, indices, size)] * count
    finally:
        os.close(tickets)


@dataclass(frozen=True)
class _Queue:
    """A pipe of tickets, each for `size` of the indices. Only one reader can get a ticket."""

    descriptor: int
    indices: range
    size: int

    def __iter__(self) -> Iterator[int]:
        while ticket := os.read(self.descriptor, _TICKET_BYTES):
            first = int.from_bytes(ticket) * self.size
            yield from self.indices[first : first + self.size]
