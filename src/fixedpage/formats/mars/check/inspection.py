"""A package that is being checked, and what has been found in it."""

from typing import Literal

from fixedpage.containers import ucf
from fixedpage.containers.xml import Element, XmlError, line_of
from fixedpage.errors import Finding, InputError
from fixedpage.formats.mars.table.protocols import Severity


class Inspection:
    def __init__(self, container: ucf.Container) -> None:
        self.container = container
        self.findings: dict[Finding, None] = {}
        self.trees: dict[str, Element] = {}
        """The XML files of the document other than SVG, with plain tags."""
        self.ids: dict[str, set[str]] = {}
        """The IDs in each XML file of the document."""

    def error(self, rule: str, part: str | None, message: str, at: Element | int | None = None) -> None:
        self.add("error", rule, part, message, at)

    def warning(self, rule: str, part: str | None, message: str, at: Element | int | None = None) -> None:
        self.add("warning", rule, part, message, at)

    def add(
        self,
        severity: Severity,
        rule: str,
        part: str | None,
        message: str,
        at: Element | int | None,
    ) -> None:
        line = at if at is None or isinstance(at, int) else line_of(at)
        spec: Literal["ucf", "mars"] = "ucf" if rule.startswith("E.") else "mars"
        self.findings[Finding(severity, spec, rule, part, line, message)] = None

    def parse(self, name: str, rule: str = "4.4") -> Element | None:
        try:
            return self.container.xml(name)
        except XmlError as error:
            self.error(rule, name, str(error), error.line)
        except InputError as error:
            self.error("E.4", name, str(error))
        return None
