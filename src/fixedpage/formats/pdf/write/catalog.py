"""The entries of the document catalog that come from settings, properties and PDF-shaped extras."""

from fixedpage.color import srgb_profile
from fixedpage.errors import Log
from fixedpage.formats.pdf.write.metadata import xmp
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.model import Dictionary, Document, Name, Properties, Stream
from fixedpage.model.values import as_dictionary

_DUPLEX = {"one-sided": "Simplex", "long-edge": "DuplexFlipLongEdge", "short-edge": "DuplexFlipShortEdge"}
_STATIC_EXTRAS = ("PageLabels", "PageLayout", "ViewerPreferences", "MarkInfo", "Lang")


def kept_extras(document: Document, log: Log, purpose: Purpose) -> Dictionary:
    extras = document.extras
    if "AcroForm" in extras and document.facts().get("signatures"):
        log.warn("The document's digital signatures are not valid for the new file.")
    if not purpose.follows_standard:
        return extras
    standard = "PDF/A" if purpose.archival else "PDF/UA"
    for key, what in (("AcroForm", "form fields"), ("OCProperties", "layers")):
        if as_dictionary(extras.get(key)):
            log.warn(f"{standard} output has no {what}; only what they show on the pages is kept.")
    if as_dictionary(extras.get("Names")).keys() - {"EmbeddedFiles"}:
        log.warn(f"{standard} output has no scripts, templates or named media, so they were left out.")
    return {key: value for key, value in extras.items() if key in _STATIC_EXTRAS}


def viewer_preferences(document: Document, extras: Dictionary) -> Entries | None:
    settings = document.print_settings(0)
    entries: Dictionary = {}
    if settings.duplex:
        entries["Duplex"] = Name(_DUPLEX[settings.duplex])
    if settings.copies and settings.copies > 1:
        entries["NumCopies"] = settings.copies
    return entries | as_dictionary(extras.get("ViewerPreferences")) or None


def metadata(properties: Properties, purpose: Purpose, claimed: Purpose) -> Stream | None:
    """`claimed` is the standards that the file meets."""
    if purpose.follows_standard:
        packet = xmp(properties, pdfa_level=claimed.pdfa_level, pdfua=claimed.pdfua)
    elif properties == Properties():
        return None
    else:
        packet = properties.xmp or xmp(properties)
    return Stream({"Type": Name("Metadata"), "Subtype": Name("XML")}, packet)


def output_intent() -> Entries:
    return {
        "Type": Name("OutputIntent"),
        "S": Name("GTS_PDFA1"),
        "OutputConditionIdentifier": "sRGB IEC61966-2.1",
        "DestOutputProfile": Stream({"N": 3}, srgb_profile().data),
    }
