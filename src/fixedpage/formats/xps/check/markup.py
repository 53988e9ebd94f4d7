"""Holds an XPS part to its grammar (M2.72), and names the narrower rules that a fault also breaks."""

import re

from fixedpage.containers.xml import XML_NAMESPACE, Element, namespace_of
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.schema import XSI_NAMESPACE, Fault, Grammar, shown, validate

# By the kind of fault, its element and its attribute or child. None stands for any.
_ALSO: dict[tuple[str, str | None, str | None], str] = {
    ("unknown attribute", None, "xml:space"): "M2.75",
    ("unknown attribute", None, "xml:lang"): "M2.89",
    ("missing attribute", "FixedPage", "xml:lang"): "M2.76 M2.88",
    ("missing attribute", "DocumentOutline", "xml:lang"): "M2.76 M2.90",
    ("bad value", None, "xml:lang"): "M2.76",
    ("missing attribute", "Glyphs", "FontUri"): "M2.6",
    ("missing attribute", "ImageBrush", "ImageSource"): "M2.7 M6.3",
    ("bad value", "ImageBrush", "ImageSource"): "M6.3",
    ("missing attribute", "DocumentReference", "Source"): "M3.2",
    ("missing attribute", "PageContent", "Source"): "M3.5",
    ("missing element", "FixedDocumentSequence", None): "M2.4",
    ("missing element", "FixedDocument", None): "M2.5",
    ("repeated element", "PageContent", None): "M3.21",
    ("unknown element", "PageContent", None): "M3.21",
    ("bad value", "Glyphs", "UnicodeString"): "M5.7",
    ("bad value", "SignBy", None): "M10.22",
}
_EXPONENT = re.compile(r"(?:sc#|ContextColor\s++\S++\s).*?[\d.][eE][-+]?\d")


def checked_markup(
    package: Inspection,
    part: str,
    root_name: str,
    grammar: Grammar,
    rules: str = "",
) -> Element | None:
    """The part's root, if it is the right one. Any fault in the part also breaks `rules`."""
    root = package.markup(part)
    if root is None:
        return None
    for fault in validate(root, root_name, grammar):
        broken = f"M2.72 {rules} {_narrower_rules(fault)}"
        package.findings.xps(broken, part, fault.element, fault.message)
        if fault.owner and namespace_of(fault.name or " ") not in ("", *_known(package)):
            message = f"The namespace {namespace_of(fault.name)} is neither understood nor Ignorable."
            package.findings.mc("Ignorable", part, fault.element, message)
    return root if root.tag == f"{{{grammar.namespace}}}{root_name}" else None


def _known(package: Inspection) -> tuple[str, ...]:
    return (XML_NAMESPACE, XSI_NAMESPACE, *package.dialect.namespaces)


def _narrower_rules(fault: Fault) -> str:
    kind, owner, name = fault.kind, fault.owner, fault.name and shown(fault.name)
    rules = [_ALSO.get(key, "") for key in ((kind, owner, name), (kind, owner, None), (kind, None, name))]
    if kind.startswith("unknown") and name.startswith(("xml:", "xsi:")):
        rules.append("M2.73")
    if kind == "misplaced element" and "." in name:
        rules.append("M2.87")
    if kind == "repeated element" and "." in name + owner:
        rules.append("M2.74")
    if kind == "bad value" and name in ("Color", "Fill", "Stroke"):
        rules.append("M8.14" if _EXPONENT.match(fault.element.get(name, "").strip()) else "")
    return " ".join(rules)
