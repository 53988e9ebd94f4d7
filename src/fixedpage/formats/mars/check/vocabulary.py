"""Words that Mars does not have, or has only elsewhere. A reader passes over them without a word."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.mars import markup
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.table import (
    actions,
    annotations,
    catalog,
    fonts,
    pages,
    records,
    streams,
    structure,
)
from fixedpage.formats.mars.table.binding_shorthand import alike, child, plural, text
from fixedpage.formats.mars.table.bindings import Attribute, Child, Later, Reference
from fixedpage.formats.mars.table.destinations import VIEW
from fixedpage.formats.mars.table.protocols import Binding


def _having(attributes: str, *bindings: Binding) -> records.Record:
    """For what the reader knows apart from the table, or has no use for."""
    return records.Record(alike(text, attributes), {str(at): binding for at, binding in enumerate(bindings)})


def _files(tags: str) -> Child:
    return Child(dict.fromkeys(tags.split(), text("src")))


_ROOTS: dict[str, Binding] = {
    "PDF": _having(
        "PDFVersion Version Class DocumentID InstanceID",
        catalog.CATALOG,
        _files("Metadata"),
        child("Bookmarks", _having("src", catalog.BOOKMARK)),
        plural("Pages", "Page", _having("src x1 y1 x2 y2 UserUnit")),
    ),
    "Page": _having("UserUnit", pages.PAGE, _files("Contents Annotations Destinations Structure")),
    "Annotations": annotations.ANNOTATION,
    "Bookmarks": catalog.BOOKMARK,
    "Destinations": child("Dest", _having("Name", VIEW)),
    "Font": fonts.FONT,
    "Structure": Child(
        {"Elem": _having("Path Tag Role Page_src Pg", structure.ELEMENT), "MCR": _having("Path")}
    ),
}
_ANYWHERE = frozenset({"ID", "id", "ref", "ref_type"})
_ENDINGS = ("_enc", "_ref_type")


class _Words(NamedTuple):
    """What one element may have."""

    attributes: set[str]
    children: dict[str, tuple[Binding, ...]]
    is_free: bool


def _sharing(binding: Binding) -> Iterator[Binding]:
    """A binding, and those inside it that lie in the same element."""
    yield binding
    if isinstance(binding, Child | records.Pairs):
        return
    for item in [binding.binding] if isinstance(binding, Later) else vars(binding).values():
        for inner in item.values() if isinstance(item, dict) else item if isinstance(item, tuple) else [item]:
            if isinstance(inner, Binding):
                yield from _sharing(inner)


@cache
def _words(bindings: tuple[Binding, ...]) -> _Words:
    attributes, is_free = set(_ANYWHERE), False
    children: dict[str, tuple[Binding, ...]] = {}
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
    return _Words(attributes, children, is_free)


def _unknown(element: Element, bindings: tuple[Binding, ...]) -> Iterator[tuple[str, Element]]:
    words = _words(bindings)
    if words.is_free:
        return
    for key in markup.attributes(element):
        if key not in words.attributes and not key.startswith("{") and not key.endswith(_ENDINGS):
            yield f"attribute {key} on <{element.tag}>", element
    for found in element.iterchildren("{}*"):
        if "type" in found.attrib:
            continue
        if found.tag in words.children:
            yield from _unknown(found, words.children[found.tag])
        elif len(found) or found.attrib or (found.text or "").strip():
            yield f"element {found.tag} in <{element.tag}>", found


def check(inspection: Inspection) -> None:
    separate = [
        binding
        for bindings in _words((catalog.CATALOG,)).children.values()
        for binding in bindings
        if isinstance(binding, streams.Separate)
    ]
    roots = {binding.root: binding.binding for binding in separate} | _ROOTS
    for name, root in inspection.trees.items():
        first: dict[str, Element] = {}
        for word, element in _unknown(root, (roots[root.tag],)) if root.tag in roots else ():
            first.setdefault(word, element)
        for word, element in first.items():
            inspection.warning("A", name, f"Mars has no {word}, so it is ignored.", element)
