"""The names of the parts, as XPS §9.2 recommends them."""

from fixedpage.containers.opc import relative
from fixedpage.formats.xps.names import OPENXPS, Dialect

SEQUENCE = "/FixedDocumentSequence.fdseq"
DOCUMENT = "/Documents/1/FixedDocument.fdoc"
STRUCTURE = "/Documents/1/Structure/DocStructure.struct"
CORE_PROPERTIES = "/docProps/core.xml"
THUMBNAIL = "/Metadata/Thumbnail.png"
JOB_TICKET = "/Metadata/Job_PT.xml"
DOCUMENT_TICKET = "/Documents/1/Metadata/Document_PT.xml"


def page(index: int) -> str:
    return f"/Documents/1/Pages/{index + 1}.fpage"


def fragments(index: int) -> str:
    return f"/Documents/1/Structure/Fragments/{index + 1}.frag"


def page_ticket(index: int) -> str:
    return f"/Documents/1/Metadata/Page{index + 1}_PT.xml"


def page_thumbnail(index: int, extension: str) -> str:
    return f"/Documents/1/Metadata/{index + 1}.{extension}"


def font(guid: str) -> str:
    return f"/Resources/Fonts/{guid}.odttf"


def image(key: str, extension: str) -> str:
    return f"/Resources/Images/{key}.{extension}"


def profile(key: str) -> str:
    return f"/Metadata/{key}.icm"


def reference(dialect: Dialect, source: str, target: str) -> str:
    """OpenXPS demands relative references (M2.80 to M2.82). XPS consumers are used to absolute ones."""
    return relative(source, target) if dialect is OPENXPS else target
