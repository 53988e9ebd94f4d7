"""Tells the format of an input from its content, and names the formats that cannot be read."""

import os
from pathlib import Path
from typing import BinaryIO

from fixedpage.containers import ole
from fixedpage.containers.xml import wide_encoding
from fixedpage.containers.zip import ZipReader
from fixedpage.errors import InputError
from fixedpage.pipeline.inputs import Input

_HEAD_BYTES = 1 << 16
_PDF_HEADER_WITHIN = 1024
_GZIP = b"\x1f\x8b"
_EBCDIC_XML = b"\x4c\x6f\xa7\x94"
_UNREADABLE = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\0": "a TIFF image",
    b"MM\0*": "a TIFF image",
    b"%!": "PostScript",
    b"\x1b%-12345X": "a printer job in PJL",
    b"{\\rtf": "an RTF document",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
}


def detect(source: Input) -> str:
    """A key of `INPUT_FORMATS`. A ZIP archive that is not Mars is left for the XPS reader to explain."""
    if source.path and source.is_folder:
        if not is_mars_folder(source.path):
            raise InputError("It is a folder, and not an unpacked Mars document.")
        return "mars"
    source.file.seek(0)
    try:
        return _format_of_file(source.file, source.file.read(_HEAD_BYTES))
    finally:
        source.file.seek(0)


def is_mars_folder(path: Path) -> bool:
    return os.path.isfile(path / "META-INF" / "container.xml") or os.path.isfile(path / "backbone.xml")


def _format_of_file(file: BinaryIO, head: bytes) -> str:
    if not head:
        raise InputError("The file is empty.")
    if head.startswith((b"PK", ole.MAGIC)):
        return _format_of_archive(file, head)
    if head.startswith((_GZIP, _EBCDIC_XML)) or _text(head).startswith("<"):
        return "svg"
    if b"%PDF-" in head[:_PDF_HEADER_WITHIN]:
        return "pdf"
    if b"PK\3\4" in head:  # a spooler may put a header in front
        return _format_of_archive(file, head)
    what = "in no known format"
    for magic, name in _UNREADABLE.items():
        if head.startswith(magic):
            what = name
    raise InputError(f"The file is {what}. fixedpage reads XPS, OpenXPS, DWFx, Mars, SVG and PDF.")


def _format_of_archive(file: BinaryIO, head: bytes) -> str:
    if head[30:38] == b"mimetype" and b"application/vnd.adobe." in head[38:200]:
        return "mars"
    names = {entry.name.lower() for entry in ZipReader(file).entries}
    if "backbone.xml" in names:
        return "mars"
    is_ucf = "meta-inf/container.xml" in names and "[content_types].xml" not in names
    return "mars" if is_ucf else "xps"


def _text(head: bytes) -> str:
    return head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
