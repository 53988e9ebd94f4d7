"""Attributes and elements that the table requires, and a file leaves out (appendix A)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.fonts.standard14 import standard_font
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.check.roots import root_bindings
from fixedpage.formats.mars.check.vocabulary import words_of
from fixedpage.formats.mars.table.bindings import (
    Adapted,
    Also,
    Attribute,
    Child,
    Later,
    Many,
    OneOf,
    Positional,
    Reference,
)
from fixedpage.formats.mars.table.destinations import View
from fixedpage.formats.mars.table.protocols import Binding, Severity
from fixedpage.formats.mars.table.records import (
    ANY_ARRAY,
    TYPED,
    TYPED_ITEM,
    Inline,
    Pairs,
    Record,
    Switch,
    Typed,
)
from fixedpage.formats.mars.table.streams import Drawn, Points, Separate, Stored
from fixedpage.formats.mars.table.strings import spell_tag

_CHOICES_NAMED = 4
_CLAUSES = {
    "PDF": "5",
    "Bookmarks": "5.4",
    "Page": "6.1",
    "Destinations": "6.4",
    "EmbeddedFiles": "8",
    "Font": "10.3",
    "Annotations": "13",
    "Structure": "16.3.2",
}
"""By the root of the file."""


class _Omission(NamedTuple):
    element: Element
    what: str
    severity: Severity = "error"


def check(inspection: Inspection) -> None:
    for name, root in inspection.trees.items():
        if (binding := root_bindings().get(root.tag)) is None:
            continue
        try:
            omissions = list(_omissions(binding, root))
        except RecursionError:
            raise inspection.container.limits.exceeded("depth", name) from None
        for element, what, severity in omissions:
            if severity == "warning" and _is_standard_font(element):
                continue
            verb = "must" if severity == "error" else "should"
            rule = _CLAUSES.get(root.tag, "A")
            inspection.add(severity, rule, name, f"The {element.tag} element {verb} have {what}.", element)


def _is_standard_font(element: Element) -> bool:
    """Every viewer has the metrics of these (ISO 32000-1 §9.6.2.2)."""
    name = element.get("BaseFont", "")
    return element.tag == "Type1" and standard_font(name) == name


def _omissions(binding: Binding, element: Element) -> Iterator[_Omission]:
    """What an element lacks, for it to hold a whole value of this binding."""
    match binding:
        case Attribute() | Reference() | Points():
            if binding.name and not _is_present(binding, element):
                yield _attribute(element, binding.name)
        case Adapted() | Later() | Also():
            yield from _omissions(binding.binding, element)
        case Child():
            if next(binding.among(element), None) is None:
                yield _child(element, binding)
            yield from _of_children(binding, element)
        case Many() | Pairs():
            yield from _of_list(binding, element)
        case Positional():
            for index, item in enumerate(binding.items):
                if (index < binding.least and binding.default is None) or _is_present(item, element):
                    yield from _omissions(item, element)
        case OneOf():
            yield from _of_choice(binding, element)
        case Record():
            yield from _of_record(binding, element)
        case View():
            yield from _of_entries((("", part) for part in binding.parts), element)
        case Switch():
            if record := binding.records.get(element.get(binding.attribute, "")):
                yield from _of_record(record, element)
            else:
                yield _Omission(element, f"{' or '.join(binding.records)} as its {binding.attribute}")
        case Stored() | Drawn() | Separate():
            yield from _of_file(binding, element)
        case Typed():
            yield from _of_extension(element, is_item=binding.is_item)
        case _ if binding is ANY_ARRAY:
            for child in element.iterchildren("{}*"):
                yield from _of_extension(child, is_item=True)


def _attribute(element: Element, name: str) -> _Omission:
    return _Omission(element, f"the attribute {name}")


def _child(element: Element, binding: Child) -> _Omission:
    tags = list(binding.options)
    if len(tags) > _CHOICES_NAMED:
        return _Omission(element, f"an element such as {tags[0]}")
    return _Omission(element, f"the element {' or '.join(tags)}")


def _is_present(binding: Binding, element: Element) -> bool:
    """Whether the element has any attribute or child of the binding."""
    if isinstance(binding, Also):
        return binding.applies(element) and (
            _is_present(binding.binding, element) or Drawn.is_inline(element)
        )
    words = words_of((binding,))
    if not words.attributes.isdisjoint(element.attrib) or (words.is_free and "type" in element.attrib):
        return True
    is_typed = isinstance(binding, Child) and binding.is_typed
    return any(child.tag in words.children and (is_typed or "type" not in child.attrib) for child in element)


def _of_children(binding: Child, element: Element) -> Iterator[_Omission]:
    for child in binding.among(element):
        option = binding.options[child.tag]
        if "ref" not in child.attrib or isinstance(
            option, Inline
        ):  # A reference stands for the whole (§3.13.3).
            yield from _omissions(option, child)


def _of_list(binding: Many | Pairs, element: Element) -> Iterator[_Omission]:
    items = list(binding.item.among(element))
    if binding.if_missing and not items:
        yield _child(element, binding.item)._replace(severity=binding.if_missing)
    if isinstance(binding, Pairs):
        for item in items:
            yield from _omissions(binding.key, binding.holder_of_key(item))
    yield from _of_children(binding.item, element)


def _of_choice(binding: OneOf, element: Element) -> Iterator[_Omission]:
    """Nothing if one of the options is whole, and else what the first that has been begun lacks."""
    begun = [option for option in binding.options if _is_present(option, element)]
    first: list[_Omission] = []
    for option in begun or [option for option in binding.options if not isinstance(option, Also)]:
        omissions = list(_omissions(option, element))
        if not omissions:
            return
        first = first or omissions
        if any(omission.element is not element for omission in omissions):
            break  # The fault lies deeper. Trying every option at every level could take very long.
    yield from first


def _of_record(record: Record, element: Element) -> Iterator[_Omission]:
    yield from _of_entries(record.entries.items(), element)
    for child in element.iterchildren("{}*"):
        if "type" in child.attrib:
            yield from _of_extension(child, is_item=False)


def _of_entries(entries: Iterable[tuple[str, Binding]], element: Element) -> Iterator[_Omission]:
    # A value that does not fit its binding travels as extension data, under its key in PDF.
    extensions = {child.tag for child in element if "type" in child.attrib}
    for key, binding in entries:
        is_whole_record = isinstance(binding, Record) and not isinstance(binding, Inline)
        if isinstance(binding, Inline) and _is_present(binding, element):
            yield from _of_entries(binding.entries.items(), element)
        elif is_whole_record or _is_present(binding, element):
            yield from _omissions(binding, element)
        elif binding.if_missing and spell_tag(key) not in extensions:
            for omission in _omissions(binding, element):
                yield omission._replace(severity=binding.if_missing)


def _of_file(binding: Stored | Drawn | Separate, element: Element) -> Iterator[_Omission]:
    is_named = "src" in element.attrib
    if isinstance(binding, Separate):
        if not is_named:
            yield from _omissions(binding.binding, element) if len(element) else [_attribute(element, "src")]
        return
    is_inline = isinstance(binding, Drawn) and binding.is_inline(element)
    if not is_named and not is_inline and element.find("File") is None:
        yield _attribute(element, "src")
    if isinstance(binding, Drawn) and not is_inline and "BBox" not in element.attrib:
        yield _attribute(element, "BBox")
    yield from _of_record(binding.record, element)


def _of_extension(element: Element, *, is_item: bool) -> Iterator[_Omission]:
    """Table 29."""
    if "ref" in element.attrib:
        return
    if not is_item and "type" not in element.attrib:
        yield _attribute(element, "type")
        return
    word = (TYPED_ITEM if is_item else TYPED).word(element)
    if word == "stream" and "src" not in element.attrib and element.find("File") is None:
        yield _attribute(element, "src")
    elif word in ("boolean", "integer", "number", "name", "string") and "Value" not in element.attrib:
        yield _attribute(element, "Value")
    elif word in ("array", "dictionary"):
        for child in element.iterchildren("{}*"):
            yield from _of_extension(child, is_item=word == "array")
