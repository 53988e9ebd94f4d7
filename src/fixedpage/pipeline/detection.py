"""Tells the format of an input from its content, and names the formats that cannot be read."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from fixedpage.containers import ole
from fixedpage.containers.xml import wide_encoding
from fixedpage.containers.zip import DirectoryError, ZipReader
from fixedpage.containers.zip_salvage import SalvagingZipReader
from fixedpage.errors import InputError, Log
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.pipeline.inputs import Input

_HEAD_BYTES = 1 << 16
_PDF_HEADER_WITHIN = 1024
_GZIP = b"\x1f\x8b"
_EBCDIC_XML = b"\x4c\x6f\xa7\x94"
_EMF_SIGNATURE, _EMF_SIGNATURE_AT = b" EMF", 40
_PJL = "a printer job in PJL"
_UNREADABLE = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\0": "a TIFF image",
    b"MM\0*": "a TIFF image",
    **dict.fromkeys([b"%!", b"\4%!"], "PostScript"),
    b"\xc5\xd0\xd3\xc6": "Encapsulated PostScript",
    b"\x1b%-12345X": _PJL,
    b"\x1bE": "a printer job in PCL",
    **dict.fromkeys([b"(DWF V", b"(W2D V"], "a drawing in classic DWF, which is not XPS as DWFx is"),
    b"{\\rtf": "an RTF document",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
}


def detect(source: Input) -> str:
    """A key of `INPUT_FORMATS`. A ZIP archive that is not Mars is left for the XPS reader to explain."""
    if source.path and source.is_folder:
        if format := folder_format(source.path):
            return format
        raise InputError("It is a folder, and not an unpacked XPS or Mars document.")
    source.file.seek(0)
    try:
        return _format_of_file(source.file, source.file.read(_HEAD_BYTES))
    finally:
        source.file.seek(0)


def folder_format(path: Path) -> str | None:
    """The format of an unpacked package, or None for any other folder."""
    if os.path.isfile(path / "META-INF" / "container.xml") or os.path.isfile(path / "backbone.xml"):
        return "mars"
    try:
        names = {name.lower() for name in os.listdir(path)}
        if not any(name.endswith(".fdseq") for name in names):
            # Office files unpack to packages too, so the start relationship has to tell.
            start = path / "_rels" / ".rels"
            if not start.is_file():
                return None
            with start.open("rb") as file:
                return "xps" if "/fixedrepresentation" in _text(file.read(_HEAD_BYTES)) else None
    except OSError:
        return None
    return "xps" if names & {"_rels", "[content_types].xml"} else None


def _format_of_file(file: BinaryIO, head: bytes) -> str:
    if not head:
        raise InputError("The file is empty.")
    if head.startswith((b"PK", ole.MAGIC)):
        return _format_of_archive(file, head)
    if head.startswith((_GZIP, _EBCDIC_XML)) or _text(head).startswith("<"):
        return "svg"
    if b"%PDF-" in head[:_PDF_HEADER_WITHIN]:
        return "pdf"
    # A spooler may put a header in front, but the data of other formats may hold an archive too.
    what = _unreadable_format(head)
    if b"PK\3\4" in head and what in (None, _PJL):
        return _format_of_archive(file, head)
    if what == _PJL and re.search(rb"(?i)LANGUAGE\s*=\s*POSTSCRIPT", head):
        what = "a printer job in PostScript"
    what = what or "in no known format"
    raise InputError(f"The file is {what}. fixedpage reads XPS, OpenXPS, DWFx, Mars, SVG and PDF.")


def _unreadable_format(head: bytes) -> str | None:
    """What a file is, if it is in a format that is often mistaken for one of ours."""
    for magic, name in _UNREADABLE.items():
        if head.startswith(magic):
            return name
    if head[:4] == b"\1\0\0\0" and head[_EMF_SIGNATURE_AT:].startswith(_EMF_SIGNATURE):
        return "an EMF picture"
    # MS-EMFSPOOL §2.2.2: a version, the size of the header, and then records that hold EMF pages.
    if head[:4] == b"\0\0\1\0" and _EMF_SIGNATURE in head:
        return "a Windows print spool file in EMF, not in XPS"
    return None


def _format_of_archive(file: BinaryIO, head: bytes) -> str:
    if head[30:38] == b"mimetype" and b"application/vnd.adobe." in head[38:200]:
        return "mars"
    names: set[str] = set()
    with suppress(DirectoryError):
        names = _entry_names(ZipReader(file))
    if "[content_types].xml" not in names:
        names = _entry_names(SalvagingZipReader(file, DEFAULT_LIMITS, Log()))
    if "backbone.xml" in names:
        return "mars"
    is_ucf = "meta-inf/container.xml" in names and "[content_types].xml" not in names
    has_mars_page = any(name.startswith("page/") and name.endswith("/pg.svg") for name in names)
    return "mars" if is_ucf or has_mars_page else "xps"


def _entry_names(archive: ZipReader) -> set[str]:
    return {entry.name.lower() for entry in archive.entries}


def _text(head: bytes) -> str:
    return head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
