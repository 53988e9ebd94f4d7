"""Collects findings. A fault may break several rules, which callers give in one string: "M2.6 M2.1"."""

from collections import Counter
from typing import Literal

from fixedpage.containers.xml import Element, line_of
from fixedpage.errors import Finding

Where = Element | int | None
"""An element, or its line."""

# XPS 1.0 either allows what these forbid or knows it only as M2.72.
_OPENXPS_ONLY = frozenset(
    ["M2.80", "M2.81", "M2.82", "M2.86", "M2.87", "M2.88", "M2.89", "M2.90", "M2.91", "M3.21"]
)
_LONGEST_QUOTE = 60


def quoted(value: str) -> str:
    """A value from the document, made short and printable for a message."""
    shown = value if len(value) <= _LONGEST_QUOTE else value[:_LONGEST_QUOTE] + "..."
    return '"' + "".join(each if each.isprintable() else ascii(each)[1:-1] for each in shown) + '"'


class Findings:
    """A rule that starts with S is a warning. A warning that recurs is given once, with its count."""

    def __init__(self) -> None:
        self.openxps = False
        self._errors: dict[Finding, None] = {}
        self._warnings: dict[tuple[str, str], Finding] = {}
        self._repeats: Counter[tuple[str, str]] = Counter()

    def xps(self, rules: str, part: str | None, where: Where, message: str, *, warning: bool = False) -> None:
        """`warning` is for a MUST that consumers are told to overlook, or that cannot be proved broken."""
        for rule in rules.split():
            if self.openxps or rule not in _OPENXPS_ONLY:
                self._add("xps", rule, part, where, message, warning)

    def opc(self, rules: str, part: str | None, where: Where, message: str, *, warning: bool = False) -> None:
        for rule in rules.split():
            self._add("opc", rule, part, where, message, warning)

    def mc(self, rule: str, part: str, where: Where, message: str) -> None:
        self._add("mc", rule, part, where, message)

    def all(self) -> list[Finding]:
        errors = list(self._errors)
        if first := next((each for each in errors if each.spec == "opc"), None):
            message = "An XPS document must obey OPC, and this one does not: see the findings for opc."
            errors.append(Finding("error", "xps", "M1.1", first.part, first.line, message))
        return errors + [
            each._replace(message=f"{each.message} This occurs {count:,} times.") if count > 1 else each
            for each, count in zip(self._warnings.values(), self._repeats.values(), strict=True)
        ]

    def _add(
        self,
        spec: Literal["xps", "opc", "mc"],
        rule: str,
        part: str | None,
        where: Where,
        message: str,
        warning: bool = False,
    ) -> None:
        line = where if where is None or isinstance(where, int) else line_of(where)
        if warning or rule.startswith("S"):
            self._warnings.setdefault((rule, message), Finding("warning", spec, rule, part, line, message))
            self._repeats[rule, message] += 1
        else:
            self._errors[Finding("error", spec, rule, part, line, message)] = None
