"""Streams that hold other objects (ISO 32000-1 §7.5.7)."""

import re
from itertools import islice, pairwise

from fixedpage.model.typed_values import as_integer
from fixedpage.model.values import Dictionary

_PAIR = re.compile(rb"(?<!\d)(\d{1,10})[\0\s]++(\d{1,10})")


class ObjectStream:
    """`data` is decoded. If it is cut short, the objects beyond its end are left out."""

    def __init__(self, entries: Dictionary, data: bytes, most: int) -> None:
        self._data = data
        first = max(as_integer(entries.get("First")), 0)
        count = min(max(as_integer(entries.get("N")), 0), most)
        self.starts: dict[int, int] = {}
        """By object number."""
        for pair in islice(_PAIR.finditer(data, 0, first), count):
            if (start := first + int(pair[2])) < len(data):
                self.starts[int(pair[1])] = start
        self._ends = dict(pairwise([*sorted(set(self.starts.values())), len(data)]))
        self._owners = {start: number for number, start in self.starts.items()}

    def text(self, number: int) -> bytes | None:
        """The object's source. Text that several claim goes to one, so that it is not parsed without end."""
        start = self.starts.get(number)
        if start is None or self._owners[start] != number:
            return None
        return self._data[start : self._ends[start]]
