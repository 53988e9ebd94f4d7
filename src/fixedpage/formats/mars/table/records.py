"""Dictionaries and trees as XML, and the extension data that holds what the table does not name (§21)."""

from __future__ import annotations

from collections.abc import Mapping

from lxml import etree

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table import scalars, user_xml
from fixedpage.formats.mars.table.binding_shorthand import string
from fixedpage.formats.mars.table.bindings import Adapted, Attribute, Child, Implied
from fixedpage.formats.mars.table.protocols import Binding, MarsInput, MarsOutput
from fixedpage.formats.mars.table.strings import read_tag, spell_tag
from fixedpage.model import Dictionary, Form, Name, PageRef, Ref, Stream, Value
from fixedpage.model.typed_values import tree_items
from fixedpage.model.values import as_dictionary, as_list, as_text, direct, encode_text


class Record(Binding):
    """A dictionary that has an element to itself. Its entries are written in the order given here."""

    def __init__(self, *shared: Mapping[str, Binding], **entries: Binding) -> None:
        self.entries = {key: binding for part in (*shared, entries) for key, binding in part.items()}
        self._kinds = {key: s for key, s in self.entries.items() if isinstance(s, Implied) and s.is_kind}
        typed = (
            binding for binding in self.entries.values() if isinstance(binding, Child) and binding.is_typed
        )
        self._typed_tags = {tag for binding in typed for tag in binding.options}

    def fits(self, value: Value) -> bool:
        entries = direct(value)
        return isinstance(entries, dict) and all(s.fits(entries.get(key)) for key, s in self._kinds.items())

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        rest: Dictionary = {key: item for key, item in as_dictionary(value).items() if item is not None}
        for key, binding in self.entries.items():
            if key in rest and binding.fits(rest[key]):
                binding.write(rest.pop(key), element, output)
            elif isinstance(binding, Inline) and (entries := as_dictionary(rest.get(key))):
                fitting = {inner: item for inner, item in entries.items() if binding.takes(inner, item)}
                binding.write(fitting, element, output)
                rest[key] = {inner: item for inner, item in entries.items() if inner not in fitting}
        for key, item in user_xml.restore(rest, element).items():
            TYPED.write(item, etree.SubElement(element, spell_tag(key)), output)

    def read(self, element: Element, input: MarsInput) -> Dictionary:
        entries = self.named(element, input)
        for found in element.iterchildren("{}*"):
            if "type" not in found.attrib or found.tag in self._typed_tags:
                continue
            key, value = read_tag(found.tag), input.value(found, TYPED)
            if value is None:
                continue
            if isinstance(self.entries.get(key), Inline) and key in entries:
                value = as_dictionary(entries[key]) | as_dictionary(value)
            entries[key] = value
        return entries | user_xml.collect(element)

    def defines(self, value: Value) -> bool:
        return True

    def takes(self, key: str, value: Value) -> bool:
        """Whether an entry has a place here, and so is no extension data."""
        return key in self.entries and self.entries[key].fits(value)

    def named(self, element: Element, input: MarsInput) -> Dictionary:
        values = ((key, binding.read(element, input)) for key, binding in self.entries.items())
        return {key: value for key, value in values if value is not None}


class Inline(Record):
    """A dictionary whose entries lie in the element of its parent, where no others can be told apart."""

    def fits(self, value: Value) -> bool:
        entries = as_dictionary(value).items()
        return super().fits(value) and all(self.takes(key, item) for key, item in entries)

    def defines(self, value: Value) -> bool:
        return False

    def read(self, element: Element, input: MarsInput) -> Value:  # type: ignore[override]
        entries = self.named(element, input)
        return None if all(isinstance(self.entries[key], Implied) for key in entries) else entries


class Switch(Binding):
    """One of several records, chosen by the value of a key, which is also that of an attribute."""

    def __init__(self, key: str, attribute: str, /, **records: Record) -> None:
        self.key, self.attribute, self.records = key, attribute, records

    def fits(self, value: Value) -> bool:
        return as_text(as_dictionary(value).get(self.key)) in self.records

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        self.records[as_text(as_dictionary(value)[self.key])].write(value, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        record = self.records.get(element.get(self.attribute, ""))
        return None if record is None else record.read(element, input)

    def defines(self, value: Value) -> bool:
        return True


class Pairs(Binding):
    """An array of keys and values in turn, as children that each have their key as an attribute."""

    def __init__(self, item: Child, key: Attribute) -> None:
        self.item, self.key = item, key

    def pairs(self, value: Value) -> list[tuple[Value, Value]] | None:
        items = direct(value)
        if not isinstance(items, list) or len(items) % 2:
            return None
        return list(zip(items[::2], items[1::2], strict=True))

    def assemble(self, pairs: list[tuple[Value, Value]]) -> Value:
        return [item for pair in pairs for item in pair] or None

    def fits(self, value: Value) -> bool:
        pairs = self.pairs(value)
        return pairs is not None and all(self.key.fits(key) and self.item.fits(item) for key, item in pairs)

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        for key, item in self.pairs(value) or ():
            tag, binding = next(option for option in self.item.options.items() if option[1].fits(item))
            entry = etree.SubElement(element, tag)
            self.key.write(key, entry, output)
            output.place(item, entry, binding)

    def read(self, element: Element, input: MarsInput) -> Value:
        pairs: list[tuple[Value, Value]] = []
        for found in self.item.among(element):
            key, item = self._key_of(found, input), self.item.read_one(found, input)
            if key is not None and item is not None:
                pairs.append((key, item))
        return self.assemble(pairs)

    def holder_of_key(self, item: Element) -> Element:
        return item

    def _key_of(self, item: Element, input: MarsInput) -> Value:
        holder = self.holder_of_key(item)
        if self.key.name not in holder.attrib:
            input.damage(item, f"A <{item.tag}> is left out, since it has no {self.key.name}.", "A")
        return self.key.read(holder, input)


class Keyed(Pairs):
    """A dictionary whose keys are free, and whose values are alike."""

    def __init__(self, item: Child, key: str = "Name", *, has_type: bool = False) -> None:
        super().__init__(item, Attribute(key, scalars.NAME))
        self.has_type = has_type

    def pairs(self, value: Value) -> list[tuple[Value, Value]] | None:
        entries = direct(value)
        if not isinstance(entries, dict):
            return None
        return [(Name(key), item) for key, item in entries.items() if not (self.has_type and key == "Type")]

    def assemble(self, pairs: list[tuple[Value, Value]]) -> Value:
        return {str(key): item for key, item in pairs}


class Tree(Pairs):
    """A name tree, or with `leaves="Nums"` a number tree, as a flat list."""

    def __init__(self, item: Child, key: Attribute | None = None, leaves: str = "Names") -> None:
        super().__init__(item, key or string("Key"))
        self.leaves = leaves

    def pairs(self, value: Value) -> list[tuple[Value, Value]] | None:
        if not isinstance(direct(value), dict):
            return None
        return [(key, item) for key, item in tree_items(value, self.leaves) if direct(item) is not None]

    def assemble(self, pairs: list[tuple[Value, Value]]) -> Value:
        def order(pair: tuple[Value, Value]) -> tuple[float, bytes]:
            key = pair[0]
            if scalars.is_number(key):
                return key, b""
            return 0, key if isinstance(key, bytes) else encode_text(as_text(key))

        return {self.leaves: [item for pair in sorted(pairs, key=order) for item in pair]}


# Each type of table 29: its word in a dictionary, its tag in an array, and its scalar if it is one.
_TYPES = (
    (type(None), "null", "Null", None),
    (bool, "boolean", "Bool", scalars.BOOLEAN),
    (int, "integer", "Int", scalars.NUMBER),
    (float, "number", "Number", scalars.NUMBER),
    (Name, "name", "Name", scalars.NAME),
    (str | bytes, "string", "String", scalars.STRING),
    (list, "array", "Array", None),
    (Stream | Form, "stream", "Stream", None),
    (object, "dictionary", "Dict", None),
)
_WORDS = {tag: word for _, word, tag, _ in _TYPES} | {"int": "integer", "dict": "dictionary"}
_VALUES = {word: Attribute("Value", scalar) for _, word, _, scalar in _TYPES if scalar}


def _type_of(value: Value) -> tuple[str, str]:
    value = direct(value)
    return next((word, tag) for types, word, tag, _ in _TYPES if isinstance(value, types))


class Typed(Binding):
    """Any value at all. Its type is in a `type` attribute, or for an item of an array in its tag."""

    def __init__(self, *, is_item: bool = False) -> None:
        self.is_item = is_item

    def fits(self, value: Value) -> bool:
        return True

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        word = _type_of(value)[0]
        if not self.is_item:
            element.set("type", word)
        plain = direct(value)
        if isinstance(plain, PageRef):
            output.refer(plain, element, "ref")
        elif word in _VALUES:
            _VALUES[word].write(plain, element, output)
        elif isinstance(value, Ref) and plain is not None:
            output.refer_or(value, element, lambda later, home: self.write(plain, home, later))
        elif plain is not None:
            _container(word, output).write(plain, element, output)

    def word(self, element: Element) -> str:
        """The type of an element's value, as a `type` attribute spells it."""
        word = element.tag if self.is_item else element.get("type", "null")
        return _WORDS.get(word, word)

    def read(self, element: Element, input: MarsInput) -> Value:
        word = self.word(element)
        if word in _VALUES:
            return _VALUES[word].read(element, input)
        if word in ("array", "stream", "dictionary"):
            return _container(word, input).read(element, input)
        if word != "null":
            input.damage(element, f"The extension data <{element.tag}> is of no known type.", "21.1")
        return None


def _container(word: str, part: MarsInput | MarsOutput) -> Binding:
    return {"array": ANY_ARRAY, "stream": part.any_stream, "dictionary": ANY_DICTIONARY}[word]


class _AnyArray(Binding):
    def fits(self, value: Value) -> bool:
        return isinstance(direct(value), list)

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        for item in as_list(value):
            TYPED_ITEM.write(item, etree.SubElement(element, _type_of(item)[1]), output)

    def read(self, element: Element, input: MarsInput) -> Value:
        return [input.value(item, TYPED_ITEM) for item in element.iterchildren("{}*")]


TYPED = Typed()
TYPED_ITEM = Typed(is_item=True)
TYPED_IN_PLACE = Adapted(TYPED, direct, direct)
"""For a value that shares its element with others, and so cannot be a reference."""
ANY_ARRAY = _AnyArray()
ANY_DICTIONARY = Record()
