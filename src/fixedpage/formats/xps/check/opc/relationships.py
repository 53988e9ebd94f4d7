"""Relationships parts (OPC §8.3)."""

from fixedpage.containers import opc
from fixedpage.formats.xps.check import values
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.opc.markup import check_grammar
from fixedpage.formats.xps.check.opc.part_names import check_reference
from fixedpage.formats.xps.check.schema import Grammar, Model, any_number

GRAMMAR = Grammar(
    opc.RELATIONSHIPS_NAMESPACE,
    {
        "Relationships": Model(any_number("Relationship")),
        "Relationship": Model(
            required={"Id": values.XML_ID, "Type": values.URI, "Target": values.URI},
            allowed={"TargetMode": values.choice("Internal", "External")},
            text=values.STRING,
        ),
    },
)
_ALSO = {"Relationship Id": "M1.26", "Relationship Type": "M1.27", "Relationship Target": "M1.28"}


def check_relationships(package: Inspection) -> None:
    report = package.findings.opc
    for part in package.names:
        source, content_type = opc.relationships_source(part), package.content_type(part)
        if source is None:
            if content_type == opc.RELATIONSHIPS_TYPE:
                report(
                    "M1.30", part, None, "A relationships part must be named like /folder/_rels/part.rels."
                )
            continue
        if content_type != opc.RELATIONSHIPS_TYPE and package.has_content_types:
            report("M1.30", part, None, f"A relationships part must have the type {opc.RELATIONSHIPS_TYPE}.")
        if opc.relationships_source(source):
            report("M1.25", part, None, "A relationships part must not have relationships of its own.")
        _check_part(package, part, source)


def _check_part(package: Inspection, part: str, source: str) -> None:
    report = package.findings.opc
    root = package.package_part(part)
    if root is None:
        return
    check_grammar(package, part, root, "Relationships", GRAMMAR, _ALSO)
    for element in root:
        reference = element.get("Target")
        if element.get("Type") == "":
            report("M1.27", part, element, "The Type of a relationship must not be empty.")
        if reference is None or element.get("TargetMode") == "External":
            continue
        if opc.is_external(reference):
            report("M1.29", part, element, f'The target {quoted(reference)} needs TargetMode="External".')
            continue
        target = opc.resolve(source, reference).partition("#")[0]
        check_reference(package, part, element, target)
        if opc.relationships_source(target):
            report("M1.25", part, element, "A relationships part must not be the target of a relationship.")
