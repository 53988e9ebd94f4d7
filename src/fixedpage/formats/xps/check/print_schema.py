"""The rules of the Print Schema Framework, by which a consumer validates a PrintTicket (M2.64).

They are the framework's own, which hold for every printer. Which options a printer has is not known here.
"""

import re
from collections.abc import Iterator

from fixedpage.containers.xml import Element, local_name, namespace_of
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.schema import XSI_NAMESPACE
from fixedpage.formats.xps.read.print_tickets import FRAMEWORK, KEYWORDS

_CHILDREN = {
    "PrintTicket": ("Feature", "ParameterInit", "Property"),
    "Feature": ("Feature", "Option", "Property"),
    "Option": ("ScoredProperty", "Property"),
    "ScoredProperty": ("ScoredProperty", "Property", "Value", "ParameterRef"),
    "Property": ("Property", "Value"),
    "ParameterInit": ("Value",),
    "ParameterRef": (),
    "Value": (),
}
_NAMELESS = ("PrintTicket", "Value")
_SCOPES = ("Job", "Document", "Page")
_NUMBERS = {
    "integer": re.compile(r"[-+]?[0-9]+"),
    "decimal": re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"),
}
_OTHER_TYPES = ("string", "QName")

_Fault = tuple[Element, str]
_Name = tuple[str | None, str]
"""A namespace and a local part."""


def ticket_faults(root: Element) -> Iterator[_Fault]:
    """The element and the message of each fault."""
    if root.tag != f"{{{FRAMEWORK}}}PrintTicket":
        yield (
            root,
            "The root of a ticket must be PrintTicket, in the namespace of the Print Schema Framework.",
        )
        return
    if root.get("version", "").strip() != "1":
        yield root, 'A PrintTicket must have version="1".'
    for setting in root:
        namespace, local = _name(setting)
        if namespace == KEYWORDS and not local.startswith(_SCOPES):
            yield setting, f"The name of the setting {quoted(local)} must start with Job, Document or Page."

    parameters = set(map(_name, root.iterchildren(f"{{{FRAMEWORK}}}ParameterInit")))
    pending = [root]
    while pending:
        element = pending.pop()
        yield from _own_faults(element, parameters)
        kind, seen = local_name(element), set()
        for child in element:
            child_kind = local_name(child)
            if namespace_of(child.tag) != FRAMEWORK or child_kind not in _CHILDREN[kind]:
                yield child, f"{kind} must not hold {quoted(child_kind)} in a PrintTicket."
                continue
            key = child_kind, _name(child)
            if key in seen and child_kind != "Option":
                yield child, f"{kind} must not hold the same {child_kind} twice."
            seen.add(key)
            pending.append(child)


def _name(element: Element) -> _Name:
    prefix, _, local = element.get("name", "").strip().rpartition(":")
    return element.nsmap.get(prefix or None), local


def _own_faults(element: Element, parameters: set[_Name]) -> Iterator[_Fault]:
    kind, written = local_name(element), element.get("name")
    if written is None:
        if kind not in (*_NAMELESS, "Option"):
            yield element, f"{kind} must have a name."
    elif _name(element)[0] is None:
        yield element, f"The name {quoted(written)} must have a prefix that is declared."

    children = set(map(local_name, element))
    if kind == "Feature" and children.isdisjoint(["Option", "Feature"]):
        yield element, "A Feature must select an Option."
    elif kind == "ParameterInit" and "Value" not in children:
        yield element, "A ParameterInit must have a Value."
    elif kind == "ScoredProperty" and children >= {"Value", "ParameterRef"}:
        yield element, "A ScoredProperty must not have both a Value and a ParameterRef."
    elif kind == "ParameterRef" and _name(element) not in parameters:
        yield element, f"The parameter {quoted(written or '')} must be set by a ParameterInit."
    elif kind == "Value":
        yield from _value_faults(element)


def _value_faults(value: Element) -> Iterator[_Fault]:
    kind = value.get(f"{{{XSI_NAMESPACE}}}type", "string").strip().rpartition(":")[2]
    text = (value.text or "").strip()
    if kind in _NUMBERS:
        if text and not _NUMBERS[kind].fullmatch(text):
            yield value, f"The Value {quoted(text)} is no {kind}, as its type says."
    elif kind not in _OTHER_TYPES:
        yield value, f"A Value must be a string, an integer, a decimal or a QName, not {quoted(kind)}."
