"""The names that Mars fixes, and those in which its two versions differ."""

from typing import Literal, NamedTuple

Version = Literal["0.8", "0.9"]

NAMESPACE = "http://ns.adobe.com/pdf/2006"
XFDF_NAMESPACE = "http://ns.adobe.com/xfdf/"
OWN_NAMESPACE = "urn:fixedpage:mars"
"""For the few things that the model has and Mars has no word for. Other programs ignore it (§21.3.1)."""

PDF = f"{{{NAMESPACE}}}"
OWN = f"{{{OWN_NAMESPACE}}}"
XSLT = "{http://www.w3.org/1999/XSL/Transform}"
CHECK = OWN + "check"
FOLLOWS = OWN + "follows"
"""The span begins where the one before it ends, if that has been edited."""
IMPLICIT_FILE = OWN + "file"
"""In container.xml, a file that was written although no other names it."""
ENTRIES = OWN + "entries"
"""On a group or an image, the file that has its private data and extensions."""
ORDER = OWN + "order"
"""The place of an annotation among those of both files of its page."""

BACKBONE = "/backbone.xml"
FORM_DATA = "/form/form_data.xfdf"

METADATA_TARGET = "$path.xmp"
ANNOTATION_TARGET = "$path.ann"
METADATA, ANNOTATION = "metadata", PDF + "annotation"
RELATIONSHIPS = {METADATA: METADATA_TARGET, ANNOTATION: ANNOTATION_TARGET}
"""The implicit relationships (§4.5.2), by their types."""


class Dialect(NamedTuple):
    media_type: str
    schema_version: str
    document_class: str
    font_file: str
    descriptor_file: str


DIALECTS: dict[Version, Dialect] = {
    "0.8": Dialect("application/vnd.adobe.x-mars", "0.8.0", "04-18-07", "/font/f.otf", "/font/f.fd"),
    "0.9": Dialect("application/vnd.adobe.pdfxml", "0.9.0", "2008-06-02", "/font/f._sfnt", "/font/fd.xml"),
}
