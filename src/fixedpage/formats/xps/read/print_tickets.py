"""PrintTickets: their settings, scoped and merged from job to document to page (XPS §9.1.9)."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Literal

from fixedpage.containers.xml import Element, line_of, parse_xml, wide_encoding
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.names import DIALECTS
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.imposition.paper import POINTS_PER_MICRON, Size, named_size
from fixedpage.model import PrintSettings

FRAMEWORK = "http://schemas.microsoft.com/windows/2003/08/printing/printschemaframework"
KEYWORDS = "http://schemas.microsoft.com/windows/2003/08/printing/printschemakeywords"

Ticket = Mapping[str, Element]
"""The settings at the root of a ticket, by their Print Schema keyword."""

# The scoping prefixes that count at each level (XPS §9.1.9.2).
_JOB, _DOCUMENT, _PAGE = ("Job", "Document", "Page"), ("Document", "Page"), ("Page",)

_TICKET, _OPTION, _VALUE, _PARAMETER_REF = (
    f"{{{FRAMEWORK}}}{tag}" for tag in ("PrintTicket", "Option", "Value", "ParameterRef")
)
_RELATIONSHIPS = {dialect.print_ticket for dialect in DIALECTS}
_NAMESPACE = re.compile(rb"""\sxmlns:[\w.-]+\s*=\s*(["'])(.*?)\1""")
_NOT_IN_URI = re.compile(rb"[^\w:/.-]")

_ORIENTATIONS: dict[str, Literal["portrait", "landscape", "reverse-portrait", "reverse-landscape"]] = {
    "Portrait": "portrait",
    "Landscape": "landscape",
    "ReversePortrait": "reverse-portrait",
    "ReverseLandscape": "reverse-landscape",
}
_Duplex = Literal["one-sided", "long-edge", "short-edge"]
_DUPLEX: dict[str, _Duplex] = {
    "OneSided": "one-sided",
    "TwoSidedLongEdge": "long-edge",
    "TwoSidedShortEdge": "short-edge",
}


class PrintTickets:
    """The tickets of one package. Each is read when first needed, and once."""

    def __init__(self, package: XpsPackage, log: Log) -> None:
        self._package = package
        self._log = log
        self._attached: dict[str, str | None] = {}
        self._tickets: dict[str, Ticket] = {}
        self._merged: dict[tuple[str | None, ...], PrintSettings] = {}

    def settings(
        self, document: str | None = None, page: str | None = None, number: int = 0
    ) -> PrintSettings:
        """The settings of the job, or of the FixedDocument or FixedPage with these part names."""
        parts = tuple(part and self._ticket_of(part) for part in (self._package.sequence, document, page))
        if parts not in self._merged:
            # A more specific ticket replaces a whole root element, never a part of one (XPS §9.1.9.3).
            merged = {}
            for part, scopes in zip(parts, (_JOB, _DOCUMENT, _PAGE), strict=True):
                if part is None:
                    continue
                for keyword, element in self._ticket(part).items():
                    if keyword.startswith(scopes):
                        merged[keyword] = element
            self._merged[parts] = _interpreted(_features(merged))
        return self._merged[parts]._replace(document=number)

    def _ticket_of(self, part: str) -> str | None:
        if part not in self._attached:
            try:
                related = self._package.relationships(part)
            except InputError as error:
                self._log.damage(f"Any PrintTicket was ignored. {error}", part)
                related = []
            names = [each.target for each in related if each.type in _RELATIONSHIPS and not each.external]
            if len(set(names)) > 1:
                self._log.warn("Of several PrintTickets only the first was used.", part, rule="M2.59")
            self._attached[part] = names[0] if names else None
        return self._attached[part]

    def _ticket(self, name: str) -> Ticket:
        if name not in self._tickets:
            self._tickets[name] = {}
            data = None
            try:
                data = self._package.read(name, "xml_bytes")
                self._tickets[name] = self._read(data, name)
            except InputError as error:
                report = self._log.damage if data is None else self._log.warn
                report(f"A PrintTicket was ignored. {error}", name)
        return self._tickets[name]

    def _read(self, data: bytes, name: str) -> Ticket:
        root = parse_xml(_with_valid_namespaces(data), name, self._package.limits)
        if root.tag != _TICKET:
            raise InputError(f"The part {name} holds no PrintTicket of the Print Schema.")
        ticket: dict[str, Element] = {}
        for element in root:
            written = element.get("name", "")
            prefix, colon, _ = written.strip().partition(":")
            if colon and prefix not in element.nsmap:
                message = f"The print setting {written} has an undeclared prefix, and was ignored."
                self._log.warn(message, name, line_of(element))
            elif keyword := _keyword(element, written):
                ticket.setdefault(keyword, element)
        return ticket


def _with_valid_namespaces(data: bytes) -> bytes:
    """Printer drivers put their name, spaces and all, into their namespace, which libxml2 refuses."""
    if codec := wide_encoding(data):
        data = data.decode(codec, "replace").encode()
    return _NAMESPACE.sub(lambda match: match[0].replace(match[2], _NOT_IN_URI.sub(b"_", match[2])), data)


def _keyword(element: Element, name: str) -> str | None:
    """The local part of a qualified name, if it is a public keyword and not one of a driver's own."""
    prefix, _, local = name.strip().rpartition(":")
    return local if element.nsmap.get(prefix or None) == KEYWORDS else None


def _features(ticket: Ticket) -> dict[str, str]:
    features: dict[str, str] = {}
    for keyword, element in ticket.items():
        for path, value in _flattened(keyword, element, ticket):
            features.setdefault(path, value)
    return features


def _flattened(path: str, element: Element, ticket: Ticket) -> Iterator[tuple[str, str]]:
    """The option or value of a feature, property or parameter, and of those inside it."""
    for child in element:
        name = child.get("name", "").strip()
        keyword = _keyword(child, name)
        if child.tag == _VALUE:
            yield path, _value(child)
        elif child.tag == _PARAMETER_REF:
            parameter = ticket.get(keyword or "")
            if parameter is not None and (value := parameter.find(_VALUE)) is not None:
                yield path, _value(value)
        elif child.tag == _OPTION:
            if name:
                yield path, keyword or name
            yield from _flattened(path, child, ticket)
        elif keyword:
            yield from _flattened(f"{path}/{keyword}", child, ticket)


def _value(element: Element) -> str:
    text = (element.text or "").strip()
    return (":" in text and _keyword(element, text)) or text


def _interpreted(features: dict[str, str]) -> PrintSettings:
    scaling = features.get("PageScaling")
    return PrintSettings(
        media_size=_media_size(features),
        orientation=_ORIENTATIONS.get(features.get("PageOrientation", "")),
        scaling=None if scaling == "None" else scaling,
        pages_per_sheet=_pages_per_sheet(features),
        duplex=_duplex(features),
        copies=_copies(features),
        features=features or None,
    )


def _count(features: dict[str, str], name: str) -> int | None:
    """The value of a feature, if it is a positive whole number."""
    text = features.get(name, "")
    if not re.fullmatch(r"\+?[0-9]{1,9}", text):
        return None
    return int(text) or None


def _media_size(features: dict[str, str]) -> Size | None:
    # The name counts first, since some drivers give every paper the measures of their default.
    name = re.sub("^ISO|^NorthAmerica|Envelope$", "", features.get("PageMediaSize", ""))
    if size := named_size(name):
        return size
    width, height = _microns(features, "MediaSizeWidth"), _microns(features, "MediaSizeHeight")
    if width and height:
        return width * POINTS_PER_MICRON, height * POINTS_PER_MICRON
    return None


def _microns(features: dict[str, str], side: str) -> int | None:
    """A side of the medium, which is either a property of its option or a parameter."""
    return _count(features, f"PageMediaSize/{side}") or _count(features, f"PageMediaSize{side}")


# A job and its documents may each ask for the next three. Drivers fill in both, and leave the one that is
# not meant at its default.


def _pages_per_sheet(features: dict[str, str]) -> int:
    for name in ("JobNUpAllDocumentsContiguously", "DocumentNUp"):
        pages = _count(features, f"{name}/PagesPerSheet")
        if pages and pages > 1:
            return pages
    return 1


def _duplex(features: dict[str, str]) -> _Duplex | None:
    of_job = _DUPLEX.get(features.get("JobDuplexAllDocumentsContiguously", ""))
    of_document = _DUPLEX.get(features.get("DocumentDuplex", ""))
    if of_job in (None, "one-sided"):
        return of_document or of_job
    return of_job


def _copies(features: dict[str, str]) -> int | None:
    of_job = _count(features, "JobCopiesAllDocuments")
    of_document = _count(features, "DocumentCopiesAllPages")
    if of_job and of_document:
        return of_job * of_document
    return of_job or of_document
