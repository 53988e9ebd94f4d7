"""What a package says about itself: its core properties."""

from datetime import datetime

from fixedpage.containers import opc
from fixedpage.containers.xml import element_xml, escape_text
from fixedpage.formats.xps.write import part_names
from fixedpage.formats.xps.write.markup import part
from fixedpage.model import Properties

_NAMESPACES = {
    "xmlns:dc": "http://purl.org/dc/elements/1.1/",
    "xmlns:dcterms": "http://purl.org/dc/terms/",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
_OTHERS = (
    "category",
    "contentStatus",
    "contentType",
    "lastModifiedBy",
    "revision",
    "version",
    "dc:identifier",
)


def write_core_properties(properties: Properties, package: opc.PackageWriter) -> None:
    other = properties.other or {}
    texts = {
        "dc:title": properties.title,
        "dc:creator": properties.author,
        "dc:subject": properties.subject,
        "dc:description": properties.description,
        "dc:language": properties.language,
        "keywords": properties.keywords,
        **{tag: other.get(tag.rpartition(":")[2]) for tag in _OTHERS},
        "lastPrinted": _time(_parsed(other.get("lastPrinted", ""))),
    }
    times = {"dcterms:created": _time(properties.created), "dcterms:modified": _time(properties.modified)}
    content = "".join(element_xml(tag, {}, escape_text(text)) for tag, text in texts.items() if text)
    content += "".join(
        element_xml(tag, {"xsi:type": "dcterms:W3CDTF"}, text) for tag, text in times.items() if text
    )
    if content:
        data = part("coreProperties", opc.CORE_PROPERTIES_NAMESPACE, content, _NAMESPACES)
        package.add(part_names.CORE_PROPERTIES, data, opc.CORE_PROPERTIES_TYPE)
        package.relate("/", opc.CORE_PROPERTIES, part_names.CORE_PROPERTIES)


def _parsed(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _time(time: datetime | None) -> str | None:
    return time.isoformat(timespec="seconds").replace("+00:00", "Z") if time else None
