"""What happens to a document between reading and writing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fixedpage.errors import Log
from fixedpage.model import Document


class Arrangement(NamedTuple):
    indices: Sequence[int] | None
    """The pages to take, unless that is all of them in their order."""
    print_layout: bool = False
    paper: str | None = None
    rotate: int = 0
    """Degrees clockwise: 0, 90, 180 or 270."""
    signature_errors: Sequence[str] = ()
    """What a page at the end of the job is to report."""

    @property
    def makes_sheets(self) -> bool:
        return self.print_layout or self.paper is not None

    def __call__(self, document: Document, log: Log) -> Document:
        if self.indices is not None:
            from fixedpage.compose.selection import select

            document = select(document, self.indices)
        if self.print_layout:
            from fixedpage.imposition.print_layout import print_layout

            document = print_layout(document, log)
        if self.rotate:
            from fixedpage.compose.rotation import Rotated

            document = Rotated(document, self.rotate)
        if self.paper:
            from fixedpage.imposition.print_layout import fit_to_paper

            document = fit_to_paper(document, self.paper)
        if self.signature_errors:
            from fixedpage.imposition.signed_jobs import with_error_report

            document = with_error_report(document, self.signature_errors)
        return document


def observed(document: Document, done: Callable[[int], None]) -> Document:
    """The document, calling `done` with the index of each page that is loaded."""
    from fixedpage.compose.view import DocumentView
    from fixedpage.model import Page

    class Observed(DocumentView):
        def page(self, index: int) -> Page:
            done(index)
            return super().page(index)

    return Observed(document)
