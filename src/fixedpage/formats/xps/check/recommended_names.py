"""The part names that XPS recommends (§9.2)."""

import re

from fixedpage.formats.xps.check.inspection import Inspection

_DOCUMENT = r"/Documents/\d+"
_RESOURCES = f"(?:{_DOCUMENT})?/Resources"
_METADATA = f"(?:{_DOCUMENT})?/Metadata/[^/]+"

# The rule, the pattern and an example, for each role that a part can have.
_NAMES = {
    "sequence": ("S2.24", r"/[^/]+\.fdseq", "/FixedDocumentSequence.fdseq"),
    "document": ("S2.25", rf"{_DOCUMENT}/[^/]+\.fdoc", "/Documents/1/FixedDocument.fdoc"),
    "page": ("S2.26", rf"{_DOCUMENT}/Pages/[^/]+\.fpage", "/Documents/1/Pages/1.fpage"),
    "font": ("S2.27", rf"{_RESOURCES}/Fonts/.+", "/Resources/Fonts/<GUID>.odttf"),
    "image": ("S2.27", rf"{_RESOURCES}/Images/.+", "/Resources/Images/<GUID>.png"),
    "dictionary": ("S2.27", rf"{_RESOURCES}/Dictionaries/.+\.dict", "/Resources/Dictionaries/<GUID>.dict"),
    "structure": (
        "S2.28",
        rf"{_DOCUMENT}/Structure/[^/]+\.struct",
        "/Documents/1/Structure/DocStructure.struct",
    ),
    "story fragments": (
        "S2.29",
        rf"{_DOCUMENT}/Structure/Fragments/[^/]+\.frag",
        "/Documents/1/Structure/Fragments/1.frag",
    ),
    "profile": ("S2.30", _METADATA, "/Metadata/<GUID>.icm"),
    "thumbnail": ("S2.31", rf"{_METADATA}\.(?:png|jpg)", "/Documents/1/Metadata/1.png"),
    "ticket": ("S2.32", rf"{_METADATA}\.xml", "/Metadata/Job_PT.xml"),
}


def check_name(package: Inspection, part: str, role: str) -> None:
    rule, pattern, example = _NAMES[role]
    if not re.fullmatch(pattern, part, re.IGNORECASE):
        package.findings.xps(rule, part, None, f"The name of the {role} part should be like {example}.")
