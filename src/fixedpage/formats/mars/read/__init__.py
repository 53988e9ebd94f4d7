"""Reads Mars 0.8 and 0.9, packed or as a folder.

`package` turns XML into PDF-shaped values by the table, and `svg` turns drawings into nodes. The other
modules join what Mars keeps in separate files: fields and widgets, pages and the structure tree.
"""

from pathlib import Path
from typing import BinaryIO

from fixedpage.containers.ucf import FolderContainer, ZipContainer
from fixedpage.containers.zip_salvage import SalvagingZipReader
from fixedpage.formats.mars.read.document import MarsDocument
from fixedpage.formats.mars.read.missing_files import report_lost_files
from fixedpage.formats.mars.read.salvage import salvaged
from fixedpage.model import Document, ReadContext


def read(file: BinaryIO, context: ReadContext) -> Document:
    archive = SalvagingZipReader(file, context.limits, context.log)
    container = salvaged(ZipContainer(archive, context.limits), context.log, archive)
    document = MarsDocument(container, context)
    report_lost_files(container, context.log)
    return document


def read_folder(path: Path, context: ReadContext) -> Document:
    return MarsDocument(salvaged(FolderContainer(path, context.limits), context.log), context)
