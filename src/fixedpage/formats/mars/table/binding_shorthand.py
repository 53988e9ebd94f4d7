"""Short ways to write the commonest bindings in the table."""

from collections.abc import Callable
from copy import copy
from typing import TypeVar

from fixedpage.formats.mars.table import scalars
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    Adapted,
    Attribute,
    Child,
    Implied,
    Many,
    OneOf,
    Positional,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.scalars import Scalar
from fixedpage.model.values import direct

B = TypeVar("B", bound=Binding)


def required(binding: B) -> B:
    """An entry that the schema of Mars requires."""
    needed = copy(binding)
    needed.if_missing = "error"
    return needed


def expected(binding: B) -> B:
    """An entry that the schema requires, but that PDF, Acrobat or the specification's examples do without."""
    needed = copy(binding)
    needed.if_missing = "warning"
    return needed


def all_required(entries: dict[str, Binding]) -> dict[str, Binding]:
    return {key: required(binding) for key, binding in entries.items()}


def kind(name: str | int) -> Implied:
    return Implied(name, is_kind=True)


def child(tag: str, binding: Binding | Scalar) -> Child:
    """A child element. With a scalar, the value is its text."""
    return Child({tag: Attribute("", binding) if isinstance(binding, Scalar) else binding})


def plural(tag: str, item_tag: str, binding: Binding | Scalar, *, or_one: bool = False) -> Child:
    """An array as a plural structure (§3.13.4)."""
    return child(tag, Many(child(item_tag, binding), or_one=or_one))


def some(tag: str, item_tag: str, binding: Binding | Scalar, *, or_one: bool = False) -> Child:
    """A plural structure that must not be empty."""
    return child(tag, required(Many(child(item_tag, binding), or_one=or_one)))


def number(name: str) -> Attribute:
    return Attribute(name, scalars.NUMBER)


def numbers(name: str) -> Attribute:
    return Attribute(name, scalars.NUMBERS)


def boolean(name: str) -> Attribute:
    return Attribute(name, scalars.BOOLEAN)


def name(name: str) -> Attribute:
    return Attribute(name, scalars.NAME)


def text(name: str) -> Attribute:
    return Attribute(name, scalars.TEXT)


def string(name: str) -> Attribute:
    return Attribute(name, scalars.STRING)


def binary(name: str) -> Attribute:
    return Attribute(name, scalars.BASE64)


def color(name: str) -> Attribute:
    return Attribute(name, scalars.COLOR)


def choice(name: str, /, **words: str) -> Attribute:
    """A name, for some of whose values Mars has longer words."""
    return Attribute(name, scalars.enumeration(dict(words.items())))


def counted(name: str, words: str) -> Attribute:
    """An integer from 0, as one of these words."""
    return Attribute(name, scalars.enumeration(dict(enumerate(words.split()))))


def flags(name: str, words: str = "", /, **bits: int) -> Attribute:
    """A set of bits: `words` for bit 1 and up, and then others by their numbers."""
    return Attribute(name, scalars.bit_set({word: bit for bit, word in enumerate(words.split(), 1)} | bits))


def each(names: str) -> Positional:
    """An array of numbers, as one attribute for each."""
    return Positional(*map(number, names.split()))


def alike(attribute: Callable[[str], Binding], keys: str) -> dict[str, Binding]:
    """Entries whose attributes are named as their keys are."""
    return {key: attribute(key) for key in keys.split()}


def unless(default: str, binding: Binding) -> Binding:
    """A name that Mars leaves out where it is PDF's default."""
    return OneOf(Adapted(DERIVED, lambda value: direct(value) == default or None, direct), binding)
