"""What a file says about itself, in title, desc and the RDF of its metadata element."""

from datetime import datetime

from lxml import etree

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG, XML_LANG
from fixedpage.formats.svg.read.markup import text_of
from fixedpage.model import Properties

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_DC = "{http://purl.org/dc/elements/1.1/}"
_TERMS = "{http://purl.org/dc/terms/}"
_XMP = "{http://ns.adobe.com/xap/1.0/}"
_PDF = "{http://ns.adobe.com/pdf/1.3/}"


def tidy_text(element: Element | None) -> str | None:
    return None if element is None else " ".join(text_of(element).split()) or None


def read_properties(root: Element) -> Properties:
    given: dict[str, str] = {}
    packet = None
    for metadata in root.iterchildren(SVG + "metadata"):
        packet = next(metadata.iter("{adobe:ns:meta/}xmpmeta"), packet)
        for subject in [metadata, *(child for rdf in metadata.iter(_RDF + "RDF") for child in rdf)]:
            given |= {str(name): str(value) for name, value in subject.items()}
            given |= {statement.tag: value for statement in subject if (value := _value(statement))}
    return Properties(
        title=tidy_text(root.find(SVG + "title")) or given.get(_DC + "title"),
        author=given.get(_DC + "creator"),
        keywords=given.get(_PDF + "Keywords") or given.get(_DC + "subject"),
        description=tidy_text(root.find(SVG + "desc")) or given.get(_DC + "description"),
        language=root.get(XML_LANG) or given.get(_DC + "language"),
        created=_date(
            given.get(_XMP + "CreateDate") or given.get(_TERMS + "created") or given.get(_DC + "date")
        ),
        modified=_date(given.get(_XMP + "ModifyDate") or given.get(_TERMS + "modified")),
        application=given.get(_XMP + "CreatorTool"),
        producer=given.get(_PDF + "Producer"),
        xmp=None if packet is None else etree.tostring(packet, encoding="utf-8", with_tail=False),
    )


def _value(statement: Element) -> str | None:
    items = list(filter(None, map(tidy_text, statement.iter(_RDF + "li"))))
    if statement.find(_RDF + "Alt") is not None:
        del items[1:]
    return ", ".join(items) or tidy_text(statement)


def _date(text: str | None) -> datetime | None:
    try:
        return datetime.fromisoformat(text or "")
    except ValueError:
        return None
