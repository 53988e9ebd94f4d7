"""Holds an XPS part to its grammar (M2.72), and names the narrower rules that a fault also breaks."""

import re
from functools import partial
from typing import NamedTuple

from fixedpage.containers import markup_compatibility
from fixedpage.containers.xml import XML_NAMESPACE, Element, namespace_of
from fixedpage.formats.xps.check.grammar import grammars
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.schema import XML_LANG, XSI_NAMESPACE, Fault, Grammar, shown, validate
from fixedpage.formats.xps.check.three_d import check_3d
from fixedpage.formats.xps.names import DIALECTS, Dialect


class _Root(NamedTuple):
    grammar: str
    """A field of `Grammars`."""
    own_rules: str = ""
    """Broken when the part holds anything else."""
    any_rules: str = ""
    """Broken by any fault in the part."""


_ROOTS = {
    "FixedDocumentSequence": _Root("pages", "M2.14 M2.3"),
    "FixedDocument": _Root("pages", "M3.2"),
    "FixedPage": _Root("pages", "M3.5"),
    "ResourceDictionary": _Root("pages", "M2.8", "M7.4"),
    "DocumentStructure": _Root("structure"),
    "StoryFragments": _Root("structure"),
    "SignatureDefinitions": _Root("signature_definitions", any_rules="M2.86"),
    "DiscardControl": _Root("discard_control"),
}
# By the kind of fault, its element and its attribute or child. None stands for any.
_ALSO: dict[tuple[str, str | None, str | None], str] = {
    ("unknown attribute", None, "xml:space"): "M2.75",
    ("unknown attribute", None, "xml:lang"): "M2.89",
    ("missing attribute", "FixedPage", "xml:lang"): "M2.76 M2.88",
    ("missing attribute", "DocumentOutline", "xml:lang"): "M2.76 M2.90",
    ("bad value", None, "xml:lang"): "M2.76",
    ("missing attribute", "Glyphs", "FontUri"): "M2.6",
    ("missing attribute", "ImageBrush", "ImageSource"): "M2.7 M6.3",
    ("bad value", "ImageBrush", "ImageSource"): "M2.7 M6.3",
    ("missing attribute", "DocumentReference", "Source"): "M3.2",
    ("missing attribute", "PageContent", "Source"): "M3.5",
    ("missing element", "FixedDocumentSequence", None): "M2.4",
    ("missing element", "FixedDocument", None): "M2.5",
    ("repeated element", "PageContent", None): "M3.21",
    ("unknown element", "PageContent", None): "M3.21",
    ("bad value", "Glyphs", "UnicodeString"): "M5.7",
    ("bad value", "SignBy", None): "M10.22",
    # A resource that is anywhere but in a dictionary
    ("unknown element", "FixedPage.Resources", None): "M7.1",
    ("unknown element", "Canvas.Resources", None): "M7.1",
}
_EXPONENT = re.compile(r"(?:sc#|ContextColor\s++\S++\s).*?[\d.][eE][-+]?\d", re.DOTALL)


def checked_markup(package: Inspection, part: str, root_name: str) -> Element | None:
    """The part's root after markup compatibility (M2.69), if it is the right one in either dialect."""
    report = package.findings.xps
    field, own_rules, any_rules = _ROOTS[root_name]
    root = _compatible(package, part, is_dictionary=root_name == "ResourceDictionary")
    by_tag = {f"{{{_grammar(each, field).namespace}}}{root_name}": each for each in DIALECTS}
    dialect = None if root is None else by_tag.get(root.tag)
    if dialect is not package.dialect:
        namespace = _grammar(package.dialect, field).namespace
        message = f"The part must hold a {root_name} in the namespace {namespace}."
        if dialect and root_name == "FixedDocumentSequence":
            own_rules += " M2.13"  # it may as well be the start relationship that is in the wrong dialect
        report(f"{'' if root is None else 'M2.72'} {own_rules} {any_rules}", part, root, message)
    if root is None or dialect is None:
        return None
    known = ("", XML_NAMESPACE, XSI_NAMESPACE, *dialect.namespaces)
    for fault in validate(root, root_name, _grammar(dialect, field)):
        report(f"M2.72 {any_rules} {_narrower_rules(fault, dialect)}", part, fault.element, fault.message)
        if fault.name and namespace_of(fault.name) not in known:
            message = f"The namespace {namespace_of(fault.name)} is neither understood nor Ignorable."
            package.findings.mc("Ignorable", part, fault.element, message)
    return root


def _grammar(dialect: Dialect, field: str) -> Grammar:
    grammar: Grammar = getattr(grammars(dialect), field)
    return grammar


def _compatible(package: Inspection, part: str, *, is_dictionary: bool) -> Element | None:
    data = package.data(part, "xml_bytes")
    if data is None:
        return None
    # A remote dictionary inherits neither prefixes nor compatibility attributes from its page.
    root = package.parse(part, data, undeclared_rule="M7.2" if is_dictionary else "")
    if root is None:
        return None
    check_3d(package, part, root)
    if not markup_compatibility.mentions(data):
        return root
    report = partial(_compatibility_fault, package, part, "M7.10" if is_dictionary else "")
    return markup_compatibility.apply(root, package.dialect.namespaces, report)


def _compatibility_fault(
    package: Inspection, part: str, also: str, rule: str, line: int | None, message: str
) -> None:
    package.findings.mc(rule, part, line, message)
    package.findings.xps(also, part, line, message)


def _narrower_rules(fault: Fault, dialect: Dialect) -> str:
    kind, owner, name = fault.kind, fault.owner, fault.name and shown(fault.name)
    if fault.name == XML_LANG and kind == "bad value" and not fault.element.get(XML_LANG, "").strip():
        rules = ["M2.76", _ALSO.get(("missing attribute", owner, name), "")]
    else:
        rules = [_ALSO.get(key, "") for key in ((kind, owner, name), (kind, owner, None), (kind, None, name))]
    if kind.startswith("unknown") and name.startswith(("xml:", "xsi:")):
        rules.append("M2.73")
    if kind == "unknown element" and f"{{{dialect.key_namespace}}}Key" in fault.element.attrib:
        rules.append("M7.1")
    if kind == "misplaced element" and "." in name:
        rules.append("M2.87")
    if kind == "repeated element" and "." in name + owner:
        rules.append("M2.74")
    if kind == "bad value" and name in ("Color", "Fill", "Stroke"):
        rules.append("M8.14" if _EXPONENT.match(fault.element.get(name, "").strip()) else "")
    return " ".join(rules)
