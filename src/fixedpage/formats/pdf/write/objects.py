"""Indirect objects that are known by a key, not yet by a number.

A key is a hash of the object, or else an identity that every process agrees on. So pages can be
encoded anywhere and in any order, and each shared object still reaches the file once.
"""

import hashlib
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

import deflate

from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.kernels import kernel
from fixedpage.memo import Memo
from fixedpage.model import Form, Name, PageRef, Ref, Stream
from fixedpage.model.values import encode_text

SEPARATOR = "\0"
"""Stands before and after each key that an encoded value refers to."""

Entries = Mapping[str, object]
"""A dictionary to encode. Its entries that are None are left out."""


class Object(NamedTuple):
    key: str
    body: str
    stream: bytes | None = None


def reference(key: str) -> Token:
    return Token(f"{SEPARATOR}{key}{SEPARATOR}")


def page_key(index: int) -> str:
    return f"page {index}"


page_references: dict[int, Token] = Memo(lambda index: reference(page_key(index)), most=4096)


def digest(*parts: bytes) -> str:
    state = hashlib.sha256()
    for part in parts:
        state.update(part)
    return state.hexdigest()[:32]


class Objects:
    """Encodes values, and collects the indirect objects that they need."""

    checks_values = False
    """Whether `encode` has to see each value inside another."""

    def __init__(self, draw: Callable[[Form], Stream], level: int) -> None:
        """`level` is how hard to compress streams; 0 leaves them as they are."""
        self.additions: Mapping[str, Entries] = {}
        """Entries to add to the dictionary of a `Ref`, by its key."""
        self.beyond_limits: set[str] = set()
        """What has been encoded that exceeds the limits of PDF/A, if those are being watched."""
        self.embedded_files: dict[Token, str] = {}
        """The name of each file specification that has been written afresh for a standard."""
        self._draw = draw
        self._level = level
        self._seen: set[str] = set()
        self._new: list[Object] = []
        self._waiting: deque[tuple[str, Ref]] = deque()

    def __contains__(self, key: str) -> bool:
        return key in self._seen

    def add(self, value: object, key: str | None = None) -> Token:
        """Make the value an indirect object. Without a key, equal values are one object."""
        if isinstance(value, Form):
            value = self._draw(value)
        data = value.data if isinstance(value, Stream) else None
        entries = {**value.entries, "Length": None} if isinstance(value, Stream) else {}
        body = self.encode(value if data is None else entries)
        if key is None and body.startswith(SEPARATOR):  # encoding has made it an indirect object already
            return Token(body)
        key = key or digest(body.encode(), b"" if data is None else b"stream" + data)
        if key not in self._seen:
            self._seen.add(key)
            if data is not None:
                body, data = self._packed(
                    body, data, "Filter" in entries or entries.get("Type") == "Metadata"
                )
            self._new.append(Object(key, body, data))
        return reference(key)

    def add_encoded(self, key: str, body: str) -> None:
        """Add an object that is known to be new."""
        self._new.append(Object(key, body))

    def _packed(self, body: str, data: bytes, as_it_is: bool) -> tuple[str, bytes]:
        body = body.removesuffix(">>")
        if self._level and not as_it_is and len(data) > 64:
            body, data = body + "/Filter/FlateDecode", bytes(deflate.zlib_compress(data, self._level))
        return f"{body}/Length {len(data)}>>", data

    def take(self) -> list[Object]:
        """The objects that were added since the last call, and all that they refer to."""
        while self._waiting:
            key, ref = self._waiting.popleft()
            value = ref.value
            self.add({**value, **self.additions.get(ref.key, {})} if isinstance(value, dict) else value, key)
        new, self._new = self._new, []
        return new

    def encode(self, value: object) -> str:
        return encode_value(self, value)

    def refer_to(self, ref: Ref) -> str:
        key = "ref " + ascii(ref.key)
        if key + "?" not in self._seen:
            if isinstance(ref.value, PageRef):
                return self.encode(ref.value)
            self._seen.add(key + "?")  # it is waiting, or has been added
            self._waiting.append((key, ref))
        return reference(key)


@kernel
def encode_value(objects: Objects, value: object) -> str:
    if isinstance(value, str):
        if isinstance(value, Token):
            return value
        return syntax.names[value] if isinstance(value, Name) else syntax.string(encode_text(value))
    if isinstance(value, float):
        return syntax.number(value)
    if isinstance(value, dict):
        given = [(key, item) for key, item in value.items() if item is not None]
        return f"<<{''.join([f'{syntax.names[key]} {objects.encode(item)}' for key, item in given])}>>"
    if isinstance(value, int):
        return str(value).lower()
    if value is None:
        return "null"
    if isinstance(value, Ref):
        return objects.refer_to(value)
    if isinstance(value, PageRef):
        return page_references[value.page]
    if isinstance(value, (Stream, Form)):
        return objects.add(value)
    if isinstance(value, (list, tuple)):
        return f"[{' '.join(map(objects.encode, value))}]"
    return syntax.string(value) if isinstance(value, bytes) else "null"


@kernel
def with_numbers(body: str, numbers: Mapping[str, int]) -> bytes:
    """An encoded value with the number of each object in the place of its key."""
    parts = body.split(SEPARATOR)
    parts[1::2] = [f"{numbers[key]} 0 R" for key in parts[1::2]]
    return "".join(parts).encode()
