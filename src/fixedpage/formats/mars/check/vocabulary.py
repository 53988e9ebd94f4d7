"""Words that Mars does not have, or has only elsewhere. A reader passes over them without a word."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.mars import markup
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.check.roots import root_bindings
from fixedpage.formats.mars.table import (
    actions,
    records,
    streams,
)
from fixedpage.formats.mars.table.bindings import Attribute, Child, Later, Reference
from fixedpage.formats.mars.table.protocols import Binding

_ANYWHERE = frozenset({"ID", "id", "ref", "ref_type"})
_ENDINGS = ("_enc", "_ref_type")


class Words(NamedTuple):
    """What one element may have."""

    attributes: set[str]
    children: dict[str, tuple[Binding, ...]]
    is_free: bool


def _sharing(binding: Binding) -> Iterator[Binding]:
    """A binding, and those inside it that lie in the same element."""
    yield binding
    if isinstance(binding, Child | records.Pairs):
        return
    for held in [binding.binding] if isinstance(binding, Later) else vars(binding).values():
        if isinstance(held, dict):
            held = tuple(held.values())
        for inner in held if isinstance(held, tuple) else [held]:
            if isinstance(inner, Binding):
                yield from _sharing(inner)


@cache
def words_of(bindings: tuple[Binding, ...]) -> Words:
    attributes: set[str] = set()
    children: dict[str, tuple[Binding, ...]] = {}
    is_free = False
    for binding in (inner for outer in bindings for inner in _sharing(outer)):
        options: dict[str, tuple[Binding, ...]] = {}
        if isinstance(binding, Child):
            options = {tag: (option,) for tag, option in binding.options.items()}
        elif isinstance(binding, records.Pairs):
            options = {tag: (option, binding.key) for tag, option in binding.item.options.items()}
        elif isinstance(binding, actions.Events):
            options = {"Actions": (binding,)}
        elif isinstance(binding, Attribute | Reference | streams.Points):
            attributes.add(binding.name)
        attributes.update([binding.old] if isinstance(binding, Attribute) else binding.attributes)
        is_free |= isinstance(binding, records.Typed) or binding is records.ANY_ARRAY
        for tag, more in options.items():
            children[tag] = tuple(dict.fromkeys(children.get(tag, ()) + more))
    return Words(attributes, children, is_free)


def _unknown(element: Element, bindings: tuple[Binding, ...]) -> Iterator[tuple[str, Element]]:
    words = words_of(bindings)
    if words.is_free:
        return
    for key in markup.attributes(element):
        is_known = key in words.attributes or key in _ANYWHERE
        if not is_known and not key.startswith("{") and not key.endswith(_ENDINGS):
            yield f"attribute {key} on <{element.tag}>", element
    for found in element.iterchildren("{}*"):
        if "type" in found.attrib:
            continue
        if found.tag in words.children:
            yield from _unknown(found, words.children[found.tag])
        elif len(found) or found.attrib or (found.text or "").strip():
            yield f"element {found.tag} in <{element.tag}>", found


def check(inspection: Inspection) -> None:
    for name, root in inspection.trees.items():
        if (binding := root_bindings().get(root.tag)) is None:
            continue
        first: dict[str, Element] = {}
        for word, element in _unknown(root, (binding,)):
            first.setdefault(word, element)
        for word, element in first.items():
            inspection.warning("A", name, f"Mars has no {word}, so it is ignored.", element)
