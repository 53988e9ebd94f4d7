"""Read PDF into the model.

`source` is the only module that reads through pikepdf: it hands out the file's objects as the model's
plain values. `content` interprets the pages, and `document` holds everything else together.
"""

from typing import BinaryIO

from fixedpage.model import Document, ReadContext


def read(file: BinaryIO, context: ReadContext) -> Document:
    from fixedpage.formats.pdf.read.document import PdfDocument

    return PdfDocument(file, context)
