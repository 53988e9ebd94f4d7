"""A document's properties as an Info dictionary and as XMP (ISO 32000-1 §14.3)."""

from datetime import datetime

from fixedpage.containers.xml import escape_attribute, escape_text
from fixedpage.model import Dictionary, Name, Properties
from fixedpage.version import __version__

_NAMESPACES = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "pdf": "http://ns.adobe.com/pdf/1.3/",
    "pdfaid": "http://www.aiim.org/pdfa/ns/id/",
    "pdfuaid": "http://www.aiim.org/pdfua/ns/id/",
    "pdfaExtension": "http://www.aiim.org/pdfa/ns/extension/",
    "pdfaSchema": "http://www.aiim.org/pdfa/ns/schema#",
    "pdfaProperty": "http://www.aiim.org/pdfa/ns/property#",
}
_SIMPLE = "{}"
_ALTERNATIVES = '<rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt>'
_SEQUENCE = "<rdf:Seq><rdf:li>{}</rdf:li></rdf:Seq>"
_BAG = "<rdf:Bag><rdf:li>{}</rdf:li></rdf:Bag>"
_PDFUA_SCHEMA = f"""\
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
<pdfaSchema:namespaceURI>{_NAMESPACES["pdfuaid"]}</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>part</pdfaProperty:name>
<pdfaProperty:valueType>Integer</pdfaProperty:valueType>
<pdfaProperty:category>internal</pdfaProperty:category>
<pdfaProperty:description>The part of ISO 14289</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
"""
"""PDF/A wants every schema described that it does not know (ISO 19005-2 §6.6.2.3)."""


def _producer(properties: Properties) -> str:
    return properties.producer or f"fixedpage {__version__}"


def info(properties: Properties) -> Dictionary:
    other: Dictionary = {
        key: Name(text) if key == "Trapped" else text for key, text in (properties.other or {}).items()
    }
    return other | {
        "Title": properties.title,
        "Author": properties.author,
        "Subject": properties.subject or properties.description,
        "Description": properties.description if properties.subject else None,
        "Keywords": properties.keywords,
        "Creator": properties.application,
        "Producer": _producer(properties),
        "CreationDate": _date(properties.created),
        "ModDate": _date(properties.modified),
    }


def _date(moment: datetime | None) -> str | None:
    if moment is None:
        return None
    zone = moment.strftime("%z")
    return f"D:{moment.year:04}{moment:%m%d%H%M%S}" + (f"{zone[:3]}'{zone[3:5]}'" if zone else "")


def xmp(properties: Properties, *, pdfa_level: str | None = None, pdfua: bool = False) -> bytes:
    """A packet that agrees with `info`, as PDF/A requires."""
    created, modified = (
        at and at.isoformat(timespec="seconds") for at in (properties.created, properties.modified)
    )
    rows = [
        ("dc:format", _SIMPLE, "application/pdf"),
        ("dc:title", _ALTERNATIVES, properties.title),
        ("dc:creator", _SEQUENCE, properties.author),
        ("dc:description", _ALTERNATIVES, properties.subject or properties.description),
        ("dc:language", _BAG, properties.language),
        ("dc:identifier", _SIMPLE, (properties.other or {}).get("identifier")),
        ("pdf:Keywords", _SIMPLE, properties.keywords),
        ("pdf:Producer", _SIMPLE, _producer(properties)),
        ("xmp:CreatorTool", _SIMPLE, properties.application),
        ("xmp:CreateDate", _SIMPLE, created),
        ("xmp:ModifyDate", _SIMPLE, modified),
        ("pdfaid:part", _SIMPLE, pdfa_level and pdfa_level[0]),
        ("pdfaid:conformance", _SIMPLE, pdfa_level and pdfa_level[1].upper()),
        ("pdfuaid:part", _SIMPLE, "1" if pdfua else None),
    ]
    body = "".join(f"<{tag}>{form.format(escape_text(text))}</{tag}>\n" for tag, form, text in rows if text)
    if pdfa_level and pdfua:
        body += _PDFUA_SCHEMA
    prefixes = "".join(
        f' xmlns:{p}="{escape_attribute(uri)}"' for p, uri in _NAMESPACES.items() if f"<{p}:" in body
    )
    return (
        '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>\n<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">\n'
        f'<rdf:Description rdf:about=""{prefixes}>\n{body}</rdf:Description></rdf:RDF></x:xmpmeta>\n'
        '<?xpacket end="w"?>'
    ).encode()
