"""Typed views of PDF values. A value of the wrong type reads as absent, as it does in viewers."""

from collections.abc import Iterator

from fixedpage.errors import InputError
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model.values import (
    Dictionary,
    Name,
    Ref,
    Stream,
    Value,
    as_dictionary,
    as_list,
    as_numbers,
    direct,
)


def as_number(value: Value, default: float = 0.0) -> float:
    value = direct(value)
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else default


def as_integer(value: Value, default: int = 0) -> int:
    return int(as_number(value, default))


def as_flag(value: Value, default: bool = False) -> bool:
    value = direct(value)
    return value if isinstance(value, bool) else default


def as_name(value: Value) -> str:
    value = direct(value)
    return str(value) if isinstance(value, Name) else ""


def as_floats(value: Value) -> tuple[float, ...]:
    return tuple(map(float, as_numbers(value)))


def as_matrix(value: Value, default: Matrix = IDENTITY) -> Matrix:
    numbers = as_floats(value)
    return Matrix(*numbers) if len(numbers) == 6 else default


def as_rect(value: Value) -> Rect | None:
    numbers = as_floats(value)
    return Rect.around([(numbers[0], numbers[1]), (numbers[2], numbers[3])]) if len(numbers) >= 4 else None


def one_or_many(value: Value) -> list[Value]:
    """The items of an entry that may hold an array or a single item."""
    found = direct(value)
    if found is None:
        return []
    return found if isinstance(found, list) else [value]


def require_stream(value: Value, what: str) -> Stream:
    value = direct(value)
    if not isinstance(value, Stream):
        raise InputError(f"{what} is missing or is not a stream.")
    return value


def tree_items(root: Value, leaves: str = "Names") -> Iterator[tuple[Value, Value]]:
    """The keys and values of a name tree, or with "Nums" of a number tree (ISO 32000-1 §7.9.6)."""
    pending = [root]
    seen: set[Ref] = set()
    while pending:
        node = pending.pop()
        if isinstance(node, Ref):
            if node in seen:
                continue
            seen.add(node)
        entries = as_dictionary(node)
        pairs = as_list(entries.get(leaves))
        yield from zip(map(direct, pairs[::2]), pairs[1::2], strict=False)
        kids = entries.get("Kids")
        if isinstance(kids, Ref):
            if kids in seen:
                continue
            seen.add(kids)
        pending += reversed(as_list(kids))


def without(entries: Dictionary, keys: frozenset[str] | set[str]) -> Dictionary:
    return {key: value for key, value in entries.items() if key not in keys}
