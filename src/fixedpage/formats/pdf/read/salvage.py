"""Objects read straight from the file, once qpdf has given up on one.

It does that after six faults in a row, which may be only repeated keys, as cairo writes them. From then
on it also leaves out every entry that refers to that object, so all objects have to be read here.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Mapping
from typing import BinaryIO

from fixedpage.formats.pdf.read.syntax import instructions
from fixedpage.model.values import Dictionary, Value

Number = tuple[int, int]

_HEADER = re.compile(rb"\s*(\d{1,10})\s+\d+\s+obj\s*(?=<<)")
_LONGEST = 1 << 24


class Salvage:
    def __init__(
        self, file: BinaryIO, offsets: Mapping[Number, int], reference: Callable[[int, int], Value]
    ) -> None:
        """`offsets` has the objects that are neither compressed nor encrypted."""
        self._file = file
        self._offsets = offsets
        self._starts = sorted(offsets.values())
        self._reference = reference

    def dictionary(self, number: Number) -> tuple[Dictionary, bool] | None:
        """An object's entries, and whether a stream follows them. None if it is no dictionary."""
        if (start := self._offsets.get(number)) is None:
            return None
        at = bisect_right(self._starts, start)
        following = self._starts[at : at + 1]
        self._file.seek(start)
        text = self._file.read(min([_LONGEST, *(end - start for end in following)]))
        header = _HEADER.match(text)
        if not header or int(header[1]) != number[0]:
            return None
        keyword, operands = next(instructions(text[header.end() :], reference=self._reference), (b"", []))
        if len(operands) != 1 or not isinstance(operands[0], dict):
            return None
        return {key: value for key, value in operands[0].items() if value is not None}, keyword == b"stream"
