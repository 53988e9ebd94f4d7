"""PDF-shaped values, for what only PDF and Mars have: annotations, forms, actions, layers and the like.

A dictionary has plain keys without the slash. `bytes` is a PDF string exactly as stored, and `str`
is a text string that a writer encodes. Coordinates stay in PDF user space; see `PageFrame`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from fixedpage.geometry import IDENTITY, Matrix, Rect

if TYPE_CHECKING:
    from fixedpage.model.nodes import Node

Value: TypeAlias = (
    "bool | int | float | str | bytes | list[Value] | Dictionary | Stream | Ref | PageRef | Form | None"
)
Dictionary: TypeAlias = dict[str, "Value"]


class Name(str):
    """A PDF name without its slash. Bytes that are not UTF-8 are held as surrogate escapes."""

    __slots__ = ()


class Stream(NamedTuple):
    """`data` is encoded as the Filter in `entries` says. Readers undo all but the image filters."""

    entries: Dictionary
    data: bytes


class PageRef(NamedTuple):
    """Stands for the dictionary of a page."""

    page: int


class Form(NamedTuple):
    """A form XObject, such as an annotation's appearance. Its nodes are in form space, y up."""

    children: Sequence[Node]
    bbox: Rect
    matrix: Matrix = IDENTITY
    entries: Dictionary | None = None
    """Entries other than those that describe the drawing."""


class Ref:
    """An indirect object, loaded when first asked for. Only through these may values be shared or cyclic.

    Two with the same `key` are the same object, in whichever process or page load they were made.
    """

    __slots__ = ("_load", "_value", "key")

    def __init__(self, key: str, value: Value = None, *, load: Callable[[], Value] | None = None) -> None:
        self.key = key
        self._value = value
        self._load = load

    @property
    def value(self) -> Value:
        if self._load is not None:
            self._value, self._load = self._load(), None
        return self._value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ref) and other.key == self.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return f"Ref({self.key!r})"


def direct(value: Value) -> Value:
    """The value itself, or what it refers to."""
    return value.value if isinstance(value, Ref) else value


def as_dictionary(value: Value) -> Dictionary:
    """The dictionary that a value is or refers to, the entries of a stream, or else an empty one."""
    value = direct(value)
    if isinstance(value, Stream):
        return value.entries
    return value if isinstance(value, dict) else {}


def as_list(value: Value) -> list[Value]:
    """The array that a value is or refers to, or else an empty one."""
    value = direct(value)
    return value if isinstance(value, list) else []


def as_numbers(value: Value) -> list[float]:
    """The numbers in an array."""
    return [item for item in map(direct, as_list(value)) if isinstance(item, int | float)]


# Where PDFDocEncoding differs from Latin-1 (ISO 32000-1, D.2).
_PDF_DOC = {
    **dict(enumerate("˘ˇˆ˙˝˛˚˜", 0x18)),
    **dict(enumerate("•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž", 0x80)),
    0xA0: "€",
}


def as_text(value: Value) -> str:
    """The text of a string or name, or else ""."""
    value = direct(value)
    if not isinstance(value, bytes):
        return value if isinstance(value, str) else ""
    if value[:2] in (b"\xfe\xff", b"\xff\xfe"):
        return value.decode("utf-16", "replace")
    if value[:3] == b"\xef\xbb\xbf":
        return value[3:].decode("utf-8", "replace")
    return value.decode("latin-1").translate(_PDF_DOC)


def encode_text(text: str) -> bytes:
    """A text string as PDF stores it."""
    if text.isascii() and (text.isprintable() or not any("\x18" <= each <= "\x1f" for each in text)):
        return text.encode()
    return b"\xfe\xff" + text.encode("utf-16-be", "replace")
