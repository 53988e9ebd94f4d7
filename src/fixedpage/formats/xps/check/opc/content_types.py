"""The content types stream (OPC §8.1.2 and §9.1.2)."""

import re

from fixedpage.containers import opc
from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.xps.check import values
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.opc.markup import check_grammar
from fixedpage.formats.xps.check.opc.part_names import name_faults
from fixedpage.formats.xps.check.schema import Grammar, Model, Value, any_number

_TOKEN = r"[!#$%&'*+.^_`|~0-9A-Za-z-]++"
_MEDIA_TYPE = re.compile(rf'{_TOKEN}/{_TOKEN}(?>\s*+;\s*+{_TOKEN}=(?:{_TOKEN}|"(?>[^"\\]|\\.)*+"))*+')
_CONTENT_TYPE = Value("a media type such as image/png, without spaces or comments", _MEDIA_TYPE.fullmatch)
_EXTENSION = Value(
    "an extension without its dot", re.compile(r"(?>[!$&'()*+,:=@A-Za-z0-9_~-]|%[0-9A-Fa-f]{2})++").fullmatch
)
GRAMMAR = Grammar(
    opc.CONTENT_TYPES_NAMESPACE,
    {
        "Types": Model(any_number("Default", "Override")),
        "Default": Model(required={"Extension": _EXTENSION, "ContentType": _CONTENT_TYPE}),
        "Override": Model(required={"PartName": values.URI, "ContentType": _CONTENT_TYPE}),
    },
)
_ALSO = {
    "Default Extension": "M2.6",
    "Default ContentType": "M2.6",
    "Override PartName": "M2.7",
    "Override ContentType": "M2.7",
}
_PACKAGE_TYPES = "application/vnd.openxmlformats-package."


def check_content_types(package: Inspection) -> None:
    report = package.findings.opc
    stream = package.find(opc.CONTENT_TYPES)
    if stream is None:
        report("M2.4 M1.2", opc.CONTENT_TYPES, None, "The package has no content types stream.")
        return
    root = package.package_part(stream)
    if root is None:
        return
    check_grammar(package, stream, root, "Types", GRAMMAR, _ALSO)
    seen = set()
    for child in root:
        _check_media_type(package, stream, child)
        name = child.get("PartName")
        for rule, complaint in () if name is None else name_faults(name):
            report(rule, stream, child, f"The part name {quoted(name or '')} {complaint}.")
        if key := opc.part_key(name) if name else child.get("Extension", "").lower():
            if key in seen:
                report(
                    "M2.5", stream, child, f"There is more than one {local_name(child)} for {quoted(key)}."
                )
            seen.add(key)
    sources = filter(None, map(opc.relationships_source, package.names))
    targets = {each.target for source in sources for each in package.relationships(source)}
    for part in package.names:
        if not package.content_type(part):
            # An item without a type is no part at all (M3.5), which matters only if something needs it.
            message = "No Default or Override gives this part a content type."
            report("M2.4 M1.2" if part in targets else "(M2.4) (M1.2)", part, None, message)


def _check_media_type(package: Inspection, stream: str, element: Element) -> None:
    content_type = element.get("ContentType")
    if content_type is None:
        return
    if not _MEDIA_TYPE.fullmatch(content_type):
        rules = "M1.13"
        if _MEDIA_TYPE.fullmatch("".join(content_type.split())):
            rules += " M1.14"
        if "(" in content_type:
            rules += " M1.15"
        package.findings.opc(
            rules, stream, element, f"{quoted(content_type)} is not {_CONTENT_TYPE.expected}."
        )
    elif ";" in content_type and content_type.lower().startswith(_PACKAGE_TYPES):
        package.findings.opc(
            "M1.22", stream, element, "A content type that OPC defines must have no parameters."
        )
