"""The entries of the document catalog that come from settings, properties and PDF-shaped extras."""

from fixedpage.color import srgb_profile
from fixedpage.errors import Log
from fixedpage.formats.pdf.write.metadata import xmp
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.model import Dictionary, Document, Name, Properties, Stream
from fixedpage.model.values import as_dictionary

_DUPLEX = {"one-sided": "Simplex", "long-edge": "DuplexFlipLongEdge", "short-edge": "DuplexFlipShortEdge"}
_ARCHIVAL_EXTRAS = ("PageLabels", "PageLayout", "ViewerPreferences", "StructTreeRoot", "MarkInfo", "Lang")
_LOST_IN_ARCHIVES = {
    "AcroForm": "form fields",
    "OCProperties": "layers",
    "Names": "embedded files and scripts",
}


def kept_extras(document: Document, log: Log, *, archival: bool) -> Dictionary:
    extras = document.extras
    if "AcroForm" in extras and document.facts().get("signatures"):
        log.warn("The document's digital signatures are not valid for the new file.")
    if not archival:
        return extras
    for key, what in _LOST_IN_ARCHIVES.items():
        if as_dictionary(extras.get(key)):
            log.warn(f"PDF/A output has no {what}; only what they show on the pages is kept.")
    return {key: value for key, value in extras.items() if key in _ARCHIVAL_EXTRAS}


def viewer_preferences(document: Document, extras: Dictionary) -> Entries | None:
    settings = document.print_settings(0)
    entries: Dictionary = {}
    if settings.duplex:
        entries["Duplex"] = Name(_DUPLEX[settings.duplex])
    if settings.copies and settings.copies > 1:
        entries["NumCopies"] = settings.copies
    return entries | as_dictionary(extras.get("ViewerPreferences")) or None


def metadata(properties: Properties, *, archival: bool) -> Stream | None:
    if properties == Properties() and not archival:
        return None
    packet = properties.xmp if properties.xmp and not archival else xmp(properties, archival=archival)
    return Stream({"Type": Name("Metadata"), "Subtype": Name("XML")}, packet)


def output_intent() -> Entries:
    return {
        "Type": Name("OutputIntent"),
        "S": Name("GTS_PDFA1"),
        "OutputConditionIdentifier": "sRGB IEC61966-2.1",
        "DestOutputProfile": Stream({"N": 3}, srgb_profile().data),
    }
