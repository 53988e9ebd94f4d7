"""Writes the model as Mars, packed or as a folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from fixedpage.formats.mars.names import Version
from fixedpage.formats.mars.write.document import write_document
from fixedpage.model import Document, WriteContext


def write(
    document: Document,
    out: BinaryIO | Path,
    context: WriteContext,
    *,
    version: Version = "0.9",
    recipients: Sequence[bytes] = (),
) -> None:
    """A path is an empty folder. There fonts keep spare letters, for the text to be edited.

    With the certificates of `recipients`, the package is encrypted for them.
    """
    try:
        write_document(document, out, context, version, recipients)
    except RecursionError:  # such as a chain of actions, each of which Mars nests in the one before
        raise context.limits.exceeded("depth", "An object of the document") from None
