"""TIFF's image file directories, which EXIF and JPEG XR use too."""

import struct
from typing import Literal

from fixedpage.errors import InputError
from fixedpage.images.file import resolution

ORIENTATION, ICC_PROFILE = 274, 34675

_X_RESOLUTION, _Y_RESOLUTION, _RESOLUTION_UNIT = 282, 283, 296
_EXIF, _INTEROPERABILITY, _COLOR_SPACE, _INTEROPERABILITY_INDEX = 34665, 40965, 40961, 1
_TYPES = {1: "B", 2: "B", 3: "H", 4: "I", 5: "II", 6: "b", 7: "B", 8: "h", 9: "i", 10: "ii"}
_TYPES |= {11: "f", 12: "d", 13: "I", 16: "Q", 17: "q", 18: "Q"}


class Directory:
    """The file's first directory, or the one at `offset`. An unreadable tag counts as absent."""

    def __init__(self, data: bytes, offset: int | None = None) -> None:
        self.data = data
        self.order: Literal["<", ">"] = "<" if data[:2] == b"II" else ">"
        self._entries: dict[int, tuple[str, int, int]] = {}  # struct code, count, position of the values
        big = data[2:4] in (b"+\0", b"\0+")
        word, size, tally = ("Q", 8, "Q") if big else ("I", 4, "H")
        try:
            start = self._unpack(word, size)[0] if offset is None else offset
            (total,) = self._unpack(tally, start)
            start += struct.calcsize(tally)
            for place in range(start, start + min(total, 65535) * (4 + 2 * size), 4 + 2 * size):
                tag, kind, count, pointer = self._unpack(f"HH{word}{word}", place)
                if code := _TYPES.get(kind):
                    length = count * struct.calcsize("<" + code)
                    position = place + 4 + size if length <= size else pointer
                    if count and position + length <= len(data):
                        self._entries.setdefault(tag, (code, count, position))
        except (struct.error, OverflowError):
            raise InputError("The image is cut short in its table of tags.") from None

    def _unpack(self, code: str, position: int) -> tuple[int, ...]:
        return struct.unpack_from(self.order + code, self.data, position)

    def __contains__(self, tag: int) -> bool:
        return tag in self._entries

    def position(self, tag: int) -> int:
        """Where in the file the values of a tag are."""
        return self._entries[tag][2]

    def integers(self, tag: int) -> tuple[int, ...]:
        code, count, position = self._entries.get(tag, ("B", 0, 0))
        return self._unpack(f"{count}{code}", position) if code in "BHIQ" else ()

    def integer(self, tag: int, default: int = 0) -> int:
        return next(iter(self.integers(tag)), default)

    def real(self, tag: int) -> float:
        if tag not in self:
            return 0.0
        code, _, position = self._entries[tag]
        value, divisor = (*self._unpack(code, position), 1)[:2]
        return value / divisor if divisor else 0.0

    def blob(self, tag: int) -> bytes:
        code, count, position = self._entries.get(tag, ("B", 0, 0))
        return self.data[position : position + count * struct.calcsize("<" + code)]

    def dpi(self) -> tuple[float, float] | None:
        """The resolution. Having no unit means inches (XPS §9.1.5.3)."""
        scale = 2.54 if self.integer(_RESOLUTION_UNIT) == 3 else 1.0
        return resolution(self.real(_X_RESOLUTION) * scale, self.real(_Y_RESOLUTION) * scale)

    def names_adobe_rgb(self) -> bool:
        """Whether the EXIF tags say "uncalibrated" together with DCF's option colour space."""
        try:
            exif = Directory(self.data, self.integer(_EXIF)) if _EXIF in self else None
            if exif is None or exif.integer(_COLOR_SPACE) != 0xFFFF or _INTEROPERABILITY not in exif:
                return exif is not None and exif.integer(_COLOR_SPACE) == 2  # what some cameras write instead
            index = Directory(self.data, exif.integer(_INTEROPERABILITY)).blob(_INTEROPERABILITY_INDEX)
        except InputError:
            return False
        return index.startswith(b"R03")
