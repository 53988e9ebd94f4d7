"""Read PDF into the model.

`file` hands out the file's objects as the model's plain values. `operators` and `interpreter` draw the
pages, and `document` holds everything else together.
"""

from typing import BinaryIO

from fixedpage.model import Document, ReadContext


def read(file: BinaryIO, context: ReadContext) -> Document:
    from fixedpage.formats.pdf.read.document import PdfDocument

    return PdfDocument(file, context)
