"""Print settings as PrintTickets (XPS §9.1.9)."""

import re
from collections.abc import Mapping

from fixedpage.containers.opc import PackageWriter
from fixedpage.containers.xml import DECLARATION, element_xml, escape_text
from fixedpage.errors import Log
from fixedpage.formats.xps.names import PRINT_TICKET_TYPE, Dialect
from fixedpage.formats.xps.read.print_tickets import FRAMEWORK, KEYWORDS
from fixedpage.formats.xps.write import part_names
from fixedpage.model import Document, PrintSettings

Values = Mapping[str, str]
"""The values in a setting by their path, which is empty for the setting's own."""

_MICRONS_PER_POINT = 25400 / 72
_KEYWORD = re.compile(r"[A-Z][A-Za-z0-9]*")
_INTEGER = re.compile(r"[-+]?[0-9]+")
_NAMESPACES = {
    "xmlns:psf": FRAMEWORK,
    "xmlns:psk": KEYWORDS,
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xmlns:xsd": "http://www.w3.org/2001/XMLSchema",
}
_DUPLEX = {"one-sided": "OneSided", "long-edge": "TwoSidedLongEdge", "short-edge": "TwoSidedShortEdge"}
_APPLIED = ("PageBlendColorSpace", "PageDeviceColorSpace", "DocumentImpositionColor")
"""The reader has applied these to the pages, and the profiles that they name are not carried over."""
_SUBFEATURES = {"PresentationDirection", "ScaleOffsetAlignment", "Layering"}


def write_tickets(document: Document, package: PackageWriter, dialect: Dialect, log: Log) -> None:
    """A ticket for the job, and one for the document and each page that departs from it."""
    names: dict[bytes, str] = {}

    def attach(source: str, name: str, settings: dict[str, Values]) -> None:
        if settings:
            data = _ticket(settings)
            if names.setdefault(data, name) == name:
                package.add(name, data, PRINT_TICKET_TYPE)
            package.relate(source, dialect.print_ticket, names[data])

    def departures(settings: dict[str, Values], scope: str) -> dict[str, Values]:
        return {
            name: each for name, each in settings.items() if name.startswith(scope) and each != job.get(name)
        }

    job = _settings(document.print_settings())
    attach(part_names.SEQUENCE, part_names.JOB_TICKET, job)
    first = departures(_settings(document.print_settings(0)), "Document")
    attach(part_names.DOCUMENT, part_names.DOCUMENT_TICKET, first)
    for index in range(document.page_count):
        settings = _settings(document.print_settings(index))
        attach(part_names.page(index), part_names.page_ticket(index), departures(settings, "Page"))
        if departures(settings, "Document") != first:
            log.warn("The job's documents became one, which has the print settings of the first.")


def _settings(settings: PrintSettings) -> dict[str, Values]:
    """By keyword. The plain fields say what the features do not."""
    found: dict[str, dict[str, str]] = {}
    for path, value in (settings.features or {}).items():
        steps = path.split("/")
        if (
            all(map(_KEYWORD.fullmatch, steps))
            and steps[-1] != "DisplayName"
            and not path.startswith(_APPLIED)
        ):
            found.setdefault(steps[0], {})["/".join(steps[1:])] = value

    def supply(values: dict[str, str], *keywords: str) -> None:
        if found.keys().isdisjoint(keywords):
            found[keywords[0]] = values

    if settings.media_size:
        width, height = (str(round(side * _MICRONS_PER_POINT)) for side in settings.media_size)
        supply({"MediaSizeWidth": width, "MediaSizeHeight": height}, "PageMediaSize")
    if settings.orientation:
        supply({"": settings.orientation.title().replace("-", "")}, "PageOrientation")
    if settings.scaling:
        supply({"": settings.scaling}, "PageScaling")
    if settings.pages_per_sheet > 1:
        supply(
            {"PagesPerSheet": str(settings.pages_per_sheet)}, "DocumentNUp", "JobNUpAllDocumentsContiguously"
        )
    if settings.duplex:
        supply({"": _DUPLEX[settings.duplex]}, "JobDuplexAllDocumentsContiguously", "DocumentDuplex")
    if settings.copies:
        supply({"": str(settings.copies)}, "JobCopiesAllDocuments", "DocumentCopiesAllPages")
    return dict(found)


def _ticket(settings: dict[str, Values]) -> bytes:
    content = "".join(_setting(keyword, values, settings) + "\n" for keyword, values in settings.items())
    return (DECLARATION + element_xml("psf:PrintTicket", {**_NAMESPACES, "version": 1}, content)).encode()


def _setting(keyword: str, values: Values, settings: dict[str, Values]) -> str:
    """A feature, whose value is a keyword that names its option, or else a parameter."""
    name, own = {"name": f"psk:{keyword}"}, values.get("", "")
    if values.keys() == {""} and not _KEYWORD.fullmatch(own):
        # An option of a driver's own means nothing without its namespace.
        return (
            ""
            if re.fullmatch(r"[\w.-]+:[\w.-]+", own)
            else element_xml("psf:ParameterInit", name, _value(own))
        )
    properties = features = ""
    for step in dict.fromkeys(path.partition("/")[0] for path in values if path):
        inner = {
            path.partition("/")[2]: value for path, value in values.items() if path.split("/")[0] == step
        }
        if step in _SUBFEATURES or inner.keys() != {""}:
            features += _setting(step, inner, {})
        else:
            reference = element_xml("psf:ParameterRef", {"name": f"psk:{keyword}{step}"})
            value = reference if keyword + step in settings else _value(inner[""])
            properties += element_xml("psf:ScoredProperty", {"name": f"psk:{step}"}, value)
    option = element_xml(
        "psf:Option", {"name": f"psk:{own}" if _KEYWORD.fullmatch(own) else None}, properties
    )
    return element_xml("psf:Feature", name, option + features)


def _value(text: str) -> str:
    if _KEYWORD.fullmatch(text):
        return element_xml("psf:Value", {"xsi:type": "xsd:QName"}, f"psk:{text}")
    kind = "xsd:integer" if _INTEGER.fullmatch(text) else "xsd:string"
    return element_xml("psf:Value", {"xsi:type": kind}, escape_text(text))
