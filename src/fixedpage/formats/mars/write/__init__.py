"""Writes the model as Mars, packed or as a folder."""

from pathlib import Path
from typing import BinaryIO

from fixedpage.formats.mars.names import Version
from fixedpage.formats.mars.write.document import write_document
from fixedpage.model import Document, WriteContext


def write(document: Document, out: BinaryIO, context: WriteContext, *, version: Version = "0.9") -> None:
    write_document(document, out, context, version)


def write_folder(document: Document, path: Path, context: WriteContext, *, version: Version = "0.9") -> None:
    """The files of the package in an empty folder. Fonts keep spare letters, for the text to be edited."""
    write_document(document, path, context, version)
