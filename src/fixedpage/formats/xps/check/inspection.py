"""A package under inspection: reading and parsing report their faults and carry on."""

import re
from functools import cached_property
from typing import BinaryIO

from lxml import etree

from fixedpage.containers import markup_compatibility, opc
from fixedpage.containers.xml import (
    DoctypeError,
    Element,
    XmlError,
    declared_encoding,
    parse_xml,
    wide_encoding,
)
from fixedpage.errors import InputError
from fixedpage.formats.xps.check.findings import Findings, quoted
from fixedpage.formats.xps.check.schema import XSI_NAMESPACE
from fixedpage.formats.xps.names import DIALECTS, SEQUENCE_TYPE, XPS, Dialect
from fixedpage.limits import Limits
from fixedpage.memo import Memo

_ROOT_NAME = re.compile(r"(?>[^<]|<\?.*?\?>|<!--.*?-->)*+<[\w.:-]+", re.DOTALL)
_DTD_MARKUP = re.compile(rb"<!(?:DOCTYPE|ENTITY|ELEMENT|ATTLIST)\s", re.IGNORECASE)


class Inspection(opc.Package):
    def __init__(self, file: BinaryIO, limits: Limits, findings: Findings) -> None:
        super().__init__(file, limits)
        self.findings = findings
        self.examined: set[str] = set()
        """The parts that have been read, and so have had their checksums checked."""
        self._package_parts = Memo(self._package_part, most=2)
        self._relationships: dict[str, list[opc.Relationship]] = {}
        self.dialect = XPS  # for the parts that are parsed to find it
        self.dialect = self._dialect()
        findings.openxps = self.dialect is not XPS

    def _dialect(self) -> Dialect:
        """By the start relationship, or failing that by the namespace of a sequence or any relationship."""
        for relationship in self.relationships():
            for dialect in DIALECTS:
                if relationship.type == dialect.fixed_representation:
                    return dialect
        for name in self.names:
            if source := opc.relationships_source(name):
                clues = " ".join(each.type for each in self.relationships(source))
            elif self.content_type(name) == SEQUENCE_TYPE:
                clues = (self.data(name, "xml_bytes") or b"").replace(b"\0", b"").decode("latin-1")
            else:
                continue
            if found := [dialect for dialect in DIALECTS if dialect.namespace in clues]:
                return found[0]
        return XPS

    @cached_property
    def has_content_types(self) -> bool:
        """Whether the content types can be read. If not, no part is blamed for lacking one."""
        stream = self.find(opc.CONTENT_TYPES)
        return stream is not None and self.package_part(stream) is not None

    def data(self, name: str, limit: str = "part_bytes") -> bytes | None:
        """The part's content, or None if the archive cannot give it."""
        self.examined.add(name)
        try:
            return self.read(name, limit)
        except InputError as error:
            self.findings.xps("M1.2", name, None, str(error))
            return None

    def relationships(self, source: str = "/", type: str | None = None) -> list[opc.Relationship]:
        if source not in self._relationships:
            self._relationships[source] = super().relationships(source)
        found = self._relationships[source]
        return found if type is None else [each for each in found if each.type == type]

    def present(self, source: str, type: str) -> list[str]:
        """The targets of relationships of one type that are in the package, each once."""
        return [name for name in dict.fromkeys(self.related(source, type)) if self.find(name)]

    def xml(self, name: str) -> Element:
        """What `Package` reads relationships and content types with. A broken part counts as empty."""
        root = self.package_part(self.find(name) or name)
        return etree.Element("broken") if root is None else root

    def package_part(self, name: str) -> Element | None:
        """The root of a relationships part or of the content types stream."""
        return self._package_parts[name]

    def _package_part(self, name: str) -> Element | None:
        root = self.opc_part(name)
        if root is None or not opc.relationships_source(name):
            return root

        def report(rule: str, line: int | None, message: str) -> None:
            self.findings.mc(rule, name, line, message)

        return markup_compatibility.apply(root, [opc.RELATIONSHIPS_NAMESPACE], report)

    def opc_part(self, name: str) -> Element | None:
        """The root of an XML part that OPC defines, or None if it has none."""
        data = self.data(name, "xml_bytes")
        return None if data is None else self.parse(name, data, of_opc=True)

    def parse(
        self, name: str, data: bytes, *, of_opc: bool = False, undeclared_rule: str = ""
    ) -> Element | None:
        """The root, or None if there is none. A prefix that is not declared also breaks `undeclared_rule`."""

        def report(xps_rules: str, opc_rule: str, line: int | None, message: str) -> None:
            self.findings.xps(xps_rules, name, line, message)
            if of_opc:
                self.findings.opc(opc_rule, name, line, message)

        actual, declared = wide_encoding(data) or "utf-8", declared_encoding(data)
        if b"\0\0\0" in data[:4]:  # without a byte-order mark
            actual = "utf-32"
        if actual == "utf-32" or declared not in (None, "utf-8", "utf-16"):
            encoding = quoted(declared or actual)
            report("M2.70", "M1.17", 1, f"The encoding must be UTF-8 or UTF-16, not {encoding}.")
        elif declared and not actual.startswith(declared):
            report("M2.70", "M1.17", 1, f"The part declares {declared.upper()}, but is in {actual.upper()}.")
        try:
            try:
                return parse_xml(data, name, self.limits)
            except DoctypeError as error:
                report("M2.71", "M1.18", error.line, str(error))
                return parse_xml(data, name, self.limits, doctype="internal")
        except XmlError as error:
            reason = str(error).removeprefix(name).lower()
            rules = "M2.72"
            if "encoding" in reason or "utf-" in reason:
                rules += " M2.70"
            if "redefined" in reason:
                rules += " M2.74"
            if _DTD_MARKUP.search(data.replace(b"\0", b"")):
                rules += " M2.71"
            if undeclared := "namespace prefix" in reason:
                rules += f" {undeclared_rule}"
            report(rules, "M1.20", error.line, str(error))
        return self._parse_as_meant(name, data, actual) if undeclared else None

    def _parse_as_meant(self, name: str, data: bytes, codec: str) -> Element | None:
        """The root once the customary prefixes are declared, so that other faults are found too."""
        customary = {"x": self.dialect.key_namespace, "xsi": XSI_NAMESPACE}
        text = data.decode(codec, "replace")
        missing = "".join(
            f' xmlns:{prefix}="{uri}"' for prefix, uri in customary.items() if f"xmlns:{prefix}=" not in text
        )
        at = match.end() if (match := _ROOT_NAME.match(text)) else 0
        try:
            return parse_xml((text[:at] + missing + text[at:]).encode(), name, self.limits)
        except XmlError:
            return None
