"""The ways in which a PDF value can lie in an XML element: as an attribute, as text, or as children."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from lxml import etree

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table.protocols import Binding, MarsInput, MarsOutput
from fixedpage.formats.mars.table.scalars import Scalar
from fixedpage.formats.svg.names import SVG_NAMESPACE
from fixedpage.model import Name, PageRef, Ref, Value
from fixedpage.model.values import as_list, direct


class Attribute(Binding):
    """An attribute, or with no name the element's text. `old` is its name in version 0.8."""

    def __init__(self, name: str, scalar: Scalar, old: str | None = None) -> None:
        self.name, self.scalar, self.old = name, scalar, old or name

    def fits(self, value: Value) -> bool:
        return self.scalar.spell(direct(value)) is not None

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        name = self.old if output.version == "0.8" else self.name
        text, encoding = self.scalar.spell(direct(value)) or ("", None)
        if name:
            element.set(name, text)
        else:
            element.text = text
        if encoding:
            element.set(f"{name}_enc", encoding)

    def read(self, element: Element, input: MarsInput) -> Value:
        name = self.name if not self.name or self.name in element.attrib else self.old
        text = element.get(name) if name else element.text or ""
        if text is None:
            return None
        try:
            return self.scalar.read(text, element.get(f"{name}_enc"))
        except ValueError:
            input.damage(
                element, f"{text[:40]!r} is no value for the {name or 'text'} of <{element.tag}>.", "A"
            )
            return None


class Child(Binding):
    """One child element: the first of these whose binding the value fits.

    An element with a `type` attribute is extension data, unless `is_typed` says that the binding writes one.
    """

    def __init__(self, options: Mapping[str, Binding], *, is_typed: bool = False) -> None:
        self.options, self.is_typed = options, is_typed

    def fits(self, value: Value) -> bool:
        return any(binding.fits(value) for binding in self.options.values())

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        tag = next(tag for tag, binding in self.options.items() if binding.fits(value))
        is_empty = direct(value) in ([], {})
        if not (is_empty and self.options[tag].if_missing):  # It means the same to leave out an empty list.
            output.place(value, etree.SubElement(element, tag), self.options[tag])

    def read(self, element: Element, input: MarsInput) -> Value:
        return next((self.read_one(found, input) for found in self.among(element)), None)

    def among(self, element: Element) -> Iterator[Element]:
        for found in element.iterchildren(*self.options):
            if self.is_typed or "type" not in found.attrib:
                yield found

    def read_one(self, found: Element, input: MarsInput) -> Value:
        return input.value(found, self.options[found.tag])


class Many(Binding):
    """An array, as one child for each item. With `or_one`, a value that is no array stands for itself."""

    def __init__(self, item: Child, *, or_one: bool = False) -> None:
        self.item, self.or_one = item, or_one

    def _items(self, value: Value) -> list[Value]:
        items = as_list(value) if isinstance(direct(value), list) else [value]
        return [item for item in items if direct(item) is not None]

    def fits(self, value: Value) -> bool:
        return (self.or_one or isinstance(direct(value), list)) and all(
            map(self.item.fits, self._items(value))
        )

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        for item in self._items(value):
            self.item.write(item, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        values = (self.item.read_one(found, input) for found in self.item.among(element))
        items: list[Value] = [value for value in values if value is not None]
        return items[0] if self.or_one and len(items) == 1 else items


class Positional(Binding):
    """An array whose items each have a binding of their own.

    Those after the first `least` may be missing. `default` stands for any that the element leaves out.
    """

    def __init__(self, *items: Binding, least: int | None = None, default: Value = None) -> None:
        self.items, self.least, self.default = items, len(items) if least is None else least, default

    def fits(self, value: Value) -> bool:
        values = as_list(value)
        pairs = zip(self.items, values, strict=False)
        return self.least <= len(values) <= len(self.items) and all(
            binding.fits(item) for binding, item in pairs
        )

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        for binding, item in zip(self.items, as_list(value), strict=False):
            binding.write(item, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        values = [binding.read(element, input) for binding in self.items]
        while len(values) > self.least and values[-1] is None:
            values.pop()
        if any(value is not None for value in values):
            values = [self.default if value is None else value for value in values]
        return None if None in values else values or None


class OneOf(Binding):
    """The first binding that fits, and the first that the element has."""

    def __init__(self, *options: Binding) -> None:
        self.options = options

    def fits(self, value: Value) -> bool:
        return any(binding.fits(value) for binding in self.options)

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        next(binding for binding in self.options if binding.fits(value)).write(value, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        values = (binding.read(element, input) for binding in self.options)
        return next((value for value in values if value is not None), None)

    def defines(self, value: Value) -> bool:
        return next(binding for binding in self.options if binding.fits(value)).defines(value)


class ByVersion(OneOf):
    """One binding for version 0.9 and one for 0.8, of which either is read."""

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        self.options[output.version == "0.8"].write(value, element, output)


class Adapted(Binding):
    """A binding for values that are rearranged on the way. `to_mars` gives None for one that does not fit."""

    def __init__(
        self, binding: Binding, to_mars: Callable[[Value], Value], to_pdf: Callable[[Value], Value]
    ) -> None:
        self.binding, self.to_mars, self.to_pdf = binding, to_mars, to_pdf

    def fits(self, value: Value) -> bool:
        adapted = self.to_mars(value)
        return adapted is not None and self.binding.fits(adapted)

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        self.binding.write(self.to_mars(value), element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        value = self.binding.read(element, input)
        return None if value is None else self.to_pdf(value)

    def defines(self, value: Value) -> bool:
        return self.binding.defines(self.to_mars(value))


class Also(Binding):
    """Another spelling, which is read but never written. `when` is an XPath that tells it apart."""

    def __init__(self, binding: Binding, when: str = ".") -> None:
        self.binding, self.when = binding, when

    def fits(self, value: Value) -> bool:
        return False

    def applies(self, element: Element) -> bool:
        return bool(element.xpath(self.when, namespaces={"svg": SVG_NAMESPACE}))

    def read(self, element: Element, input: MarsInput) -> Value:
        return self.binding.read(element, input) if self.applies(element) else None


class Later(Binding):
    """A binding that is defined further on, as one that holds itself must be."""

    def __init__(self, find: Callable[[], Binding]) -> None:
        self._find = find

    @cached_property
    def binding(self) -> Binding:
        return self._find()

    def fits(self, value: Value) -> bool:
        return self.binding.fits(value)

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        self.binding.write(value, element, output)

    def read(self, element: Element, input: MarsInput) -> Value:
        return self.binding.read(element, input)

    def defines(self, value: Value) -> bool:
        return self.binding.defines(value)


class Reference(Binding):
    """The address of an object that has its place elsewhere (§4.5.3)."""

    def __init__(self, name: str = "ref") -> None:
        self.name = name

    def fits(self, value: Value) -> bool:
        return isinstance(value, PageRef) or (
            isinstance(value, Ref) and not isinstance(value.value, list | str | bytes)
        )

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        if isinstance(value, Ref | PageRef):
            output.refer(value, element, self.name)

    def read(self, element: Element, input: MarsInput) -> Value:
        uri = element.get(self.name)
        return None if uri is None else input.reference(element, uri)


class FieldReference(Reference):
    """The address of a field, which lies apart from its widget even where PDF has them in one object."""

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        super().write(as_field(value) if isinstance(value, Ref) else value, element, output)


def as_field(reference: Ref, value: Value = None) -> Ref:
    return Ref(f"field {reference.key}", value)


class Implied(Binding):
    """What the element's tag or place says already. If `is_kind`, it tells one record from another."""

    def __init__(self, name: str | float, *, is_kind: bool = False) -> None:
        self.name, self.is_kind = Name(name) if isinstance(name, str) else name, is_kind

    def fits(self, value: Value) -> bool:
        return direct(value) == self.name

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        pass

    def read(self, element: Element, input: MarsInput) -> Value:
        return self.name


class Derived(Binding):
    """What is left out because it follows from the rest, such as the link back to a parent."""

    def fits(self, value: Value) -> bool:
        return True

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        pass

    def read(self, element: Element, input: MarsInput) -> Value:
        return None


DERIVED = Derived()
REFERENCE = Reference()
FIELD_REFERENCE = FieldReference()
