"""Reads XPS, OpenXPS and DWFx into the model. Either dialect's markup is accepted in either package."""

from typing import BinaryIO

from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read.document import XpsDocument
from fixedpage.model import Document, ReadContext


def read(file: BinaryIO, context: ReadContext) -> Document:
    return XpsDocument(XpsPackage(file, context.limits), context.log)
