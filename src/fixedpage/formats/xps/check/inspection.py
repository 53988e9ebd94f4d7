"""A package under inspection: reading and parsing report their faults and carry on."""

from functools import partial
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
from fixedpage.formats.xps.names import DIALECTS, XPS, Dialect
from fixedpage.limits import Limits


class Inspection(opc.Package):
    def __init__(self, file: BinaryIO, limits: Limits, findings: Findings) -> None:
        super().__init__(file, limits)
        self.findings = findings
        self.examined: set[str] = set()
        """The parts that have been read, and so have had their checksums checked."""
        self._package_parts: dict[str, Element | None] = {}
        self._relationships: dict[str, list[opc.Relationship]] = {}
        self.dialect = self._dialect()
        findings.openxps = self.dialect is not XPS

    def _dialect(self) -> Dialect:
        """By the start relationship, or failing that by any other relationship."""
        for relationship in self.relationships():
            for dialect in DIALECTS:
                if relationship.type == dialect.fixed_representation:
                    return dialect
        for source in filter(None, map(opc.relationships_source, self.names)):
            for relationship in self.relationships(source):
                for dialect in DIALECTS:
                    if relationship.type.startswith(dialect.namespace):
                        return dialect
        return XPS

    @property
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

    def relationships(self, source: str = "/") -> list[opc.Relationship]:
        if source not in self._relationships:
            self._relationships[source] = super().relationships(source)
        return self._relationships[source]

    def present(self, source: str, type: str) -> list[str]:
        """The targets of relationships of one type that are in the package, each once."""
        return [name for name in dict.fromkeys(self.related(source, type)) if self.find(name)]

    def xml(self, name: str) -> Element:
        """What `Package` reads relationships and content types with. A broken part counts as empty."""
        root = self.package_part(self.find(name) or name)
        return etree.Element("broken") if root is None else root

    def package_part(self, name: str) -> Element | None:
        """The root of a relationships part or of the content types stream."""
        if name not in self._package_parts:
            root = self.parse(name, of_opc=True)
            if root is not None and opc.relationships_source(name):
                report = partial(self._compatibility_fault, name)
                root = markup_compatibility.apply(root, [opc.RELATIONSHIPS_NAMESPACE], report)
            self._package_parts[name] = root
        return self._package_parts[name]

    def markup(self, name: str) -> Element | None:
        """The root of an XPS part, after markup compatibility (M2.69)."""
        data = self.data(name, "xml_bytes")
        root = None if data is None else self._parse(name, data, of_opc=False)
        if data is None or root is None or not markup_compatibility.mentions(data):
            return root
        self._check_3d(name, root)
        return markup_compatibility.apply(
            root, self.dialect.namespaces, partial(self._compatibility_fault, name)
        )

    def parse(self, name: str, *, of_opc: bool) -> Element | None:
        """The root of any XML part, or None if it has none. `of_opc` says that OPC defines the part."""
        data = self.data(name, "xml_bytes")
        return None if data is None else self._parse(name, data, of_opc)

    def _parse(self, name: str, data: bytes, of_opc: bool) -> Element | None:
        def report(xps_rules: str, opc_rule: str, line: int | None, message: str) -> None:
            self.findings.xps(xps_rules, name, line, message)
            if of_opc:
                self.findings.opc(opc_rule, name, line, message)

        actual, declared = wide_encoding(data) or "utf-8", declared_encoding(data)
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
            report(rules, "M1.20", error.line, str(error))
            return None

    def _compatibility_fault(self, part: str, rule: str, line: int | None, message: str) -> None:
        self.findings.mc(rule, part, line, message)

    def _check_3d(self, part: str, root: Element) -> None:
        """Annex J is checked here, because markup compatibility is about to remove its elements."""
        compatibility = f"{{{markup_compatibility.NAMESPACE}}}"
        for brush in root.iter("{*}Brush3D"):
            alternatives = next(brush.iterancestors(f"{compatibility}AlternateContent"), None)
            if alternatives is None or next(alternatives.iterancestors("{*}Path.Fill"), None) is None:
                message = "Brush3D must be inside AlternateContent inside Path.Fill."
                self.findings.xps("M13.3", part, brush, message)
            if alternatives is None or alternatives.find(f"{compatibility}Fallback/*") is None:
                self.findings.xps("M13.4", part, brush, "Brush3D needs a Fallback with a 2D brush in it.")
