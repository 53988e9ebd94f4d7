"""A document's properties as title, desc and Dublin Core metadata."""

from fixedpage.formats.svg.write.markup import element, escape
from fixedpage.model import Properties

_PREFIXES = {
    "xmlns:rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "xmlns:dc": "http://purl.org/dc/elements/1.1/",
    "xmlns:dcterms": "http://purl.org/dc/terms/",
}


def description(properties: Properties) -> str:
    """The first children of the root element."""
    texts = {"title": properties.title, "desc": properties.description or properties.subject}
    statements = _elements(
        {
            "dc:creator": properties.author,
            "dc:subject": properties.keywords,
            "dcterms:created": properties.created.isoformat() if properties.created else None,
            "dcterms:modified": properties.modified.isoformat() if properties.modified else None,
        }
    )
    if not statements:
        return _elements(texts)
    graph = element("rdf:RDF", _PREFIXES, element("rdf:Description", {"rdf:about": ""}, "\n" + statements))
    return _elements(texts) + element("metadata", {}, graph) + "\n"


def _elements(texts: dict[str, str | None]) -> str:
    return "".join(element(tag, {}, escape(text)) + "\n" for tag, text in texts.items() if text)
