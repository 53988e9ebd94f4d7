"""Writes the model as Mars, packed or as a folder."""

from pathlib import Path
from typing import BinaryIO

from fixedpage.formats.mars.names import Version
from fixedpage.formats.mars.write.document import write_document
from fixedpage.model import Document, WriteContext


def write(document: Document, out: BinaryIO, context: WriteContext, *, version: Version = "0.9") -> None:
    _write(document, out, context, version)


def write_folder(document: Document, path: Path, context: WriteContext, *, version: Version = "0.9") -> None:
    """The files of the package in an empty folder. Fonts keep spare letters, for the text to be edited."""
    _write(document, path, context, version)


def _write(document: Document, target: BinaryIO | Path, context: WriteContext, version: Version) -> None:
    try:
        write_document(document, target, context, version)
    except RecursionError:  # such as a chain of actions, each of which Mars nests in the one before
        raise context.limits.exceeded("depth", "An object of the document") from None
