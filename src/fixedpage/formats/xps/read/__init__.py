"""Reads XPS, OpenXPS and DWFx into the model. Either dialect's markup is accepted in either package."""

from pathlib import Path
from typing import BinaryIO

from fixedpage.containers.zip_salvage import SalvagingZipReader
from fixedpage.formats.xps.read.document import XpsDocument
from fixedpage.formats.xps.salvage import SalvagedPackage
from fixedpage.model import Document, ReadContext


def read(file: BinaryIO, context: ReadContext) -> Document:
    return _document(SalvagingZipReader(file, context.limits, context.log), context)


def read_folder(path: Path, context: ReadContext) -> Document:
    return _document(SalvagingZipReader.of_folder(path, context.limits, context.log), context)


def _document(archive: SalvagingZipReader, context: ReadContext) -> Document:
    return XpsDocument(SalvagedPackage(archive), context.log)
