"""Validates a tree against a grammar given as tables. Every content model in XPS is a row of slots."""

from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

from fixedpage.containers.xml import XML_NAMESPACE, Element, local_name, namespace_of
from fixedpage.formats.xps.check.findings import quoted

MANY = 1 << 62
XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance"
XML_LANG = f"{{{XML_NAMESPACE}}}lang"
WHITE_SPACE = " \t\r\n"

_FEW_ATTRIBUTES = 100

Kind = Literal[
    "unknown attribute",
    "missing attribute",
    "bad value",
    "unknown element",
    "missing element",
    "repeated element",
    "misplaced element",
    "text",
]


class Value(NamedTuple):
    """A simple type. `expected` completes "It must be ...". A `unique` value occurs once in a part."""

    expected: str
    accepts: Callable[[str], object]
    unique: bool = False


class Slot(NamedTuple):
    """A run of children, each of which has one of `names`."""

    names: tuple[str, ...]
    least: int
    most: int


def one(*names: str) -> Slot:
    return Slot(names, 1, 1)


def optional(*names: str) -> Slot:
    return Slot(names, 0, 1)


def some(*names: str) -> Slot:
    return Slot(names, 1, MANY)


def any_number(*names: str) -> Slot:
    return Slot(names, 0, MANY)


class Model:
    """What one element may hold."""

    def __init__(
        self,
        *slots: Slot,
        required: Mapping[str, Value] | None = None,
        allowed: Mapping[str, Value] | None = None,
        text: Value | None = None,
    ) -> None:
        self.slots = slots
        self.required = tuple(required or ())
        self.attributes = {**(required or {}), **(allowed or {})}
        self.text = text
        self.places: dict[str, list[int]] = {}
        """The slots that each child may fill."""
        for index, slot in enumerate(slots):
            for name in slot.names:
                self.places.setdefault(name, []).append(index)
        self.needs_children = any(slot.least for slot in slots)


class Grammar(NamedTuple):
    namespace: str
    models: Mapping[str, Model]


class Fault(NamedTuple):
    """`name` is that of the attribute or child at fault. `element` is where to point."""

    kind: Kind
    owner: str
    name: str
    element: Element
    message: str


def shown(name: str) -> str:
    """An attribute's name as producers write it."""
    namespace, local = namespace_of(name), name.rpartition("}")[2]
    prefix = {"": "", XML_NAMESPACE: "xml:", XSI_NAMESPACE: "xsi:"}.get(namespace)
    if prefix is None:
        return "x:Key" if namespace.endswith("resourcedictionary-key") and local == "Key" else name
    return prefix + local


def attributes_of(element: Element) -> dict[str, str]:
    """lxml takes quadratic time over values, so they are left empty beyond what any element may have."""
    names: list[str] = element.keys()  # type: ignore[assignment]
    if len(names) <= _FEW_ATTRIBUTES:
        return dict(element.items())  # type: ignore[arg-type]
    return dict.fromkeys(names, "") | {name: element.get(name, "") for name in names[:_FEW_ATTRIBUTES]}


def validate(root: Element, root_name: str, grammar: Grammar) -> Iterator[Fault]:
    """The faults of a tree whose root should be `root_name`."""
    prefix = f"{{{grammar.namespace}}}"
    if root.tag != prefix + root_name:
        message = f"The root must be {root_name} in the namespace {grammar.namespace}."
        yield Fault("unknown element", "", root.tag, root, message)
        return
    known = {prefix + name: (name, model) for name, model in grammar.models.items()}
    identifiers: set[str] = set()
    pending = [root]
    while pending:
        element = pending.pop()
        owner, model = known[element.tag]
        yield from _attribute_faults(element, owner, model, identifiers)
        text = element.text or ""
        if model.text:
            if not model.text.accepts(text):
                message = f"{owner} holds {quoted(text)}, but must hold {model.text.expected}."
                yield Fault("bad value", owner, "", element, message)
        # XSD forbids even white space in an empty element, but XPS §9.3.3 allows it.
        elif text.strip(WHITE_SPACE):
            yield Fault("text", owner, "", element, f"{owner} must not hold text.")
        if len(element) or model.needs_children:
            yield from _child_faults(element, owner, model, prefix)
            pending += [child for child in reversed(element) if child.tag in known]


def _attribute_faults(element: Element, owner: str, model: Model, identifiers: set[str]) -> Iterator[Fault]:
    attributes = attributes_of(element)
    for name, text in attributes.items():
        value = model.attributes.get(name)
        if value is None:
            message = f"{owner} must not have the attribute {shown(name)}."
            yield Fault("unknown attribute", owner, name, element, message)
        elif not value.accepts(text):
            message = f"{shown(name)} of {owner} is {quoted(text)}, but must be {value.expected}."
            yield Fault("bad value", owner, name, element, message)
        elif value.unique:
            if text.strip() in identifiers:
                message = f"The {name} {quoted(text)} is used more than once in this part."
                yield Fault("bad value", owner, name, element, message)
            identifiers.add(text.strip())
    for name in model.required:
        if name not in attributes:
            message = f"{owner} must have the attribute {shown(name)}."
            yield Fault("missing attribute", owner, name, element, message)


def _child_faults(element: Element, owner: str, model: Model, prefix: str) -> Iterator[Fault]:
    slots = model.slots
    counts = [0] * len(slots)
    position = 0
    for child in element:
        if (tail := child.tail) and tail.strip(WHITE_SPACE):
            yield Fault("text", owner, "", child, f"{owner} must not hold text.")
        tag = child.tag
        name = tag.removeprefix(prefix) if tag[0] == "{" else "{}" + tag
        fitting = model.places.get(name)
        if not fitting:
            yield Fault("unknown element", owner, name, child, f"{owner} must not hold {name}.")
            continue
        free = [index for index in fitting if counts[index] < slots[index].most]
        if not free:
            choices = _choices(slots[fitting[0]])
            yield Fault("repeated element", owner, name, child, f"{owner} may hold only one {choices}.")
        elif free[-1] < position:
            message = f"{local_name(child)} must come before {_choices(slots[position])} in {owner}."
            yield Fault("misplaced element", owner, name, child, message)
            counts[free[-1]] += 1
        else:
            position = next(index for index in free if index >= position)
            counts[position] += 1
    for slot, count in zip(slots, counts, strict=True):
        if count < slot.least:
            amount = "one" if slot.most == 1 else f"at least {slot.least}"
            message = f"{owner} must hold {amount} {_choices(slot)}."
            yield Fault("missing element", owner, slot.names[0], element, message)


def _choices(slot: Slot) -> str:
    *others, last = slot.names
    return f"{', '.join(others)} or {last}" if others else last
