"""The rules, and the report that collects what breaks them."""

from typing import Literal

from fixedpage.containers.xml import Element, line_of
from fixedpage.errors import Finding
from fixedpage.limits import MAX_SVG_FINDINGS_PER_RULE

# Where the specification names a conformance statement, the rule has that name.
RULES: dict[str, tuple[Literal["error", "warning"], str]] = {
    "wellFormed": ("error", "2"),
    "rootElement": ("error", "2"),
    "unsupportedElement": ("warning", "2"),
    "unsupportedValue": ("error", "2"),
    "unresolvedReference": ("warning", "2"),
    "circularReference": ("error", "2"),
    "numberOfPageSets": ("warning", "3.1"),
    "pageSetParent": ("error", "3.1"),
    "elementsInPageSet": ("error", "3.1"),
    "elementsAfterPageSet": ("warning", "3.1"),
    "containingPages": ("error", "3.2"),
    "pageReferencesContent": ("error", "3.2"),
    "pageReferencesExternal": ("warning", "3.2"),
    "containingMasterPages": ("error", "3.3"),
    "renderingOrder": ("error", "3.4"),
    "defaultMasterPageContent": ("warning", "3.5"),
    "pageOrientation": ("error", "3.8"),
    "useMasterPage": ("error", "3.9"),
    "printDisplay": ("error", "3.10"),
    "CSSStylePriorToPages": ("warning", "3.11"),
    "presentationAttributes": ("warning", "3.11"),
    "noScriptOrAnimation": ("warning", "4"),
    "colorInterpolation": ("error", "5.1"),
    "paintSyntax": ("error", "5.2"),
    "localPaintServer": ("error", "5.2"),
    "sRGBFallback": ("error", "5.2.2"),
    "unknownColorName": ("warning", "5.2"),
    "colorProfile": ("error", "5.3.3"),
    "colorProfileName": ("warning", "5.3.3"),
    "deviceColor": ("error", "5.4"),
}
"""The severity and the clause of each."""


class Report:
    def __init__(self) -> None:
        self._found: dict[str, dict[str, Finding]] = {}

    def add(self, rule: str, place: Element | int | None, message: str) -> None:
        """`place` is an element or a line. The same message is given only for the first place."""
        severity, clause = RULES[rule]
        found = self._found.setdefault(rule, {})
        if len(found) < MAX_SVG_FINDINGS_PER_RULE and message not in found:
            line = place if place is None or isinstance(place, int) else line_of(place)
            found[message] = Finding(severity, "svg-print", rule, None, line, f"{message} (§{clause})")

    def findings(self) -> list[Finding]:
        found = (finding for by_message in self._found.values() for finding in by_message.values())
        return sorted(found, key=lambda finding: finding.line or 0)
