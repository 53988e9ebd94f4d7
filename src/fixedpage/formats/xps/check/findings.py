"""Collects findings. A fault may break several rules, which callers give in one string: "M2.6 M2.1"."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

from fixedpage.containers.xml import Element, line_of
from fixedpage.errors import Finding
from fixedpage.limits import MAX_XPS_FINDINGS_PER_RULE

Where = Element | int | None
"""An element, or its line."""
Faults = Iterator[tuple[str, str]]
"""The rules and the message of each fault."""
_Spec = Literal["xps", "opc", "mc"]


# XPS 1.0 either allows what these forbid or knows it only as M2.72.
_OPENXPS_ONLY = frozenset(
    ["M2.80", "M2.81", "M2.82", "M2.86", "M2.87", "M2.88", "M2.89", "M2.90", "M2.91", "M3.21"]
)
# The rules by which XPS takes in the other two standards
_INCLUDED = {"opc": ("M1.1", "OPC"), "mc": ("M2.69", "markup compatibility")}
_LONGEST_QUOTE = 60


def quoted(value: str) -> str:
    """A value from the document, made short and printable for a message."""
    shown = value if len(value) <= _LONGEST_QUOTE else value[:_LONGEST_QUOTE] + "..."
    return '"' + "".join(each if each.isprintable() else ascii(each)[1:-1] for each in shown) + '"'


class Findings:
    """A rule that starts with S is a warning. A warning that recurs is given once, with its count.

    So is a MUST in brackets, "(M9.5)": one that consumers are told to overlook, or that a file alone
    cannot prove broken.
    """

    def __init__(self) -> None:
        self.openxps = False
        self.lenient = False
        """While this is set, every finding is a warning, except for damage to the archive."""
        self._kept: dict[Finding, Finding] = {}
        self._repeats: Counter[Finding] = Counter()
        self._per_rule: Counter[tuple[Literal["error", "warning"], _Spec, str]] = Counter()

    def xps(self, rules: str, part: str | None, where: Where, message: str) -> None:
        for rule in rules.split():
            if self.openxps or rule not in _OPENXPS_ONLY:
                self._add("xps", rule, part, where, message)

    def xps_faults(self, faults: Iterable[tuple[str, str]], part: str, where: Where = None) -> None:
        for rules, message in faults:
            self.xps(rules, part, where, message)

    def opc(self, rules: str, part: str | None, where: Where, message: str) -> None:
        for rule in rules.split():
            self._add("opc", rule, part, where, message)

    def mc(self, rule: str, part: str, where: Where, message: str) -> None:
        self._add("mc", rule, part, where, message)

    def all(self) -> list[Finding]:
        found = []
        for key, finding in self._kept.items():
            if count := self._repeats[key]:
                finding = finding._replace(message=f"{finding.message} This occurs {count + 1:,} times.")
            found.append(finding)
        for (severity, spec, rule), count in self._per_rule.items():
            if count > MAX_XPS_FINDINGS_PER_RULE:
                message = f"{count - MAX_XPS_FINDINGS_PER_RULE:,} more findings for this rule were left out."
                found.append(Finding(severity, spec, rule, None, None, message))
        errors = [each for each in found if each.severity == "error"]
        for included, (rule, name) in _INCLUDED.items():
            if first := next((each for each in errors if each.spec == included), None):
                message = f"An XPS document must obey {name}: see the findings for {included}."
                errors.append(first._replace(spec="xps", rule=rule, message=message))
        return errors + [each for each in found if each.severity == "warning"]

    def _add(self, spec: _Spec, rule: str, part: str | None, where: Where, message: str) -> None:
        line = where if where is None or isinstance(where, int) else line_of(where)
        is_warning = rule[0] in "S(" or (self.lenient and rule != "M1.2")
        finding = Finding("warning" if is_warning else "error", spec, rule.strip("()"), part, line, message)
        key = finding._replace(part=None, line=None) if is_warning else finding
        if key in self._kept:
            self._repeats[key] += is_warning
            return
        self._per_rule[finding.severity, spec, finding.rule] += 1
        if self._per_rule[finding.severity, spec, finding.rule] <= MAX_XPS_FINDINGS_PER_RULE:
            self._kept[key] = finding
