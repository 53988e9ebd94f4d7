"""Writes any document as XPS or OpenXPS."""

from typing import BinaryIO

from fixedpage.formats.xps.names import Dialect
from fixedpage.formats.xps.write import package
from fixedpage.model import Document, WriteContext


def write(
    document: Document,
    out: BinaryIO,
    context: WriteContext,
    *,
    dialect: Dialect,
    interleave: bool = False,
    context_colors: bool = False,
) -> None:
    if not interleave:
        package.write(document, out, context, dialect=dialect, context_colors=context_colors)
        return
    from tempfile import TemporaryFile

    from fixedpage.formats.xps.edit import Selection, rewrite
    from fixedpage.formats.xps.package import XpsPackage

    with TemporaryFile() as plain:
        package.write(document, plain, context, dialect=dialect, context_colors=context_colors)
        whole = Selection(XpsPackage(plain, context.limits), None)
        rewrite([whole], out, context.log, context.limits, interleave=True)
