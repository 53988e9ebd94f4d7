"""The core properties part (OPC §10)."""

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.xml import Element, local_name, namespace_of
from fixedpage.formats.xps.check import values
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.schema import XML_LANG, XSI_NAMESPACE, shown

_CORE = f"{{{opc.CORE_PROPERTIES_NAMESPACE}}}"
_DC = "{http://purl.org/dc/elements/1.1/}"
_TERMS = "{http://purl.org/dc/terms/}"
_XSI_TYPE = f"{{{XSI_NAMESPACE}}}type"
_ATTRIBUTE_RULES = {XML_LANG: "M4.4", _XSI_TYPE: "M4.5"}

_W3C_TIME = values.time(
    "a date such as 2006-12-31T23:59:59Z",
    rf"\d{{4}}(?:-\d\d)?|{values.DATE}(?:T\d\d:\d\d(?::\d\d(?:\.\d++)?)?{values.ZONE}?)?",
)
_CORE_TEXTS = (
    "category",
    "contentStatus",
    "contentType",
    "keywords",
    "lastModifiedBy",
    "revision",
    "version",
)
_DC_TEXTS = ("creator", "description", "identifier", "language", "subject", "title")
_PROPERTIES = {
    **{_CORE + name: values.STRING for name in _CORE_TEXTS},
    **{_DC + name: values.STRING for name in _DC_TEXTS},
    f"{_CORE}lastPrinted": values.DATE_TIME,
    f"{_TERMS}created": _W3C_TIME,
    f"{_TERMS}modified": _W3C_TIME,
}


def check_core_properties(package: Inspection) -> None:
    report = package.findings.opc
    related = [each.target for each in package.relationships() if each.type == opc.CORE_PROPERTIES]
    if len(related) > 1:
        report("M4.1", "/_rels/.rels", None, "A package may have only one core properties relationship.")
    for target in related:
        mistyped = package.has_content_types and package.content_type(target) != opc.CORE_PROPERTIES_TYPE
        if mistyped or not package.find(target):
            message = f"The core properties relationship leads to {target}, which is no core properties part."
            report("M4.1", "/_rels/.rels", None, message)
    for part in package.names:
        if package.content_type(part) != opc.CORE_PROPERTIES_TYPE:
            continue
        if part not in related:
            report("M4.1", part, None, "A core properties part must be the target of a package relationship.")
        if (root := package.opc_part(part)) is not None:
            _check_part(package, part, root)


def _check_part(package: Inspection, part: str, root: Element) -> None:
    report = package.findings.opc
    if root.tag != f"{_CORE}coreProperties":
        report("M1.20", part, root, f"The root must be coreProperties, not {root.tag}.")
        return
    if any(markup_compatibility.NAMESPACE in element.nsmap.values() for element in root.iter()):
        report("M4.2", part, root, "Core properties must not use markup compatibility.")
    for name in map(str, root.keys()):
        rules = _ATTRIBUTE_RULES.get(name, "M1.20")
        report(rules, part, root, f"coreProperties must not have the attribute {shown(name)}.")
    if any(text and text.strip() for text in (root.text, *(child.tail for child in root))):
        report("M1.20", part, root, "coreProperties must not hold text.")
    seen = set()
    for element in root:
        name = local_name(element)
        if element.tag not in _PROPERTIES:
            rules = "M1.20 M4.3" if element.tag.startswith(_TERMS) else "M1.20"
            report(rules, part, element, f"{name} in {namespace_of(element.tag)} is no core property.")
            continue
        if element.tag in seen:
            report("M1.20", part, element, f"{name} must not be given more than once.")
        seen.add(element.tag)
        _check_property(package, part, element)


def _check_property(package: Inspection, part: str, element: Element) -> None:
    report = package.findings.opc
    name, value, text = local_name(element), _PROPERTIES[element.tag], element.text or ""
    is_term = element.tag.startswith(_TERMS)
    if len(element):
        report("M1.20", part, element, f"{name} must hold only text.")
    elif not value.accepts(text):
        report("M1.20", part, element, f"{name} holds {quoted(text)}, but must hold {value.expected}.")
    for attribute in map(str, element.keys()):
        if not (is_term and attribute == _XSI_TYPE):
            rule = _ATTRIBUTE_RULES.get(attribute, "M1.20")
            report(rule, part, element, f"{name} must not have the attribute {shown(attribute)}.")
    prefix, _, type_name = element.get(_XSI_TYPE, "").rpartition(":")
    if is_term and (element.nsmap.get(prefix or None), type_name) != (_TERMS[1:-1], "W3CDTF"):
        report("M4.5", part, element, f'{name} must have xsi:type="dcterms:W3CDTF".')
