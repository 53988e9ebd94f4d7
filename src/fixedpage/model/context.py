"""What every reader and every writer is given.

A format's reader is `read(file: BinaryIO, context: ReadContext) -> Document`, and its writer is
`write(document: Document, out: BinaryIO, context: WriteContext) -> None`. The file stays open and
seekable for as long as the document is used. The output may be a pipe.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

from fixedpage.errors import Log
from fixedpage.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from pathlib import Path

    from fixedpage.images import Bitmap
    from fixedpage.model.document import Page


class ReadContext(NamedTuple):
    log: Log
    limits: Limits = DEFAULT_LIMITS
    password: str | None = None
    folder: Path | None = None
    """Where a loose file lies. It may refer to files in that folder and below, and nowhere else."""


class Rasterizer(Protocol):
    def __call__(self, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
        """Draw a page, for a writer that has no other way to express part of it."""


class WriteContext(NamedTuple):
    log: Log
    rasterize: Rasterizer
    limits: Limits = DEFAULT_LIMITS
