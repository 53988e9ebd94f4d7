"""Keeps the print settings of merged packages apart, although they must share a job ticket (XPS §9.1.9)."""

import re
from collections.abc import Sequence

from lxml import etree

from fixedpage.containers import opc
from fixedpage.containers.xml import DECLARATION, Element, escape_attribute
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.names import PROFILE_TYPE
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read.print_tickets import FRAMEWORK

_PART_NAME = re.compile(r">\s*+(/[^<\s]++)\s*+<")

Settings = dict[tuple[str | None, str], Element]
"""The elements at the root of a ticket, by the namespace and the local part of their names."""


class MergedTickets:
    """The job ticket is that of the first package. What the others' differ in moves to their documents."""

    def __init__(self, packages: Sequence[XpsPackage], log: Log) -> None:
        self._log = log
        merged = packages if len(packages) > 1 else ()
        self._jobs = {package: self._settings(package, package.sequence) or {} for package in merged}
        first = self._jobs.get(packages[0], {})
        self._job = {
            key: element
            for key, element in first.items()
            if not _is_inherited(key) or all(key in job for job in self._jobs.values())
        }
        self.job = None if len(self._job) == len(first) else ticket_xml(self._job)
        """The new job ticket, or None if the first package's will do."""
        for job in self._jobs.values():
            if any(key[1].startswith("Job") for key in self._differences(job)):
                log.warn(
                    "Print settings for the whole job are those of the first document; the others' are lost."
                )

    def document(self, package: XpsPackage, part: str) -> bytes | None:
        """A new ticket for a FixedDocument, or None if what it has will do."""
        differences = self._differences(self._jobs.get(package, {}))
        inherited = {key: element for key, element in differences.items() if _is_inherited(key)}
        own = self._settings(package, part) if inherited else None
        return None if own is None or inherited.keys() <= own.keys() else ticket_xml(inherited | own)

    def _differences(self, job: Settings) -> Settings:
        return {
            key: element
            for key, element in job.items()
            if key not in self._job or _content(element) != _content(self._job[key])
        }

    def _settings(self, package: XpsPackage, source: str) -> Settings | None:
        """None if the part has a ticket that cannot be understood."""
        settings: Settings = {}
        for part in package.related(source, package.dialect.print_ticket)[:1]:
            try:
                root = package.xml(part) if package.read(part, "xml_bytes") else None
                if root is not None and root.tag != f"{{{FRAMEWORK}}}PrintTicket":
                    raise InputError(f"The part {part} holds no PrintTicket of the Print Schema.")
            except InputError as error:
                self._log.warn(f"{error} Its print settings could not be merged.", part)
                return None
            for element in () if root is None else root:
                prefix, _, local = element.get("name", "").strip().rpartition(":")
                settings.setdefault((element.nsmap.get(prefix or None), local), element)
        return settings


def profiles_named_by(package: opc.Package, ticket: str) -> list[str]:
    """A ticket names a profile in its text, and needs no relationship to it (XPS §15.6)."""
    text = package.read(ticket, "xml_bytes").replace(b"\0", b"").decode(errors="replace")
    parts = filter(None, (package.find(opc.resolve("/", uri)) for uri in _PART_NAME.findall(text)))
    return [part for part in parts if package.content_type(part) == PROFILE_TYPE]


def _is_inherited(key: tuple[str | None, str]) -> bool:
    return key[1].startswith(("Document", "Page"))


def _content(setting: Element) -> list[tuple[object, ...]]:
    return [(each.tag, each.get("name"), (each.text or "").strip()) for each in setting.iter()]


def ticket_xml(settings: Settings) -> bytes:
    """A PrintTicket. Values have prefixes in them, so each setting keeps every namespace that it sees."""
    bound = {
        str(prefix): str(uri) for each in settings.values() for prefix, uri in each.nsmap.items() if prefix
    }
    declarations = [
        f' xmlns:{prefix}="{escape_attribute(uri)}"' for prefix, uri in (bound | {"psf": FRAMEWORK}).items()
    ]
    rows = []
    for element in settings.values():
        start, end, rest = etree.tostring(element, encoding="unicode", with_tail=False).partition(">")
        for declaration in declarations:
            start = start.replace(declaration, "")
        rows.append(start + end + rest)
    root = f'<psf:PrintTicket{"".join(declarations)} version="1">{"".join(rows)}</psf:PrintTicket>'
    return (DECLARATION + root).encode()
