"""Numbers objects and writes them in turn, with object and cross-reference streams (ISO 32000-1 §7.5)."""

import hashlib
import struct
from collections.abc import Iterable
from itertools import accumulate
from typing import BinaryIO

import deflate

from fixedpage.formats.pdf.write.objects import Object, with_numbers
from fixedpage.memo import Memo

_OBJECTS_PER_STREAM = 500
_ENTRY = struct.Struct(">BQH")
_AT_OFFSET, _IN_STREAM = 1, 2


class FileWriter:
    """Never seeks. An object whose key has been written before is skipped."""

    def __init__(self, out: BinaryIO, level: int) -> None:
        self._out = out
        self._level = level
        self._position = 0
        self._digest = hashlib.sha256()
        self._numbers: dict[str, int] = Memo(lambda key: self._allocate())
        self._entries: list[bytes | None] = [_ENTRY.pack(0, 0, 0xFFFF)]
        self._packed: dict[int, bytes] = {}
        self._write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def alias(self, key: str, other: str) -> None:
        """Let `key` mean the object `other`."""
        self._numbers[key] = self._numbers[other]

    def write(self, objects: Iterable[Object]) -> None:
        for key, body, stream in objects:
            number = self._numbers[key]
            if self._entries[number] is not None or number in self._packed:
                continue
            if stream is not None:
                self._write_stream(number, with_numbers(body, self._numbers), stream)
                continue
            self._packed[number] = with_numbers(body, self._numbers)
            if len(self._packed) == _OBJECTS_PER_STREAM:
                self._flush()

    def close(self, trailer: str) -> None:
        """`trailer` is the encoded entries Root and Info."""
        entries = with_numbers(trailer, self._numbers)
        self.write([Object(key, "null") for key in list(self._numbers)])
        self._flush()
        number, start = self._allocate(), self._position
        self._entries[number] = _ENTRY.pack(_AT_OFFSET, start, 0)
        identity = self._digest.hexdigest()[:32].encode()
        head = b"/Type/XRef/Size %d/W[1 8 2]/ID[<%s><%s>]%s" % (number + 1, identity, identity, entries)
        self._write_compressed(number, head, b"".join(filter(None, self._entries)))
        self._write(b"startxref\n%d\n%%%%EOF\n" % start)

    def _allocate(self) -> int:
        self._entries.append(None)
        return len(self._entries) - 1

    def _flush(self) -> None:
        if not self._packed:
            return
        packed, self._packed = self._packed, {}
        container = self._allocate()
        offsets = accumulate((len(body) + 1 for body in packed.values()), initial=0)
        index = b"".join([b"%d %d " % pair for pair in zip(packed, offsets, strict=False)])
        for place, number in enumerate(packed):
            self._entries[number] = _ENTRY.pack(_IN_STREAM, container, place)
        head = b"/Type/ObjStm/N %d/First %d" % (len(packed), len(index))
        self._write_compressed(container, head, index + b"\n".join(packed.values()) + b"\n")

    def _write_compressed(self, number: int, head: bytes, data: bytes) -> None:
        packed = bytes(deflate.zlib_compress(data, self._level))
        self._write_stream(number, b"<<%s/Filter/FlateDecode/Length %d>>" % (head, len(packed)), packed)

    def _write_stream(self, number: int, body: bytes, data: bytes) -> None:
        self._entries[number] = _ENTRY.pack(_AT_OFFSET, self._position, 0)
        self._write(b"%d 0 obj\n%s\nstream\n" % (number, body))
        self._write(data)
        # After a carriage return in the data, a line feed alone would read as one end of line with it.
        self._write(b"\r\nendstream\nendobj\n" if data.endswith(b"\r") else b"\nendstream\nendobj\n")

    def _write(self, data: bytes) -> None:
        self._out.write(data)
        self._digest.update(data)
        self._position += len(data)
