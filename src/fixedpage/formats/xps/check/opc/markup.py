"""Holds a part that OPC defines to its grammar (OPC §8.1.4)."""

from collections.abc import Mapping

from fixedpage.containers.xml import Element
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.schema import Grammar, shown, validate


def check_grammar(
    package: Inspection, part: str, root: Element, root_name: str, grammar: Grammar, also: Mapping[str, str]
) -> None:
    """`also` gives the rule for an attribute, as "Element Attribute", that is missing or wrong."""
    for fault in validate(root, root_name, grammar):
        rules, xps_rules = f"M1.20 {also.get(f'{fault.owner} {fault.name}', '')}", "M2.72"
        if fault.name and shown(fault.name).startswith(("xml:", "xsi:")):
            rules, xps_rules = f"{rules} M1.21", "M2.72 M2.73"
            xps_rules += " M2.75" if shown(fault.name) == "xml:space" else ""
        package.findings.opc(rules, part, fault.element, fault.message)
        package.findings.xps(xps_rules, part, fault.element, fault.message)
