"""What a PDF says about itself: properties, print settings and attachments."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import Literal

from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.model import Attachment, PrintSettings, Properties
from fixedpage.model.typed_values import as_integer, as_name, tree_items
from fixedpage.model.values import Ref, Stream, Value, as_dictionary, as_list, as_text, direct

_DATE = re.compile(
    r"\s*(?:D:)?(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:([-+Z])(?:(\d\d)'?(\d\d)?)?)?", re.ASCII
)
_DC, _XMP, _PDF = (
    "http://purl.org/dc/elements/1.1/",
    "http://ns.adobe.com/xap/1.0/",
    "http://ns.adobe.com/pdf/1.3/",
)
# The keys of Info, and the XMP properties that replace them in PDF 2.0.
_IN_XMP = {
    "Title": f"{{{_DC}}}title",
    "Author": f"{{{_DC}}}creator",
    "Subject": f"{{{_DC}}}description",
    "Keywords": f"{{{_PDF}}}Keywords",
    "Producer": f"{{{_PDF}}}Producer",
    "Creator": f"{{{_XMP}}}CreatorTool",
    "CreationDate": f"{{{_XMP}}}CreateDate",
    "ModDate": f"{{{_XMP}}}ModifyDate",
}
_DUPLEX: dict[str, Literal["one-sided", "long-edge", "short-edge"]] = {
    "Simplex": "one-sided",
    "DuplexFlipLongEdge": "long-edge",
    "DuplexFlipShortEdge": "short-edge",
}


def read_properties(pdf: Objects) -> Properties:
    xmp = _data(pdf, pdf.catalog.get("Metadata"), "The XMP metadata", "xml_bytes")
    info = {key: as_text(value).rstrip("\0") for key, value in as_dictionary(pdf.trailer.get("Info")).items()}
    found = (_xmp_values(xmp, pdf) if xmp else {}) | {key: text for key, text in info.items() if text}
    return Properties(
        title=found.get("Title"),
        author=found.get("Author"),
        subject=found.get("Subject"),
        keywords=found.get("Keywords"),
        language=as_text(pdf.catalog.get("Lang")) or None,
        created=parse_date(found.get("CreationDate", "")),
        modified=parse_date(found.get("ModDate", "")),
        application=found.get("Creator"),
        producer=found.get("Producer"),
        other={key: text for key, text in found.items() if key not in _IN_XMP} or None,
        xmp=xmp,
    )


def parse_date(text: str) -> datetime | None:
    """A PDF date (ISO 32000-1 §7.9.4) or an XMP one."""
    with suppress(ValueError):
        if text[4:5] == "-":
            return datetime.fromisoformat(text)
        if parts := _DATE.match(text):
            year, month, day = (int(part or 1) for part in parts.group(1, 2, 3))
            hour, minute, second, hours, minutes = (int(part or 0) for part in parts.group(4, 5, 6, 8, 9))
            offset = timedelta(hours=hours, minutes=minutes)
            zone = timezone(-offset if parts[7] == "-" else offset) if parts[7] else None
            return datetime(year, month, day, hour, minute, min(second, 59), tzinfo=zone)
    return None


def _xmp_values(xmp: bytes, pdf: Objects) -> dict[str, str]:
    from fixedpage.containers.xml import parse_xml

    try:
        root = parse_xml(xmp.rstrip(b"\0"), "The XMP metadata", pdf.limits)
    except InputError:
        return {}
    values = {}
    for description in root.iter("{*}Description"):
        for key, tag in _IN_XMP.items():
            texts = [description.get(tag)]
            for element in description.findall(tag):
                texts = [item.text for item in element.findall("*/{*}li")] or [element.text]
            texts = texts if key == "Author" else texts[:1]
            if text := ", ".join(filter(None, texts)).strip():
                values[key] = text
    return values


def read_print_settings(pdf: Objects) -> PrintSettings:
    preferences = as_dictionary(pdf.catalog.get("ViewerPreferences"))
    return PrintSettings(
        scaling="None" if as_name(preferences.get("PrintScaling")) == "None" else None,
        duplex=_DUPLEX.get(as_name(preferences.get("Duplex"))),
        copies=max(as_integer(preferences.get("NumCopies")), 0) or None,
    )


def read_attachments(pdf: Objects) -> Iterator[Attachment]:
    seen: set[Ref] = set()
    for kind, name, value in _attached(pdf):
        if isinstance(value, Ref) and value not in seen:
            seen.add(value)
            if (data := _data(pdf, value, f"The attachment {name}")) is not None:
                media_type = as_name(as_dictionary(value).get("Subtype"))
                yield Attachment(kind, name, data, media_type if "/" in media_type else None)


def _attached(pdf: Objects) -> Iterator[tuple[str, str, Value]]:
    files = list(tree_items(as_dictionary(pdf.catalog.get("Names")).get("EmbeddedFiles")))
    files += [(None, item) for item in as_list(pdf.catalog.get("AF"))]
    for number, page in enumerate(map(as_dictionary, pdf.pages), 1):
        files += [(None, item) for item in as_list(page.get("AF"))]
        for annotation in map(as_dictionary, as_list(page.get("Annots"))):
            files += [(None, annotation.get("FS"))]
            files += tree_items(as_dictionary(annotation.get("RichMediaContent")).get("Assets"))
            model = annotation.get("3DD")
            if subtype := as_name(as_dictionary(model).get("Subtype")):
                yield "model", f"page-{number}.{subtype.lower()}", model
    for key, value in files:
        specification = as_dictionary(value)
        names = map(as_text, (specification.get("UF"), specification.get("F"), key))
        streams = as_dictionary(specification.get("EF"))
        yield "file", next(filter(None, names), "attachment"), streams.get("UF", streams.get("F"))


def _data(pdf: Objects, value: Value, what: str, limit: str = "part_bytes") -> bytes | None:
    if isinstance(stream := direct(value), Stream):
        try:
            return pdf.decode(stream, what, limit).data
        except InputError as error:
            pdf.damage(error)
    return None
