"""What every reader and every writer is given.

A format's reader is `read(file: BinaryIO, context: ReadContext) -> Document`, and its writer is
`write(document: Document, out: BinaryIO, context: WriteContext) -> None`. The file stays open and
seekable for as long as the document is used. The output may be a pipe.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias, TypeVar

from fixedpage.errors import Log
from fixedpage.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from pathlib import Path

    from fixedpage.images import Bitmap
    from fixedpage.model.document import Document, Page

T = TypeVar("T")
PageJobFactory: TypeAlias = Callable[["Document", "WriteContext"], Callable[[int], T]]
"""Makes the function that does a writer's work on one page, given its index."""


class ReadContext(NamedTuple):
    log: Log
    limits: Limits = DEFAULT_LIMITS
    password: str | None = None
    folder: Path | None = None
    """Where a loose file lies. It may refer to files in that folder and below, and nowhere else."""
    resources: Path | None = None
    """One more such folder, which the user has allowed."""
    rasterize: Rasterizer | None = None
    """For effects that are defined on pixels, such as SVG's filters."""
    key: bytes | None = None
    """The private key that opens encrypted Mars. `password` unlocks it."""


class Rasterizer(Protocol):
    def __call__(self, page: Page, dpi: float, *, transparent: bool = False) -> Bitmap:
        """Draw a page, for a reader or writer that has no other way to express part of it."""


class PageMapper(Protocol):
    def __call__(self, document: Document, start: PageJobFactory[T], context: WriteContext) -> Iterator[T]:
        """Do what `WriteContext.map_pages` does, in several processes."""


class WriteContext(NamedTuple):
    log: Log
    rasterize: Rasterizer
    limits: Limits = DEFAULT_LIMITS
    parallel: PageMapper | None = None
    name: str = ""
    """The name of the input file, if there is just one."""
    language: str | None = None
    """The language that the user says the text is in."""
    signatures: Callable[[], Sequence[Mapping[str, str]]] = tuple
    """Verifies the input's signatures, and gives the "signer", "time", "state" and "reason" of each."""
    page_numbers: Sequence[int] = ()
    """The number of each page in the input, or of each sheet. Empty stands for 1, 2 and so on."""

    def map_pages(self, document: Document, start: PageJobFactory[T]) -> Iterator[T]:
        """The result of a job for each page index, in order. `start` makes the job.

        There may be a job in each of several processes, so `start` and the results must be picklable.
        Every job sees its pages in rising order.
        """
        if self.parallel:
            return self.parallel(document, start, self)
        return map(start(document, self), range(document.page_count))
